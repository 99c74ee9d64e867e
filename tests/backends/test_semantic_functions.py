"""The eight semantic functions, and the environments and stores that they leave alone."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import denotational
import operational
from common.environment import Env
from common.errors import ProgramError
from common.host.integers import format_integer, parse_integer
from common.run import Run
from common.source import Source
from common.store import Store
from common.values import Function, Location, NoValue
from terzetto.languages.imp.parser import parse_block, parse_expression
from terzetto.running.engine import Engine, rules_of
from tests.support import each_backend


def section(text):
    return parse_block(Source(text)).sections[0]


@pytest.fixture
def state():
    store = Store()
    return Env().declare("x", store.allocate(1)), store


@each_backend
def test_all_eight_leave_their_arguments_as_they_were(backend, state):
    env, store = state
    x = env.lookup("x")

    def apply(function, syntax):
        result = Engine(backend, Run()).apply(function, syntax, env, store)
        assert (store.read(x), list(env.own())) == (1, ["x"])
        return result

    body = section("var y = 5; fun f() = 2; x := !x + 1; x := !x * 10;")
    assert apply("sem", parse_expression(Source("!x + 1"))) == 2
    location, after = apply("semden", parse_expression(Source("new 7")))
    assert (after.read(location), type(store.read(location))) == (7, NoValue)
    assert apply("semc", body.commands[0]).read(x) == 2
    assert apply("semcl", body.commands).read(x) == 20
    inner, after = apply("semdv", body.declarations)
    assert after.read(inner.lookup("y")) == 5
    assert type(apply("semdr", body.recursive)[0].lookup("f")) is Function
    inner, _ = apply("semdl", (body.declarations, body.recursive))
    assert (type(inner.lookup("y")), type(inner.lookup("f"))) == (Location, Function)
    assert apply("semb", parse_block(Source("var y = 5; x := !y;"))).read(x) == 5


@each_backend
@pytest.mark.parametrize("function", ["semcl", "semdv", "semdr"])
def test_an_empty_list_does_nothing(backend, function, state):
    result = Engine(backend, Run()).apply(function, (), *state)
    assert (result if function == "semcl" else result[1]).read(Location(0)) == 1


@each_backend
def test_no_location_outlives_what_made_it(backend):
    block = parse_block(
        Source("""
            var kept = 0;
            fun f(a, b) = let c = new !a in !c + !(new 1);
            proc p(a) { var local = 1; (new 2) := 3; read (new 4); var late = 5; }
            while !kept < 3 { var t = f(new 1, new 2); p(new 3); kept := !kept + 1; }
        """)
    )
    engine = Engine(backend, Run(input=["1"] * 3))
    assert engine.apply("semp", block, Env(), Store())[1].cells == {0: 3}


@each_backend
def test_a_table_with_a_rule_replaced_is_used_throughout(backend):
    rules = rules_of(backend)
    skipping = rules.replacing("assignment", rules.semc[type(section("skip;").commands[0])])
    block = parse_block(Source("var x = 1; proc p() { if true { x := 2; } } p();"))
    assert Engine(backend, Run(), skipping).run_block(block) == {"x": 1}
    with pytest.raises(ValueError, match="no rule called 'asignment'"):
        rules.replacing("asignment", print)


steps = st.lists(
    st.tuples(st.integers(0, 3), st.integers(0, 4), st.sampled_from("abc")), max_size=60
)


@given(steps)
def test_environments_behave_as_dictionaries_that_never_change(steps):
    history = [(Env(), {})]
    for value, (how, back, name) in enumerate(steps):
        env, model = history[max(0, len(history) - 1 - back // 2)]
        if how == 0:
            history.append((env.declare(name, value), model | {name: value}))
        elif how == 1:
            history.append((env.bind(name, value), model | {name: value}))
        elif how == 2:
            history.append((env.scope(), model))
        else:
            env.lookup(name)
    for env, model in history:  # rules read what is known without a look-up
        assert env.known == {name: model.get(name) for name in env.known}
    for env, model in reversed(history):
        found = {name: env.lookup(name) for name in "abc"}
        assert {name: value for name, value in found.items() if type(value) is int} == model


@given(steps)
def test_forks_of_a_store_never_see_each_other(steps):
    history = [(Store(), {})]
    for value, (how, back, _) in enumerate(steps):
        store, model = history[max(0, len(history) - 1 - back)]
        store = store.fork()
        if how and model:
            location = Location(list(model)[how % len(model)])
            assert store.read(location) == store.cells[location.number] == model[location.number]
            store.update(location, value)
        else:
            location = store.allocate(value)
        history.append((store, model | {location.number: value}))
    for store, model in history:
        found = {number: store.read(Location(number)) for number in range(len(steps))}
        assert {number: value for number, value in found.items() if type(value) is int} == model


@pytest.mark.parametrize("zeros", [0, 599, 600, 601, 5000, 20001])
@pytest.mark.parametrize("sign", [1, -1])
def test_long_integers_are_written_and_read(zeros, sign):
    number, text = sign * (3 * 10 ** (zeros + 1) + 7), "-"[: sign < 0] + "3" + "0" * zeros + "7"
    assert format_integer(number) == text
    assert parse_integer(text) == number


@each_backend
def test_only_code_can_be_declared_recursively(backend):
    group = section("fun f() = 1;").recursive + section("const x = 1;").declarations
    with pytest.raises(ProgramError, match="must be a `Fun` or a `Proc`") as raised:
        Engine(backend, Run()).apply("semdr", group, Env(), Store())
    assert (raised.value.kind, raised.value.span.text) == ("syntax", "1")


def test_a_rule_can_be_called_on_its_own():
    node = parse_expression(Source("1 + 2 * 3"))
    assert denotational.expressions.binary(node)(Env(), Store(), Run()) == 7
    assert operational.expressions.binary(node, Env(), Store(), Run()) == 7
