"""Checking an OCaml submission: each of its real evaluators, and then the marks for all of them."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace

from terzetto.differential.cases import profiles
from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading.examination import Evidence, evidence_of
from terzetto.grading.handins.handin import HandIn
from terzetto.grading.marking import by_cause, failure, features_of, statuses
from terzetto.grading.ocaml.dialect import OPERATORS
from terzetto.grading.ocaml.discovery.hints import suggested
from terzetto.grading.ocaml.discovery.mapping import Mapping
from terzetto.grading.ocaml.discovery.rivals import scoping_named
from terzetto.grading.ocaml.extension.definition import Definition
from terzetto.grading.ocaml.extension.matching import Matching
from terzetto.grading.ocaml.extension.spellings import is_named_for
from terzetto.grading.ocaml.extension.testing import Comparison
from terzetto.grading.ocaml.session.terms import Term
from terzetto.grading.ocaml.student import Student
from terzetto.grading.ocaml.testing.core import Core
from terzetto.grading.ocaml.testing.laws import Laws
from terzetto.grading.ocaml.testing.missing_cases import missing_cases
from terzetto.grading.ocaml.testing.own_tests import overloads_meant, own_tests, sort_out
from terzetto.grading.ocaml.testing.subject import Subject
from terzetto.grading.report import CheckReport, Feature
from terzetto.grading.settings import Settings

_PROFILES = {
    "functional": profiles.FUNCTIONAL,
    "while": profiles.WHILE,
    "imperative": profiles.FULL,
}
_SEEN_BY_A_COMMAND_ONLY = ("input", "output")


def check_ocaml(handed_in: HandIn, settings: Settings, report: CheckReport) -> None:
    mapping = None if settings.mapping is None else Mapping.read(settings.mapping)
    main = Student.of(handed_in, mapping, None, settings.scoping, settings.seconds)
    with closing(main):
        _describe(main, report)
        if len(main.dialect.forms) < 2:
            raise CannotTest(
                "only its integers were recognised; name its other constructors with --mapping"
            )
        marks = _Marks(main, settings, report)
        others = list(main.others())
        real = [(name, each) for name, each in others if isinstance(each, Student)]
        for name, student in [(main.name, main), *real]:
            scoping = settings.scoping
            if real:
                shown = None if student is main else student.scoping_shown
                scoping = scoping_named(student.evaluator.watched.name) or shown or scoping
            marks.test(student, scoping, name if real else None)
            report.evaluators[name] = f"judged, under {scoping} scoping"
        report.evaluators |= {each.watched.function.name: "judged" for each in main.whiles}
        report.evaluators |= {name: why for name, why in others if isinstance(why, str)}
        report.features = marks.features()


def _describe(student: Student, report: CheckReport) -> None:
    session = student.evaluator.session
    report.ocaml, report.files = session.toplevel.version, list(session.loaded)
    report.language = "functional" if student.language == "functional" else "imperative"
    report.evaluator = student.evaluator.call("e")
    report.recognised, report.unrecognised = student.recognised, student.unrecognised
    report.notes += student.notes


class _Marks:
    def __init__(self, main: Student, settings: Settings, report: CheckReport) -> None:
        self.main, self.settings, self.report = main, settings, report
        asked = features_of(settings.subset(_PROFILES[main.language]))
        self.marked = [name for name in asked if name not in _SEEN_BY_A_COMMAND_ONLY]
        if main.evaluator.guards and "/" not in main.dialect.forms:  # its types rule errors out
            self.marked = [name for name in self.marked if name != "errors"]
        self.evidence: list[Evidence] = []
        self.rewritings: dict[str, int] = {}
        self.comparison: Comparison | None = None  # of the main evaluator's extension
        self.absent = "no construct for it was recognised"

    def test(self, student: Student, scoping: str, name: str | None) -> None:
        report, matching = self.report, self._matching(student, scoping)
        subject = Subject(student)
        tests = own_tests(subject)
        overloads = overloads_meant(student, tests)
        student.choices = replace(
            student.choices, overloads=overloads, dynamic=scoping == "dynamic"
        )
        core = Core(student, self.settings, scoping)
        notes = [f"allowed: {note}" for note in student.choices.notes]
        if student.language != "functional" and not core.runs_commands:
            notes.append("no way to run its commands was found, so only expressions are tested")
            self.absent += ", or no way to run it"
        core.fuzz()
        accounts, lawful = sort_out(subject, core, tests)
        laws = Laws(subject)
        absent = missing_cases(subject, student.unrecognised, lawful)
        findings = core.findings(self.marked)
        if matching is None:
            findings += laws.findings(lawful) + absent
        else:
            comparison = Comparison(matching)
            comparison.combinations([str(each.constructor) for each in absent])
            others = laws.findings([*lawful, *comparison.lawful]) + absent
            others = [*map(comparison.renamed, others)]
            faulty = [name for each in (*comparison.findings, *others) for name in each.features]
            comparison.at_random(self.settings.count, self.settings.seed, faulty)
            findings += comparison.findings + others
            notes += [*matching.notes, *(f"allowed: {each}" for each in comparison.choices)]
            report.programs += comparison.tried
            if student is self.main:
                self._recognise(comparison)
        report.findings += by_cause(
            replace(each, evaluator=each.evaluator or name) for each in findings
        )
        self.evidence += evidence_of(core.examinations)
        report.programs += core.programs
        report.rewritings += laws.tried
        if student is self.main:
            report.tests, self.rewritings = accounts, laws.rewritten
        notes += [*core.notes, *laws.notes]
        report.notes += (
            n if student is self.main else f"{name}: {n}" for n in notes if n not in report.notes
        )

    def _matching(self, student: Student, scoping: str) -> Matching | None:
        """What got a role in the core by its name alone, or against it, may be the extension's."""
        if self.settings.extensions is None:
            return None
        whole, definition = student.dialect, Definition(self.settings.extensions, scoping)
        misread = [
            form.head
            for role in OPERATORS
            for form in whole.forms.get(role, ())
            if isinstance(form, Term) and role not in suggested(form)
            if any(is_named_for(form.head, kind) for kind in definition.operators)
        ]
        student.dialect = whole.without([*student.doubtful, *misread])
        matching = Matching(Subject(student), definition)
        matching.discover(student.unrecognised)
        taken = [each.template.head for its in matching.spellings.values() for each in its]
        student.dialect = whole.without(taken)
        return matching

    def _recognise(self, comparison: Comparison) -> None:
        self.comparison, spellings = comparison, comparison.matching.spellings
        added = {kind.__name__: [each.shown for each in its] for kind, its in spellings.items()}
        self.report.recognised = self.main.recognised | added
        self.report.unrecognised = [
            n for n in self.main.unrecognised if n not in comparison.constructors
        ]

    def features(self) -> dict[str, Feature]:
        findings = self.report.findings
        failing = [name for finding in findings for name in finding.features]
        found = statuses(self.marked, self.evidence, findings, self.absent)
        for name in self.settings.added:
            found[name] = failure(name, findings) or self._of_the_definition(name)
        for name in (*self.report.unrecognised, *failing):
            feature = failure(name, findings) or self._of_the_extension(name)
            # Where the assignment is defined, the student's other constructors are no part of it.
            found.setdefault(name, replace(feature, weight=0) if self.settings.added else feature)
        return found

    def _of_the_definition(self, name: str) -> Feature:
        assert self.comparison is not None
        if count := self.comparison.right[name]:
            return Feature("pass", f"right on {count:,} term{'s' * (count != 1)}")
        if name in self.comparison.names.values():
            return Feature("untested", "no operand for it could be made in this language")
        if all(kind.__name__ != name for kind in self.comparison.definition.operators):
            return Feature(
                "untested", "in OCaml, only expressions that evaluate all their parts are tested"
            )
        return Feature("untested", "no constructor for it was recognised")

    def _of_the_extension(self, name: str) -> Feature:
        if count := self.rewritings.get(name):
            return Feature(
                "laws", f"no definition was given; the laws hold on {count} of the student's tests"
            )
        return Feature(
            "untested", "no definition was given, and no law applies to the student's tests"
        )
