"""The chapters keep to each style, as the lecture's rules do."""

import ast
import dataclasses
import inspect
import sys
import types

import pytest

import denotational
import iterative
import operational
import terzetto
from common.environment import Env
from common.run import Run
from common.source import Source
from common.store import Store
from common.switches import SEMANTICS, Switches
from common.syntax import Block
from common.traversal import walk
from common.values import Function
from terzetto.chapters import PSEUDOCODE
from terzetto.chapters.exceptions.syntax import TryCatch
from terzetto.chapters.passing.places import Delayed
from terzetto.extensions.loading import load
from terzetto.languages.pseudo import parse
from tests.backends.test_honesty import reachable
from tests.support import BACKENDS, ROOT

EVERY_CONSTRUCT = """
int x = 1; int a[3] = {1}; int b[] = {2, 3}; bool c[] = new bool[1]; function kept;
exception E;
int keep(name int y, need int z, value-result int w) {
  int later() { return y + z; }
  kept = later; w += y; y = 5;
  if (w > 0 && !c[0]) { int unused; return later(); }
}
read(x);
try { for (i = 0; i < 2; i++) write(keep(a[i], x++, b[0])); throw E; } catch E { write("b", b[0]); }
"""
OUTPUT = "12\n13\nb 3\n"


def with_rules(backend, program, run):
    rules = sys.modules[backend].RULES
    return program.extensions.applied_to(rules, backend, run, program.trees())


def final_state(backend, switches):
    program, run = parse(Source(EVERY_CONSTRUCT)), Run(switches, input=["7"], write=len)
    with with_rules(backend.__name__, program, run) as rules:
        if backend is denotational:
            return backend.semp(program.block, rules)(Env(), Store(), run)[0]
        return backend.semp(program.block, Env(), Store(), run, rules)[0]


def steps_of(source):
    """Each step's label and kind of construct, with the number of records before it."""
    program, run, steps = parse(Source(source)), Run(write=len), []
    with with_rules("iterative", program, run) as rules:
        machine = iterative.start(("Program", program.block), Env(), Store(), run, rules)
        while not machine.finished:
            label, construct = machine.todo[:2] if machine.todo[1] else machine.label
            steps.append((label, type(construct).__name__, machine.depth))
            machine.step()
    return steps


def test_the_sample_holds_every_construct():
    used = {type(node) for node in walk(parse(Source(EVERY_CONSTRUCT)).block)}
    assert used >= set(load(PSEUDOCODE).constructs) - {TryCatch}


@pytest.mark.parametrize("switches", SEMANTICS[::12], ids=lambda each: each.in_words)
def test_a_meaning_runs_with_its_syntax_destroyed(switches):
    program, output = parse(Source(EVERY_CONSTRUCT)), []
    run = Run(switches, input=["7"], write=output.append)
    with with_rules("denotational", program, run) as rules:
        meaning = denotational.semp(program.block, rules)
    nodes = list(walk(program.block))
    sections = [each for node in nodes if type(node) is Block for each in node.sections]
    for node in nodes + sections:
        for field in [each.name for each in dataclasses.fields(node)]:
            object.__delattr__(node, field)
    meaning(Env(), Store(), run)
    assert "".join(output) == OUTPUT


@pytest.mark.parametrize("backend", [operational, iterative])
def test_first_order_values_hold_no_host_callable(backend):
    things = reachable(final_state(backend, Switches()))
    assert sum(type(thing) is Delayed for thing in things) == 2
    assert not any(map(callable, things))


def test_denotational_functions_and_arguments_are_host_functions():
    env = final_state(denotational, Switches())
    assert type(env.lookup("keep")) is Function
    _, later = env.lookup("kept").content.definition
    assert type(later) is types.FunctionType
    outer = inspect.getclosurevars(later).nonlocals["env"]
    assert [type(each) for each in outer.lookup("y").code] == [types.FunctionType] * 2


def test_each_style_has_the_same_rules_in_the_same_order_with_their_equations():
    written = load(PSEUDOCODE).written
    names = {style: [each.name for each in written if each.style == style] for style in BACKENDS}
    assert names["denotational"] == names["operational"]
    assert names["iterative"] == [name for name in names["operational"] if name != "block"]
    assert all(each.code.__doc__ for each in written if each.style in BACKENDS)


@pytest.mark.parametrize("chapter", PSEUDOCODE)
def test_the_machine_catches_no_exception(chapter):
    tree = ast.parse((ROOT / "terzetto" / "chapters" / chapter / "iterative.py").read_text("utf-8"))
    assert not any(isinstance(node, (ast.Try, ast.With)) for node in ast.walk(tree))


def test_a_throw_pops_one_record_in_each_step():
    steps = steps_of("void f() { { int x; throw E; } } try { f(); } catch E { }")
    assert [depth for label, kind, depth in steps if (label, kind) == ("Com2", "Throw")] == [
        5,
        4,
        3,
        2,
    ]


def test_a_return_pops_one_record_in_each_step():
    steps = steps_of("int f() { { int x; { int y; return 1; } } } f();")
    assert [depth for label, kind, depth in steps if (label, kind) == ("Com2", "Return")] == [
        4,
        3,
        2,
    ]


def test_an_argument_by_name_is_evaluated_in_a_record_of_its_own():
    steps = steps_of("int f(name int y) { return y; } f(7);")
    assert [depth for _, kind, depth in steps if kind == "Literal"] == [3]


THROW = """
void down(int n) { if (n == 0) throw E; down(n - 1); write(0); }
try { down(DEPTH); } catch E { write(1); }
"""
CHAIN = """
void on(name int y, int n) { if (n == 0) y = y + 1; else on(y, n - 1); }
int x; on(x, DEPTH); write(x);
"""
DEPTHS = [
    (THROW, 2_000),
    (CHAIN, 2_000),
    pytest.param(THROW, 100_000, marks=pytest.mark.slow),
    pytest.param(CHAIN, 50_000, marks=pytest.mark.slow),
]
each_depth = pytest.mark.parametrize(
    ("source", "depth"), DEPTHS, ids=["throw", "name", "long throw", "long name"]
)


@each_depth
def test_the_machine_goes_deep_with_no_host_stack(source, depth, monkeypatch):
    program, output = parse(Source(source.replace("DEPTH", str(depth)))), []
    run, before, set_limit = (
        Run(write=output.append),
        sys.getrecursionlimit(),
        sys.setrecursionlimit,
    )
    with with_rules("iterative", program, run) as rules:
        monkeypatch.delattr(sys, "setrecursionlimit")
        set_limit(len(inspect.stack(0)) + 50)
        try:
            iterative.semb(program.block, Env(), Store(), run, rules)
        finally:
            set_limit(before)
    assert output == ["1\n"]


@each_depth
@pytest.mark.parametrize("backend", BACKENDS[:2])
def test_the_recursive_styles_go_as_deep(source, depth, backend):
    outcome = terzetto.run(source.replace("DEPTH", str(depth)), backend, language="pseudo")
    assert (outcome.output, outcome.error) == ("1\n", None)
