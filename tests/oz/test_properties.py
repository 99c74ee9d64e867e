import random

import pytest

from terzetto.oz.kernel.display import show
from terzetto.oz.kernel.store import Clash, Suspension, deref, equal, unify
from terzetto.oz.kernel.values import Record, Variable, make_tuple
from tests.oz.running import kernel, result, run


def graph(seed):
    """Variables that are unbound, or bound to atoms or to records of one another, in cycles."""
    chance = random.Random(seed)
    nodes = [Variable() for _ in range(chance.randint(2, 9))]
    for node in nodes:
        if chance.random() < 0.7:
            fields = chance.choices(nodes, k=chance.choice((0, 1, 2, 2, 2, 2, 2, 2)))
            node.value = make_tuple("f", fields)
    return nodes


def unifies(left, right):
    try:
        unify(left, right)
    except Clash:
        return False
    return True


def unfolded(nodes, depth=5):
    """The trees that the nodes stand for, with variables numbered in order of appearance."""
    numbers = {}

    def tree(term, depth):
        term = deref(term)
        if isinstance(term, Variable):
            return numbers.setdefault(term, len(numbers))
        if isinstance(term, Record):
            return [tree(field, depth - 1) for field in term.fields] if depth else "…"
        return term

    return [tree(node, depth) for node in nodes]


def test_unification_is_symmetric_and_idempotent():
    cyclic = failed = 0
    for seed in range(600):
        one, other = graph(seed), graph(seed)
        before = unfolded(one)
        succeeded = unifies(one[0], one[1])
        assert unifies(other[1], other[0]) == succeeded
        after = unfolded(one)
        assert unfolded(other) == after
        assert unifies(one[0], one[1]) == succeeded
        assert unfolded(one) == after
        assert equal(one[0], one[1]) == succeeded
        assert after[0] == after[1] if succeeded else after == before
        cyclic += succeeded and "R1=" in show(one[0])
        failed += not succeeded
    assert cyclic > 100 and failed > 100


def test_equality_waits_exactly_when_unifying_would_bind_something():
    for seed in range(300):
        nodes = graph(seed)
        before = unfolded(nodes)
        try:
            answer = equal(nodes[0], nodes[1])
        except Suspension:
            answer = None
        assert unfolded(nodes) == before
        succeeded = unifies(nodes[0], nodes[1])
        assert answer == (succeeded if unfolded(nodes) == before else None)


class Programs:
    """Random integer expressions, each with a Python function that says what it must give."""

    # Few names, which hide one another, the translation's own and the library's modules.
    NAMES = ("X", "Y", "U1", "U2", "Result1", "Number", "Value")

    def __init__(self, seed):
        self.chance = random.Random(seed)

    def expression(self, scope, depth):
        if depth == 0 or self.chance.random() < 0.1:
            if scope and self.chance.random() < 0.7:
                name = self.chance.choice(sorted(scope))
                return name, lambda env: env[name]
            number = self.chance.randint(0, 3)
            return str(number), lambda env: number
        x, y = self.chance.sample(self.NAMES, 2)
        a, fa = self.expression(scope - {x, y}, depth - 1)
        b, fb = self.expression(scope - {x, y}, depth - 1)
        c, fc = self.expression(scope | {x, y}, depth - 1)
        d, fd = self.expression(scope, depth - 1)

        def both(env):
            return env | {x: fa(env), y: fb(env)}

        def guarded(env):
            inner = both(env)
            return fc(inner) if inner[x] < inner[y] else fd(env)

        def caught(env):
            inner = both(env)
            return fc(inner) if inner[x] == 1 else fd(env)

        return self.chance.choice(
            [
                (f"({a}-{d})", lambda env: fa(env) - fd(env)),
                (f"local {x}={a} {y}={b} in {c} end", lambda env: fc(both(env))),
                (f"([{x} f(k:{y})]=[{a} f(k:{b})] in {c})", lambda env: fc(both(env))),
                (f"{{fun {{$ {x} g({y})}} {c} end {a} g({b})}}", lambda env: fc(both(env))),
                (f"({{fun lazy {{$ {x} {y}}} {c} end {a} {b}}}+0)", lambda env: fc(both(env))),
                (f"{{proc {{$ {x} $ {y}}} {c} end {a} $ {b}}}", lambda env: fc(both(env))),
                (f"(thread {d} end+0)", fd),
                (f"try {d} finally {{Show {a}}} end", fd),
                (f"case [{a} {b}] of [{x} {y}] andthen {x}<{y} then {c} else {d} end", guarded),
                (f"try raise {a}#{b} end catch ({x}=1)#{y} then {c} [] _ then {d} end", caught),
                (
                    f"if {a}<{b} orelse {a}==3 then {d} else {b} end",
                    lambda env: fd(env) if fa(env) < fb(env) or fa(env) == 3 else fb(env),
                ),
            ]
        )


@pytest.mark.parametrize("first_seed", range(0, 120, 30))
def test_a_program_and_its_kernel_translation_agree(first_seed):
    for seed in range(first_seed, first_seed + 30):
        text, meaning = Programs(seed).expression(set(), 3)
        source = f"declare Answer={text}"
        outcome, translation = run(source), kernel(source)
        assert outcome.variables == {"Answer": meaning({})}, source
        translated = run(translation)
        assert (result(translated), translated.variables) == (result(outcome), outcome.variables)
        assert kernel(translation) == translation
        assert not {"fun", "andthen", "finally", "[]"} & set(translation.split())
