"""What is rewritten, what is reported, and what the text looks like."""

import inspect
import tomllib
import tracemalloc
from textwrap import dedent

import pytest

import terzetto
from benchmarks.elimination import SHAPES
from tests.elimination.support import derived, each_stage, frames_to_spare, loaded

FIB = '''\
def fib(n):
    """Fibonacci's."""
    if n < 2:  # the seeds
        return n
    return fib(n - 1) + fib(n - 2)
'''


def test_named_has_only_the_temporaries_that_it_needs():
    assert derived(FIB, "named").endswith(
        "    if n < 2:  # the seeds\n        return n\n    left = fib(n - 1)\n    right = fib(n - 2)\n    return left + right\n"
    )


def test_a_frame_holds_only_what_is_still_needed():
    module = loaded(derived(FIB, "defunctionalized"))
    assert module["_FibAwaitsLeft"].__slots__ == ("n", "then")
    assert module["_FibAwaitsRight"].__slots__ == ("left", "then")


@pytest.mark.parametrize(
    "body",
    [
        "return f(n - 1) if n else 0",
        "return n == 0 or f(n - 1)",
        "if n: f(n - 1)",
        "if n:\n        rest = f(n - 1)\n        return rest",
    ],
)
def test_a_tail_call_pushes_nothing(body):
    source = derived(f"def f(n):\n    {body}\n")
    assert "stack" not in source
    function = loaded(source)["f"]
    tracemalloc.start()
    function(20_000)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2_000


@pytest.mark.parametrize(
    "source",
    [
        "def f(n): return n and 1 + g(n - 1)\ndef g(n): return f(n)",
        "def f(n): return n and 1 + sum(f(k) for k in [n - 1])",
        "class C:\n def f(self, n): return n and 1 + self.f(n - 1)\nf = C().f",
        "def f(n):\n try: raise KeyError\n except KeyError: return n and 1 + f(n - 1)",
        "def f(n):\n with memoryview(b''):\n  try: pass\n  finally: return n and 1 + f(n - 1)",
    ],
)
def test_depth_takes_no_host_stack(source):
    function = loaded(derived(source))["f"]
    with frames_to_spare(20):
        assert function(2_000) == 2_000


@each_stage
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("step", ["    ", "\t", "  "])
def test_the_rest_of_the_file_stays(stage, newline, step):
    before, after = "\ufeff#!/bin/python\n\x0c\nx  =  'é' ;y=1\n\n", "\n# the end\nz = ( 1,\n 2 )"
    header = 'def f( n : int,  # é\n      k = "é" ) -> int :  # why\n' + step + "'''Doc é.'''"
    source = f"{before}{header}\n{step}return k if not n else 'é' + f(n - 1)\n{after}"
    result = terzetto.derive(source.replace("\n", newline), stage)
    assert set(result.replace(newline, "")).isdisjoint("\r\n")
    text = result.replace(newline, "\n")
    assert text.startswith(before) and text.endswith(after) and header in text
    assert loaded(result.encode())["f"](2) == "ééé"


@each_stage
@pytest.mark.parametrize(
    "body",
    ['"Doc"; return BODY', '\n    ("Doc")\n    return BODY', '\n    "Doc" ; return \\\n BODY;'],
)
def test_a_docstring_stays_wherever_it_stands(stage, body):
    function = loaded(derived("def f(n): " + body.replace("BODY", "n and 1 + f(n - 1)"), stage))[
        "f"
    ]
    assert (function.__doc__, function(3)) == ("Doc", 3)


@pytest.mark.parametrize(
    ("source", "line", "reason"),
    [
        ("def f(n):\n return g(lambda: f(n))", 2, "in a lambda"),
        ("def f(n):\n return g(f(k) for k in n)", 2, "generator that is handed"),
        ("def f(n, sum):\n return sum(f(k) for k in n)", 2, "generator that is handed"),
        (
            "from numpy import *\ndef f(n):\n return any(f(k) for k in n)",
            3,
            "generator that is handed",
        ),
        ("def f(n):\n return list(map(f, n))", 2, "handed to other code"),
        ("def f(n):\n yield from f(n)", 2, "generator function"),
        ("async def f(n):\n await f(n)", 2, "coroutine"),
        ("@cache\ndef f(n):\n return f(n)", 3, "decorator `cache`"),
        ("def f(n):\n return f(n)\nf = cache(f)", 2, "bound again, on line 3"),
        ("def f(n):\n return f(n)\ndef g():\n global f\n f = 1", 2, "bound again, on line 5"),
        ("class C:\n def f(self):\n  return self.left.f()", 3, "another object"),
        ("class C:\n def f(self):\n  self = self.up\n  return self.f()", 4, "another object"),
        ("class C:\n def __init__(self):\n  self.up = C()", 3, "through the class"),
        ("def f(n):\n return f(locals())", 2, "`locals`"),
        ("def f(n):\n try: f(n)\n except RecursionError: pass", 2, "RecursionError"),
        ("def f(n):\n 'RecursionError: if n < 0'\n f(n)", 3, "promises"),
        ("def f(n):\n try: f(n)\n except* KeyError: pass", 2, "except*"),
        ("def f(n):\n return [(f(k), lambda: k) for k in n]", 2, "a closure keeps"),
        ("def f(n):\n def g(): return f(n)\n return g()", 2, "not defined beside"),
        ("def f(n):\n if n: pass\n" + " elif f(n): pass\n" * 120, 3, "nest more deeply"),
    ],
    ids=lambda each: str(each)[:30],
)
def test_a_call_that_cannot_move_is_reported_and_left(source, line, reason):
    result = terzetto.derive(source, "named" if "deeply" in reason else "iterative")
    assert result == source and not result.functions
    assert result.kept[0].line == line and reason in result.kept[0].message


def test_the_calls_that_can_move_do_so_beside_one_that_cannot():
    result = derived("def f(n):\n return 1 + f(n - 1) if n > 1 else sum(map(f, range(n)))")
    assert [each.line for each in result.kept] == [2]
    assert loaded(result)["f"](5_000) == 4_999


def test_a_variable_of_the_same_name_is_no_recursion():
    result = derived("def f(f):\n return f(1)\nclass C:\n def g(self):\n  return g(super().g())")
    assert not (result.functions or result.kept or result.assumptions)


def test_names_choose_a_group():
    source = FIB + dedent("""
        def even(n): return n == 0 or odd(n - 1)
        def odd(n): return n != 0 and even(n - 1)
        def plain(): pass
    """)
    result = terzetto.derive(source, names=["odd"])
    assert result.functions == ("even", "odd") and result.startswith(FIB)
    for name, message in (("plain", "not recursive"), ("missing", "no function")):
        with pytest.raises(ValueError, match=message):
            terzetto.derive(source, names=[name])


def test_bad_input():
    with pytest.raises(terzetto.ProgramError) as caught:
        terzetto.derive("x = 1\nreturn 2\n")
    assert (caught.value.kind, caught.value.line) == ("syntax", 2)
    with pytest.raises(ValueError, match="stage must be"):
        terzetto.derive(FIB, "all")


def test_a_very_long_sum():
    source = "def f(n):\n return n and 1" + " + f(n - 1)" * 500
    assert loaded(derived(source, "named"))["f"](1) == 1


@pytest.mark.slow
@each_stage
@pytest.mark.parametrize("shape", SHAPES)
def test_the_result_grows_as_the_function_does(shape, stage):
    small, large = (terzetto.derive(SHAPES[shape](size), stage) for size in (15, 30))
    assert not large.kept
    assert len(large) < 2.4 * len(small)


def test_tomllib_parses_deep_arrays():
    result = terzetto.derive(inspect.getsource(tomllib._parser))
    parser = {"__name__": "tomllib.derived", "__package__": "tomllib"}
    exec(result, parser)
    text = "a = [1, {b = [2, 'x'], c.d = {}}, [[]]]"
    assert parser["loads"](text) == tomllib.loads(text)
    with pytest.raises(ValueError, match=r"Unclosed array \(at line 1, column 9\)"):
        parser["loads"]("a = [[1 2]]")
    nest, depth = parser["loads"]("a = " + "[" * 100_000 + "]" * 100_000)["a"], 1
    while nest:
        [nest], depth = nest, depth + 1
    assert depth == 100_000


def test_a_lambda_that_calls_itself_is_reported():
    source = "same = lambda same: same\ntotal = lambda n: n and n + total(n - 1)\n"
    source += "class Box:\n    abs = lambda self: abs(self.size)\n"
    result = terzetto.derive(source)
    assert result == source
    assert [(each.line, each.function) for each in result.kept] == [(2, "total")]
