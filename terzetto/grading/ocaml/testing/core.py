"""Testing the part of a student's language that is Terzetto's too, and wording what is found."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

from common.switches import Switches
from common.values import show
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import FULL, Profile
from terzetto.differential.cases.reference import outcome_of
from terzetto.differential.cases.restrictions import EMPTY_BODIES, MIXED_TYPES, STATEMENTS
from terzetto.differential.comparing.judges import Disagreement, Outside
from terzetto.differential.outside.interpreter import Answer
from terzetto.grading import checklist
from terzetto.grading.examination import Cause, Examination
from terzetto.grading.ocaml.dialect import Dialect
from terzetto.grading.ocaml.discovery.roles import expression
from terzetto.grading.ocaml.interpreter import (
    OcamlInterpreter,
    final_variables,
    questions,
    runs_programs,
)
from terzetto.grading.ocaml.session.terms import read, subtrees, written
from terzetto.grading.ocaml.student import Student
from terzetto.grading.report import Finding
from terzetto.grading.settings import Settings

_SCAFFOLDING = ("int", "bool", "true", "false", "name", "let", "block", "new", "assign")
# An evaluator is asked for an expression's value, whatever form the assignment's programs have.
_OF_WHOLE_PROGRAMS = {"Print", MIXED_TYPES, EMPTY_BODIES, STATEMENTS}


class Core:
    def __init__(self, student: Student, settings: Settings, scoping: str) -> None:
        self.student, self.settings, self.scoping = student, settings, scoping
        self.runs_commands = runs_programs(student)
        self.examinations: list[Examination] = []
        self._usual: dict[bool, Examination] = {}  # of expressions, and of commands

    @property
    def programs(self) -> int:
        return sum(len(each.answered) for each in self.examinations)

    @property
    def notes(self) -> list[str]:
        return [note for each in self.examinations for note in each.notes]

    def fuzz(self) -> None:
        student, count = self.student, self.settings.count
        asked = self.settings.subset(FULL)
        plain = OcamlInterpreter("", student, student.dialect, False, timeout=self.settings.seconds)
        of_expressions = Profile("", asked.without - _OF_WHOLE_PROGRAMS)
        self._usual[False] = self._examine(plain, of_expressions, count)
        for dialect in self._other_spellings():
            self._examine(replace(plain, dialect=dialect), of_expressions, 0)
        if self.runs_commands and asked.has("Assign"):
            for place in range(len(student.whiles) or 1):
                interpreter = replace(plain, commands=True, semantics=place)
                self._usual.setdefault(True, self._examine(interpreter, asked, count))

    def _examine(self, interpreter: OcamlInterpreter, asked: Profile, count: int) -> Examination:
        profile, seed = interpreter.profile(None).less(asked.without), self.settings.seed
        examination = Examination(
            Outside(profile, interpreter), self.scoping, self._usual.get(False)
        )
        self.examinations.append(examination)
        if interpreter.commands:
            listed = checklist.of_commands(profile)
        else:
            listed = checklist.of_expressions(profile, seed)
        examination.run(listed, count, seed)
        return examination

    def _other_spellings(self) -> Iterator[Dialect]:
        """A language may have two kinds of function, each with its own application."""
        dialect, evaluator = self.student.dialect, self.student.evaluator
        for role, forms in dialect.forms.items():
            for form in (
                forms[1:] if role != "apply" or len(dialect.forms.get("fun", ())) < 2 else ()
            ):
                applications = dialect.forms.get("apply", ()) if role == "fun" else ()
                pairs = [dialect.preferring({role: form, "apply": each}) for each in applications]
                identity = expression("let f = fun (x) -> x in f(3)")
                working = (each for each in pairs if evaluator.gives(each.write(identity)) == 3)
                yield next(working, dialect.preferring({role: form}))
        if "rec" in dialect.forms and "letrec" in dialect.forms:
            yield replace(dialect, forms={k: v for k, v in dialect.forms.items() if k != "letrec"})

    def replay(self, case: Case, *, commands: bool) -> str | None:
        """Compare one of the student's own programs. Why it could not be, if it could not."""
        if commands not in self._usual:
            return "its commands cannot be run"
        examination = self._usual[commands]
        left_out = self.settings.subset(FULL).without - _OF_WHOLE_PROGRAMS
        if Profile("", left_out).lacks(case.block):
            return "it is outside the assignment"
        return examination.compare(case)

    def findings(self, marked: Collection[str]) -> list[Finding]:
        return [
            self._finding(cause, each, marked)
            for each in self.examinations
            for cause in each.causes
        ]

    def _finding(self, cause: Cause, examination: Examination, marked: Collection[str]) -> Finding:
        found, belief = cause
        interpreter = examination.judge.interpreter
        assert isinstance(interpreter, OcamlInterpreter)
        if interpreter.commands:
            finding, case = self._of_a_program(found, interpreter), found.case
        else:
            finding, case = self._of_an_expression(found, interpreter)
        parts = (interpreter.dialect.recognised(part) for _, part in subtrees(read(finding.term)))
        roles = [role for role, _ in filter(None, parts)]
        telling = [role for role in roles if role not in _SCAFFOLDING] or roles[:1]
        use, heading = examination.blame(cause, finding.kind, marked, case)
        several = interpreter.commands and len(self.student.whiles) > 1
        return replace(
            finding,
            misconception=belief.text if belief else None,
            role=telling[-1] if telling else None,
            heading=heading,
            features=(use.feature,),
            evaluator=self.student.whiles[interpreter.semantics].watched.name if several else None,
        )

    def _of_an_expression(
        self, found: Disagreement, interpreter: OcamlInterpreter
    ) -> tuple[Finding, Case]:
        """A program may ask several things, and the finding is the first that goes wrong."""
        evaluator, timeout = self.student.evaluator, interpreter.timeout
        for question in questions(found.case.block):
            term = interpreter.dialect.write(question.expression)
            case = Case.showing(question.expression)
            outcome = outcome_of(case, "operational", Switches(self.scoping))
            result = evaluator(term, timeout)
            plain = evaluator.plain(result.value)
            if result.status not in ("ok", "error") or outcome.output != (
                "" if plain is None else show(plain) + "\n"
            ):
                break
        if outcome.error is not None:
            kind, expected = "swallowed-error", f"an error ({outcome.error.message})"
        else:
            text = outcome.output.strip()
            right = text == "true" if text.isalpha() else int(text)
            kind, expected = (
                "value" if result.status == "ok" else "spurious-error",
                evaluator.shown(right),
            )
        kind = result.status if result.status in ("crash", "hang") else kind
        replay = f"{evaluator.call(written(term))};;"
        return Finding(kind, written(term), expected, result.text, replay), case

    def _of_a_program(self, found: Disagreement, interpreter: OcamlInterpreter) -> Finding:
        def text(answer: Answer) -> str:
            names = final_variables(found.case.block)
            return ", ".join(answer.variable_lines) if answer.status == "ok" and names else ""

        expected, got = found.results["expected"], found.results["outside"]
        error = expected.detail.partition(": ")[2]
        return Finding(
            "value" if found.kind == "variables" else found.kind,
            written(interpreter.term(found.case)),
            text(expected) or (f"an error ({error})" if error else "no error"),
            text(got) or got.detail or "no error",
            f"{interpreter.phrase(found.case, ours=False)};;",
        )
