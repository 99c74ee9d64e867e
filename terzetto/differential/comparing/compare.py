"""Running one program on all three back ends, and finding where they first differ."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from common.errors import ProgramError
from common.run import SCOPINGS
from common.source import Source
from common.values import show
from terzetto.differential.comparing.observe import Events, Observation, observe
from terzetto.languages import Language
from terzetto.languages.program import Program
from terzetto.running.engine import BACKENDS, COMPILED, AnyRules
from terzetto.running.limits import Limits
from terzetto.running.outcome import Outcome, unparsed

if TYPE_CHECKING:
    from terzetto.differential.outside.interpreter import Answer

REPORT_VERSION = 1


@dataclass(frozen=True)
class Difference:
    """`what` differs: `event 3`, or a part of the outcome. `seen` is that, for each back end."""

    what: str
    seen: dict[str, str]
    phrase: str | None = None  # in a script, the event that began the phrase

    def as_dict(self) -> dict[str, Any]:
        return {"what": self.what, "seen": self.seen, "phrase": self.phrase}


@dataclass(frozen=True)
class OutsideCheck:
    """An outside interpreter's `answer` and its kind of `fault`, or why it was `not_asked`."""

    expected: Answer
    answer: Answer | None
    fault: str | None
    not_asked: str | None

    def as_dict(self) -> dict[str, Any]:
        answer = self.answer and self.answer.as_dict()
        return {**vars(self), "expected": self.expected.as_dict(), "answer": answer}


@dataclass(frozen=True)
class Comparison:
    """The back ends under one scoping."""

    scoping: str
    observations: dict[str, Observation]
    difference: Difference | None
    outside: OutsideCheck | None = None
    limit: str | None = None  # `time` or `output`, if that cut the runs short

    @property
    def outcomes(self) -> dict[str, Outcome]:
        return {backend: seen.outcome for backend, seen in self.observations.items()}

    @property
    def verdict(self) -> str:
        """`agree`, `disagree`, or `undecided` when one gave no answer and the rest agree."""
        if self.difference is not None or (self.outside and self.outside.fault):
            return "disagree"
        return (
            "undecided"
            if self.outgrew_the_host
            or self.left_phrases_out
            or (self.outside and self.outside.not_asked)
            else "agree"
        )

    @property
    def outgrew_the_host(self) -> bool:
        return self._any_error("host")

    @property
    def left_phrases_out(self) -> bool:
        """A script's phrase that is refused reaches no back end, so none agreed on it."""
        return self._any_error("phrase")

    @property
    def out_of_fuel(self) -> bool:
        return self._any_error("fuel")

    @property
    def fell_back(self) -> bool:
        return any(seen.fell_back for seen in self.observations.values())

    def _any_error(self, kind: str) -> bool:
        return any(_ended_with(seen, kind) for seen in self.observations.values())

    def as_dict(self) -> dict[str, Any]:
        return {
            "scoping": self.scoping,
            "verdict": self.verdict,
            "out_of_fuel": self.out_of_fuel,
            "limit": self.limit,
            "outcomes": {backend: outcome.as_dict() for backend, outcome in self.outcomes.items()},
            "difference": self.difference and self.difference.as_dict(),
            **({"fell_back": self.fell_back} if COMPILED in self.observations else {}),
            **({"outside": self.outside.as_dict()} if self.outside else {}),
        }


@dataclass(frozen=True)
class DiffReport:
    comparisons: tuple[Comparison, ...]

    @property
    def agree(self) -> bool:
        return all(comparison.verdict == "agree" for comparison in self.comparisons)

    def as_dict(self) -> dict[str, Any]:
        return {
            "version": REPORT_VERSION,
            "agree": self.agree,
            "comparisons": [comparison.as_dict() for comparison in self.comparisons],
        }


class Replay:
    """Words that are read only when first needed, and then kept, so every run gets the same."""

    def __init__(self, words: Iterable[str]) -> None:
        self._fresh = iter(words)
        self._kept: list[str] = []

    def __iter__(self) -> Iterator[str]:
        yield from self._kept
        for word in self._fresh:
            self._kept.append(word)
            yield word


def scopings_of(choice: str) -> tuple[str, ...]:
    if choice != "both" and choice not in SCOPINGS:
        raise ValueError(f"scoping must be 'static', 'dynamic' or 'both', not {choice!r}")
    return SCOPINGS if choice == "both" else (choice,)


def compare_source(
    source: Source,
    language: Language,
    scoping: str,
    limits: Limits,
    input: Sequence[str] | Replay,
    compiled: bool = False,
) -> DiffReport:
    language.require_back_ends("diff")
    scopings, limits = scopings_of(scoping), limits.for_comparing(len(BACKENDS))
    try:
        program = language.parse(source)
    except ProgramError as error:
        return nothing_ran(error, scoping, compiled)
    return DiffReport(
        tuple(compare(program, each, limits, input, compiled=compiled) for each in scopings)
    )


def voices(compiled: bool) -> tuple[str, ...]:
    return (*BACKENDS, COMPILED) if compiled else BACKENDS


def nothing_ran(error: ProgramError, scoping: str, compiled: bool = False) -> DiffReport:
    """A text that is no program has the same outcome on every back end."""
    observations = dict.fromkeys(voices(compiled), Observation(unparsed(error), Events()))
    return DiffReport(tuple(Comparison(each, observations, None) for each in scopings_of(scoping)))


def compare(
    program: Program,
    scoping: str,
    limits: Limits,
    input: Sequence[str] | Replay = (),
    rules: Mapping[str, AnyRules] | None = None,
    compiled: bool = False,
) -> Comparison:
    """`rules` gives some of the back ends another table. Compiled code has only an outcome."""

    def watch(backend: str, *, keep: bool = False) -> Observation:
        table = rules.get(backend) if rules else None
        return observe(program, backend, scoping, limits, input, table, keep=keep)

    # The slowest goes first, since a budget times only that one.
    slowest_first = {backend: watch(backend) for backend in BACKENDS[::-1]}
    observations = {backend: slowest_first[backend] for backend in BACKENDS}
    budget = limits.budget
    if compiled and not (budget and budget.overdue):
        observations[COMPILED] = watch(COMPILED)
    limit = budget.limit_met(scoping) if budget else None
    decided = {name: seen for name, seen in observations.items() if not _ended_with(seen, "host")}
    watched = {name: seen.events for name, seen in decided.items() if name != COMPILED}
    if len({(events.count, events.digest) for events in watched.values()}) > 1:
        events = {backend: watch(backend, keep=True).events.texts or [] for backend in watched}
        return Comparison(scoping, observations, _first_differing_event(events), limit=limit)
    outcomes = {backend: seen.outcome for backend, seen in decided.items()}
    return Comparison(scoping, observations, _differing_part(outcomes), limit=limit)


def _ended_with(observation: Observation, kind: str) -> bool:
    return any(error.kind == kind for error in observation.outcome.errors)


def _first_differing_event(events: Mapping[str, list[str]]) -> Difference:
    phrase = None
    rows = zip_longest(*events.values(), fillvalue="nothing more")
    for number, row in enumerate(rows, 1):
        if len(set(row)) > 1:
            return Difference(f"event {number}", dict(zip(events, row, strict=True)), phrase)
        if row[0].startswith("begin "):
            phrase = row[0].removeprefix("begin ")
    return Difference("events", dict.fromkeys(events, "not the same from one run to the next"))


def _differing_part(outcomes: Mapping[str, Outcome]) -> Difference | None:
    parts: dict[str, Callable[[Outcome], str]] = {
        "error": lambda outcome: repr([error.as_dict() for error in outcome.errors]),
        "variables": _variables_text,
        "ticks": lambda outcome: str(outcome.ticks),
        "output": lambda outcome: repr(outcome.output),
    }
    for what, text_of in parts.items():
        seen = {backend: text_of(outcome) for backend, outcome in outcomes.items()}
        if len(set(seen.values())) > 1:
            return Difference(what, seen)
    return None


def _variables_text(outcome: Outcome) -> str:
    """As text, since Python holds that 1 == True and that order does not matter."""
    variables = outcome.variables or {}
    return ", ".join(f"{name} = {show(value)}" for name, value in variables.items())
