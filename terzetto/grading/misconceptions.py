"""Naming a fault, where a student's wrong answers are just those of one of the mutants."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial

from terzetto.differential.cases.case import Case
from terzetto.differential.comparing.judges import Disagreement, Outside, Trial, answer_of
from terzetto.differential.mutants import MUTANTS
from terzetto.differential.outside.interpreter import Answer, fault_of

Believer = Callable[[Case], Answer]

# As a lecturer would call them.
_TITLES = {
    "functions-keep-no-environment": "dynamic scope",
    "rec-keeps-no-environment": "dynamic scope in recursive functions",
    "closures-start-empty": "a closure without its environment",
    "rec-does-not-see-itself": "a recursive name left unbound",
}
_OTHER_SCOPING = {
    "static": ("dynamic", "dynamic scope: A body finds its free names where it is called."),
    "dynamic": ("static", "static scope: A body finds its free names where it was made."),
}
_MOST_OBSCURED = 0.3  # the share of its wrong answers that a second fault may turn into others


@cache
def _believers(scoping: str) -> dict[str, Believer]:
    other, name = _OTHER_SCOPING[scoping]
    found = {name: partial(answer_of, backend="operational", scoping=other, rules=None)}
    for each in MUTANTS:
        if each.visible and each.scoping in ("both", scoping):
            title = _TITLES.get(each.name, each.name.replace("-", " "))
            believer = partial(answer_of, backend=each.backend, scoping=scoping, rules=each.rules)
            found[f"{title}: {each.misconception}"] = believer
    return dict(found)


def misconception(found: Disagreement, judge: Outside, cases: Iterable[Case]) -> str | None:
    """One that gives this wrong answer, and none among `cases` that the student gets right."""

    def same(one: Answer, other: Answer) -> bool:
        return fault_of(one, other) is None

    believers = _believers(found.scoping)
    suspects = [
        name for name in believers if same(believers[name](found.case), found.results["outside"])
    ]
    if not suspects or found.kind in ("hang", "crash"):
        return None
    trials: list[Trial] = [judge.trial(case, found.scoping) for case in cases]
    explained: dict[str, int] = {}
    for name in suspects:
        matching = obscured = 0
        for trial in trials:
            right, believed = Answer.of(trial.reference.outcome), believers[name](trial.case)
            if (
                same(believed, right)
                or believed.detail.startswith(("fuel", "depth"))
                or not judge.accepts(trial)
            ):
                continue
            (answer,) = judge.interpreter.answers([trial.case], found.scoping)
            if same(answer, right):
                break
            matching, obscured = (
                matching + same(answer, believed),
                obscured + (not same(answer, believed)),
            )
        else:
            if matching and obscured <= _MOST_OBSCURED * (matching + obscured):
                explained[name] = matching
    return max(explained, key=explained.__getitem__, default=None)
