"""Judges: each runs programs on what is being tested, and says where that is wrong."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from common.host.overriding import override
from common.switches import Switches
from common.values import STORABLE, describe
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import Profile
from terzetto.differential.cases.reference import (
    CAMPAIGN_LIMITS,
    Reference,
    outcome_of,
    reference_run,
)
from terzetto.differential.comparing.compare import compare, count_opinions, voices
from terzetto.differential.outside.function import crash
from terzetto.differential.outside.interpreter import FAULTS, Answer, Interpreter, fault_of
from terzetto.running.engine import AnyRules
from terzetto.running.limits import OUTSIDE_TIMEOUT
from terzetto.running.outcome import Outcome, unparsed
from terzetto.text.diagnostics import brief
from terzetto.text.reading import words_of
from terzetto.watching.events import Observer

_LEAST_PATIENCE = 0.2  # seconds


@dataclass(frozen=True)
class Disagreement:
    """`error_kind` is that of the error with which the program should end, if any.

    `respelt` is the text that was answered, if that was not `case` itself: see `spellings.py`.
    """

    kind: str
    summary: str
    case: Case
    switches: Switches
    error_kind: str | None
    results: Mapping[str, Answer]
    respelt: Case | None = None


class Trial(NamedTuple):
    case: Case
    reference: Reference


@dataclass(frozen=True)
class Judge(ABC):
    profile: Profile

    def trial(self, case: Case, switches: Switches, *observers: Observer) -> Trial:
        if case.syntax_error:
            return Trial(case, Reference(unparsed(case.syntax_error)))
        return Trial(case, reference_run(case, switches, self.profile, *observers))

    def again(self, found: Disagreement) -> Disagreement | None:
        (verdict,) = self.verdicts([self.trial(found.case, found.switches)], found.switches)
        return verdict

    @abstractmethod
    def accepts(self, trial: Trial) -> bool:
        """Whether the program is a fair test."""

    @abstractmethod
    def verdicts(
        self, trials: Sequence[Trial], switches: Switches
    ) -> list[Disagreement | None]: ...

    @property
    @abstractmethod
    def options(self) -> dict[str, object]:
        """The arguments with which `terzetto.diff` judges in the same way."""

    @property
    def batch(self) -> int:
        """How many programs it is worth giving it at once."""
        return 1

    def hurried(self, switches: Switches) -> Judge:
        """One that gives up sooner on a hang, of which shrinking meets many."""
        return self


@dataclass(frozen=True)
class BackEnds(Judge):
    """All three against each other, on outcomes and events. `rules` replaces some of the tables."""

    rules: Mapping[str, AnyRules] | None = None
    compiled: bool = False  # whether the compiler is a fourth

    @override
    def trial(self, case: Case, switches: Switches, *observers: Observer) -> Trial:
        try:
            return super().trial(case, switches, *observers)
        except Exception:  # the reference is under test too, and the verdict will report this
            return Trial(case, Reference(Outcome("", None, (), 0)))

    @override
    def accepts(self, trial: Trial) -> bool:
        return trial.reference.outside_profile is None and count_opinions(trial.case.program) > 1

    @property
    @override
    def options(self) -> dict[str, object]:
        return CAMPAIGN_LIMITS.as_dict() | ({"compiled": True} if self.compiled else {})

    @override
    def verdicts(self, trials: Sequence[Trial], switches: Switches) -> list[Disagreement | None]:
        return [self._verdict(trial, switches) for trial in trials]

    def _verdict(self, trial: Trial, switches: Switches) -> Disagreement | None:
        case = trial.case
        try:
            words = words_of(case.input)
            comparison = compare(
                case.program, switches, CAMPAIGN_LIMITS, words, self.rules, self.compiled
            )
        except Exception:
            kind, summary = "crash", "a back end crashes"
        else:
            # The compiler cannot be expected to take what an extension has not translated.
            fell_back = comparison.fell_back and not case.extensions
            if comparison.verdict == "agree" and not fell_back:
                return None
            kind, summary = "undecided", "a back end needs more memory than it may use"
            if fell_back:
                summary = "the compiler leaves the program to a back end"
            if (difference := comparison.difference) is not None:
                seen = "; ".join(
                    f"{name}: {brief(text, 90)}" for name, text in difference.seen.items()
                )
                kind = "events" if difference.what.startswith("event") else difference.what
                summary = f"{difference.sentence} ({seen})"
            for slip in list(comparison.slips.values())[:1]:
                kind, summary = "hang" if getattr(slip, "never_ends", False) else "crash", str(slip)
            if case.extensions:
                results = {name: Answer.of(each) for name, each in comparison.outcomes.items()}
                return Disagreement(
                    kind, summary, case, switches, trial.reference.error_kind, results
                )
        rules = self.rules or {}
        results = {
            name: answer_of(case, name, switches, rules.get(name)) for name in voices(self.compiled)
        }
        return Disagreement(kind, summary, case, switches, trial.reference.error_kind, results)


@dataclass(frozen=True)
class Outside(Judge):
    """An outside interpreter against the reference, on success, output and variables."""

    interpreter: Interpreter

    @override
    def accepts(self, trial: Trial) -> bool:
        return not (trial.reference.unfair or self.interpreter.cannot_take(trial.case))

    @property
    @override
    def options(self) -> dict[str, object]:
        timeout = self.interpreter.timeout
        return self.interpreter.options | (
            {} if timeout == OUTSIDE_TIMEOUT else {"timeout": timeout}
        )

    @property
    @override
    def batch(self) -> int:
        return self.interpreter.batch

    @override
    def verdicts(self, trials: Sequence[Trial], switches: Switches) -> list[Disagreement | None]:
        cases = [trial.case for trial in trials]
        answers = self.interpreter.answers(cases, switches.scoping) if cases else []
        verdicts: list[Disagreement | None] = []
        for (case, reference), answer in zip(trials, answers, strict=True):
            expected = self.interpreter.expected(case, reference.outcome)
            if kind := fault_of(answer, expected):
                summary = f"the outside interpreter {FAULTS[kind]}"
                results = {"expected": expected, "outside": answer}
                verdicts.append(
                    Disagreement(kind, summary, case, switches, reference.error_kind, results)
                )
            else:
                verdicts.append(None)
        return verdicts

    @override
    def hurried(self, switches: Switches) -> Outside:
        timeout = min(
            self.interpreter.timeout,
            _LEAST_PATIENCE + 4 * self.interpreter.usual_seconds(switches.scoping),
        )
        return replace(self, interpreter=replace(self.interpreter, timeout=timeout))


def answer_of(case: Case, backend: str, switches: Switches, rules: AnyRules | None) -> Answer:
    """What one of our back ends answers, though its rules may be broken."""
    try:
        outcome = outcome_of(case, backend, switches, rules=rules)
    except Exception as error:
        return crash(error)
    for name, value in (outcome.variables or {}).items():
        if not isinstance(value, STORABLE):
            return Answer("crash", outcome.output, detail=f"`{name}` ends with {describe(value)}")
    return Answer.of(outcome)
