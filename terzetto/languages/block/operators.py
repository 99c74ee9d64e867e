"""The block language's operators: the common ones, which here refuse in its own words."""

from collections.abc import Callable
from functools import wraps
from typing import NamedTuple

from common import operators
from common.errors import ProgramError
from common.operators import Primitives
from common.run import Run
from common.source import Span
from common.values import Value, describe


class Operator(NamedTuple):
    symbol: str
    takes: type
    gives: type


BINARY = {
    "add": Operator("+", int, int),
    "sub": Operator("-", int, int),
    "mult": Operator("*", int, int),
    "eq": Operator("==", int, bool),
    "le": Operator("<=", int, bool),
    "and": Operator("and", bool, bool),
    "or": Operator("or", bool, bool),
}


def _checked(functor: str, operator: Operator) -> Callable[[Value, Value, Span, Run], Value]:
    common, takes = operators.PRIMITIVES.binary[operator.symbol], operator.takes
    demand = f"`{functor}` needs two {'integers' if takes is int else 'booleans'}"

    @wraps(common)  # so the compiler knows what it does with the operands that it takes
    def primitive(a: Value, b: Value, span: Span, run: Run) -> Value:
        if type(a) is takes and type(b) is takes:
            return common(a, b, span, run)
        raise ProgramError("type", f"{demand}, but got {describe(a)} and {describe(b)}", span)

    return primitive


PRIMITIVES = Primitives(
    unary={"not": operators.negation},
    binary={operator.symbol: _checked(functor, operator) for functor, operator in BINARY.items()},
)
