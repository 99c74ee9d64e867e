"""What is rewritten, what is reported, and what the text looks like."""

import inspect
import re
import tomllib
import tracemalloc
from functools import cache
from textwrap import dedent

import pytest

import terzetto
from benchmarks.elimination import PROGRAMS, SHAPES, versions
from tests.elimination.support import derived, each_stage, frames_to_spare, loaded

FIB = '''\
def fib(n):
    """Fibonacci's."""
    if n < 2:  # the seeds
        return n
    return fib(n - 1) + fib(n - 2)
'''


def peak_of(function, argument):
    tracemalloc.start()
    function(argument)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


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
    assert peak_of(loaded(source)["f"], 20_000) < 2_000


@pytest.mark.parametrize(
    "source",
    [
        "def f(n): return n and 1 + g(n - 1)\ndef g(n): return f(n)",
        "def f(n): return n and 1 + sum(f(k) for k in [n - 1])",
        "f = lambda n: n and 1 + f(n - 1)",
        "fix = lambda g: (lambda x: g(lambda v: x(x)(v)))(lambda x: g(lambda v: x(x)(v)))\n"
        "f = fix(lambda me: lambda n: n and 1 + me(n - 1))",
        "def more(k):\n def then(v): return k(v + 1)\n return then\n"
        "def f(n, k=abs):\n for _ in range(n): k = more(k)\n return k(0)",
        "def f(n): return n and [each + 1 for each in map(f, [n - 1])][0]",
        "def f(n):\n parts = (f(k) for k in [n - 1] if n)\n return bool(n) + sum(parts)",
        "def f(n):\n if not n: return 0\n a, b = map(f, (n - 1, 0))\n return a + b + 1",
        "def f(n):\n for each in map(lambda k: f(k - 1), [n] * bool(n)): return each + 1\n return 0",
        "table = {True: lambda n: 1 + f(n - 1), False: lambda n: 0}\ndef f(n): return table[n > 0](n)",
        "rules = {}\ndef rule(key):\n def add(g):\n  rules[key] = g\n  return g\n return add\n"
        "@rule(True)\ndef up(n): return 1 + f(n - 1)\ndef f(n): return n and rules[True](n)",
        "def on_more(n): return 1 + f(n - 1)\ndef f(n): return n and globals()['on_' + 'more'](n)",
        "def make(n): return lambda: n and 1 + make(n - 1)()\nf = lambda n: make(n)()",
        "class Node:\n def accept(self, v, n): return v.visit_node(self, n)\n"
        "class V:\n def visit_node(self, node, n): return n and 1 + node.accept(self, n - 1)\n"
        "f = lambda n: Node().accept(V(), n)",
        "class A:\n def f(self, n): return n and 1 + self.f(n - 1)\n"
        "class B(A):\n def f(self, n): return super().f(n)\nf = B().f",
        "from dataclasses import dataclass\n@dataclass\nclass Closure:\n run: object\n"
        "def f(n):\n match Closure(lambda: 1 + f(n - 1)):\n  case Closure(run): return n and run()",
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
        ("def f(n):\n return g(map(f, n))", 2, "handed to other code"),
        ("def f(n):\n return next(n), list(map(f, n))", 2, "handed to other code"),
        ("def f(n):\n kept = (f(k) for k in n)\n return sum(kept), sum(kept)", 2, "generator that"),
        ("def f(n):\n return g(n, f)\ndef g(n, h):\n return sorted(n, key=h)", 2, "on line 4"),
        ("import functools\ndef f(n):\n return functools.partial(f, n)()", 3, "functools.partial"),
        (
            "class C:\n @property\n def size(self):\n  return self.up and self.up.size",
            4,
            "property",
        ),
        (
            "class C:\n def __init__(self, up: 'C'): self.up = up\n def __str__(self):\n  return f'{self.up}'",
            4,
            "operator",
        ),
        (
            "class C(Visitor):\n def visit_Not(self, node):\n  return self.visit(node.operand)",
            3,
            "another module",
        ),
        (
            "class C:\n def visit_Not(self, node):\n  return node.operand.accept(self)",
            3,
            "another module",
        ),
        ("def f(n):\n yield from f(n)", 2, "generator function"),
        ("async def f(n):\n await f(n)", 2, "coroutine"),
        ("@cache\ndef f(n):\n return f(n)", 3, "decorator `cache`"),
        ("def f(n):\n return f(n)\nf = cache(f)", 2, "bound again, on line 3"),
        ("class C:\n def get(self):\n  return self.up and self.up.get()", 3, "name `C.get`"),
        (
            "class A:\n def go(self): return self.b.go()\nclass B:\n def go(self): return 1",
            2,
            "seems to delegate",
        ),
        ("def f(n):\n return f(locals())", 2, "`locals`"),
        ("def f(n):\n try: f(n)\n except RecursionError: pass", 2, "RecursionError"),
        ("def f(n):\n 'RecursionError: if n < 0'\n f(n)", 3, "promises"),
        ("def f(n):\n try: f(n)\n except* KeyError: pass", 2, "except*"),
        ("def f(n):\n return [(f(k), lambda: k) for k in n]", 2, "a closure keeps"),
        (
            "def f(n):\n def g():\n  nonlocal n\n  del n\n  return f(0)\n return g()",
            5,
            "deletes `n`",
        ),
        ("def f(n):\n if n: pass\n" + " elif f(n): pass\n" * 120, 3, "nest more deeply"),
    ],
    ids=lambda each: str(each)[:30],
)
def test_a_call_that_cannot_move_is_reported_and_left(source, line, reason):
    result = terzetto.derive(source, "named" if "deeply" in reason else "iterative")
    assert result == source and not result.functions
    assert result.kept[0].line == line and reason in result.kept[0].message


def test_the_calls_that_can_move_do_so_beside_one_that_cannot():
    result = derived(
        "def f(n):\n return 1 + f(n - 1) if n > 1 else len(sorted(range(n - 1), key=f))"
    )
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


@pytest.mark.parametrize(
    "source",
    [
        "same = lambda same: same\nclass Box:\n    abs = lambda self: abs(self.size)\n",
        "class Log:\n def __init__(self): self.lines = []\n def append(self, x):\n  if x: self.lines.append(x)",
        "class Proxy:\n def getpeername(self): return self.socket.getpeername()",
        "def logged(g):\n def wrapper(): return g()\n return wrapper\n"
        "@logged\ndef a(): return b()\n@logged\ndef b(): return 1",
    ],
)
def test_what_only_looks_recursive_is_left_alone(source):
    result = terzetto.derive(source)
    assert result == source and not result.kept


def test_a_method_with_a_common_name_is_followed_when_it_is_named():
    source = "class Env:\n def get(self): return 1 + self.up.get() if self.up else 0\n"
    module, env = loaded(terzetto.derive(source, names=["Env.get"])), None
    for _ in range(5_000):
        up, env = env, module["Env"]()
        env.up = up
    assert env.get() == 4_999


def test_a_call_of_an_evaluated_value_is_named():
    source = (
        "from values import Closure\ndef run(term):\n f = run(term[0])\n return f(run(term[1]))\n"
    )
    result = terzetto.derive(source)
    assert result.functions == ("run",)
    assert [(each.line, "`f` may be recursive" in each.message) for each in result.kept] == [
        (4, True)
    ]


@pytest.mark.parametrize(
    "source",
    [
        "def f(n, best=0): return f(n - 1, max(best, n % 7)) if n else best",
        "def f(n):\n if n % 2: half = divmod(n, 2)[0]\n return n and f(n - 1) if n % 2 == 0 else f(2 * half)",
        "class C:\n def __del__(self): pass\n def f(self, n): return self.f(n - 1) if n else 0\nf = C().f",
        "def f(n): return g(n - 1, str(n)) if n else 0\ndef g(n, text): return f(n)",
    ],
)
def test_a_loop_over_numbers_runs_in_constant_memory(source):
    assert peak_of(loaded(derived(source))["f"], 20_000) < 4_000


def test_lean_frames_drop_the_objects_that_others_keep():
    source = "def f(n):\n row = [n]\n return f(n - 1) if row[0] else 0\n"
    lean, usual = (loaded(terzetto.derive(source, lean=each))["f"] for each in (True, False))
    assert peak_of(lean, 20_000) < 4_000 and peak_of(usual, 20_000) > 1_000_000


BRANCHES = """\
def run(x, env):
    # First, the forms.
    if x[0] == "if":  # (if test yes no)
        _, test, yes, no = x
        return run(yes if run(test, env) else no, env)
    elif isinstance(x, Block):
        for statement in x.body:
            run(statement, env)
    else:  # anything else
        match x:
            # Arithmetic.
            case ("+", a, b):  # (+ a b)
                return run(a, env) + run(b, env)
    return 0
"""


def test_frames_are_named_for_their_branches_and_none_only_jumps():
    result = derived(BRANCHES)
    labels = ["IfAwaitsTest", "BlockAwaitsStatement", "PlusAwaitsLeft", "PlusAwaitsRight"]
    assert re.findall(r'case \("(\w+Awaits\w+)"', result) == labels
    assert not re.search(r'case .*:\n +task = ".*\n +case', result)


@each_stage
def test_a_comment_stays_with_its_line(stage):
    text = re.sub(r"\n +", "\n", derived(BRANCHES, stage))
    assert '# First, the forms.\nif x[0] == "if":  # (if test yes no)\n' in text
    assert "else:\n# anything else\nmatch x:" in text
    assert '# Arithmetic.\ncase ("+", a, b):  # (+ a b)\n' in text


@each_stage
def test_a_very_long_number(stage):
    source = f"def f(n):\n return f(n - 1) + 1 if n else 0x{'f' * 4_000}\n"
    assert loaded(derived(source, stage))["f"](1) == 16**4_000


def test_a_text_that_is_too_long_is_refused():
    with pytest.raises(terzetto.ProgramError, match="at most 1,000,000 bytes"):
        terzetto.derive("#" * 1_000_001)


@pytest.mark.parametrize("name", PROGRAMS)
def test_the_benchmark_times_three_versions_of_one_thing(name):
    original, *others = (each() for each in versions(PROGRAMS[name]))
    assert others == [original, original]


def test_an_interpreter_stops_an_endless_recursion_and_cleans_up():
    module = loaded(
        derived("""
        open_calls, rules = [], [lambda n: f(n + 1)]
        def f(n):
            open_calls.append(n)
            try: return rules[0](n)
            finally: open_calls.pop()
        """).replace("2_000_000", "2_000")
    )
    with pytest.raises(RecursionError):
        module["f"](0)
    assert module["open_calls"] == []


def test_an_interpreter_runs_while_len_is_replaced_as_in_cpythons_tests():
    source = "rules = [lambda n: f(n - 1) + n]\ndef f(n): return rules[0](n) if n else 0"
    module = loaded(derived(source))
    module["len"] = cache(len)  # which cannot take a list
    assert module["f"](3) == 6
