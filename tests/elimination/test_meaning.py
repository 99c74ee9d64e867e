"""Every stage does what the original does."""

import re
from pathlib import Path

import pytest

import terzetto
from terzetto.elimination.deriving import STAGES
from tests.elimination.programs import Writer, behaviours
from tests.elimination.support import each_stage, frames_to_spare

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
def test_nothing_recursive_is_left_but_the_calls_for_subclasses(name):
    again = terzetto.derive(terzetto.derive(SAMPLES[name]))
    assert not [each for each in again.functions if not each.startswith(("Base.", "Sub."))]


@pytest.mark.parametrize(
    "seed", [*range(12), *(pytest.param(each, marks=pytest.mark.slow) for each in range(12, 150))]
)
def test_generated_functions(seed):
    source = Writer(seed).module()
    expected = behaviours(source)
    for stage in STAGES:
        derived = terzetto.derive(source, stage)
        assert derived.functions
        with frames_to_spare(20_000):  # two stages never return until the end
            assert behaviours(derived) == expected, stage
