"""Checking one submission."""

from __future__ import annotations

import math
from contextlib import closing
from dataclasses import dataclass

from common.run import SCOPINGS
from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading.core import Core
from terzetto.grading.laws import Laws
from terzetto.grading.ocaml.discovery.mapping import Mapping
from terzetto.grading.ocaml.student import Student
from terzetto.grading.own_tests import sort_out
from terzetto.grading.report import CheckReport
from terzetto.grading.subject import Subject
from terzetto.running.limits import CHECK_COUNT, CHECK_TIMEOUT


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Those of `terzetto.check`."""

    count: int = CHECK_COUNT
    seed: int = 0
    scoping: str = "static"
    timeout: float = CHECK_TIMEOUT
    mapping: Mapping | None = None

    def __post_init__(self) -> None:
        if type(self.count) is not int or self.count < 1:
            raise CannotTest(f"count must be a whole number, 1 or more, not {self.count!r}")
        if type(self.seed) is not int:
            raise CannotTest(f"seed must be a whole number, not {self.seed!r}")
        if self.scoping not in SCOPINGS:
            raise CannotTest(f"scoping must be 'static' or 'dynamic', not {self.scoping!r}")
        if not isinstance(self.timeout, (int, float)) or not 0 < self.timeout < math.inf:
            raise CannotTest(
                f"the timeout must be a number of seconds above 0, not {self.timeout!r}"
            )


def check(submission: str, settings: Settings) -> CheckReport:
    """Whatever is wrong with the submission is in the report."""
    report = CheckReport(submission)
    try:
        with closing(Student.of(submission, settings.mapping)) as student:
            _describe(student, report)
            _test(student, settings, report)
    except (CannotTest, OSError) as error:
        report.reason = str(error)
    except Exception as error:  # one odd submission must not cost a teacher the whole class
        report.reason = f"Terzetto failed on it, with {error!r}"
    return report


def _describe(student: Student, report: CheckReport) -> None:
    session = student.evaluator.session
    report.ocaml, report.files = session.toplevel.version, list(session.loaded)
    report.language = "imperative" if "new" in student.dialect.forms else "functional"
    report.evaluator = student.evaluator.call("e")
    report.recognised, report.unrecognised = student.recognised, student.unrecognised
    report.notes += [*student.notes, *(f"its choice: {note}" for note in student.choices.notes)]


def _test(student: Student, settings: Settings, report: CheckReport) -> None:
    if len(student.dialect.forms) < 2:
        raise CannotTest("only its integers were recognised; a mapping file can name the rest")
    core, subject = (
        Core(student, settings.seed, settings.scoping, min(settings.timeout, 1e6)),
        Subject(student),
    )
    if report.language == "imperative" and core.commands is None:
        report.notes.append("no way to run its commands was found, so only expressions are tested")
    core.fuzz(settings.count)
    report.tests, lawful = sort_out(subject, core)
    report.programs, report.findings = core.programs, core.findings()
    laws = Laws(subject)
    report.findings += laws.findings(lawful)
    report.rewritings = laws.tried
    untried = set(student.unrecognised) - {
        each.head for test in lawful for each in subject.extension(test).values()
    }
    if untried:
        names = ", ".join(name for name in student.unrecognised if name in untried)
        report.notes.append(f"in no test of its own that succeeds, and so not tested: {names}")
    report.notes += dict.fromkeys([*core.notes, *laws.notes])
