"""Exceptions as values, and how their names are found. All three styles share these."""

from collections.abc import Sequence

from common.host.overriding import override
from common.source import Span
from terzetto.chapters.exceptions.syntax import Catch, Try, TryCatch
from terzetto.extensions import (
    Env,
    NoValue,
    Opaque,
    ProgramError,
    Run,
    Store,
)


class Declared(Opaque):
    """What one execution of `exception E;` makes. A global exception is just its name."""

    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        self.name = name

    @override
    def __str__(self) -> str:
        return f"exception {self.name}"


class Thrown(ProgramError):
    """A `throw` on the host's stack. If nothing catches it, it is the error that it looks like."""

    exception: object


def key_of(name: str) -> str:
    """Exceptions share the environment, under names that no variable can have."""
    return f"exception {name}"


def exception_named(name: str, env: Env) -> object:
    found = env.lookup(key_of(name))
    return name if type(found) is NoValue else found


def uncaught(name: str, exception: object, span: Span) -> Thrown:
    error = Thrown("uncaught", f"nothing catches the exception `{name}`", span)
    error.exception = exception
    return error


def catches_of(node: Try | TryCatch) -> Sequence[Catch | TryCatch]:
    """Each has a name and a handler."""
    return node.catches if isinstance(node, Try) else (node,)


def abandon(calls: int, locations: int, store: Store, run: Run) -> None:
    """End the calls and the blocks' locations that a `throw` has left, back to these heights."""
    del run.calls[calls:]
    store.end_above(locations)
