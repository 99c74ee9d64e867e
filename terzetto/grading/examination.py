"""Putting programs to a student's interpreter, and reducing what goes wrong to its causes."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from common.switches import Switches
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.reference import CAMPAIGN_LIMITS
from terzetto.differential.comparing.compare import compare
from terzetto.differential.comparing.judges import Disagreement, Outside
from terzetto.differential.generate import functional, generate
from terzetto.differential.generate.combinations import combinations_of
from terzetto.differential.shrinking.distinct import Faults
from terzetto.differential.shrinking.shrink import ENDLESS
from terzetto.differential.shrinking.traits import traits_of
from terzetto.grading.features import Use, uses
from terzetto.grading.misconceptions import Answered, Misconception, misconception
from terzetto.grading.report import KINDS

_MOST_HANGS = 12  # each costs a whole timeout
_MUCH_LIKELIER = 1.5  # to go wrong, for a construct to be blamed before one of a higher rank
_NAMING = ("scope", "closures")  # a program with these that should fail may be about a name


class Cause(NamedTuple):
    witness: Disagreement
    misconception: Misconception | None


class Evidence(NamedTuple):
    """What one program shows. It is `listed` if it is of the checklist."""

    features: frozenset[str]
    roles: frozenset[str]
    right: bool
    listed: bool


class Examination:
    def __init__(self, judge: Outside, scoping: str, after: Examination | None = None) -> None:
        """What was found `after` is not found again."""
        self.judge, self.scoping = judge, scoping
        self.faults = Faults(judge)
        self.answered: list[Answered] = []
        self.evidence: list[Evidence] = []
        self.causes: list[Cause] = []
        self.notes: list[str] = []
        self._beliefs: list[Misconception] = [*after._beliefs] if after else []
        self._hangs = self._named = 0
        if after is not None:
            self.faults.inherit(after.faults)

    def run(self, checklist: Sequence[Case], count: int, seed: int) -> None:
        """All are asked before any is shrunk, since a misconception is told from many answers."""
        profile = self.judge.profile
        start = 0 if profile.has("Assign") else len(functional.checklist(profile))
        if profile.extensions is not None:  # the checklist has the best of its combinations
            start = 2 * combinations_of(profile.extensions, seed).total
        for case in checklist:
            self._ask(case, listed=True)
        listed = len(self.answered)
        for index in range(start, start + count):
            self._ask(generate(seed, index, profile), listed=False)
        if self._hangs >= _MOST_HANGS:
            self.notes.append(f"after {self._hangs} programs that did not end, no more were tried")
        for _, found in self.answered:
            self._explain(found)
        # Shrinking has a budget, and a feature must not pass because that ran out.
        for _, found in self.answered[:listed]:
            if found and not self._believed(found) and not self.faults.explains(found):
                self.causes += [Cause(found, None)] if self.judge.again(found) else []

    def compare(self, case: Case) -> str | None:
        """One more program. Why it could not be compared, if it could not."""
        why = self._ask(case, listed=False)
        if why is None:
            self._explain(self.answered[-1].disagreement)
        return why

    def _ask(self, case: Case, *, listed: bool) -> str | None:
        trial = self.judge.trial(case, Switches(self.scoping))
        if why := trial.reference.unfair or self.judge.interpreter.cannot_take(case):
            return why
        used = uses(case.block)
        features = features_shown(used, fails=trial.reference.error_kind is not None)
        roles = frozenset(use.role for use in used)
        if self._hangs >= _MOST_HANGS or self._may_hang(case):
            self.evidence.append(Evidence(features, roles, False, listed))
            return "it is like a program that did not end"
        (found,) = self.judge.verdicts([trial], Switches(self.scoping))
        self.answered.append(Answered(trial, found))
        self.evidence.append(Evidence(features, roles, found is None, listed))
        if found is not None and found.kind in ENDLESS:
            self._hangs += 1
            self.faults.examine(found, len(self.answered))
        return None

    def _may_hang(self, case: Case) -> bool:
        hanging = self.faults.hanging
        traits = traits_of(case, Switches(self.scoping), self.judge) if hanging else frozenset()
        return any(each <= traits for each in hanging)

    def _believed(self, found: Disagreement) -> bool:
        return any(each.explains(found, self.judge.interpreter) for each in self._beliefs)

    def _explain(self, found: Disagreement | None) -> None:
        if found is not None and found.kind not in ENDLESS and not self._believed(found):
            self.faults.examine(found, len(self.answered))
        for witness, repeatable in self.faults.found[self._named :]:
            self._named += 1
            if not repeatable:
                self.notes.append("it answers the same term differently from one time to the next")
                self.causes.append(Cause(witness, None))
            elif not self._believed(witness) and self._back_ends_agree(witness.case):
                belief = misconception(witness, self.judge.interpreter, self.answered)
                self._beliefs += [belief] if belief else []
                self.causes.append(Cause(witness, belief))

    def _back_ends_agree(self, case: Case) -> bool:
        return compare(case.program, Switches(self.scoping), CAMPAIGN_LIMITS).verdict == "agree"

    def blame(
        self, cause: Cause, kind: str, marked: Collection[str], case: Case
    ) -> tuple[Use, str]:
        """Which construct of a shrunk `case` is at fault, among the `marked`; and a heading."""
        found = [each for each in uses(case.block) if each.feature in marked]
        found.sort(key=lambda each: (-each.rank, -self._failing(each)))
        use = found[0] if found else Use(0, "variables", "block", "a program")
        for other in found:
            if other.rank > 0 and self._failing(other) > _MUCH_LIKELIER * self._failing(use):
                use = other
        belief = cause.misconception
        if belief is not None and belief.of_scoping:
            use = use._replace(feature="scope")
        elif kind == "swallowed-error" and not (use.feature in _NAMING and use.rank > 0):
            use = use._replace(feature="errors")
        return (
            use,
            belief.title if belief and belief.is_a_heading else f"{use.subject} {KINDS[kind]}",
        )

    def _failing(self, use: Use) -> float:
        """The share of the programs with this construct that go wrong, damped for few."""
        its = [each.right for each in self.evidence if use.role in each.roles]
        return (its.count(False) + 1) / (len(its) + 10)


def features_shown(used: Iterable[Use], *, fails: bool) -> frozenset[str]:
    return frozenset(["errors"] if fails else (use.feature for use in used))


def evidence_of(examinations: Iterable[Examination]) -> Iterator[Evidence]:
    return (each for examination in examinations for each in examination.evidence)
