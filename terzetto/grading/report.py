"""What checking one submission comes to. `docs/checking.md` describes each field."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

REPORT_VERSION = 1

# Each kind of finding, as it ends the sentence "The interpreter …".
KINDS = {
    "value": "gives a wrong value",
    "spurious-error": "fails where the term has a value",
    "swallowed-error": "gives a value where the term must fail",
    "crash": "crashes",
    "hang": "does not end in time",
    "law-value": "gives another value for a term that means the same",
    "law-refused": "refuses a term that means the same as one that it takes",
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
    constructor: str | None = None  # of the extension, to which the law was applied
    role: str | None = None  # of the core: the innermost in the term, literals and names apart

    @property
    def fault(self) -> str:
        """In words that are the same for every student who has it."""
        if self.misconception is not None:
            return self.misconception
        return KINDS[self.kind] + (f", with `{self.role}`" if self.role else "")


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

    @property
    def verdict(self) -> str:
        return "fail" if self.findings else "untested" if self.reason else "pass"

    def as_dict(self) -> dict[str, Any]:
        first = {"version": REPORT_VERSION, "submission": self.submission, "verdict": self.verdict}
        return first | asdict(self)
