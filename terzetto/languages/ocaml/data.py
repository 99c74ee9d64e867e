"""The values that a script computes with, each with the place where it was written."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeVar

from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.source import Span
from common.store import Store
from common.syntax import Command, Expression
from common.values import Denotable, Function, Location, NoValue, Procedure, show
from terzetto.text.diagnostics import brief

Wanted = TypeVar("Wanted")


class Datum(NamedTuple):
    """`value` is a constant, a list or tuple of data, syntax, an Answer, an Env or a Store.

    `size` counts its parts as if none were shared, which is what running it may cost.
    """

    value: Any
    span: Span
    size: int = 1


class Partial:
    """A function of the library, with the arguments that it has so far."""

    def __init__(self, name: str, arguments: tuple[Datum, ...] = ()) -> None:
        self.name = name
        self.arguments = arguments


class IllFormed(ProgramError):
    """What OCaml would call a type error."""

    def __init__(self, message: str, span: Span) -> None:
        super().__init__("phrase", message, span)


# Slide 8's constructors, for each domain.
CONSTRUCTORS: dict[str, dict[type, str]] = {
    "eval": {int: "Int", bool: "Bool", NoValue: "Novalue", Function: "Funval"},
    "dval": {
        int: "Dint",
        bool: "Dbool",
        NoValue: "Unbound",
        Location: "Dloc",
        Function: "Dfunval",
        Procedure: "Dprocval",
    },
    "mval": {int: "Mint", bool: "Mbool", NoValue: "Undefined"},
}


class Answer:
    """An `eval`, a `dval` or an `mval`."""

    def __init__(self, domain: str, value: Denotable) -> None:
        self.domain = domain
        self.value = value

    @override
    def __str__(self) -> str:
        """As the toplevel prints it."""
        constructor = CONSTRUCTORS[self.domain][type(self.value)]
        value = self.value.number if isinstance(self.value, Location) else self.value
        if isinstance(value, int):
            return f"{constructor} ({show(value)})" if value < 0 else f"{constructor} {show(value)}"
        return constructor if isinstance(value, NoValue) else f"{constructor} <fun>"


_NOUNS: dict[Any, str] = {
    bool: "a boolean",
    int: "an integer",
    str: "a string",
    list: "a list",
    tuple: "a tuple",
    Expression: "an expression",
    Command: "a command",
    Env: "an environment",
    Store: "a store",
    Answer: "a value such as `Dint 1`",
    Partial: "a function that lacks an argument",
}


def mismatch(wanted: str, datum: Datum) -> IllFormed:
    found = next((noun for kind, noun in _NOUNS.items() if isinstance(datum.value, kind)), None)
    text = brief(datum.span.text, 40)
    return IllFormed(f"expected {wanted}, but `{text}` is {found or 'something else'}", datum.span)


def take(datum: Datum, kind: type[Wanted]) -> Wanted:
    if not isinstance(datum.value, kind) or (kind is int and isinstance(datum.value, bool)):
        raise mismatch(_NOUNS[kind], datum)
    return datum.value


def items(datum: Datum) -> list[Datum]:
    return take(datum, list)
