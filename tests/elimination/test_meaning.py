"""Every stage does what the original does."""

import re
from pathlib import Path

import pytest

import terzetto
from terzetto.elimination.deriving import STAGES
from tests.elimination.programs import Writer, behaviours
from tests.elimination.support import each_stage, frames_to_spare, loaded
from tests.support import ROOT

FAULTS = ROOT / "tests" / "faults" / "derive"
_, *PARTS = re.split(r"(?m)^## (\w+)\n", Path(__file__).with_name("samples.txt").read_text("utf-8"))
SAMPLES = dict(zip(PARTS[::2], PARTS[1::2], strict=True))


def history(error):
    return error and (repr(error), repr(error.__cause__), history(error.__context__))


def observed(source):
    log = []

    def attempt(function, *arguments):
        try:
            return function(*arguments)
        except Exception as error:
            return history(error)

    module = {"__name__": "sample", "attempt": attempt, "note": lambda it: log.append(it) or it}
    exec(source, module)
    return repr(module["main"]()), log


@pytest.mark.parametrize("name", SAMPLES)
@each_stage
def test_sample(name, stage):
    derived = terzetto.derive(SAMPLES[name], stage)
    assert derived.functions and not derived.kept
    assert observed(derived) == observed(SAMPLES[name])


@pytest.mark.parametrize("name", SAMPLES)
def test_nothing_recursive_is_left_but_the_calls_known_only_as_they_run(name):
    once = terzetto.derive(SAMPLES[name])
    if not re.search("_caller|_Method", once):
        assert not terzetto.derive(once).functions


@pytest.mark.parametrize("path", sorted(FAULTS.glob("same-*.py")), ids=lambda path: path.stem)
@each_stage
def test_a_result_that_once_changed(path, stage):
    source = path.read_text("utf-8")
    assert observed(terzetto.derive(source, stage)) == observed(source)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("callable-value", 200_010_000),
        ("constructor", 20_001),
        ("dispatch", 20_001),
        ("handed-over", 80_002),
        ("inner-outer", 20_000),
        ("other-object", 312_512_500),
        ("own-wrapper", (200_010_000, 20_001)),
    ],
)
def test_a_call_that_is_known_only_as_it_runs_takes_no_stack(name, expected):
    derived = terzetto.derive((FAULTS / f"deep-{name}.py").read_text("utf-8"))
    with frames_to_spare(20):
        assert loaded(derived)["main"]() == expected
    assert not derived.kept


@pytest.mark.parametrize(
    "seed", [*range(12), *(pytest.param(each, marks=pytest.mark.slow) for each in range(12, 96))]
)
def test_generated_functions(seed):
    source = Writer(seed).module()
    expected = behaviours(source)
    for stage in STAGES:
        derived = terzetto.derive(source, stage)
        assert derived.functions
        with frames_to_spare(20_000):  # two stages never return until the end
            assert behaviours(derived) == expected, stage
