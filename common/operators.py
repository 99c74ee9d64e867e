"""The operators, each declared once: at the end, with its sign, its constructor and its types.

An operator's primitive gets the operands evaluated, checks them, and gives the result.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from common.errors import ProgramError
from common.refusals import refusal
from common.run import Run
from common.source import Span
from common.values import NoValue, Value, describe

UnaryOperator = Callable[[Value, Span, Run], Value]
BinaryOperator = Callable[[Value, Value, Span, Run], Value]

# How tightly each form binds. The gaps leave room for the operators that an extension adds.
LOOSE, OR, AND, NOT, COMPARE, SUM, TERM, UNARY, CALL = range(0, 90, 10)


class Operator(NamedTuple):
    """`takes` is None if either type will do, so long as both operands have it."""

    symbol: str
    ocaml: str
    level: int
    takes: type | None
    gives: type
    primitive: Callable[..., Any]


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Primitives:
    """Primitives by their symbol. A front end or an extension may bring its own."""

    unary: Mapping[str, UnaryOperator]
    binary: Mapping[str, BinaryOperator]


def negate(a: Value, span: Span, run: Run) -> Value:
    if type(a) is int:
        return -a
    raise refusal("type", "`-` needs an integer", a, span)


def is_zero(a: Value, span: Span, run: Run) -> Value:
    if type(a) is int:
        return a == 0
    raise refusal("type", "`iszero` needs an integer", a, span)


def negation(a: Value, span: Span, run: Run) -> Value:
    if type(a) is bool:
        return not a
    raise refusal("type", "`not` needs a boolean", a, span)


def add(a: Value, b: Value, span: Span, run: Run) -> Value:
    if type(a) is int and type(b) is int:
        return a + b
    raise _mismatch("`+` needs two integers", a, b, span)


def subtract(a: Value, b: Value, span: Span, run: Run) -> Value:
    if type(a) is int and type(b) is int:
        return a - b
    raise _mismatch("`-` needs two integers", a, b, span)


def multiply(a: Value, b: Value, span: Span, run: Run) -> Value:
    if type(a) is int and type(b) is int:
        return run.product(a, b, span)
    raise _mismatch("`*` needs two integers", a, b, span)


def divide(a: Value, b: Value, span: Span, run: Run) -> Value:
    if type(a) is int and type(b) is int:
        return _quotient(a, b, span)
    raise _mismatch("`/` needs two integers", a, b, span)


def remainder(a: Value, b: Value, span: Span, run: Run) -> Value:
    if type(a) is int and type(b) is int:
        return a - b * _quotient(a, b, span)
    raise _mismatch("`%` needs two integers", a, b, span)


def less(a: Value, b: Value, span: Span, run: Run) -> Value:
    if type(a) is int and type(b) is int:
        return a < b
    raise _mismatch("`<` needs two integers", a, b, span)


def at_most(a: Value, b: Value, span: Span, run: Run) -> Value:
    if type(a) is int and type(b) is int:
        return a <= b
    raise _mismatch("`<=` needs two integers", a, b, span)


def greater(a: Value, b: Value, span: Span, run: Run) -> Value:
    if type(a) is int and type(b) is int:
        return a > b
    raise _mismatch("`>` needs two integers", a, b, span)


def at_least(a: Value, b: Value, span: Span, run: Run) -> Value:
    if type(a) is int and type(b) is int:
        return a >= b
    raise _mismatch("`>=` needs two integers", a, b, span)


def equal(a: Value, b: Value, span: Span, run: Run) -> Value:
    if type(a) is type(b) and isinstance(a, int):
        return a == b
    raise _mismatch("`==` needs two integers or two booleans", a, b, span)


def unequal(a: Value, b: Value, span: Span, run: Run) -> Value:
    if type(a) is type(b) and isinstance(a, int):
        return a != b
    raise _mismatch("`!=` needs two integers or two booleans", a, b, span)


def conjunction(a: Value, b: Value, span: Span, run: Run) -> Value:
    if type(a) is bool and type(b) is bool:
        return a and b
    raise _mismatch("`and` needs two booleans", a, b, span)


def disjunction(a: Value, b: Value, span: Span, run: Run) -> Value:
    if type(a) is bool and type(b) is bool:
        return a or b
    raise _mismatch("`or` needs two booleans", a, b, span)


def _quotient(a: int, b: int, span: Span) -> int:
    """Towards zero, as in OCaml; Python's `//` rounds down."""
    if b == 0:
        raise ProgramError("division-by-zero", "the divisor is zero", span)
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def _mismatch(demand: str, a: Value, b: Value, span: Span) -> ProgramError:
    for operand in (a, b):
        if type(operand) is NoValue:
            return refusal("type", demand, operand, span)
    return ProgramError("type", f"{demand}, but got {describe(a)} and {describe(b)}", span)


def _by_symbol(*operators: Operator) -> dict[str, Operator]:
    return {operator.symbol: operator for operator in operators}


UNARY_OPERATORS = _by_symbol(
    Operator("-", "Minus", UNARY, int, int, negate),
    Operator("iszero", "Iszero", CALL, int, bool, is_zero),
    Operator("not", "Not", NOT, bool, bool, negation),
)
BINARY_OPERATORS = _by_symbol(
    Operator("+", "Sum", SUM, int, int, add),
    Operator("-", "Diff", SUM, int, int, subtract),
    Operator("*", "Prod", TERM, int, int, multiply),
    Operator("/", "Div", TERM, int, int, divide),
    Operator("%", "Mod", TERM, int, int, remainder),
    Operator("==", "Eq", COMPARE, None, bool, equal),
    Operator("!=", "NotEq", COMPARE, None, bool, unequal),
    Operator("<", "LessThan", COMPARE, int, bool, less),
    Operator("<=", "LessEq", COMPARE, int, bool, at_most),
    Operator(">", "GreaterThan", COMPARE, int, bool, greater),
    Operator(">=", "GreaterEq", COMPARE, int, bool, at_least),
    Operator("and", "And", AND, bool, bool, conjunction),
    Operator("or", "Or", OR, bool, bool, disjunction),
)
PRIMITIVES = Primitives(
    unary={symbol: operator.primitive for symbol, operator in UNARY_OPERATORS.items()},
    binary={symbol: operator.primitive for symbol, operator in BINARY_OPERATORS.items()},
)
