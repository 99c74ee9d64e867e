"""Each example states its `input:`, `prints:` and `fails:` in comments, perhaps `if` a scoping."""

import re

import pytest

import terzetto
from terzetto.languages import language_of
from terzetto.text.reading import source_of
from tests.support import EXAMPLES, each_backend, each_scoping

PATHS = sorted(path for path in EXAMPLES.iterdir() if path.is_file())


def stated(text, word, scoping):
    return re.findall(rf"(?m)^\W+ {word}(?: if {scoping}| by value)?: (.*?)(?: \*\))?$", text)


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
@each_backend
@each_scoping
def test_example_gives_what_its_comments_say(path, backend, scoping):
    text, language = path.read_text("utf-8"), language_of(str(path))
    input = " ".join(stated(text, "input", scoping))
    outcome = terzetto.run(text, backend, scoping, language.name, input)

    lines = outcome.output.splitlines()
    if language.parse(source_of(text)).silent:
        lines += [f"{name} = {value}" for name, value in outcome.variables.items()]
    assert lines or outcome.errors
    assert lines == stated(text, "prints", scoping)
    assert [error.kind for error in outcome.errors] == stated(text, "fails", scoping)
