"""Fitting a random program into a profile: what is left out gives way to something of its type.

The meaning may change, since only the reference run says what a program should do.
"""

from __future__ import annotations

from random import Random
from typing import Any

from common import syntax
from common.syntax import Binary, Block, Literal, Node, Section, Unary
from terzetto.differential.cases.profiles import Profile
from terzetto.differential.cases.restrictions import (
    ARITHMETIC,
    COMPARISONS,
    LOGIC,
    NEGATIVE_LITERALS,
)
from terzetto.differential.cases.trees import mapped

_COMMANDS = {syntax.Skip: "Skip", syntax.IfCommand: "Cifthenelse", syntax.While: "While"}


def fitted(program: Block, profile: Profile, random: Random) -> Block:
    """It may still stray, in a way that no small change mends."""

    def operation(operators: tuple[str, ...], left: Any, right: Any, otherwise: Any) -> Any:
        allowed = [each for each in operators if profile.has_operator(each)]
        return Binary(random.choice(allowed), left, right) if allowed else otherwise

    def kept(commands: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(each for each in commands if profile.has(_COMMANDS.get(type(each), "")))

    def fit(part: Any) -> Any:
        if not isinstance(part, (Node, Section)):
            return part
        match part := mapped(part, fit):
            case Binary(operator, left, right) if not profile.has_operator(operator):
                if operator in COMPARISONS:
                    return operation(COMPARISONS, left, right, Literal(random.random() < 0.5))
                return operation(LOGIC if operator in LOGIC else ARITHMETIC, left, right, left)
            case Unary("-", Literal(value)) if value and profile.has(NEGATIVE_LITERALS):
                return part
            case Unary("-", operand) if not profile.has("Minus"):
                return operation(("-",), Literal(0), operand, operand)
            case Unary("iszero", operand) if not profile.has("Iszero"):
                return fit(Binary("==", operand, Literal(0)))
            case Unary("not", operand) if not profile.has("Not"):
                return operand
            case Literal(bool()) if not profile.has("Ebool"):
                return operation(COMPARISONS, Literal(0), Literal(random.randint(0, 1)), part)
            case syntax.If(_, then) if not profile.has("Ifthenelse"):
                return then
            case syntax.IfCommand(guard, then, otherwise):
                return syntax.IfCommand(guard, kept(then), kept(otherwise))
            case syntax.While(guard, body):
                return syntax.While(guard, kept(body))
            case Section(declarations, recursive, commands):
                return Section(declarations, recursive, kept(commands))
        return part

    return mapped(program, fit)
