"""Programs that print one expression: a checklist first, then random ones that are well typed."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from random import Random

from common import syntax
from common.syntax import Binary, Expression, Fun, Let, Literal, Name, Unary
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import Profile
from terzetto.differential.cases.restrictions import ANONYMOUS_CALLS, PARAMETER_LISTS
from terzetto.differential.generate import literals
from terzetto.differential.generate.expressions import named
from terzetto.differential.generate.names import BOOL, INT, Scope, Type

_ARITHMETIC, _ORDER = ("+", "-", "*", "/", "%"), ("==", "!=", "<", "<=", ">", ">=")
_BITS = ("true", "false")
_DOWN = "if n == 0 then K else f(n + -1)"

# K is a number from 2 to 30, and no two of them are equal. `u` is declared nowhere.
_CHECKLIST = (
    *("0", "-K", "4294967297", *_BITS, "-(-K)", "-(K + K)", "-0", "not true", "not false"),
    *("iszero(0)", "iszero(1)", "iszero(-1)", "iszero(K)"),
    *(
        f"{a} {operator} {b}"
        for operator in (*_ARITHMETIC, *_ORDER)
        for a, b in ((0, 1), (1, 0), (2, 2), (7, 3), (3, 7), (-7, 2), (7, -2), (-3, -3), (0, 0))
    ),
    *(f"{a} {operator} {b}" for operator in ("and", "or", "==") for a in _BITS for b in _BITS),
    *("if true then K else K", "if false then K else K", "if 0 == 0 then false else true"),
    *("let x = K in x", "let x = K in K", "let x = true in x", "let x = K in let y = K in x"),
    *("let x = K in let x = K in x", "let x = K in let x = x + 1 in x"),
    *("let x = K in (let x = K in x) + x", "let x = K in x + (let x = K in x)"),
    *("let x = K in let y = x in let x = K in y", "let x = K in let X = K in x"),
    *("let x = K in if true then x else x + 1", "let t = false in if t then t else true"),
    *("let f = fun (x) -> x in f(K)", "(fun (x) -> x + 1)(K)", "let f = fun () -> K in f()"),
    *("let x = K in let f = fun (y) -> x in f(K)", "let x = K in let f = fun (x) -> x in f(K)"),
    "let x = K in let f = fun (y) -> x in let x = K in f(K)",
    "let f = fun (x) -> x in let y = K in f(y)",
    "let y = K in let f = fun (x) -> x in let y = K in f(y)",
    "let x = K in let f = fun (x) -> x in f(K) + x",
    "let f = let x = K in fun (y) -> x in f(K)",
    "let f = fun (x) -> x + 1 in if true then f(K) else f(K)",
    "let f = fun (x) -> x + 1 in let f = fun (x) -> f(x) + 2 in f(K)",
    "let f = fun (x) -> fun (y) -> x in let g = f(K) in let h = f(K) in g(0)",
    "let h = fun (f) -> f(f(K)) in h(fun (x) -> x + K)",
    "let x = K in let h = fun (f) -> let x = K in f(0) in h(fun (y) -> x)",
    *("let f = fun (x, y) -> x in f(K, K)", "let f = fun (x, y) -> y in f(K, K)"),
    "let x = K in let y = K in let f = fun (x, y) -> y in f(y, x)",
    *("let f = rec f(n) -> K in K", "let f = rec f(n) -> n in f(K)"),
    "let f = rec f(t) -> if t then f(false) else K in f(true)",
    *(f"let f = rec f(n) -> {_DOWN} + n in f({n})" for n in (0, 1, 2, 12)),
    "let x = K in let f = rec f(n) -> x in f(0)",
    "let x = K in let f = rec f(n) -> x in let x = K in f(0)",
    "let x = K in let f = rec f(n) -> if n == 0 then x else let x = K in f(0) in f(1)",
    "let y = K in let f = rec f(n) -> n in let y = K in f(y)",
    f"let f = rec f(n) -> {_DOWN} in let g = f in let f = fun (n) -> K in g(1)",
    f"let g = rec f(n) -> {_DOWN} in g(2)",
    f"let h = fun (g) -> g(2) in let f = rec f(n) -> {_DOWN} in h(f)",
    *("if true then K else 1 + true", "if false then 1 + true else K", "if true then K else 1 / 0"),
    *("!(new K)", "let a = new K in !a", "let a = new K in let b = new K in !a"),
    "let a = new K in let f = fun (b) -> !b in f(a)",
    # Each of these must fail.
    *(f"{a} {op} {b}" for op in (*_ARITHMETIC, *_ORDER) for a, b in ((1, "true"), ("true", 1))),
    *(f"{a} {op} {b}" for op in ("and", "or") for a, b in ((1, "true"), (0, "false"))),
    *("true and 1", "false or 1", "-true", "not 0", "not 1", "iszero(true)", "iszero(false)"),
    *("if 0 then K else K", "if 1 then K else K", "u + 1", "(let x = K in x) + x"),
    *("let x = K in x(K)", "let f = fun (x) -> x in f + 1", "let f = fun (x) -> x in f(K) + x"),
    *("let x = 1 + true in K", "let f = fun (x) -> K in f(1 + true)"),
    *("let f = fun (x, y) -> x in f(K)", "let f = fun (x) -> x in f(K, K)", "!K"),
    "let f = fun (x) -> y + 0 in let y = K in f(0)",
    "let f = fun (t) -> if t then f(false) else K in f(true)",
)

_UNARY = Type("function", (INT,), INT)
# A name keeps its type, so that a body goes on whichever binding of it is found.
_TYPES: Scope = {
    **dict.fromkeys("xyz", INT),
    **dict.fromkeys("fg", _UNARY),
    "t": BOOL,
    "p": Type("function", (INT,), BOOL),
    "h": Type("function", (_UNARY,), INT),
    "k": Type("function", (INT,), _UNARY),
    "m": Type("function", (INT, INT), INT),
}


def _with_numbers(text: str, random: Random) -> str:
    numbers = iter(random.sample(range(2, 31), 10))
    return re.sub("K", lambda _: str(next(numbers)), text)


def expressions_to_check(random: Random) -> list[str]:
    return [_with_numbers(text, random) for text in _CHECKLIST]


@cache
def checklist(profile: Profile) -> list[str]:
    form = "print {};\n" if profile.has("Print") else "var a = {};\n"
    texts = map(form.format, _CHECKLIST)
    return [text for text in texts if not profile.lacks(Case(text.replace("K", "2")).block)]


def program(random: Random, index: int, profile: Profile) -> Case:
    if index < len(checklist(profile)):
        return Case(_with_numbers(checklist(profile)[index], random))
    builder = _Builder(random, profile)
    type = BOOL if builder.booleans and random.random() < 0.2 else INT
    made = builder.expression(type, {}, random.randint(2, 5))
    if profile.has("Print"):
        return Case.showing(made)
    variable = syntax.Declaration("a", syntax.New(made))
    return Case.of(syntax.Block((syntax.Section((variable,)),)))


class _Builder:
    """A maker gives None if the language or the scope does not allow it."""

    def __init__(self, random: Random, profile: Profile) -> None:
        self.random, self.has = random, profile.has
        self.booleans = profile.has("Ebool")
        operators = (*_ARITHMETIC, *_ORDER, "and", "or")
        self.operators = [each for each in operators if profile.has_operator(each)]
        functions = profile.has("Appl") and (profile.has("Fun") or profile.has("Rec"))
        names = "xxyyz" + "t" * self.booleans + "fffgg" * functions
        if functions and profile.has("Fun"):
            names += "hk" + "p" * self.booleans + "m" * profile.has(PARAMETER_LISTS)
        self.names = names

    def expression(self, type: Type, scope: Scope, depth: int) -> Expression:
        makers: list[Callable[[Type, Scope, int], Expression | None]] = [self.operation]
        makers += [self.operation, self.let, self.application, self.application, self.conditional]
        makers += [self.let] * 5 * (len(scope) < 3)
        if depth > 0 and (type.kind != "function" or self.random.random() < 0.3):
            for make in self.random.choices(makers, k=3):
                if made := make(type, scope, depth - 1):
                    return made
        names = named(scope, type)
        if names and self.random.random() < (0.4 if type.kind == "function" else 0.75):
            return Name(self.random.choice(names))
        if type.kind == "function":
            return self.function(type, scope, depth)
        truth = self.random.random() < 0.5
        return literals.number(literals.small(self.random)) if type == INT else Literal(truth)

    def operation(self, type: Type, scope: Scope, depth: int) -> Expression | None:
        if type.kind == "function":
            return None
        unary = [("-", "Minus")] if type == INT else [("not", "Not"), ("iszero", "Iszero")]
        operator, construct = self.random.choice(unary)
        if self.random.random() < 0.2 and self.has(construct):
            return Unary(
                operator, self.expression(BOOL if operator == "not" else INT, scope, depth)
            )
        operators = [each for each in self.operators if (each in _ARITHMETIC) == (type == INT)]
        if not operators:
            return None
        operator = self.random.choice(operators)
        operands = BOOL if operator in ("and", "or") else INT
        left, right = (self.expression(operands, scope, min(depth, 2)) for _ in range(2))
        return Binary(operator, left, right)

    def conditional(self, type: Type, scope: Scope, depth: int) -> Expression | None:
        if not self.has("Ifthenelse"):
            return None
        guard = self.expression(BOOL, scope, 1)
        return syntax.If(guard, *(self.expression(type, scope, min(depth, 2)) for _ in range(2)))

    def let(self, type: Type, scope: Scope, depth: int) -> Expression | None:
        if not self.has("Let", "Den"):
            return None
        name = self.random.choice(self.names)
        its = _TYPES[name]
        if (
            its == _UNARY
            and self.has("Rec")
            and (self.random.random() < 0.3 or not self.has("Fun"))
        ):
            bound: Expression = self.recursive(name, scope, min(depth, 1))
        else:
            bound = self.expression(its, scope, min(depth, 2))
        return Let(name, bound, self.expression(type, scope | {name: its}, max(1, depth)))

    def application(self, type: Type, scope: Scope, depth: int) -> Expression | None:
        names = [
            name for name, its in scope.items() if its.kind == "function" and its.result == type
        ]
        callee: Expression
        if type == INT and self.has("Fun", "Appl", ANONYMOUS_CALLS) and self.random.random() < 0.2:
            callee, its = self.expression(_UNARY, scope, min(depth, 2)), _UNARY
        elif names:
            name = self.random.choice(names)
            callee, its = Name(name), scope[name]
        else:
            return None
        arguments = (self.expression(each, scope, min(depth, 1)) for each in its.parameters)
        return syntax.Apply(callee, tuple(arguments))

    def function(self, type: Type, scope: Scope, depth: int) -> Fun:
        assert type.result is not None
        names = self.random.sample(named(_TYPES, type.parameters[0]), len(type.parameters))
        inner = scope | dict(zip(names, type.parameters, strict=True))
        return Fun(tuple(names), self.expression(type.result, inner, max(1, depth)))

    def recursive(self, name: str, scope: Scope, depth: int) -> syntax.Rec:
        """It calls itself once, with 0, and so ends for any argument."""
        inner = {each: its for each, its in scope.items() if each != name} | {"x": INT}
        body = self.expression(INT, inner, depth)
        if self.has("Ifthenelse", "Eq", "Sum"):
            again = Binary("+", syntax.Apply(Name(name), (Literal(0),)), body)
            body = syntax.If(
                Binary("==", Name("x"), Literal(0)), self.expression(INT, inner, 0), again
            )
        return syntax.Rec(name, Fun(("x",), body))
