"""How a Python function becomes a procedure of the library."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar, cast

from terzetto.oz.kernel.store import Suspension, deref, unify
from terzetto.oz.kernel.values import (
    FALSE,
    NIL,
    TRUE,
    Builtin,
    Closure,
    Name,
    Record,
    Term,
    Value,
    Variable,
    is_cons,
)
from terzetto.oz.machine import faults
from terzetto.oz.machine.threads import Thread

Action = TypeVar("Action", bound=Callable[..., Any])

BUILTINS: dict[str, Value] = {}


class Kind(NamedTuple):
    """What an argument must be. The call waits until it is bound."""

    description: str
    types: tuple[type, ...]


INTEGER = Kind("an integer", (int,))
FLOAT = Kind("a float", (float,))
NUMBER = Kind("a number", (int, float))
ATOM = Kind("an atom", (str,))
LITERAL = Kind("a literal", (str, Name))
FEATURE = Kind("a feature", (int, str, Name))
RECORD = Kind("a record", (Record, str, Name))
PROCEDURE = Kind("a procedure", (Closure, Builtin))
VALUE = Kind("a value", (int, float, str, Name, Record, Closure, Builtin))
ANYTHING = None  # the call does not wait for it


class WrongType(Exception):
    """For what a Kind cannot say, such as that two numbers must be alike."""

    def __init__(self, expected: str) -> None:
        self.expected = expected


def builtin(
    names: str, *kinds: Kind | None, returns: bool = True, with_thread: bool = False
) -> Callable[[Action], Action]:
    """Define a procedure under each of the names, such as `Number.abs Abs`.

    Its last parameter is unified with what the action `returns`. The action must have no effect
    before it suspends, since it will start again. It gets the thread first if it is `with_thread`.
    """

    def define(action: Action) -> Action:
        name = names.split()[0]
        waited_for = [(position, *kind) for position, kind in enumerate(kinds) if kind]

        def perform(arguments: list[Term], thread: Thread) -> None:
            if thread.rest:
                rest, thread.rest = thread.rest, None
                with suppress(WrongType):  # the action will say so
                    rest()
            target = arguments.pop() if returns else None
            try:
                for position, description, types in waited_for:
                    value = arguments[position] = deref(arguments[position])
                    if type(value) not in types:
                        _wait_for_all([arguments[each] for each, _, _ in waited_for])
                        raise WrongType(description)
                result = action(thread, *arguments) if with_thread else action(*arguments)
            except WrongType as wrong:
                raise faults.wrong_type(name, arguments, wrong.expected) from None
            if target is not None:
                unify(target, TRUE if result is True else FALSE if result is False else result)

        BUILTINS.update(dict.fromkeys(names.split(), Builtin(name, len(kinds) + returns, perform)))
        return action

    return define


def _wait_for_all(terms: list[Term]) -> None:
    """All of them are needed at once, since one lazy operand may wait for the other."""
    if unbound := [end for end in map(deref, terms) if isinstance(end, Variable)]:
        raise Suspension(*unbound)


def elements(term: Term, expected: str = "a list") -> Iterator[Term]:
    """Of a list that must end in nil. It suspends on an unbound tail."""
    seen = set()
    while is_cons(cell := deref(term)) and cell not in seen:
        seen.add(cell)
        head, term = cell.fields
        yield head
    if isinstance(cell, Variable):
        raise Suspension(cell, rest=lambda: list(elements(cell)))
    if cell != NIL:
        raise WrongType(expected)


def shortcut_on_integers(name: str, operation: Callable[[int, int], int | bool]) -> None:
    """Spare an operator its checks in the commonest case: two integers, and a fresh result."""
    procedure = cast(Builtin, BUILTINS[name])
    in_general = procedure.perform

    def perform(arguments: list[Term], thread: Thread) -> None:
        left, right, target = arguments
        a = left.value if type(left) is Variable else left
        b = right.value if type(right) is Variable else right
        if (
            type(a) is int
            and type(b) is int
            and type(target) is Variable
            and target.value is None
            and target.waiting is None
            and not (target.triggers or target.future or thread.rest)
        ):
            result = operation(a, b)
            target.value = TRUE if result is True else FALSE if result is False else result
        else:
            in_general(arguments, thread)

    procedure.perform = perform
