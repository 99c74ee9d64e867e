"""The machine: the host's recursion, turned into data.

Its state is a stack of activation records, one for the run and one for each application, call,
block and `let` under way. They are kept as six parallel stacks, with one entry on each for
every record:

    stack           top entry     which holds
    continuations   todo          what is left to do: a stack of labelled constructs
    values          evaluated     a stack of expressible values that wait to be used
    denotables      denoted       a stack of denotable values that wait to be used
    environments    env           the record's own bindings, with a link to the rest
    stores          allocated     the locations that the record made, which end with it
    labels          label         the labelled construct that opened the record, and will close it

A step pops an item of `todo`, or takes the record's label when there is none left, and applies
its rule. The rule is given the `rest` of `todo` and returns the new `todo`: it pushes items where
the operational rule would call `sem`. No rule calls another, so the host's stack stays flat. What
the locations hold is in `memory`, where any record can reach it at once.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from types import NoneType
from typing import NamedTuple

from common.environment import Env
from common.host.recursion import fewer_collections
from common.nodes import Locals
from common.rules import Rules
from common.run import Run
from common.store import Store
from common.syntax import Block, Expression, Section
from common.values import Denotable, Location, Storable, Value
from iterative.backlog import Backlog
from iterative.continuations import EMPTY, Continuation, items
from iterative.labels import END, STAGES, Item, Label

Table = Rules[Continuation, Continuation, Continuation, Continuation]


class Record(NamedTuple):
    """One entry of each of the six stacks, for a reader. In each list, the top comes first."""

    continuation: list[Item]
    values: list[Value]
    denotables: list[Denotable]
    environment: Env
    store: list[Location]
    label: Item


class Machine:
    def __init__(self, start: Item, env: Env, memory: Store, run: Run, rules: Table) -> None:
        # The top of each stack, which is all that a rule looks at.
        self.todo: Continuation = (*start, EMPTY)
        self.evaluated: list[Value] = []
        self.denoted: list[Denotable] = []
        self.env = env
        self.allocated: list[Location] = []
        self.label = start

        # The rest of each stack, oldest first.
        self.continuations: list[Continuation] = []
        self.values: list[list[Value]] = []
        self.denotables: list[list[Denotable]] = []
        self.environments: list[Env] = []
        self.stores: list[list[Location]] = []
        self.labels: list[Item] = []

        self.memory = memory
        self.run = run
        self.unary_operator = rules.primitives.unary.__getitem__
        self.binary_operator = rules.primitives.binary.__getitem__
        self._rules = _by_label(rules)
        backlog = Backlog(self.continuations, self.values, self.denotables, self.labels)
        run.check_backlog = backlog.check

    def step(self) -> None:
        if not self.finished:
            label, construct, rest = (*self.label, EMPTY) if self.todo is EMPTY else self.todo
            rule = self._rules[label.number][type(construct)]
            self.todo = rest  # which is how a refusal leaves it
            self.todo = self.run.perform(lambda: rule(construct, label, rest, self))

    def finish(self) -> None:
        try:
            with fewer_collections():
                self.run.perform(self._loop)
        finally:
            self.run.check_backlog = None  # or the run would keep the stacks alive

    def _loop(self) -> None:
        """Step after step. Meanwhile `todo` is in the three local variables."""
        rules = self._rules
        label, construct, rest = self.todo
        try:
            while True:
                label, construct, rest = rules[label.number][type(construct)](
                    construct, label, rest, self
                )
        except _Finished:
            pass
        finally:
            self.todo = EMPTY if label is END else rest

    # For the rules.

    def pop_arguments(self, arguments: Sequence[Expression]) -> list[Denotable]:
        """The lecture's `getargs`: what the arguments denoted, first to last."""
        taken = []
        for _ in arguments:
            taken.append(self.denoted.pop())
        taken.reverse()
        return taken

    def allocate(self, value: Storable) -> Location:
        """A fresh location, in the record's store."""
        location = self.memory.allocate(value)
        self.allocated.append(location)
        return location

    def end(self, made: Locals | None) -> None:
        """End the locations that a construct made for itself, and take them out of the record."""
        if made is not None:
            del self.allocated[-made.number :]
            self.memory.end(made)

    def open_record(self, label: Item, env: Env, rest: Continuation) -> None:
        """The lecture's `newframes`: push all six stacks. `rest` waits for the record.

        The record takes over the locations that its construct has made, such as for its arguments.
        """
        construct, allocated = label[1], []
        if construct.locals and type(construct) is not Block:  # a block has made none yet
            for _ in range(construct.locals.number):
                allocated.append(self.allocated.pop())
        self.continuations.append(rest)
        self.values.append(self.evaluated)
        self.denotables.append(self.denoted)
        self.environments.append(self.env)
        self.stores.append(self.allocated)
        self.labels.append(self.label)
        self.evaluated, self.denoted = [], []
        self.env, self.allocated, self.label = env, allocated, label

    def close_record(self) -> Continuation:
        """Pop all six stacks, and give what waited. The record's locations end with it."""
        if self.allocated:
            self.end(Locals(len(self.allocated), isinstance(self.label[1], Expression)))
        self.evaluated = self.values.pop()
        self.denoted = self.denotables.pop()
        self.env = self.environments.pop()
        self.allocated = self.stores.pop()
        self.label = self.labels.pop()
        return self.continuations.pop()

    # For a reader of the state.

    @property
    def finished(self) -> bool:
        return self.todo is EMPTY and not self.labels

    @property
    def depth(self) -> int:
        """The number of records."""
        return len(self.labels) + 1

    def record(self, position: int = -1) -> Record:
        """The oldest record is at 0, and the newest at -1."""
        at = range(self.depth)[position]
        top = at == len(self.labels)
        return Record(
            list(items(self.todo if top else self.continuations[at])),
            list(reversed(self.evaluated if top else self.values[at])),
            list(reversed(self.denoted if top else self.denotables[at])),
            self.env if top else self.environments[at],
            list(reversed(self.allocated if top else self.stores[at])),
            self.label if top else self.labels[at],
        )


class _Finished(Exception):
    """The first record has nothing left to do. It is never closed: it holds the result."""


def _take_label(nothing: None, end: Label, rest: None, machine: Machine) -> Continuation:
    """What the loop finds for `EMPTY`: the record's label is the next item."""
    if not machine.labels:
        raise _Finished
    label, construct = machine.label
    return label, construct, EMPTY


def _by_label(rules: Table) -> list[Mapping[type, Callable[..., Continuation]]]:
    """Each label belongs to one semantic function, whose rules are found by construct."""
    declaring = {tuple: rules.semdv, **rules.semd}
    tables: dict[Label, Mapping[type, Callable[..., Continuation]]] = {
        **dict.fromkeys(STAGES["sem"], rules.sem),
        **dict.fromkeys(STAGES["semden"], rules.semden),
        **dict.fromkeys(STAGES["semc"], rules.semc),
        **dict.fromkeys(STAGES["semd"], declaring),
        Label.COML: {tuple: rules.semcl},
        Label.RDECL: {tuple: rules.semdr},
        Label.DECL: {Section: rules.semdl},
        Label.PROGRAM: {Block: rules.semp},
        Label.END: {NoneType: _take_label},
    }
    return [tables[label] for label in Label]
