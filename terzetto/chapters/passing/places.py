"""Places, and the arguments that wait to be used. All three styles share these primitives."""

from typing import Any, NamedTuple

from common.host.overriding import override
from common.source import Span
from common.syntax import Name
from common.values import Value
from terzetto.chapters.arrays.cells import copy_of
from terzetto.chapters.arrays.syntax import Index
from terzetto.chapters.returning.syntax import Formal
from terzetto.extensions import (
    Env,
    Expression,
    Function,
    Location,
    NoValue,
    Opaque,
    ProgramError,
    Run,
    Store,
    refusals,
)

# Names in a chain can double the work at each link, with no tick. So a run with fuel counts them.
_USES_BETWEEN_TICKS, _USES_FOR_EACH_TICK = 2_000, 10

BY_PLACE = frozenset(("reference", "result", "value-result"))


class Delayed(Opaque):
    """An argument by name or by need: ⟪e, ρ⟫, its code and the caller's environment.

    In the denotational style the code is a pair of host functions, to evaluate it and to locate it.
    One by need has a `location` once it has been used.
    """

    __slots__ = ("code", "env", "is_place", "location", "mode", "span")

    def __init__(self, mode: str, code: Any, env: Env, is_place: bool, span: Span) -> None:
        self.mode, self.code, self.env, self.span = mode, code, env, span
        self.is_place = is_place or mode == "need"
        self.location: Location | None = None

    @override
    def __str__(self) -> str:
        return f"`{' '.join(self.span.text.split())[:40]}`, passed by {self.mode}"

    def count_use(self, run: Run) -> None:
        if run.fuel is None:
            return
        ticks, uses = run.kept.get(Delayed, (0, 0))
        uses = uses + 1 if ticks == run.ticks else 1
        run.kept[Delayed] = run.ticks, uses
        if uses > _USES_BETWEEN_TICKS + _USES_FOR_EACH_TICK * run.fuel:
            limit = "the fuel's limit on evaluating arguments by name between two ticks"
            raise ProgramError("fuel", f"{limit} was reached; --fuel raises it", self.span)

    def settle(self, value: Value, store: Store) -> Location:
        """An argument by need becomes a variable with this value."""
        self.location = new_variable(value, self.span, store)
        return self.location


def names_a_place(name: str, env: Env) -> bool:
    """An unbound name counts as one, so that locating it says what is wrong."""
    denoted = env.lookup(name)
    return denoted.is_place if type(denoted) is Delayed else type(denoted) is not Function


def is_place(argument: Expression, env: Env) -> bool:
    return names_a_place(argument.name, env) if type(argument) is Name else type(argument) is Index


def mode_of(formal: Formal, run: Run) -> str:
    return formal.mode or ("value" if formal.is_function else run.switches.passing or "value")


def new_variable(value: Value, span: Span, store: Store) -> Location:
    if type(value) is NoValue:
        raise refusals.refusal("type", "a variable needs a value", value, span)
    return store.allocate_on_heap(value)


def assign(location: Location, value: Value, span: Span, store: Store) -> None:
    if type(value) is NoValue:
        raise refusals.refusal("type", "a variable needs a value", value, span)
    if location.is_constant:
        message = "this would change a `const` parameter"
        raise ProgramError("not-a-variable", message, span)
    store.update(location, value)


def from_value(
    formal: Formal, mode: str, value: Value, span: Span, store: Store, run: Run
) -> Location:
    """The parameter for an argument that was evaluated."""
    if mode == "result":
        value = 0
    elif formal.is_array and formal.mode == "value":
        value = copy_of(value, span, store, run)
    elif type(value) is NoValue:
        raise refusals.refusal("type", "a parameter needs a value", value, span)
    return store.allocate_on_heap(value, mode == "const")


def from_place(mode: str, place: Location, store: Store) -> Location:
    """The parameter for an argument that was located. If it is not the place, it is copied back."""
    if mode == "reference":
        return place
    return store.allocate_on_heap(0 if mode == "result" else store.read(place))


class CopyBack(NamedTuple):
    parameter: Location
    place: Location
    span: Span  # of the argument

    def perform(self, store: Store) -> None:
        assign(self.place, store.read(self.parameter), self.span, store)
