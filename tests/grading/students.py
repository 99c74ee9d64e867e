"""Submissions made from the example by small changes, and their findings pasted into `ocaml`."""

import re
import subprocess
from unittest import mock

import terzetto
from terzetto.grading import checklist
from terzetto.grading.ocaml.testing import core
from tests.support import EXAMPLES

FAULTY = (EXAMPLES / "submission" / "interpreter.ml").read_text("utf-8")
TESTS = (EXAMPLES / "submission" / "tests.ml").read_text("utf-8")
CLOSURE_CASE = "| Closure (x, body, _) -> fun v -> eval body ((x, v) :: env)"
RIGHT = FAULTY.replace(CLOSURE_CASE, "")


def changed(text, *changes):
    for old, new in changes:
        assert old in text, old
        text = text.replace(old, new)
    return text


def renamed(text, **names):
    return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), text)


def hand_in(folder, interpreter=RIGHT, tests=TESTS, **others):
    files = {"interpreter.ml": interpreter, "tests.ml": tests}
    files |= {name.replace("_", "."): text for name, text in others.items()}
    for name, text in files.items():
        if text is not None:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


def glance(path, **options):
    """A check with no checklist and hardly any fuzzing, for tests of loading and discovery."""
    with mock.patch.object(core, "checklist", wraps=checklist) as patched:
        patched.of_expressions.return_value = []
        return terzetto.check(path, count=1, **options)


def pasted(folder, phrase, file="interpreter.ml"):
    """What the plain toplevel answers, with no white space or brackets."""
    typed = f'#use "{file}";;\nprint_endline "pasted:";;\n{phrase}\n'
    done = subprocess.run(
        ["ocaml", "-noinit", "-noprompt"], input=typed, capture_output=True, text=True, cwd=folder
    )
    answer = done.stdout.partition("pasted:")[2].partition("unit = ()")[2]
    return bare(re.sub(r"^\s*- :[^=]*=", "", answer))


def bare(text):
    return re.sub(r"[\s()]", "", text)


def assert_true_when_pasted(folder, finding):
    assert pasted(folder, finding.replay) == bare(finding.got) != bare(finding.expected)
    if finding.original:
        original = finding.replay.replace(finding.term, finding.original)
        assert pasted(folder, original) == bare(finding.expected)
