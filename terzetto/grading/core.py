"""Testing the part of a student's language that is Terzetto's too, and wording what is found."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from common.values import show
from terzetto.differential.campaigns.campaign import Campaign, Options
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.reference import CAMPAIGN_LIMITS, outcome_of
from terzetto.differential.comparing.compare import compare
from terzetto.differential.comparing.judges import Disagreement, Outside
from terzetto.differential.generate import generate
from terzetto.differential.generate.functional import checklist
from terzetto.differential.outside.interpreter import Answer, CannotTest
from terzetto.differential.shrinking.distinct import Faults
from terzetto.grading.misconceptions import misconception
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

_PROGRAMS_TO_TELL_MISCONCEPTIONS = 60  # beyond the checklist
_SCAFFOLDING = ("int", "bool", "true", "false", "name", "let", "block", "new", "assign")


class Core:
    def __init__(self, student: Student, seed: int, scoping: str, timeout: float) -> None:
        self.student, self.seed, self.scoping = student, seed, scoping
        self.expressions = OcamlInterpreter("", student, student.dialect, False, timeout=timeout)
        self.commands = replace(self.expressions, commands=True) if runs_programs(student) else None
        self.programs = 0
        self.notes: list[str] = []
        self._faults: dict[bool, Faults] = {}  # of the usual forms: in expressions, in commands
        self._others: list[Faults] = []

    def fuzz(self, count: int) -> None:
        self._faults[False] = self._campaign(self.expressions, count)
        for dialect in self._other_spellings():
            spelt = replace(self.expressions, dialect=dialect)
            self._others.append(self._campaign(spelt, len(checklist(spelt.profile(None)))))
        if self.commands is not None:
            self._faults[True] = self._campaign(self.commands, count, self._faults[False])

    def _campaign(
        self, interpreter: OcamlInterpreter, count: int, after: Faults | None = None
    ) -> Faults:
        options = Options(count=count, seed=self.seed, scoping=self.scoping, jobs=1)
        campaign = Campaign(options, interpreter)
        if after is not None:
            campaign.faults.inherit(after)
        report = campaign.run()
        if report.stopped == "interrupt":
            raise KeyboardInterrupt
        if report.stopped == "failure":
            raise CannotTest(report.notes[-1])
        self.programs += report.runs - report.skipped
        return campaign.faults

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
        faults = self._faults.get(commands)
        if faults is None:
            return "its commands cannot be run"
        judge = faults.judge
        trial = judge.trial(case, self.scoping)
        assert isinstance(judge, Outside)
        if why := trial.reference.unfair or judge.interpreter.cannot_take(case):
            return why
        if found := judge.verdicts([trial], self.scoping)[0]:
            faults.examine(found, self.programs)
        return None

    def findings(self) -> list[Finding]:
        """One for each misconception, and for each fault that is none."""
        kept: dict[str, Finding] = {}
        for faults in (*self._faults.values(), *self._others):
            assert isinstance(faults.judge, Outside)
            for fault in faults.found:
                if not fault.repeatable:
                    self.notes.append(
                        "it answers the same term differently from one time to the next"
                    )
                elif self._back_ends_agree(fault.witness.case):
                    finding = self._finding(fault.witness, faults.judge)
                    kept.setdefault(finding.misconception or finding.term, finding)
        return list(kept.values())

    def _back_ends_agree(self, case: Case) -> bool:
        return compare(case.program, self.scoping, CAMPAIGN_LIMITS).verdict == "agree"

    def _finding(self, found: Disagreement, judge: Outside) -> Finding:
        interpreter = judge.interpreter
        assert isinstance(interpreter, OcamlInterpreter)
        worded = self._of_a_program if interpreter.commands else self._of_an_expression
        count = len(checklist(judge.profile)) + _PROGRAMS_TO_TELL_MISCONCEPTIONS
        cases: Iterable[Case] = (
            generate(self.seed, index, judge.profile) for index in range(count)
        )
        finding = worded(found, interpreter)
        parts = (interpreter.dialect.recognised(part) for _, part in subtrees(read(finding.term)))
        roles = [role for role, _ in filter(None, parts)]
        telling = [role for role in roles if role not in _SCAFFOLDING] or roles[:1]
        named = misconception(found, judge, cases)
        return replace(finding, misconception=named, role=telling[-1] if telling else None)

    def _of_an_expression(self, found: Disagreement, interpreter: OcamlInterpreter) -> Finding:
        """A program may ask several things, and the finding is the first that goes wrong."""
        evaluator, timeout = self.student.evaluator, interpreter.timeout
        for question in questions(found.case.block):
            term = interpreter.dialect.write(question.expression)
            outcome = outcome_of(
                Case.showing(question.expression), "operational", self.scoping, None
            )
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
        return Finding(
            kind, written(term), expected, result.text, f"{evaluator.call(written(term))};;"
        )

    def _of_a_program(self, found: Disagreement, interpreter: OcamlInterpreter) -> Finding:
        def text(answer: Answer) -> str:
            names = final_variables(found.case.block)
            return ", ".join(answer.variable_lines) if answer.status == "ok" and names else ""

        runner, block = self.student.runner, found.case.block
        assert runner is not None
        expected, got = found.results["expected"], found.results["outside"]
        error = expected.detail.partition(": ")[2]
        return Finding(
            "value" if found.kind == "variables" else found.kind,
            written(runner.term(interpreter.dialect.write_parts(block))),
            text(expected) or (f"an error ({error})" if error else "no error"),
            text(got) or got.detail or "no error",
            f"{interpreter.phrase(found.case, ours=False)};;",
        )
