"""What Python has gained since 3.11 moves rightly, or stays and says why."""

import sys

import pytest

import terzetto
from tests.elimination.support import each_stage, loaded


def since(minor, *values):
    reason = f"this is Python 3.{minor}"
    return pytest.param(
        *values, marks=pytest.mark.skipif(sys.version_info < (3, minor), reason=reason)
    )


@each_stage
@pytest.mark.parametrize(
    "body",
    [
        since(14, "try: return 6 // n + f(n - 1)\n except ValueError, ZeroDivisionError: return 7"),
        since(15, "return [n] if n < 2 else [*f(k) for k in range(n)]"),
        since(15, "return {8 * n} if n < 2 else {*f(k) for k in range(n)}"),
        since(15, "return {n: n} if n < 2 else {**f(k) for k in range(n)}"),
        since(
            15,
            "return [n] if n < 2 else [sum(*f(k) for k in range(n)), any(*f(k) for k in range(n))]",
        ),
        since(15, "return n and f(n - 1) + len({**each for each in [{1: n}, {n: 1}]})"),
    ],
)
def test_it_moves(body, stage):
    source = f"def f(n):\n {body}\n"
    derived = terzetto.derive(source, stage)
    assert derived.functions == ("f",) and not derived.kept
    assert repr(loaded(derived)["f"](4)) == repr(loaded(source)["f"](4))


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        since(12, "type Items = list[n]", "looks at `n` only when"),
        since(12, "def g[T: n](): pass", "looks at `n` only when"),
        since(14, "def g(x: n): pass", "looks at `n` only when"),
        since(14, "class Box: size: n", "looks at `n` only when"),
        since(14, "print(t'{n}')", "template string"),
    ],
)
def test_it_stays(statement, reason):
    source = f"def f(n):\n {statement}\n return n and f(n - 1) + 1\n"
    derived = terzetto.derive(source)
    assert derived == source
    assert [reason in each.message for each in derived.kept] == [True]


def test_a_type_that_names_no_variable_is_no_obstacle():
    source = "def f(n: int):\n def g(x: int) -> int: return x\n return n and f(g(n - 1)) + 1\n"
    assert loaded(terzetto.derive(source))["f"](5_000) == 5_000
