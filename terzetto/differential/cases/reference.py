"""The run that says what a program should do, and whether it is a fair test."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import operational
from common.environment import Env
from common.rules import Rule
from common.run import Run
from common.store import Store
from terzetto.differential.cases import course
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import BOOLEAN_EQ, ERRORS, Profile
from terzetto.running.engine import AnyRules, Engine
from terzetto.running.limits import LIMIT_KINDS, Limits
from terzetto.running.outcome import Outcome
from terzetto.text.reading import words_of

# Room for every generated program that ends, and little enough for a plain recursive interpreter.
CAMPAIGN_LIMITS = Limits(fuel=400, max_depth=110, max_bits=1000)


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
    scoping: str,
    profile: Profile,
    wrap: Callable[[str, Rule], Rule] | None = None,
    limits: Limits = CAMPAIGN_LIMITS,
) -> Reference:
    """On the operational back end, with `wrap` around each of its rules."""
    objections: list[str] = []
    watched = profile.course or not profile.has(BOOLEAN_EQ)
    rules: AnyRules = course.watching(profile, objections.append) if watched else operational.RULES
    rules = rules.wrapped(wrap) if wrap else rules
    outcome = outcome_of(case, "operational", scoping, rules, limits)
    if outcome.error is not None and not profile.has(ERRORS):
        objections.append("it must fail, and errors are left out")
    return Reference(outcome, objections[0] if objections else None)


def outcome_of(
    case: Case, backend: str, scoping: str, rules: AnyRules | None, limits: Limits = CAMPAIGN_LIMITS
) -> Outcome:
    output: list[str] = []
    engine = Engine(backend, limits.start(scoping, words_of(case.input), output.append), rules)
    engine.explains = False
    engine.execute(case.program)
    return engine.outcome("".join(output))


def counting(counts: dict[str, int]) -> Callable[[str, Rule], Rule]:
    """A `wrap` that counts each rule's applications, under its name."""

    def wrap(_: str, rule: Rule) -> Rule:
        name = rule.__name__
        counts.setdefault(name, 0)

        def counted(node: object, env: Env, store: Store, run: Run) -> object:
            counts[name] += 1
            return rule(node, env, store, run)

        return counted

    return wrap
