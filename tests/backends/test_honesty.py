"""Each back end is what it claims to be, and the three read alike."""

import ast
import contextlib
import dataclasses
import gc
import inspect
import re
import sys
import types

import pytest

import denotational
import iterative
import operational
from common import syntax
from common.closures import DynamicClosure, StaticClosure
from common.environment import Env
from common.errors import ProgramError
from common.run import Run
from common.source import Source
from common.store import Store
from common.traversal import walk
from common.values import Function, Procedure
from denotational.domains import fix
from terzetto.languages.imp.parser import parse_block
from tests.support import BACKENDS, ROOT, each_scoping

EVERY_CONSTRUCT = """
var total = 0;
const twice = fun (f, x) -> f(f(x));
const count = rec go(n) -> if iszero(n) then 0 else 1 + go(n - 1);
const reset = proc () { total := 0; };
fun double(x) = let y = new x in -(-2) * !y;
proc add(n) { var step = 1; if n > 0 { total := !total + !step; add(n - 1); } else { skip; } }
reset();
read total;
while !total < 5 { add(2); }
{ print "total", twice(double, !total), count(3); }
"""


def test_the_sample_holds_every_construct():
    used = {type(node) for node in walk(parse_block(Source(EVERY_CONSTRUCT)))}
    assert used >= {*denotational.RULES.sem, *denotational.RULES.semc}


@each_scoping
def test_a_meaning_runs_with_its_syntax_destroyed(scoping):
    block = parse_block(Source(EVERY_CONSTRUCT))
    meaning = denotational.semp(block)
    nodes = list(walk(block))
    sections = [each for node in nodes if type(node) is syntax.Block for each in node.sections]
    for node in nodes + sections:
        for field in [each.name for each in dataclasses.fields(node)]:
            object.__delattr__(node, field)

    output = []
    meaning(Env(), Store(), Run(scoping, input=["2"], write=output.append))
    assert output == ["total 24 3\n"]


def reachable(root):
    seen, pending = {}, [root]
    while pending:
        thing = pending.pop()
        if id(thing) not in seen and not isinstance(thing, (type, types.ModuleType)):
            seen[id(thing)] = thing
            pending += [] if callable(thing) else gc.get_referents(thing)
    return seen.values()


def final_environment(backend, scoping):
    block, run = parse_block(Source(EVERY_CONSTRUCT)), Run(scoping, input=["2"], write=len)
    if backend is denotational:
        return backend.semp(block)(Env(), Store(), run)[0]
    return backend.semp(block, Env(), Store(), run)[0]


@each_scoping
@pytest.mark.parametrize("backend", [operational, iterative])
def test_first_order_values_hold_no_host_callable(backend, scoping):
    things = reachable(final_environment(backend, scoping))
    closures = [thing for thing in things if type(thing) in (StaticClosure, DynamicClosure)]
    assert len(closures) == 5
    assert all((type(closure) is DynamicClosure) == (scoping == "dynamic") for closure in closures)
    assert not any(map(callable, things))


@each_scoping
def test_denotational_values_are_host_functions_with_no_syntax(scoping):
    values = final_environment(denotational, scoping).own().values()
    definitions = [each.definition for each in values if isinstance(each, (Function, Procedure))]
    assert [type(each) for each in definitions] == [types.FunctionType] * 5


@each_scoping
def test_the_machine_recurses_with_no_host_stack(scoping, monkeypatch):
    block = parse_block(
        Source("""
            fun sum(n) = if n == 0 then 0 else n + sum(n - 1);
            proc down(n) { if n > 0 { down(n - 1); skip; } else { print sum(50000); } }
            down(50000);
        """)
    )
    output, before, set_limit = [], sys.getrecursionlimit(), sys.setrecursionlimit
    monkeypatch.delattr(sys, "setrecursionlimit")
    set_limit(len(inspect.stack(0)) + 50)
    try:
        iterative.semb(block, Env(), Store(), Run(scoping, write=output.append))
    finally:
        set_limit(before)
    assert output == ["1250025000\n"]


def test_the_machine_steps_with_its_six_stacks_in_parallel():
    block = parse_block(
        Source("proc p(n) { var v = !n; print let k = new 2 in !k + !v; } p(new 1);")
    )
    output = []
    machine = iterative.start(("Program", block), Env(), Store(), Run(write=output.append))
    stores_at_deepest = []
    while not machine.finished:
        machine.step()
        stacks = "continuations values denotables environments stores labels".split()  # noqa: SIM905
        assert {len(getattr(machine, stack)) for stack in stacks} == {machine.depth - 1}
        if machine.depth == 3:
            records = [machine.record(at) for at in range(3)]
            stores_at_deepest = [[each.number for each in record.store] for record in records]
    assert stores_at_deepest == [[], [1, 0], [2]]
    assert (output, machine.memory.cells) == (["3\n"], {})


def state_of(machine):
    records = [machine.record(at) for at in range(machine.depth)]
    return [(each.continuation, each.values, each.label) for each in records], machine.finished


@pytest.mark.parametrize(
    "source", ["fun f(n) = 1 + n; { print f(2); }", "fun f(n) = 1 + n / 0; { print f(2); skip; }"]
)
def test_finishing_after_any_number_of_steps_leaves_the_same_machine(source):
    block, endings = parse_block(Source(source)), []
    for steps in range(40):
        output = []
        machine = iterative.start(("Program", block), Env(), Store(), Run(write=output.append))
        with contextlib.suppress(ProgramError):
            for _ in range(steps):
                machine.step()
            last_is_a_step = machine.finished
            machine.finish()
        endings.append((output, state_of(machine)))
    assert endings == [endings[0]] * 40
    assert endings[0][1][1] == last_is_a_step == ("/" not in source)


def test_a_machine_starts_only_on_a_label():
    with pytest.raises(ValueError, match="'Expr' is not a valid Label"):
        iterative.start(("Expr", syntax.Literal(1)), Env(), Store())


RULE_FILES = ["expressions.py", "commands.py", "declarations.py"]
MACHINERY = re.compile(
    r"\.(known|cells|calls|fresh|ticks|allocated|primitives)\b|KeyError|\[type\(|\[node\.|\bdel\b"
    r"|\b(rules[.:]|RULES|Table|CURRENT|position)\W*\w"
)
SCOPING = re.compile(r"\.scoping\b|Closure\b|\.definition\b")


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("file", [*RULE_FILES, "functions.py"])
def test_no_rule_names_a_cache_a_table_or_a_counter(backend, file):
    text = (ROOT / backend / file).read_text("utf-8")
    assert [line for line in text.splitlines() if MACHINERY.search(line)] == []


@pytest.mark.parametrize("backend", BACKENDS)
def test_scoping_changes_only_the_five_functions(backend):
    files = {path.name: path.read_text("utf-8") for path in (ROOT / backend).glob("*.py")}
    assert [name for name, text in files.items() if SCOPING.search(text)] == ["functions.py"]
    tree = ast.parse(files["functions.py"])
    assert [node.name for node in tree.body if type(node) is ast.FunctionDef] == [
        "make_function",
        "make_recursive_function",
        "make_procedure",
        "apply_function",
        "apply_procedure",
    ]


def test_fix_unfolds_a_functional_in_constant_stack():
    depths = []

    def functional(again):
        def meaning(env, store, run):
            depths.append(len(inspect.stack(0)))
            return again(env, store, run) if len(depths) < 20 else store

        return meaning

    store = Store()
    assert fix(functional)(Env(), store, Run()) is store
    assert depths == [depths[0]] * 20


@pytest.mark.parametrize("file", RULE_FILES)
def test_same_rules_in_the_same_order_each_with_its_equation(file):
    orders = []
    for backend in BACKENDS:
        rules = {rule.__name__ for _, rule in sys.modules[backend].RULES.entries()}
        tree = ast.parse((ROOT / backend / file).read_text("utf-8"))
        found = [node for node in tree.body if getattr(node, "name", None) in rules]
        assert all(ast.get_docstring(node) for node in found)
        orders.append([node.name for node in found])
    assert orders[0] == orders[1] == orders[2] != []
