"""Watching one run: its outcome, and its allocations, updates, calls and prints in order."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

from common.errors import ProgramError
from common.host.overriding import override
from common.run import CallUnderWay, Run
from common.source import Span
from common.store import Store
from common.values import Location, NoValue, Storable, show
from terzetto.languages.program import Program
from terzetto.running.engine import AnyRules, Engine
from terzetto.running.limits import Limits
from terzetto.running.outcome import Outcome
from terzetto.text.diagnostics import brief


class Events:
    """A digest of the events, so that a long run needs no memory. With `keep`, also their texts."""

    def __init__(self, *, keep: bool = False) -> None:
        self.count = 0
        self.digest = 0
        self.texts: list[str] | None = [] if keep else None

    def add(self, text: str) -> None:
        self.count += 1
        self.digest = hash((self.digest, text))
        if self.texts is not None:
            self.texts.append(text)


@dataclass(frozen=True)
class Phrase:
    """What one of a file's several phrases wrote, and how it failed."""

    span: Span
    output: str
    error: ProgramError | None


@dataclass(frozen=True)
class Observation:
    outcome: Outcome
    events: Events
    phrases: tuple[Phrase, ...] = ()
    fell_back: bool = False  # whether the compiler left the work to a back end


def observe(
    program: Program,
    backend: str,
    scoping: str,
    limits: Limits,
    input: Iterable[str],
    rules: AnyRules | None = None,
    *,
    keep: bool = False,
) -> Observation:
    events = Events(keep=keep)
    output: list[str] = []

    def write(text: str) -> None:
        events.add(f"write {text!r}")
        output.append(text)

    run = cast(_WatchedRun, limits.start(scoping, input, write, _WatchedRun))
    run.events, run.call_texts = events, {}
    engine = _WatchedEngine(backend, run, rules, output)
    engine.execute(program)
    return Observation(engine.outcome("".join(output)), events, engine.phrases(), engine.fell_back)


class _WatchedRun(Run):
    events: Events
    call_texts: dict[Span, str]

    @override
    def begin_call(self, span: Span) -> CallUnderWay:
        call = super().begin_call(span)
        if span not in self.call_texts:
            self.call_texts[span] = f"call {brief(span.text)} at {span.place}"
        self.events.add(self.call_texts[span])
        return call


class _WatchedStore(Store):
    events: Events

    @override
    def allocate(self, value: Storable | NoValue) -> Location:
        location = super().allocate(value)
        self.events.add(f"allocate location {location.number} with {_shown(value)}")
        return location

    @override
    def update(self, location: Location, value: Storable | NoValue) -> None:
        super().update(location, value)
        self.events.add(f"update location {location.number} to {_shown(value)}")


class _WatchedEngine(Engine):
    explains = False

    def __init__(
        self, backend: str, run: _WatchedRun, rules: AnyRules | None, output: list[str]
    ) -> None:
        super().__init__(backend, run, rules)
        self._events = run.events
        self._output = output
        self._starts: list[tuple[Span, int, int]] = []  # with the writes and errors before each

    @override
    def empty_store(self, *, keeps: bool = False) -> Store:
        store = _WatchedStore(keeps=keeps)
        store.events = self._events
        return store

    @override
    def begin(self, phrase: Span) -> None:
        self._events.add(f"begin the phrase at {phrase.place}, after {self.run.ticks} ticks")
        self._starts.append((phrase, len(self._output), len(self.errors)))

    @override
    def fail(self, error: ProgramError) -> None:
        self._events.add(f"fail with {error.kind} at {error.span.place}")
        super().fail(error)

    def phrases(self) -> tuple[Phrase, ...]:
        ends = [(writes, errors) for _, writes, errors in self._starts[1:]]
        ends.append((len(self._output), len(self.errors)))
        return tuple(
            Phrase(
                span,
                "".join(self._output[writes:last_write]),
                self.errors[errors] if errors < last_error else None,
            )
            for (span, writes, errors), (last_write, last_error) in zip(
                self._starts, ends, strict=False
            )
        )


def _shown(value: Storable | NoValue) -> str:
    if isinstance(value, NoValue):
        return "no value"
    if isinstance(value, int) and value.bit_length() > 256:  # its digits would take long to find
        return f"an integer of {value.bit_length()} bits (hash {hash(value):x})"
    return show(value)
