"""What the tests of traces share."""

import contextlib
import io
import sys
from types import SimpleNamespace
from unittest import mock

from terzetto.cli import _dispatch
from terzetto.languages import language_named
from terzetto.running.limits import MAX_STEPS, Limits
from terzetto.study.traces.tracer import Subject
from terzetto.text.reading import source_of, words_of

FACT = "fun fact(n) = if n == 0 then 1 else n * fact(n - 1);\nprint fact(3);\n"
ENDLESS = "var x = 0;\nwhile true { x := !x + 1; }\n"
AWKWARD = (
    "</script><!-- <img src=x onerror=alert(1)> {{data}} [red] \\input{x} $_%&#^^ \x1b[31m \u202e"
)
AWKWARD_PROGRAM = 'print "{}", 1;\n'.format(AWKWARD.replace("\\", "\\\\"))


def subject_of(source, language="imp", input="", max_steps=MAX_STEPS, **limits):
    program = language_named(language).parse(source_of(source))
    return Subject(program, language, Limits(**limits), words_of(input), max_steps)


def invoke(*arguments, input=""):
    """The command, in this process."""
    out, err = io.StringIO(), io.StringIO()
    stdin = io.TextIOWrapper(io.BufferedReader(io.BytesIO(input.encode())))
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        mock.patch.object(sys, "stdin", stdin),
    ):
        status = _dispatch([str(argument) for argument in arguments])
    return SimpleNamespace(status=status, out=out.getvalue(), err=err.getvalue())
