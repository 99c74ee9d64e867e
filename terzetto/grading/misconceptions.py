"""Naming a fault, where a student's wrong answers are just those of one of the mutants."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from common.switches import Switches
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.reference import outcome_of
from terzetto.differential.comparing.judges import Disagreement, Trial
from terzetto.differential.mutants import MUTANTS
from terzetto.differential.outside.interpreter import Answer, Interpreter, fault_of
from terzetto.running.engine import AnyRules
from terzetto.running.limits import LIMIT_KINDS

# As a lecturer would call them.
_TITLES = {
    "remainder-has-the-divisors-sign": "the remainder has the divisor's sign",
    "functions-keep-no-environment": "dynamic scope",
    "procedures-keep-no-environment": "dynamic scope in procedures",
    "rec-keeps-no-environment": "dynamic scope in recursive functions",
    "closures-start-empty": "a closure without its environment",
    "rec-does-not-see-itself": "a recursive name left unbound",
}
# These speak of how our back ends are built, which tells a student nothing.
_OF_A_BACK_END = ("popped", "pushed", "fixed point", "compose", "enough", "denoting", "location")
_OTHER_SCOPING = {
    "static": ("dynamic", "A body finds its free names where it is called."),
    "dynamic": ("static", "A body finds its free names where it was made."),
}
_MOST_OBSCURED = 0.3  # the share of its wrong answers that a second fault may turn into others
_PROGRAMS_TO_TELL = 400


class Answered(NamedTuple):
    trial: Trial
    disagreement: Disagreement | None


class Misconception(NamedTuple):
    """With how to run a program as one who holds it would."""

    title: str
    sentence: str
    backend: str
    scoping: str
    rules: AnyRules | None

    @property
    def text(self) -> str:
        return f"{self.title}: {self.sentence}"

    @property
    def is_a_heading(self) -> bool:
        return not any(word in self.title for word in _OF_A_BACK_END)

    @property
    def of_scoping(self) -> bool:
        return self.title.startswith(("dynamic scope", "static scope"))

    def answer(self, case: Case, interpreter: Interpreter) -> Answer | None:
        """None if the run does not end, or breaks the back end."""
        try:
            outcome = outcome_of(case, self.backend, Switches(self.scoping), rules=self.rules)
            ends = outcome.error is None or outcome.error.kind not in LIMIT_KINDS
            plain = all(isinstance(each, int) for each in (outcome.variables or {}).values())
            return interpreter.expected(case, outcome) if ends and plain else None
        except Exception:
            return None

    def explains(self, found: Disagreement, interpreter: Interpreter) -> bool:
        """Whether it makes this program go wrong, in whichever way."""
        believed = self.answer(found.case, interpreter)
        return believed is None or fault_of(believed, found.results["expected"]) is not None


@cache
def _known(scoping: str) -> list[Misconception]:
    other, sentence = _OTHER_SCOPING[scoping]
    found = [Misconception(f"{other} scope", sentence, "operational", other, None)]
    for each in MUTANTS:
        if each.visible and each.scoping in ("both", scoping):
            title = _TITLES.get(each.name, each.name.replace("-", " "))
            found.append(
                Misconception(title, each.misconception, each.backend, scoping, each.rules)
            )
    return found


def misconception(
    found: Disagreement, interpreter: Interpreter, answered: Sequence[Answered]
) -> Misconception | None:
    """One that gives this wrong answer, and none where the student `answered` rightly."""

    def support(suspect: Misconception) -> int:
        believed = suspect.answer(found.case, interpreter)
        if believed is None or fault_of(found.results["outside"], believed):
            return 0
        matching = obscured = 0
        for (case, reference), wrong in answered[:_PROGRAMS_TO_TELL]:
            believed = suspect.answer(case, interpreter)
            right = interpreter.expected(case, reference.outcome)
            if believed is None or fault_of(believed, right) is None:
                continue
            if wrong is None:
                return 0
            differs = fault_of(wrong.results["outside"], believed) is not None
            matching += not differs
            obscured += differs and believed.status == "ok"  # a student may check for no errors
        return matching if obscured <= _MOST_OBSCURED * (matching + obscured) else 0

    supported = [(support(each), each) for each in _known(found.switches.scoping)]
    most, best = max(supported, key=lambda pair: pair[0])
    return best if most else None
