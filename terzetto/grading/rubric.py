"""A teacher's weights for the features. `docs/checking.md` describes the file."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading.features import FEATURES
from terzetto.grading.report import CheckReport, Feature
from terzetto.grading.tables import read_table

_KEYS = ("version", "points", "laws", "others", "required", "weights")


@dataclass(frozen=True)
class Rubric:
    """`others` is the weight of any other feature, and `laws` the credit for that status."""

    weights: Mapping[str, float] = field(default_factory=dict)
    required: Sequence[str] = ()
    others: float = 1
    laws: float = 0.5
    points: float = 100

    @classmethod
    def read(cls, path: str) -> Rubric:
        said = read_table(path, _KEYS)
        try:
            _check(said)
        except ValueError as error:
            raise CannotTest(f"{path}: {error}") from None
        said.pop("version", None)
        return cls(**said)

    def mark(self, report: CheckReport) -> None:
        """What it names is marked whether or not the submission has it."""
        lacking = Feature("untested", report.reason or "no program for it fits this submission")
        named = [*self.required, *(name for name, weight in self.weights.items() if weight)]
        credits = {"pass": 1, "laws": self.laws}
        features = report.features | {n: lacking for n in named if n not in report.features}
        report.features = {
            name: replace(
                each,
                weight=self.weights.get(name, self.others * each.weight),
                credit=credits.get(each.status, 0),
            )
            for name, each in features.items()
        }
        report.unmet = [name for name in self.required if not report.features[name].credit]


def _check(said: dict[str, Any]) -> None:
    weights, required = said.get("weights", {}), said.get("required", [])
    if not isinstance(weights, dict):
        raise ValueError("`weights` must be a table, with a number for each feature")
    if not isinstance(required, list) or not all(isinstance(each, str) for each in required):
        raise ValueError("`required` must be a list of features")
    for name in (*weights, *required):
        if name not in FEATURES and not name[:1].isupper():
            known = ", ".join(FEATURES)
            raise ValueError(f"`{name}` is no feature; choose from {known}, or a constructor")
    numbers = {key: said[key] for key in ("points", "laws", "others") if key in said}
    for name, value in (*numbers.items(), *weights.items()):
        if type(value) not in (int, float) or not 0 <= value < math.inf:
            raise ValueError(f"`{name}` must be a number, 0 or more, not {value!r}")
    if said.get("laws", 0) > 1:
        raise ValueError("`laws` is a share, from 0 to 1")
    if not said.get("others", 1) and not any(weights.values()):
        raise ValueError("every weight is 0")
