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
its rule. A rule pushes items where the operational rule would call `sem`. No rule calls another,
so the host's stack stays flat. What the locations hold is in `memory`, where any record can reach
it at once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from itertools import repeat
from typing import NamedTuple

from common.environment import Env
from common.host import fewer_collections
from common.rules import Rules
from common.run import Run
from common.store import Store
from common.syntax import Block, Section
from common.values import Denotable, Location, Value
from iterative import labels
from iterative.labels import Item
from iterative.stacks import EMPTY, Continuation, Stack, entries, height, items

Table = Rules[None, None, None, None]

# So few records cannot fill the host, so their pending items need no counting.
_SHALLOW = 100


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
        self.evaluated: Stack[Value] = EMPTY
        self.denoted: Stack[Denotable] = EMPTY
        self.env = env
        self.allocated: Stack[Location] = EMPTY
        self.label = start

        # The rest of each stack, oldest first.
        self.continuations: list[Continuation] = []
        self.values: list[Stack[Value]] = []
        self.denotables: list[Stack[Denotable]] = []
        self.environments: list[Env] = []
        self.stores: list[Stack[Location]] = []
        self.labels: list[Item] = []

        self.memory = memory
        self.run = run
        self.primitives = rules.primitives
        self._rules = _by_label(rules)
        self._pending = [0]  # how many items and temporaries wait, up to each deep record

    def step(self) -> None:
        self.run.perform(lambda: self._loop(range(1)))

    def finish(self) -> None:
        with fewer_collections():
            self.run.perform(lambda: self._loop(repeat(None)))

    def _loop(self, steps: Iterable[object]) -> None:
        rules = self._rules
        for _ in steps:
            if self.todo is not EMPTY:
                label, construct, self.todo = self.todo
            elif self.labels:
                label, construct = self.label
            else:
                return  # the first record is never closed: it holds the result
            rules[label][type(construct)](construct, label, self)

    def open_record(self, label: Item, todo: Continuation, env: Env, fresh: int = 0) -> None:
        """The lecture's `newframes`. The record takes over the newest `fresh` locations."""
        allocated = EMPTY
        while fresh:
            location, self.allocated = self.allocated
            allocated, fresh = (location, allocated), fresh - 1
        if len(self.labels) >= _SHALLOW:
            self._count_pending()
        self.continuations.append(self.todo)
        self.values.append(self.evaluated)
        self.denotables.append(self.denoted)
        self.environments.append(self.env)
        self.stores.append(self.allocated)
        self.labels.append(self.label)
        self.todo, self.evaluated, self.denoted = todo, EMPTY, EMPTY
        self.env, self.allocated, self.label = env, allocated, label

    def close_record(self, end_locations: Callable[[int], None]) -> None:
        """Pop all six stacks. The record's locations end with it."""
        if self.allocated is not EMPTY:
            end_locations(height(self.allocated))
        self.todo = self.continuations.pop()
        self.evaluated = self.values.pop()
        self.denoted = self.denotables.pop()
        self.env = self.environments.pop()
        self.allocated = self.stores.pop()
        self.label = self.labels.pop()

    def _count_pending(self) -> None:
        del self._pending[len(self.labels) - _SHALLOW + 1 :]
        waiting = height(self.todo) + height(self.evaluated) + height(self.denoted)
        self._pending.append(self._pending[-1] + waiting)
        if self._pending[-1] > self.run.host_cap:
            raise self.run.host_exhausted()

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
            list(entries(self.evaluated if top else self.values[at])),
            list(entries(self.denoted if top else self.denotables[at])),
            self.env if top else self.environments[at],
            list(entries(self.allocated if top else self.stores[at])),
            self.label if top else self.labels[at],
        )


def _by_label(rules: Table) -> dict[str, Mapping[type, Callable[..., None]]]:
    """Each label belongs to one semantic function, whose rules are found by construct."""
    return {
        **dict.fromkeys((labels.EXPR1, labels.EXPR2, labels.EXPR3), rules.sem),
        **dict.fromkeys((labels.EXPRD1, labels.EXPRD2), rules.semden),
        **dict.fromkeys((labels.COM1, labels.COM2, labels.COM3), rules.semc),
        labels.COML: {tuple: rules.semcl},
        labels.DEC1: {tuple: rules.semdv},
        labels.DEC2: {tuple: rules.semdv},
        labels.RDECL: {tuple: rules.semdr},
        labels.DECL: {Section: rules.semdl},
        labels.PROGRAM: {Block: rules.semp},
    }
