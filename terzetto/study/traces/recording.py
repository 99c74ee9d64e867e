"""Every state of one run of the machine, as tables whose rows refer to one another by number.

The machine's stacks are linked and never changed in place, and so are these copies of them. A step
therefore adds only a few rows, however deep the stacks are, and any state can be read at once.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterator
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

from common.errors import ProgramError
from terzetto.study.traces.tables import NONE, Interned, Rows
from terzetto.study.traces.terms import Terms
from terzetto.study.traces.values import Shown


class Item(NamedTuple):
    """An entry of a continuation, or a record's label. The rule of `call` put it there."""

    label: str
    term: int
    call: int
    below: int


class Cell(NamedTuple):
    """An entry of a stack of values, of denotable values or of locations."""

    value: int
    below: int


class BindingRow(NamedTuple):
    name: str
    value: int
    environment: int  # the first that has it
    below: int  # the binding made before it in the same environment


class Environment(NamedTuple):
    name: str
    bindings: int
    link: int
    record: int  # the one that made it, or NONE if a script gave it to the machine
    step: int  # at which it was first seen


class Activation(NamedTuple):
    """What stays the same for as long as a record lasts. `below` is the frame that waits for it."""

    label: int
    depth: int
    opened: int
    below: int


class Frame(NamedTuple):
    """A record at one moment."""

    continuation: int
    values: int
    denotables: int
    environment: int
    store: int
    record: int


class Step(NamedTuple):
    """A step, with the state after it. `frame` is the newest record.

    `event` is `start` when a machine is set up, `refusal` when the rule raised, or else `step`.
    `call` is the call that the step works for, and `pending` the innermost that is left after it.
    """

    event: str
    rule: str
    item: int
    frame: int
    call: int
    pending: int
    host_frames: int


class Call(NamedTuple):
    """A call of a semantic function that the machine's steps from `first` on stand for."""

    function: str
    term: int
    parent: int
    record: int
    first: int


class LookUp(NamedTuple):
    """`binding` is NONE for a name that is unbound, or that a translation invented."""

    step: int
    binding: int


class Write(NamedTuple):
    """What a location holds from this step on."""

    step: int
    location: int
    value: int


class Copy(NamedTuple):
    """A parameter that is to be copied back to a place. A step that never comes is NONE."""

    parameter: int
    place: int
    environment: int  # the one that binds the parameter
    returned: int
    copied: int


Linked = TypeVar("Linked", Item, Cell, BindingRow)


class Recording:
    def __init__(self, terms: Terms, added_rules: Collection[str]) -> None:
        self.terms = terms
        self.added_rules = added_rules  # the names of those that an extension has written
        self.values: Interned[Shown] = Interned()
        self.items = Rows(Item)
        self.cells = Rows(Cell)
        self.bindings = Rows(BindingRow)
        self.environments = Rows(Environment)
        self.environment_named: dict[str, int] = {}
        self.records = Rows(Activation)
        self.frames = Rows(Frame)
        self.steps = Rows(Step)
        self.calls = Rows(Call)
        self.look_ups = Rows(LookUp)
        self.returns: dict[int, int] = {}  # the last step of each call that has one
        self.jumps: set[int] = set()  # those of them that a jump has ended
        self.narrated: dict[int, str] = {}  # by step
        self.copies: dict[int, Copy] = {}  # by parameter
        self.writes: dict[int, list[Write]] = {}  # by location
        self.write_at: dict[int, Write] = {}  # by step
        self.output: list[tuple[int, str]] = []  # each with its step
        self.errors: list[tuple[int, ProgramError]] = []

    def stepping(self) -> dict[str, Rows[Any]]:
        """The tables in which a scoping shows only if it changes what a look-up finds."""
        names = ("look_ups", "steps", "frames", "records", "items", "cells", "bindings")
        return {name: getattr(self, name) for name in names}

    def repeats(self, other: Recording) -> bool:
        """Whether the two differ in nothing but their links and their closures' environments."""
        theirs = other.stepping()
        return all(rows.flat == theirs[name].flat for name, rows in self.stepping().items())

    def frames_at(self, step: int) -> Iterator[Frame]:
        """The records after a step, newest first."""
        number = self.steps[step].frame
        while number != NONE:
            frame = self.frames[number]
            yield frame
            number = self.records[frame.record].below

    def content(self, location: int, step: int) -> int:
        writes = self.writes[location]
        return writes[bisect_right(writes, step, key=itemgetter(0)) - 1].value


def chain(table: Rows[Linked], number: int) -> Iterator[Linked]:
    """A stack, from the top down."""
    while number != NONE:
        row = table[number]
        yield row
        number = row.below
