"""Every stage does what the original does."""

import random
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
def test_a_rewritten_function_no_longer_calls_itself(name):
    once = terzetto.derive(SAMPLES[name])
    if not re.search("_caller|_Method", once):  # which call what turns out to be other code
        assert set(terzetto.derive(once).functions).isdisjoint(once.functions)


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
    "seed", [*range(6), *(pytest.param(each, marks=pytest.mark.slow) for each in range(6, 72))]
)
def test_generated_functions(seed):
    source = Writer(seed).module()
    expected = behaviours(source)
    for stage in STAGES:
        derived = terzetto.derive(source, stage)
        assert derived.functions
        with frames_to_spare(20_000):  # two stages never return until the end
            assert behaviours(derived) == expected, stage


def short_circuits(chance, depth):
    if not depth or chance.random() < 0.2:
        return chance.choice(["Flag()", "Flag()", "f(0)"])
    forms = ["(@ and @)", "(@ or @)", "(@ or @ or @)", "(@ if @ else @)", "(not @)"]
    return re.sub("@", lambda _: short_circuits(chance, depth - 1), chance.choice(forms))


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 6))]
)
def test_each_operand_is_asked_for_its_truth_as_often_as_python_asks(seed):
    chance = random.Random(seed)
    for _ in range(60):
        use = chance.choice(["return @", "x = [@]", "if @: note(0)", "@", "any(@ for _ in 'a')"])
        source = f"""
class Flag:
    def __init__(self): self.number = note(next(numbers))
    def __bool__(self): return note(bits >> self.number & 1) == 1
def f(n):
    if not n: return Flag()
    {use.replace("@", short_circuits(chance, 3))}
    f(0)
def main():
    global bits, numbers
    for bits in range(32):
        numbers = iter(range(99))
        f(1)
"""
        assert observed(terzetto.derive(source, "named")) == observed(source), source
