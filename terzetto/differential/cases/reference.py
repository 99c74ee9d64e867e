"""The run that says what a program should do, and whether it is a fair test."""

from __future__ import annotations

from typing import Any, NamedTuple

from common.environment import Env
from common.host.overriding import override
from common.store import Store
from common.switches import Switches
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.course import Objections
from terzetto.differential.cases.profiles import BOOLEAN_EQ, ERRORS, Profile
from terzetto.running.engine import AnyRules, rules_of
from terzetto.running.limits import LIMIT_KINDS, Limits
from terzetto.running.outcome import Outcome
from terzetto.text.reading import words_of
from terzetto.watching.events import Applied, Observer, Output
from terzetto.watching.watched import Watched

# Room for every generated program that ends, and little enough for a plain recursive interpreter.
CAMPAIGN_LIMITS = Limits(fuel=400, max_depth=110, max_bits=1000)
_PREFERRED = ("operational", "denotational", "iterative")


class Reference(NamedTuple):
    outcome: Outcome
    outside_profile: str | None = None  # why

    @property
    def error_kind(self) -> str | None:
        return self.outcome.error.kind if self.outcome.error else None

    @property
    def unfair(self) -> str | None:
        """Why an outside interpreter, which has none of our limits, must not get the program."""
        if self.error_kind in LIMIT_KINDS:
            return f"it does not end within the {self.error_kind} limit"
        return self.outside_profile


def reference_run(
    case: Case,
    switches: Switches,
    profile: Profile,
    *observers: Observer,
    limits: Limits = CAMPAIGN_LIMITS,
) -> Reference:
    """On the operational back end, unless an extension has left that style out."""
    objections = Objections(profile)
    if profile.course or not profile.has(BOOLEAN_EQ):
        observers = (*observers, objections)
    backend = next((each for each in _PREFERRED if not case.program.lacking(each)), _PREFERRED[0])
    outcome = outcome_of(case, backend, switches, *observers, limits=limits)
    if outcome.error is not None and not profile.has(ERRORS):
        objections.found.append("it must fail, and errors are left out")
    return Reference(outcome, next(iter(objections.found), None))


def outcome_of(
    case: Case,
    backend: str,
    switches: Switches,
    *observers: Observer,
    rules: AnyRules | None = None,
    limits: Limits = CAMPAIGN_LIMITS,
) -> Outcome:
    output = Output()
    engine = Watched(
        backend, switches, limits, words_of(case.input), output, *observers, rules=rules
    )
    engine.execute(case.program)
    return engine.outcome("".join(output.texts))


class RuleCounts(Observer):
    """How often each rule is applied, by its name."""

    def __init__(self) -> None:
        self.counts = {rule.__name__: 0 for _, rule in rules_of("operational").entries()}

    @override
    def began(self, rule: Applied, syntax: Any, env: Env, store: Store) -> None:
        self.counts[rule.name] = self.counts.get(rule.name, 0) + 1
