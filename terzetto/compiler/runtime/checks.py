"""Values, and the checks that are not written in line. `at` is a place in the program."""

from collections.abc import Callable
from itertools import count
from typing import Any, NoReturn


class _Refusal(Exception):
    """A rule refused some values."""


def _refuse(rule: str, at: Any, *values: Any) -> NoReturn:
    raise _Refusal(rule, at, values)


class _Missing:
    """No value: what a name that is not declared gives, or a location that has ended."""

    def __init__(self, at: Any, name: str | None, location: int | None = None) -> None:
        self.at, self.name = at, name
        self.reason = f"`{name}` is not declared"
        if name is None:
            self.reason = f"location {location} has ended with the expression that made it"


class _Names:
    """The further names of a function that has very many."""


def _shaped(kind: str, arity: int) -> Callable[[Any], Any]:
    def mark(code: Any) -> Any:
        code.shape = kind, arity
        return code

    return mark


def _function(arity: int) -> Callable[[Any], Any]:
    """Marks a function for `_callee`."""
    return _shaped("function", arity)


def _procedure(arity: int) -> Callable[[Any], Any]:
    """Marks a procedure, which is called as a command and is no value of an expression."""
    return _shaped("procedure", arity)


def _is_procedure(value: Any) -> bool:
    return getattr(value, "shape", ("function",))[0] == "procedure"


def _callee(value: Any, kind: str, arity: int, at: Any) -> Any:
    """The value, if it can be so called. The refusal waits until the arguments are evaluated."""
    if getattr(value, "shape", None) == (kind, arity):
        return value
    return lambda *arguments: _refuse(kind, at, value, arity)


def _expressible(value: Any, name: str, at: Any) -> Any:
    if type(value) is list or (callable(value) and _is_procedure(value)):
        _refuse("name", at, value, name)
    return value


def _storable(value: Any, rule: str, at: Any) -> Any:
    if type(value) is _Missing or callable(value):
        _refuse(rule, at, value)
    return value


def _numbering() -> Callable[[], int]:
    """A variable is `[content, number]` in a program where one may be read after its end."""
    return count().__next__


def _end(variable: list[Any]) -> None:
    variable[0] = None


def _content(variable: list[Any], at: Any) -> Any:
    return _Missing(at, None, variable[1]) if variable[0] is None else variable[0]


def _quotient(a: int, b: int, at: Any) -> int:
    """Towards zero; Python's `//` rounds down."""
    if b == 0:
        _refuse("zero", at)
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def _remainder(a: int, b: int, at: Any) -> int:
    return a - b * _quotient(a, b, at)
