"""A state of the machine as plain data, read from a recording."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from common.host.overriding import override
from common.source import Span
from terzetto.study.traces.recording import Frame, Recording, chain
from terzetto.study.traces.sentences import sentence
from terzetto.study.traces.tables import NONE

Plain = int | bool | str


class Item(NamedTuple):
    """A labelled construct."""

    label: str
    term: str


class Environment(NamedTuple):
    name: str
    bindings: dict[str, Plain]
    link: str | None


class Record(NamedTuple):
    """One entry of each of the six stacks. In each list, and in `store`, the newest comes first.

    `environment` lists the record's environment, and then those of its links that the record made
    too: a procedure's parameters, or the name of a `rec`.
    """

    continuation: list[Item]
    values: list[Plain]
    denotables: list[Plain]
    environment: list[Environment]
    store: dict[str, Plain]
    label: Item


class State:
    """The machine after `number` steps."""

    def __init__(self, recording: Recording, number: int) -> None:
        self._recording = recording
        self._step = recording.steps[number]
        self.number = number

    @property
    def rule(self) -> str | None:
        """The rule that the step applied, or None where a machine starts."""
        return self._step.rule or None

    @property
    def item(self) -> Item:
        """The item that the step took."""
        return self._item(self._step.item)

    @property
    def span(self) -> Span:
        return self._recording.terms[self._recording.items[self._step.item].term].span

    @property
    def sentence(self) -> str:
        return sentence(self._recording, self.number)

    @property
    def depth(self) -> int:
        """The number of records."""
        return self._recording.records[self._recording.frames[self._step.frame].record].depth

    @property
    def records(self) -> list[Record]:
        """The oldest comes first."""
        return list(self.newest_records())[::-1]

    def newest_records(self, longest: int | None = None) -> Iterator[Record]:
        """From the newest down, with at most the newest `longest` entries of each stack."""
        for frame in self._recording.frames_at(self.number):
            yield self._record(frame, longest)

    @override
    def __repr__(self) -> str:
        return f"<State {self.number}: {self.sentence}>"

    def _record(self, frame: Frame, longest: int | None) -> Record:
        recording = self._recording

        def cells(top: int) -> list[int]:
            return [cell.value for cell in islice(chain(recording.cells, top), longest)]

        items = islice(chain(recording.items, frame.continuation), longest)
        return Record(
            [Item(str(item.label), recording.terms[item.term].text) for item in items],
            [self._plain(value) for value in cells(frame.values)],
            [self._plain(value) for value in cells(frame.denotables)],
            list(islice(self._environments(frame, longest), longest)),
            {
                recording.values[place].text: self._plain(recording.content(place, self.number))
                for place in cells(frame.store)
            },
            self._item(recording.records[frame.record].label),
        )

    def _environments(self, frame: Frame, longest: int | None) -> Iterator[Environment]:
        table = self._recording.environments
        env = table[frame.environment]
        while True:
            newest: dict[str, Plain] = {}
            for binding in islice(chain(self._recording.bindings, env.bindings), longest):
                newest.setdefault(binding.name, self._plain(binding.value))
            link = None if env.link == NONE else table[env.link]
            yield Environment(env.name, dict(reversed(newest.items())), link and link.name)
            if link is None or link.record != frame.record:
                return
            env = link

    def _item(self, number: int) -> Item:
        item = self._recording.items[number]
        return Item(str(item.label), self._recording.terms[item.term].text)

    def _plain(self, value: int) -> Plain:
        return self._recording.values[value].plain
