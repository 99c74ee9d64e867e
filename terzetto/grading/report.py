"""What checking one submission comes to. `docs/checking.md` describes each field."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

REPORT_VERSION = 1

# Each kind of finding, as it ends a sentence about a construct.
KINDS = {
    "value": "gives a wrong result",
    "spurious-error": "fails, though it should succeed",
    "swallowed-error": "succeeds, though it should fail",
    "crash": "crashes",
    "hang": "does not end in time",
    "no-case": "has no case in the evaluator",
    "law-value": "gives different values for two terms that mean the same",
    "law-refused": "accepts only one of two terms that mean the same",
}


@dataclass(frozen=True)
class Finding:
    """`term` is in the student's constructors, and `replay` is the phrase that shows the fault.

    One that breaks a `law` means the same as its `original`, whose value is what is `expected`.
    """

    kind: str
    term: str
    expected: str
    got: str
    replay: str
    misconception: str | None = None
    law: str | None = None
    original: str | None = None
    constructor: str | None = None  # of the extension
    role: str | None = None  # of the core: the innermost in the term, literals and names apart
    heading: str = ""  # the same for every student who has the fault
    features: tuple[str, ...] = ()  # those that it costs
    also: tuple[str, ...] = ()  # other terms that show the same cause
    evaluator: str | None = None  # if several are judged
    input: str = ""


@dataclass(frozen=True)
class Feature:
    """`status` is `pass`, `fail`, `laws` or `untested`. It earns `credit` times its `weight`."""

    status: str
    why: str
    weight: float = 1
    credit: float = 0


@dataclass
class CheckReport:
    submission: str
    reason: str | None = None  # why it is untested
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    ocaml: str | None = None
    files: list[str] = field(default_factory=list)
    language: str | None = None
    evaluator: str | None = None
    recognised: dict[str, list[str]] = field(default_factory=dict)
    unrecognised: list[str] = field(default_factory=list)
    programs: int = 0
    tests: dict[str, int] = field(default_factory=dict)
    rewritings: int = 0
    evaluators: dict[str, str] = field(default_factory=dict)  # each with what became of it
    features: dict[str, Feature] = field(default_factory=dict)
    unmet: list[str] = field(default_factory=list)  # what the rubric requires and does not pass

    @property
    def verdict(self) -> str:
        if self.reason and not self.findings:
            return "untested"
        return "fail" if self.findings or self.unmet else "pass"

    @property
    def score(self) -> float:
        whole = sum(each.weight for each in self.features.values())
        earned = sum(each.weight * each.credit for each in self.features.values())
        return round(earned / whole, 4) if whole else 0.0

    @property
    def complete(self) -> bool:
        """Whether every feature that counts was compared with a definition."""
        counted = [each.status for each in self.features.values() if each.weight]
        return self.reason is None and set(counted) <= {"pass", "fail"}

    def having(self, status: str) -> list[str]:
        return [name for name, each in self.features.items() if each.status == status]

    def as_dict(self) -> dict[str, Any]:
        first = {"version": REPORT_VERSION, "submission": self.submission, "verdict": self.verdict}
        return first | {"score": self.score, "complete": self.complete} | asdict(self)
