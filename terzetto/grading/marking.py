"""From findings and the programs that were answered rightly to a status for each feature."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

from common.switches import Switches
from terzetto.differential.cases.profiles import ERRORS, Profile
from terzetto.differential.cases.reference import reference_run
from terzetto.grading import checklist
from terzetto.grading.examination import Evidence, features_shown
from terzetto.grading.features import FEATURES, uses
from terzetto.grading.report import KINDS, Feature, Finding

_MOST_OTHER_TERMS = 8


@cache
def features_of(profile: Profile) -> list[str]:
    """Those that its checklist tests. Where a program is one `print`, that is no feature."""
    found: set[str] = set()
    for case in (*checklist.of_commands(profile), *checklist.of_expressions(profile, 0)):
        fails = reference_run(case, Switches("static"), profile).error_kind is not None
        found |= features_shown(uses(case.block), fails=fails)
    found -= set() if profile.has("Assign") else {"output", "variables"}
    found -= set() if profile.has(ERRORS) else {"errors"}
    return [name for name in FEATURES if name in found]


def by_cause(findings: Iterable[Finding]) -> list[Finding]:
    """The first finding of each cause, with the others' terms and features."""
    kept: dict[object, Finding] = {}
    for finding in findings:
        first = kept.setdefault((finding.evaluator, _cause(finding)), finding)
        others = (each for each in (*first.also, finding.term) if each != first.term)
        costs = first.features if first.misconception and not first.law else finding.features
        kept[finding.evaluator, _cause(finding)] = replace(
            first,
            also=tuple(dict.fromkeys(others))[:_MOST_OTHER_TERMS],
            features=tuple(dict.fromkeys((*first.features, *costs))),
        )
    return list(kept.values())


def _cause(finding: Finding) -> object:
    if finding.features == ("errors",):  # one missing check of a type serves many operators
        return re.sub(r"`[^`]*`|-?\d+|true|false", "", finding.expected)
    if finding.misconception is not None:
        return finding.misconception.partition(": ")[0]
    if finding.constructor is None:  # a wrong rule gives a wrong value here, and an error there
        return finding.heading.removesuffix(KINDS["value"]).removesuffix(KINDS["spurious-error"])
    return finding.heading


def statuses(
    names: Iterable[str], evidence: Sequence[Evidence], findings: Sequence[Finding], absent: str
) -> dict[str, Feature]:
    """`absent` says why there is no program for a feature."""
    found, evidence = {}, _without_luck(evidence)
    for name in names:
        its = [each for each in evidence if name in each.features]
        right = sum(each.right for each in its)
        if failed := failure(name, findings):
            found[name] = failed
        elif any(each.right and each.listed for each in its):
            others = f"; {len(its) - right:,} more fail because of another feature" * (
                right < len(its)
            )
            found[name] = Feature("pass", f"right on {right:,} program{'s' * (right != 1)}{others}")
        elif any(each.listed for each in its):
            found[name] = Feature("untested", "all its programs fail because of another feature")
        else:
            found[name] = Feature("untested", absent)
    return found


def _without_luck(evidence: Sequence[Evidence]) -> list[Evidence]:
    """A construct that never works also fails where it should, and that shows nothing."""
    succeeding = [each for each in evidence if "errors" not in each.features]
    broken = {role for each in succeeding for role in each.roles}
    broken -= {role for each in succeeding if each.right for role in each.roles}
    return [each._replace(right=False) if each.roles & broken else each for each in evidence]


def failure(name: str, findings: Sequence[Finding]) -> Feature | None:
    headings = dict.fromkeys(each.heading for each in findings if name in each.features)
    return Feature("fail", "; ".join(headings)) if headings else None
