"""What two runs are compared by: the outcome, and each allocation, update, call and write."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from common.errors import ProgramError
from common.host.overriding import override
from common.source import Span
from common.store import Store
from common.switches import Switches
from common.values import Denotable, Location, NoValue, show
from terzetto.running.engine import AnyRules, Runnable
from terzetto.running.limits import Limits
from terzetto.running.outcome import Outcome
from terzetto.text.diagnostics import brief
from terzetto.watching.events import Observer
from terzetto.watching.watched import Watched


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
    ended: int = 0  # how many locations did


def observe(
    program: Runnable,
    backend: str,
    switches: Switches,
    limits: Limits,
    input: Iterable[str],
    rules: AnyRules | None = None,
    *,
    keep: bool = False,
) -> Observation:
    effects = _Effects(Events(keep=keep))
    engine = Watched(backend, switches, limits, input, effects, rules=rules)
    engine.execute(program)
    outcome = engine.outcome("".join(effects.output))
    return Observation(outcome, effects.events, effects.phrases(), engine.fell_back, effects.ends)


class _Effects(Observer):
    def __init__(self, events: Events) -> None:
        self.events = events
        self.ends = 0
        self.output: list[str] = []
        self.errors: list[ProgramError] = []
        self._call_texts: dict[Span, str] = {}
        self._starts: list[tuple[Span, int, int]] = []  # with the writes and errors before each

    @override
    def wrote(self, text: str) -> None:
        self.events.add(f"write {text!r}")
        self.output.append(text)

    @override
    def called(self, span: Span) -> None:
        if span not in self._call_texts:
            self._call_texts[span] = f"call {brief(span.text)} at {span.place}"
        self.events.add(self._call_texts[span])

    @override
    def allocated(self, store: Store, location: Location, value: Denotable) -> None:
        self.events.add(f"allocate location {location.number} with {_shown(value)}")

    @override
    def updated(self, store: Store, location: Location, value: Denotable) -> None:
        self.events.add(f"update location {location.number} to {_shown(value)}")

    @override
    def ended(self, store: Store, locations: Sequence[Location]) -> None:
        self.ends += len(locations)

    @override
    def began_phrase(self, span: Span, ticks: int) -> None:
        self.events.add(f"begin the phrase at {span.place}, after {ticks} ticks")
        self._starts.append((span, len(self.output), len(self.errors)))

    @override
    def failed(self, error: ProgramError) -> None:
        self.events.add(f"fail with {error.kind} at {error.span.place}")
        self.errors.append(error)

    def phrases(self) -> tuple[Phrase, ...]:
        ends = [(writes, errors) for _, writes, errors in self._starts[1:]]
        ends.append((len(self.output), len(self.errors)))
        return tuple(
            Phrase(
                span,
                "".join(self.output[writes:last_write]),
                self.errors[errors] if errors < last_error else None,
            )
            for (span, writes, errors), (last_write, last_error) in zip(
                self._starts, ends, strict=False
            )
        )


def _shown(value: Denotable) -> str:
    if isinstance(value, NoValue):
        return "no value"
    if isinstance(value, int) and value.bit_length() > 256:  # its digits would take long to find
        return f"an integer of {value.bit_length()} bits (hash {hash(value):x})"
    return show(value)
