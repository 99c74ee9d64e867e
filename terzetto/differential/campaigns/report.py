"""What a campaign tried and what it found."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from terzetto.differential.campaigns.findings import Finding

REPORT_VERSION = 1


@dataclass
class FuzzReport:
    """A run is one program under one scoping. `docs/fuzzing.md` describes each field."""

    seed: int
    profile: str
    scopings: tuple[str, ...]
    language: str = "imp"
    semantics: int = 0  # how many sets of switches had a program
    compiled: bool = False
    extensions: list[str] = field(default_factory=list)
    untested: list[str] = field(default_factory=list)
    lacks_a_rule: bool = False  # one of the notes says which
    programs: int = 0
    runs: int = 0
    skipped: int = 0
    respelt: int = 0
    scoping_dependent: int = 0
    rules: Counter[str] = field(default_factory=Counter)
    errors: Counter[str] = field(default_factory=Counter)
    disagreements: int = 0
    findings: list[Finding] = field(default_factory=list)
    lost: list[int] = field(default_factory=list)
    stopped: str = "count"
    notes: list[str] = field(default_factory=list)

    @property
    def agree(self) -> bool:
        """Whether something was compared, nothing was lost or untested, and nothing disagreed."""
        decided = self.runs > self.skipped and not self.lost and self.stopped != "failure"
        return decided and not self.disagreements and not self.untested

    @property
    def completed_share(self) -> float:
        """Of the runs, those that ended with no error."""
        return (self.runs - self.errors.total()) / self.runs if self.runs else 0.0

    @property
    def scoping_share(self) -> float:
        """Of the programs, those whose status, output or variables depend on the scoping."""
        return self.scoping_dependent / self.programs if self.programs else 0.0

    def as_dict(self) -> dict[str, Any]:
        return {
            "version": REPORT_VERSION,
            "agree": self.agree,
            **vars(self),
            "scopings": list(self.scopings),
            "completed_share": self.completed_share,
            "scoping_share": self.scoping_share,
            "rules": dict(self.rules),
            "errors": dict(self.errors.most_common()),
            "findings": [finding.as_dict() for finding in self.findings],
        }
