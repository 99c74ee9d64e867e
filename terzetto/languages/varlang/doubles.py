"""Varlang's numbers, which are Java's doubles, and the primitives that it brings for them."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from common.errors import ProgramError
from common.host.overriding import override
from common.operators import Primitives
from common.run import Run
from common.source import Span
from common.values import NoValue, Opaque, Value

# The operator that gives its operand back, and refuses a name that has no binding.
BOUND = "bound"


@dataclass(frozen=True, slots=True)
class Double(Opaque):
    value: float

    @staticmethod
    def parse(text: str) -> Double:
        """An integer literal has no negative zero: `-0` is 0, unlike `-0.0`."""
        return Double(float(text) if "." in text else float(text) + 0.0)

    @override
    def __str__(self) -> str:
        return _as_printed(self.value)


def _as_printed(value: float) -> str:
    if value.is_integer() and -(2**31) <= value < 2**31:
        return str(int(value))
    return _as_java_prints(value)


def _as_java_prints(value: float) -> str:
    if math.isnan(value):
        return "NaN"
    if value < 0:
        return "-" + _as_java_prints(-value)
    if math.isinf(value):
        return "Infinity"
    if 1e-3 <= value < 1e7:
        return repr(value)
    shortest = Decimal(repr(value))
    digits = "".join(map(str, shortest.as_tuple().digits)).rstrip("0")
    if len(digits) > 1:
        return f"{digits[0]}.{digits[1:]}E{shortest.adjusted()}"
    # Java writes two digits at least, and takes the nearest two: 4.9E-324 for Python's 5e-324.
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{mantissa}E{int(exponent)}"


def _add(a: float, b: float) -> float:
    """The lecture's sum starts from 0, so it is never negative zero."""
    return 0.0 + a + b


def _divide(a: float, b: float) -> float:
    """Python refuses a zero divisor, where IEEE 754 gives an infinity or NaN."""
    return a / b if b else a * math.copysign(math.inf, b)


def _on_doubles(
    operation: Callable[[float, float], float],
) -> Callable[[Value, Value, Span, Run], Value]:
    def primitive(a: Value, b: Value, span: Span, run: Run) -> Value:
        assert isinstance(a, Double) and isinstance(b, Double), "Varlang has no other values"
        return Double(operation(a.value, b.value))

    return primitive


def _bound(value: Value, span: Span, run: Run) -> Value:
    if type(value) is NoValue:
        raise ProgramError("no-value", f"no binding found for `{value.name}`", span, missing=value)
    return value


# The same for `convert --to python`, which copies these functions, and writes a double as a float.
PRINTED = "printed"
IN_PYTHON = {
    BOUND: "_refuse('bound', {at}, {0})",
    PRINTED: "_as_printed({0})",
    "+": "_add({0}, {1})",
    "-": "({0} - {1})",
    "*": "({0} * {1})",
    "/": "_divide({0}, {1})",
}

PRIMITIVES = Primitives(
    unary={BOUND: _bound},
    binary={
        "+": _on_doubles(_add),
        "-": _on_doubles(operator.sub),
        "*": _on_doubles(operator.mul),
        "/": _on_doubles(_divide),
    },
)
