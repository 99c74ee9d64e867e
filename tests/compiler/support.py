"""Whole outcomes, of a run and of a module, and programs that no generator of types would make."""

import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from random import Random

import terzetto
from common.source import Source
from common.switches import Switches
from terzetto.languages import language_named
from terzetto.running.engine import Engine
from terzetto.running.limits import Limits
from terzetto.text.diagnostics import render
from tests.support import SCOPINGS


def whole(program, backend, scoping, input="", **limits):
    """All that a user can see of a run, and whether the compiler gave up."""
    output = []
    engine = Engine(
        backend, Limits(**limits).start(Switches(scoping), input.split(), output.append)
    )
    engine.execute(program)
    outcome = engine.outcome("".join(output))
    errors = [(error.span, error.calls, render(error, program)) for error in outcome.errors]
    variables = [(name, type(each), each) for name, each in (outcome.variables or {}).items()]
    return (outcome.output, variables, outcome.ticks, errors), engine.fell_back


def assert_compiles_alike(source, language="imp", *, falls_back=False, **options):
    program = language_named(language).parse(Source(source))
    for scoping in SCOPINGS:
        expected, _ = whole(program, "iterative", scoping, **options)
        assert whole(program, "compiled", scoping, **options) == (expected, falls_back), source


def parses(case):
    error = terzetto.run(case["source"], fuel=0).error
    return not error or error.kind != "syntax"


def run_module(text, input=""):
    """Its output, its errors and its status, without the cost of a process."""
    stdout, stderr = io.StringIO(), io.StringIO()
    found = sys.stdin, sys.getrecursionlimit(), sys.get_int_max_str_digits()
    sys.stdin = io.StringIO(input)
    try:
        with redirect_stdout(stdout), redirect_stderr(stderr):
            exec(text, {"__name__": "__main__"})
    except SystemExit as leave:
        status = leave.code
    finally:
        sys.stdin = found[0]
        sys.setrecursionlimit(found[1])
        sys.set_int_max_str_digits(found[2])
    return stdout.getvalue(), stderr.getvalue(), status


def assert_module_alike(source, input="", fuel=None):
    """For `.imp`. A program that this much fuel does not bring to its end is left out."""
    silent = language_named("imp").parse(Source(source)).silent
    for scoping in SCOPINGS:
        outcome = terzetto.run(source, scoping=scoping, input=input, fuel=fuel)
        if outcome.error and outcome.error.kind in ("fuel", "size"):
            continue
        output = outcome.output
        for name, value in (outcome.variables or {}).items() if silent else ():
            output += f"{name} = {str(value).lower()}\n"
        error = render(outcome.error).split("\n")[0] + "\n" if outcome.error else ""
        text = terzetto.convert(source, to="python", scoping=scoping)
        assert run_module(text, input) == (output, error, int(bool(error))), source


class Wild:
    """Few names, used in every role, so that one place meets values of many kinds."""

    def __init__(self, seed):
        self.random = Random(seed)

    def program(self):
        start = "var v = 1; const k = 2; fun f(k) = k; proc p(v) { skip; }"
        return start + self.body(3, 6)

    def pick(self, *choices):
        return self.random.choice(choices)

    def name(self, usual):
        return usual if self.random.random() < 0.93 else self.pick(*"vkfpu")

    def fill(self, depth, *shapes):
        parts = {
            "E": lambda: self.number(depth - 1),
            "G": lambda: self.truth(depth - 1),
            "F": lambda: self.function(depth - 1),
            "A": lambda: self.argument(depth - 1),
            "B": lambda: self.body(depth - 1, 2),
            "O": lambda: self.pick(*"+-+-*/%"),
        }
        return "".join(
            parts[each]() if each in parts else self.name(each.lower()) if each in "VKP" else each
            for each in self.pick(*shapes)
        )

    def number(self, depth):
        if self.random.random() < 0.015:
            return self.fill(min(depth, 1), "true", "(new 1)", "(proc () { })", "f", "u", "f()")
        if depth <= 0:
            return self.fill(0, "0", "1", "3", "-7", "K", "K", "!V", "!V")
        return self.fill(
            depth,
            *("(E O E)", "(E O E)", "-E", "F(E)", "F(A)", "!(new E)", "(if G then E else E)"),
            *("(let K = E in E)", "(let V = new E in E)", "(let f = F in E)", "K", "!V"),
            "(fun (V, K) -> E)(new E, E)",
            "(if G then E else if G then E else if G then E else if G then E else E)",
        )

    def truth(self, depth):
        if depth <= 0:
            return self.fill(0, "true", "false", "(K < !V)", "(K == K)", "iszero(K)")
        return self.fill(
            depth, "(E < E)", "(E != E)", "(G == G)", "(G and G)", "(G or G)", "(not G)"
        )

    def function(self, depth):
        if depth <= 0:
            return self.name("f")
        return self.fill(
            depth,
            *("f", "(fun (K) -> E)", "(rec f(K) -> E)", "(if G then F else F)", "f(F)"),
            *("(let V = new E in F)", "(let K = E in F)", "(fun (V) -> F)(new E)"),
        )

    def argument(self, depth):
        return self.fill(depth, "E", "E", "E", "E", "V", "new E", "G", "F", "P")

    def body(self, depth, length):
        simple = ("V := E;", "print E, G;", "var V = E;", "const K = E;", "const f = F;", "P(V);")
        simple += ("fun f(K) = E;", "P(new E);", "const V = V;", "read V;", "V := G;", "P(A);")
        nested = ("proc P(V) { B }", "{ B }", "while G { V := !V + 1; B }", "if G { B }")
        nested += ("if G { B } else if G { B } else if G { B } else { B }",)
        shapes = simple + nested if depth > 0 else simple
        return " ".join(self.fill(max(depth, 1), *shapes) for _ in range(length))
