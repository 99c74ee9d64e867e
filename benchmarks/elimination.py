"""`derive`: the speed and memory of what it makes, and how its own work grows."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import terzetto
from benchmarks.measuring import median_ratios, print_table
from terzetto.elimination.deriving import STAGES

# In each program, `@` marks a recursive call. The trampoline has `yield` there, and `run` at `$`.
_FIB = """
def fib(n):
    return n if n < 2 else (@fib(n - 1)) + (@fib(n - 2))

def f():
    return $(fib(22))
"""
_PARSER = """
class Parser:
    def __init__(self, tokens):
        self.tokens, self.at = tokens, 0

    def expression(self):
        left = @self.term()
        while self.tokens[self.at] == "+":
            self.at += 1
            left = ("+", left, (@self.term()))
        return left

    def term(self):
        left = @self.factor()
        while self.tokens[self.at] == "*":
            self.at += 1
            left = ("*", left, (@self.factor()))
        return left

    def factor(self):
        token = self.tokens[self.at]
        self.at += 1
        if token == "-":
            return ("-", (@self.factor()))
        if token == "(":
            inner = @self.expression()
            self.at += 1
            return inner
        return token

text = "1"
for _ in range(11):
    text = f"({text}+2*-3)*({text})"
tokens = [*text, "end"]

def f():
    return $(Parser(tokens).expression())
"""
_NODES = """
class Number:
    def __init__(self, value):
        self.value = value

    def eval(self, env):
        return self.value

class Add:
    def __init__(self, left, right):
        self.left, self.right = left, right

    def eval(self, env):
        return (@self.left.eval(env)) + (@self.right.eval(env))

class If:
    def __init__(self, test, yes, no):
        self.test, self.yes, self.no = test, yes, no

    def eval(self, env):
        if (@self.test.eval(env)):
            return (@self.yes.eval(env))
        return (@self.no.eval(env))

tree = Number(1)
for _ in range(13):
    tree = If(Number(1), Add(tree, tree), Number(0))

def f():
    return $(tree.eval({}))
"""
PROGRAMS = {"a function": _FIB, "a parser class": _PARSER, "node classes": _NODES}

# A method that calls no other need not be a generator, and gives its value at once.
_TRAMPOLINE = """
from types import GeneratorType

def run(call):
    stack, value = [], None
    while True:
        try:
            value = call.send(value)
        except StopIteration as stop:
            if not stack:
                return stop.value
            call, value = stack.pop(), stop.value
        else:
            if type(value) is GeneratorType:
                stack.append(call)
                call, value = value, None
"""
_LOOP = "def f(n, total=0):\n    return f(n - 1, total + n) if n else total\n"


def _repeated(part: str) -> Callable[[int], str]:
    return lambda size: "def f(n, x):\n" + "".join(part.format(k) for k in range(size))


# A function with so many recursive calls.
SHAPES: dict[str, Callable[[int], str]] = {
    "statements": _repeated("    x = f(n - {}, x) + x\n"),
    "branches": _repeated("    if n == {}:\n        x += f(n - 1, x)\n"),
    "loops": _repeated("    for k in range({}):\n        x += f(k, x)\n"),
    "handlers": _repeated("    try:\n        x = f({}, x)\n    finally:\n        f(0, x)\n"),
    "results all kept": lambda size: f"def f(n):\n    return [{'f(n - 1), ' * size}]\n",
}


def main() -> None:
    print_table(
        "Time, over the original's",
        ("program", "derived", "generator trampoline"),
        ([name, *_ratios(program)] for name, program in PROGRAMS.items()),
    )
    print_table(
        "A derived tail-recursive loop",
        ("rounds", "peak bytes"),
        ((f"{rounds:,}", str(_peak(rounds))) for rounds in (10_000, 1_000_000)),
    )
    print_table(
        "Deriving a function of 400 parts, over one of 100: time / size. Linear is 4",
        ("shape", *STAGES),
        ([name, *(_growth(shape, stage) for stage in STAGES)] for name, shape in SHAPES.items()),
    )


def versions(program: str) -> list[Any]:
    """The program's `f`: as it is written, derived, and on a trampoline."""
    original = program.replace("@", "").replace("$", "")
    trampolined = _TRAMPOLINE + program.replace("@", "yield ").replace("$", "run")
    return [_function(each) for each in (original, terzetto.derive(original), trampolined)]


def _ratios(program: str) -> list[str]:
    original, *others = versions(program)
    return [f"{ratio:.1f}" for ratio in median_ratios(original, others, rounds=21)]


def _function(source: str) -> Any:
    module: dict[str, Any] = {}
    exec(source, module)
    return module["f"]


def _peak(rounds: int) -> int:
    loop = _function(terzetto.derive(_LOOP))
    tracemalloc.start()
    loop(rounds)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def _growth(shape: Callable[[int], str], stage: str) -> str:
    small, large = (partial(terzetto.derive, shape(size), stage) for size in (100, 400))
    [time] = median_ratios(small, [large], rounds=1)
    return f"{time:.1f} / {len(large()) / len(small()):.1f}"
