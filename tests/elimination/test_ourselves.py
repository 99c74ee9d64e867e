"""The operational back end, derived; and what the guide says of it and of its two examples."""

import inspect
import re
import runpy
from textwrap import indent

import pytest

import iterative
import terzetto
from common.environment import Env
from common.errors import ProgramError
from common.run import Run
from common.source import Source
from common.store import Store
from iterative import functions
from terzetto.elimination.deriving import STAGES
from terzetto.languages.imp.parser import parse_block
from terzetto.running import engine
from tests.elimination.support import frames_to_spare, loaded
from tests.support import EXAMPLES, ROOT, SCOPINGS, cases, each_scoping

GUIDE = (ROOT / "docs" / "eliminating-recursion.md").read_text("utf-8")
SAMPLES = re.findall(r"(?s)```python\n(.*?)```", GUIDE)


@pytest.fixture(scope="module")
def derived():
    source = runpy.run_path(EXAMPLES / "elimination" / "flatten.py")["flattened"]()
    return terzetto.derive(source, lean=True)


@pytest.mark.slow
def test_the_derived_machine_passes_the_conformance_cases(derived, monkeypatch):
    machine, runs = loaded(derived), []

    def apply(self, function, block, env, store):
        assert function == "semp"
        runs.append(block)
        with frames_to_spare(50):
            return self.run.perform(lambda: machine["program"](block, env, store, self.run)), store

    monkeypatch.setattr(engine.Engine, "apply", apply)
    for case in cases("rules", "course", "dynamic"):
        for scoping in (each for each in SCOPINGS if each in case):
            outcome = terzetto.run(
                case["source"], "operational", scoping, **case["options"]
            ).as_dict()
            if outcome["error"]:
                outcome["error"] = {key: outcome["error"][key] for key in ("kind", "line")}
            assert repr(outcome) == repr(case[scoping]), case["source"]
    assert len(runs) > 250


@pytest.mark.slow
@each_scoping
def test_it_goes_100_000_calls_deep_with_50_frames(derived, scoping):
    text = """
        fun sum(n) = if n == 0 then 0 else n + sum(n - 1);
        proc down(n) { if n > 0 { down(n - 1); skip; } else { print sum(50000); print 1 / 0; } }
        down(50000);
    """
    block, output = parse_block(Source(text)), []
    program, run = loaded(derived)["program"], Run(scoping, write=output.append)
    with frames_to_spare(50), pytest.raises(ProgramError, match="zero"):
        program(block, Env(), Store(), run)
    assert output == ["1250025000\n"]


def test_the_table_has_each_frame_and_an_item_of_the_same_rule(derived):
    rows = re.findall(r"(?m)^\| `(\w+(?:Awaits|Catches)\w*)` \| (.*) \| (.*) \|$", GUIDE)
    frames = re.findall(r'case "(\w+)":\n +(.*) = saved\n', derived)
    assert {name: holds for name, holds, _ in rows} == dict(frames)
    rules = {rule.__name__: rule for rule in machine_rules()} | {
        "semlist": iterative.expressions.application
    }
    for name, _, item in rows:
        rule = re.sub(r"(?<!^)([A-Z])", r"_\1", re.split("Awaits|Catches", name)[0]).lower()
        assert item == "none" if "Catches" in name else item.strip("`") in rules[rule].__doc__, name


def machine_rules():
    modules = (iterative.expressions, iterative.commands, iterative.declarations, functions)
    return [
        each for module in modules for each in vars(module).values() if inspect.isfunction(each)
    ]


def test_the_guide_quotes_the_real_stages():
    assert SAMPLES[1:5] == [terzetto.derive(SAMPLES[0], stage) for stage in STAGES]


def test_the_evaluator_becomes_a_machine():
    source = (EXAMPLES / "elimination" / "evaluator.py").read_text("utf-8")
    result = terzetto.derive(source, lean=True)
    assert indent(SAMPLES[5], " " * 8) in source and indent(SAMPLES[6], " " * 12) in result
    module = loaded(result)
    with frames_to_spare(10):
        assert module["evaluate"](module["sum_to"](2_000), {}) == 2_001_000


def test_node_classes_become_a_machine():
    source = (EXAMPLES / "elimination" / "nodes.py").read_text("utf-8")
    result = terzetto.derive(source, lean=True)
    assert indent(SAMPLES[7], " " * 4) in source and indent(SAMPLES[8], " " * 4) in result
    assert indent(SAMPLES[9], " " * 12) in result
    module = loaded(result)
    with frames_to_spare(10):
        assert module["sum_to"](2_000).eval({}) == 2_001_000
