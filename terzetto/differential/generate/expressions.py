"""Random expressions of a given type. `depth` bounds how far they nest."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from random import Random

from common import syntax
from common.syntax import Binary, Content, Expression, Literal, Name, Unary
from terzetto.differential.cases.profiles import HIDDEN_REC, Profile
from terzetto.differential.generate import literals
from terzetto.differential.generate.names import (
    BOOL,
    BOOL_VARIABLE,
    COUNT,
    COUNTER,
    INT,
    INT_VARIABLE,
    LOOP_VARIABLE,
    ODD_NAMES,
    POSITIVE_COUNT,
    Scope,
    Type,
    usual_types,
)

_ARITHMETIC = ("+", "+", "-", "-", "*", "/", "%")
_COMPARISONS = ("==", "==", "!=", "<", "<=", ">", ">=")


class Expressions(ABC):
    def __init__(self, random: Random, profile: Profile) -> None:
        self.random = random
        self.profile = profile
        self.usual = usual_types(random)
        self.arithmetic = [each for each in _ARITHMETIC if profile.has_operator(each)] or ["+"]
        self.comparisons = [each for each in _COMPARISONS if profile.has_operator(each)] or ["=="]
        self.has_functions = profile.has("Fun", "Appl")
        # Each program has habits of its own: what all did a little, none would do enough.
        self.odd_names = random.choice((0, 0, 0, 0.1, 0.3))
        self.big_numbers = random.choice((0, 0, 0.03, 0.25))
        self.wrong_types = 0.04 if random.random() < 0.04 else 0

    @abstractmethod
    def procedure(self, type: Type, scope: Scope, depth: int, group: Scope) -> syntax.Proc: ...

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    # Names

    def name_for(self, type: Type) -> str:
        if type == COUNT:
            return COUNTER
        if self.chance(self.odd_names):
            odd = not self.profile.course and self.chance(0.4)
            return self.random.choice(ODD_NAMES if odd else list(self.usual))
        return self.random.choice(named(self.usual, type))

    def parameters(self, type: Type, scope: Scope) -> tuple[tuple[str, ...], Scope]:
        """Their names, now and then two the same, and the scope of the body."""
        names: list[str] = []
        for parameter in type.parameters:
            name = self.name_for(parameter)
            names.append(self.name_for(parameter) if name in names else name)
        return tuple(names), scope | dict(zip(names, type.parameters, strict=True))

    def declarable_type(self) -> Type:
        type = self.usual[self.random.choice("aaabbdxxxytfgp")]
        if type.kind == "procedure":
            return type if self.profile.has("Proc", "Call") else INT
        return INT if type.kind == "function" and not self.has_functions else type

    # Expressions

    def denoted(self, type: Type, scope: Scope, depth: int) -> Expression:
        """What may stand as an argument, or on the right of a declaration."""
        if type.kind not in ("variable", "procedure"):
            return self.expression(type, scope, depth)
        names = named(scope, type)
        if names and self.chance(0.7):
            return Name(self.random.choice(names))
        if type.result is None:
            return self.procedure(type, scope, depth, {})
        return syntax.New(self.expression(type.result, scope, depth))

    def expression(self, type: Type, scope: Scope, depth: int) -> Expression:
        if self.wrong_types and self.chance(self.wrong_types):
            return self.denoted(self.declarable_type(), scope, 0)
        if type == COUNT:
            return self.count(scope)
        if depth > 0:
            roll = self.random.random()
            if roll < 0.3 and (applied := self.application(type, scope, depth - 1)):
                return applied
            if 0.3 <= roll < 0.39 and self.profile.has("Let"):
                return self.let(type, scope, depth - 1)
            if 0.39 <= roll < 0.47:
                guard = self.expression(BOOL, scope, depth - 1)
                then = self.expression(type, scope, depth - 1)
                return syntax.If(guard, then, self.expression(type, scope, depth - 1))
            if roll < 0.85 and type in (INT, BOOL):
                return self.operation(type, scope, depth - 1)
        return self.simplest(type, scope, depth)

    def simplest(self, type: Type, scope: Scope, depth: int) -> Expression:
        if type.kind == "function":
            names = named(scope, type)
            if names and self.chance(0.5):
                return Name(self.random.choice(names))
            return self.anonymous_function(type, scope, depth - 1)
        if self.chance(0.7):
            plain = (INT, COUNT, POSITIVE_COUNT) if type == INT else (BOOL,)
            stored = (INT_VARIABLE, LOOP_VARIABLE) if type == INT else (BOOL_VARIABLE,)
            names = [name for name, its in scope.items() if its in plain or its in stored]
            if names:
                name = self.random.choice(names)
                return Name(name) if scope[name] in plain else Content(Name(name))
        return self.number() if type == INT else Literal(self.chance(0.5))

    def number(self) -> Expression:
        if self.chance(self.big_numbers):
            return literals.number(literals.big(self.random, self.profile.course))
        return literals.number(literals.small(self.random))

    def count(self, scope: Scope) -> Expression:
        if scope.get(COUNTER) == POSITIVE_COUNT:
            return Binary("-", Name(COUNTER), Literal(1))
        return Literal(self.random.choice((0, 1, 2, 2, 3)))

    def operation(self, type: Type, scope: Scope, depth: int) -> Expression:
        if self.chance(0.1 if type == INT else 0.25):
            operator = "-" if type == INT else self.random.choice(("not", "not", "iszero"))
            return Unary(operator, self.operand(BOOL if operator == "not" else INT, scope, depth))
        if type == INT:
            operator, operands = self.random.choice(self.arithmetic), INT
        elif self.chance(0.55):
            operator, operands = self.random.choice(self.comparisons), INT
        else:
            logic = ("and", "or") if self.profile.course else ("and", "or", "and", "or", "==", "!=")
            operator, operands = self.random.choice(logic), BOOL
        left = self.operand(operands, scope, depth)
        if operator in ("/", "%") and self.chance(0.97):
            return Binary(operator, left, literals.number(literals.small(self.random) or 2))
        if type != operands and self.chance(0.2):  # where `<` and `<=` part
            return Binary(operator, left, left)
        return Binary(operator, left, self.operand(operands, scope, depth))

    def operand(self, type: Type, scope: Scope, depth: int) -> Expression:
        """Often another operation, since that is where precedence shows."""
        if depth > 0 and self.chance(0.3):
            return self.operation(type, scope, depth - 1)
        return self.expression(type, scope, depth)

    def let(self, type: Type, scope: Scope, depth: int) -> Expression:
        its = self.declarable_type()
        name, bound = self.name_for(its), self.denoted(its, scope, depth)
        return syntax.Let(name, bound, self.expression(type, scope | {name: its}, max(1, depth)))

    def application(self, type: Type, scope: Scope, depth: int) -> Expression | None:
        if not self.has_functions:
            return None
        names = [name for name, its in scope.items() if _gives(its, type)]
        callee: Expression
        if names and self.chance(0.9):
            name = self.random.choice(names)
            callee, its = Name(name), scope[name]
        elif type == INT and depth > 0:
            its = self.usual["f"]
            callee = self.expression(its, scope, depth)
        else:
            return None
        return self.applied(callee, its, type, scope, depth)

    def applied(
        self, callee: Expression, type: Type, result: Type, scope: Scope, depth: int
    ) -> Expression:
        """As many times as it takes to get the result."""
        while type != result:
            assert type.result is not None
            callee = syntax.Apply(callee, self.arguments(type.parameters, scope, depth))
            type = type.result
        return callee

    def arguments(self, types: Sequence[Type], scope: Scope, depth: int) -> tuple[Expression, ...]:
        return tuple(self.denoted(type, scope, min(depth, 1)) for type in types)

    def anonymous_function(self, type: Type, scope: Scope, depth: int) -> Expression:
        if not (self.profile.has("Rec") and self.chance(0.6 if counts_down(type) else 0.1)):
            return self.function(type, scope, depth, {})
        name = self.name_for(type)
        code = self.function(type, without(scope, [name]), depth, {name: type})
        hidden = name in code.parameters and not self.profile.has(HIDDEN_REC)
        return code if hidden else syntax.Rec(name, code)

    def function(self, type: Type, scope: Scope, depth: int, group: Scope) -> syntax.Fun:
        """The body may call the members of its `group` that count down, once it has counted."""
        assert type.result is not None
        names, inner = self.parameters(type, scope)
        if not counts_down(type):
            return syntax.Fun(names, self.expression(type.result, inner, max(0, depth + 1)))
        base = self.expression(type.result, inner, 0)
        inner = counted(inner, group, names)
        step = self.application(type.result, inner, 0) if depth >= 0 else None
        step = step or self.expression(type.result, inner, max(0, depth))
        if type.result == INT:
            operands = [step, self.expression(INT, inner, max(0, depth))]
            self.random.shuffle(operands)
            step = Binary(self.random.choice("+-"), *operands)
        return syntax.Fun(names, syntax.If(self.is_zero(Name(COUNTER)), base, step))

    def is_zero(self, count: Expression) -> Expression:
        if self.profile.has("Iszero") and self.chance(0.3):
            return Unary("iszero", count)
        operator = "<=" if self.profile.has_operator("<=") and self.chance(0.5) else "=="
        return Binary(operator, count, Literal(0))


def named(scope: Scope, type: Type) -> list[str]:
    return [name for name, its in scope.items() if its == type]


def without(scope: Scope, names: Sequence[str]) -> Scope:
    return {name: type for name, type in scope.items() if name not in names}


def counts_down(type: Type) -> bool:
    return type.parameters[:1] == (COUNT,)


def counted(scope: Scope, group: Scope, parameters: Sequence[str]) -> Scope:
    """The scope in which the count is known not to be zero, so that recursion is safe."""
    members = {name: type for name, type in group.items() if counts_down(type)}
    return scope | without(members, parameters) | {COUNTER: POSITIVE_COUNT}


def _gives(function: Type, result: Type) -> bool:
    """After one application or several."""
    if function.kind != "function" or function.result is None:
        return False
    return function.result == result or _gives(function.result, result)
