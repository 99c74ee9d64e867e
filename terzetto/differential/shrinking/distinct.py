"""Telling faults apart, given only a judge and the disagreements that it finds.

One fault may show in hundreds of programs, and another in a single one. So a fault is known by the
traits of its shrunk program, and it *explains* any program that has them all. A disagreement that
nothing explains is shrunk, and never into a program that is explained: it cannot slide into a fault
that is known. One that is explained may still hide another, and a few get a second look.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from terzetto.differential.cases.case import Case
from terzetto.differential.cases.trees import block_of, statements
from terzetto.differential.comparing.judges import Disagreement, Judge
from terzetto.differential.shrinking.shrink import ENDLESS, same_kind, shrink
from terzetto.differential.shrinking.traits import (
    FAILS,
    Traits,
    of_any_operator,
    refusing,
    telling,
    traits_of,
)

_MOST_FAULTS = 20
_MOST_OPERATORS = 3  # that are reported for letting the same slip pass
_MOST_UNREPEATABLE = 3
# What a search that finds nothing new may cost, in programs put to the judge.
_FREE_QUESTIONS = 200
_QUESTIONS_FOR_A_PROGRAM = 0.5
_QUESTIONS_IN_A_LOOK = 15
_COST_OF_TRAITS = 0.25
_NO_ANSWER = (*ENDLESS, "crash")
_UNRELATED_ERRORS = ("const e = 0 + true;", "const e = !0;", "const e = 0();")


class Fault(NamedTuple):
    witness: Disagreement
    repeatable: bool  # False if the judge answered otherwise when asked again


class _LookedEnough(Exception):
    pass


class Faults:
    """`step` is called at each step of shrinking. `wanted` raises the limit on faults."""

    def __init__(
        self, judge: Judge, step: Callable[[], object] = lambda: None, wanted: int = 0
    ) -> None:
        self.judge = judge
        self.found: list[Fault] = []
        self.hanging: tuple[Traits, ...] = ()  # a program with all of one of these may well hang
        self._step = step
        self._most = max(_MOST_FAULTS, wanted)
        self._known: list[Traits] = []
        self._slips: Counter[Traits] = Counter()
        self._looked_at: set[tuple[str, str]] = set()  # kinds, each with a trait
        self._questions = 0.0  # that led to no new fault

    def inherit(self, earlier: Faults) -> None:
        """What another judge of the same interpreter has found is not to be found again."""
        self._known += earlier._known
        self.hanging += earlier.hanging

    def examine(
        self, found: Disagreement, tested: int, keep: Callable[[Fault], object] = lambda _: None
    ) -> None:
        """`keep` gets the fault if it is new, even if its shrinking is cut short.

        `tested` is how many programs the judge has had so far, which pays for a longer search.
        """
        unrepeatable = sum(not fault.repeatable for fault in self.found)
        if len(self.found) >= self._most or unrepeatable >= _MOST_UNREPEATABLE:
            return
        traits = self._traits(found)
        budget = _FREE_QUESTIONS + _QUESTIONS_FOR_A_PROGRAM * tested
        if not self._explains(traits):
            if self._questions < 2 * budget:
                self._investigate(found, keep)
        elif found.kind in ENDLESS:
            self.hanging += tuple(each for each in self._known if each <= traits)
        elif self._questions < budget:
            unusual = {(found.kind, trait) for trait in traits} - self._looked_at
            self._looked_at |= unusual
            if unusual and (hidden := self._second_look(found)):
                self._investigate(hidden, keep)

    def explains(self, found: Disagreement) -> bool:
        return self._explains(self._traits(found))

    def _traits(self, found: Disagreement) -> Traits:
        return traits_of(found.case, found.switches, self.judge)

    def _explains(self, traits: Traits) -> bool:
        return any(each <= traits for each in self._known)

    def _second_look(self, found: Disagreement) -> Disagreement | None:
        """A part of the program that disagrees with no explanation, if one soon turns up."""
        judge = self.judge.hurried(found.switches)

        def allowed(last: float, steering: bool, case: Case) -> bool:
            wanted = not (steering and self._explains(traits_of(case, found.switches, judge)))
            self._questions += 1 if wanted else _COST_OF_TRAITS
            if self._questions > last:
                raise _LookedEnough
            return wanted

        # One edit may take the known fault away. If none does, it may lie in a part that can go.
        for steering in (True, False):
            within = partial(allowed, self._questions + _QUESTIONS_IN_A_LOOK, steering)
            with suppress(_LookedEnough):
                for smaller in shrink(found, judge, alike=_as_bad, allowed=within):
                    if not self._explains(self._traits(smaller)):
                        return smaller
        return None

    def _investigate(self, found: Disagreement, keep: Callable[[Fault], object]) -> None:
        trail, questions = [found], self._questions
        fault: Fault | None = None
        try:
            for smaller in self._smaller(found):
                trail.append(smaller)
                self._step()
            fault = self._learn(trail)
        except BaseException:
            fault = None if self._explains(self._traits(trail[-1])) else Fault(trail[-1], True)
            raise
        finally:
            if fault is not None:
                self._questions = questions
                self.found.append(fault)
                keep(fault)

    def _smaller(self, found: Disagreement) -> Iterator[Disagreement]:
        """First among what nothing explains; then freely, in case it is an old fault after all."""
        judge = self.judge.hurried(found.switches)

        def unexplained(case: Case) -> bool:
            wanted = not self._known or not self._explains(traits_of(case, found.switches, judge))
            self._questions += wanted
            return wanted

        for found in shrink(found, judge, alike=_as_bad, allowed=unexplained):  # noqa: B020
            yield found
        traits = self._traits(found)
        mended = {f"runs {name}" for name in refusing(traits)} - traits

        def on_the_subject(case: Case) -> bool:
            """`0 >= true` tests neither what `0 >= 0` does, nor what `!0` does."""
            others = traits_of(case, found.switches, judge)
            wanted = mended.isdisjoint(others) and refusing(others) <= refusing(traits)
            self._questions += wanted
            return wanted

        if self._known or found.error_kind:
            yield from shrink(found, judge, alike=_as_bad, allowed=on_the_subject, any_error=True)

    def _learn(self, trail: list[Disagreement]) -> Fault | None:
        """The fault at the end of a shrink, unless it is an old one in another shape."""
        if self._explains(self._traits(trail[-1])):
            shapes = (self._traits(each) for each in reversed(trail))
            self._know(
                trail[-1], telling(next(each for each in shapes if not self._explains(each)))
            )
            return None
        witness = self._confirmed(trail)
        if witness is None:
            return Fault(trail[0], repeatable=False)
        if witness.case != trail[-1].case:  # the hurry misled
            witness = [witness, *shrink(witness, self.judge)][-1]
        traits = self._traits(witness)
        if self._explains(traits):
            return None
        self._know(witness, telling(traits))
        if witness.error_kind is not None and witness.case.language == "imp":
            self._widen(witness, of_any_operator(telling(traits)))
        return Fault(witness, repeatable=True)

    def _know(self, witness: Disagreement, traits: Traits) -> None:
        self._known.append(traits)
        if witness.kind in ENDLESS:
            self.hanging += (traits,)

    def _confirmed(self, trail: list[Disagreement]) -> Disagreement | None:
        """The smallest that holds with no hurry, in which a slow answer may pass for a hang."""
        confirmed, low, high = None, 0, len(trail)
        place = high - 1
        while low < high:
            again = self.judge.again(trail[place])
            if again is not None and same_kind(again, trail[place]):
                confirmed, low = again, place + 1
            else:
                high = place
            place = (low + high) // 2
        return confirmed

    def _widen(self, witness: Disagreement, slip: Traits) -> None:
        """A fault on a program that must fail may be about any operator, or about any error."""
        self._slips[slip] += 1
        if self._slips[slip] == _MOST_OPERATORS:
            self._know(witness, slip)
        before = witness.case.with_block(block_of(statements(witness.case.block)[:-1]))
        cases = [replace(before, source=before.source + error) for error in _UNRELATED_ERRORS]
        trials = [
            self.judge.trial(case, witness.switches)
            for case in cases
            if not self.judge.profile.lacks(case.block)
        ]
        trials = [trial for trial in trials if self.judge.accepts(trial)]
        traits = traits_of(before, witness.switches, self.judge)
        if len(trials) > 1 and FAILS not in traits:
            verdicts = self.judge.hurried(witness.switches).verdicts(trials, witness.switches)
            if all(each is not None and same_kind(each, witness) for each in verdicts):
                self._know(witness, traits & {"runs Print", "runs Read"} | {FAILS})


def _as_bad(before: Disagreement, after: Disagreement) -> bool:
    """A wrong value may show in the output, in the variables or as an error; a hang stays one."""
    return same_kind(before, after) or not {before.kind, after.kind} & set(_NO_ANSWER)
