"""The three domains of values: storable (`mval`), expressible (`eval`), denotable (`dval`).

Integers and booleans are Python's. Python takes `True` for an integer and this language does
not, so every test is `type(value) is int`.
"""

from __future__ import annotations

from typing import Any, Generic, TypeAlias, TypeVar, final

from common.host.integers import format_integer
from common.source import NOWHERE, Span

Definition = TypeVar("Definition")


class Opaque:
    """A kind of value that a front end or an extension brings. `str` gives its printed form."""

    __slots__ = ()


@final
class NoValue:
    """What an unbound name or an ended location gives. It remembers why, for the error."""

    __slots__ = ("name", "reason", "span")

    def __init__(self, reason: str, span: Span = NOWHERE, name: str | None = None) -> None:
        self.reason = reason
        self.span = span
        self.name = name


@final
class Location:
    """One on the heap has its `content` with it, and the others have None. See `store.py`."""

    __slots__ = ("content", "is_constant", "number")

    is_constant: bool  # only one on the heap has this

    def __init__(self, number: int) -> None:
        self.number = number
        self.content: Any = None


@final
class Function(Generic[Definition]):
    """The lecture's `Funval of efun`. Each back end says what the `efun`, the definition, is."""

    __slots__ = ("arity", "definition")

    def __init__(self, arity: int, definition: Definition) -> None:
        self.arity = arity
        self.definition = definition


@final
class Procedure(Generic[Definition]):
    """The lecture's `Dprocval of proc`: like a function, but only denotable."""

    __slots__ = ("arity", "definition")

    def __init__(self, arity: int, definition: Definition) -> None:
        self.arity = arity
        self.definition = definition


STORABLE = (int, Opaque)  # a boolean is an `int` to `isinstance`

Storable: TypeAlias = int | bool | Opaque
Value: TypeAlias = Storable | Function[Any] | NoValue
Denotable: TypeAlias = Value | Location | Procedure[Any]


def show(value: Denotable) -> str:
    """A value as `print` writes it. One that cannot be printed is described."""
    if type(value) is bool:
        return "true" if value else "false"
    if type(value) is int:
        return format_integer(value)
    return (
        describe(value) if type(value) in (Function, Procedure, Location, NoValue) else str(value)
    )


def describe(value: Denotable) -> str:
    """A value as a message speaks of it."""
    match value:
        case bool():
            return f"the boolean {show(value)}"
        case int():
            return f"the integer {value}" if value.bit_length() <= 100 else "an integer"
        case Function():
            return "a function"
        case Procedure():
            return "a procedure"
        case Location():
            return "a variable"
        case NoValue():
            return "no value"
        case _:
            return show(value)
