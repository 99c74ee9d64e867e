"""Arithmetic. Integers and floats never mix, and floats follow IEEE 754."""

import math
import operator
from collections.abc import Callable
from typing import Any

from common.source import NOWHERE
from terzetto.oz.library.builtin import (
    FLOAT,
    INTEGER,
    NUMBER,
    VALUE,
    WrongType,
    builtin,
    shortcut_on_integers,
)
from terzetto.oz.machine import faults
from terzetto.oz.machine.threads import Thread

_ALIKE = "two integers or two floats"


def _on_alike(action: Callable[[Any, Any], object], types: tuple[type, ...], expected: str) -> Any:
    def checked(a: object, b: object) -> object:
        if type(a) is not type(b) or type(a) not in types:
            raise WrongType(expected)
        return action(a, b)

    return checked


for _names, _arithmetic in (("Number.'+'", operator.add), ("Number.'-'", operator.sub)):
    builtin(_names, VALUE, VALUE)(_on_alike(_arithmetic, (int, float), _ALIKE))
    shortcut_on_integers(_names, _arithmetic)

_ORDERINGS: dict[str, Callable[[Any, Any], Any]] = {
    "Value.'<'": operator.lt,
    "Value.'=<'": operator.le,
    "Value.'>'": operator.gt,
    "Value.'>='": operator.ge,
    "Value.max Max": lambda a, b: b if a < b else a,
    "Value.min Min": lambda a, b: a if a < b else b,
}
for _names, _ordering in _ORDERINGS.items():
    _ordered = _on_alike(_ordering, (int, float, str), "two integers, two floats or two atoms")
    builtin(_names, VALUE, VALUE)(_ordered)
    shortcut_on_integers(_names.split()[0], _ordering)

builtin("Number.'~'", NUMBER)(operator.neg)
builtin("Number.abs Abs", NUMBER)(abs)
builtin("Int.'+1'", INTEGER)(lambda number: number + 1)
builtin("Int.'-1'", INTEGER)(lambda number: number - 1)
builtin("Int.isEven IsEven", INTEGER)(lambda number: number % 2 == 0)
builtin("Int.isOdd IsOdd", INTEGER)(lambda number: number % 2 == 1)
builtin("Int.isNat IsNat", INTEGER)(lambda number: number >= 0)


@builtin("Number.'*'", VALUE, VALUE, with_thread=True)
def multiply(thread: Thread, a: object, b: object) -> int | float:
    if type(a) is int and type(b) is int:
        return thread.machine.run.product(a, b, NOWHERE)
    if type(a) is float and type(b) is float:
        return a * b
    raise WrongType(_ALIKE)


@builtin("Int.'div'", INTEGER, INTEGER)
def quotient(a: int, b: int) -> int:
    """It truncates towards zero."""
    if b == 0:
        raise faults.kernel_error("div0", a)
    return a // b if (a < 0) == (b < 0) else -(-a // b)


@builtin("Int.'mod'", INTEGER, INTEGER)
def remainder(a: int, b: int) -> int:
    if b == 0:
        raise faults.kernel_error("mod0", a)
    return a - b * quotient(a, b)


shortcut_on_integers("Int.'div'", quotient)
shortcut_on_integers("Int.'mod'", remainder)


@builtin("Float.'/'", FLOAT, FLOAT)
def divide(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


@builtin("Number.pow Pow", VALUE, VALUE, with_thread=True)
def power(thread: Thread, base: object, exponent: object) -> int | float:
    if type(base) is float and type(exponent) is float:
        return _float_power(base, exponent)
    if type(base) is not int or type(exponent) is not int:
        raise WrongType(_ALIKE)
    if exponent < 0:
        raise faults.out_of_range("an exponent that is not negative")
    if abs(base) <= 1:
        return base if exponent % 2 else abs(base) if exponent else 1
    run, result = thread.machine.run, 1
    for bit in f"{exponent:b}":  # by products, so that the size limit stops it in time
        result = run.product(result, result * base if bit == "1" else result, NOWHERE)
    return result


def _float_power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return -math.inf if base < 0 and exponent % 2 == 1 else math.inf
    except ValueError:
        return math.nan if base else math.copysign(math.inf, base if exponent % 2 == 1 else 1)


@builtin("Int.toFloat IntToFloat", INTEGER)
def to_float(number: int) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


@builtin("Float.toInt FloatToInt", FLOAT)
def to_integer(number: float) -> int:
    """The nearest integer, and of two, the even one."""
    if not math.isfinite(number):
        raise WrongType("a finite float")
    return round(number)


def _total(name: str) -> Callable[[float], float]:
    """Python raises where IEEE 754 gives an infinity or not-a-number."""
    function: Callable[[float], float] = getattr(math, name)

    def total(number: float) -> float:
        try:
            return function(number)
        except OverflowError:
            return math.copysign(math.inf, number if name == "sinh" else 1)
        except ValueError:
            return _POLES.get((name, number), math.nan)

    return total


def _rounding(to_whole: Callable[[float], int]) -> Callable[[float], float]:
    return lambda x: math.copysign(to_whole(x), x) if math.isfinite(x) else x


def _half_away_from_zero(number: float) -> int:
    fraction, whole = math.modf(abs(number))
    return int(whole) + (fraction >= 0.5)


_POLES = {("log", 0.0): -math.inf, ("atanh", 1.0): math.inf, ("atanh", -1.0): -math.inf}
for _name in ("sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan"):
    builtin(f"Float.{_name} {_name.title()}", FLOAT)(_total(_name))
for _name in ("sinh", "cosh", "tanh", "asinh", "acosh", "atanh"):
    builtin(f"Float.{_name}", FLOAT)(_total(_name))
builtin("Float.ceil Ceil", FLOAT)(_rounding(math.ceil))
builtin("Float.floor Floor", FLOAT)(_rounding(math.floor))
builtin("Float.round Round", FLOAT)(_rounding(_half_away_from_zero))
builtin("Float.atan2 Atan2", FLOAT, FLOAT)(math.atan2)
builtin("Float.fPow", FLOAT, FLOAT)(_float_power)
builtin("Float.'mod'", FLOAT, FLOAT)(
    lambda a, b: math.fmod(a, b) if b and math.isfinite(a) else math.nan
)
