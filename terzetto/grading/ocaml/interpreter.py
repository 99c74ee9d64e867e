"""Running programs on a student's interpreter."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from common import syntax
from common.host.overriding import override
from common.operators import BINARY_OPERATORS, UNARY_OPERATORS
from common.syntax import Block, Expression, Let, Literal, Name, New, Print, Rec
from common.traversal import walk
from common.values import show
from terzetto.differential.cases import profiles, restrictions
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import Profile
from terzetto.differential.outside.interpreter import Answer, CannotTest, Interpreter
from terzetto.grading.handins.handin import HandIn
from terzetto.grading.ocaml.choices import objection
from terzetto.grading.ocaml.dialect import NODES, UNARY, Dialect, Foreign
from terzetto.grading.ocaml.discovery.evaluator import Result
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.terms import Term, Tree
from terzetto.grading.ocaml.student import Student

# The name that a profile has for the construct of each role.
_NAMES = {
    **dict.fromkeys(("bool", "true"), "Ebool"),
    **{role: operator.ocaml for role, operator in BINARY_OPERATORS.items()},
    **{role: UNARY_OPERATORS[symbol].ocaml for role, symbol in UNARY.items()},
    **{role: kind.form.ocaml or kind.__name__ for role, kind in NODES.items()},
}
_CONSTRUCTS = {name: [role for role in _NAMES if _NAMES[role] == name] for name in _NAMES.values()}
_FOR_PROGRAMS = ("name", "+", "*", "content", "new", "assign")


class Question(NamedTuple):
    """An expression with no free name, and where its value goes: a variable, or a printed line."""

    expression: Expression
    variable: str | None = None
    line: Print | None = None


@dataclass(frozen=True)
class OcamlInterpreter(Interpreter):
    """With `commands` it runs whole programs, and otherwise only the expressions in them."""

    path: str
    student: Student = field(compare=False)
    dialect: Dialect = field(compare=False)
    commands: bool
    semantics: int = 0  # which of a While language's runners

    batch = 25

    @classmethod
    def probed(cls, path: str, timeout: float, within: Path | None = None) -> OcamlInterpreter:
        try:
            student = Student.of(HandIn.at(path), None, within, "static", timeout)
        except CannotTest as error:
            raise CannotTest(f"{path}: {error}") from None
        return cls(path, student, student.dialect, runs_programs(student), timeout=timeout)

    @override
    def __reduce__(self) -> tuple[Any, ...]:
        """A worker loads it for itself, once."""
        return _in_a_worker, (
            self.path,
            os.path.abspath(self.path),
            self.timeout,
            self.student.folder.scratch.path,
        )

    @property
    @override
    def told_the_scoping(self) -> bool:
        return False

    @property
    @override
    def options(self) -> dict[str, object]:
        return {"against_ocaml": self.path}

    @property
    @override
    def notes(self) -> list[str]:
        student, evaluator = self.student, self.student.evaluator
        kind = "imperative" if self.commands else "functional"
        notes = [*student.notes, f"{self.path} is {kind}, and is run as `{evaluator.call('e')}`"]
        if self.commands and (runner := student.runner):
            call = runner.run.call(terms.written(runner.run.takes), ours=False)
            notes.append(f"its programs are run as `{call}`")
        absent = {"Proc": "procedures", "Call": "procedures", profiles.GROUPS: profiles.GROUPS}
        lacking = self.profile(None).without - self._whole.without
        names = [
            absent.get(name, f"`{name}`")
            for name in sorted(lacking)
            if name in (*_CONSTRUCTS, *absent)
        ]
        if names:
            notes.append(f"it has no {', no '.join(dict.fromkeys(names))}; the rest is tested")
        if student.unrecognised:
            notes.append(f"not recognised, and not tested: {', '.join(student.unrecognised)}")
        return notes + [f"allowed: {note}" for note in student.choices.notes]

    @property
    def _whole(self) -> Profile:
        if not self.commands:
            return profiles.EXPRESSIONS
        return profiles.WHILE if self.student.whiles else profiles.COURSE

    @override
    def profile(self, name: str | None) -> Profile:
        if name not in (None, "course", self._whole.name):
            raise CannotTest(
                f"this OCaml interpreter is tested with the {self._whole.name} profile"
            )
        forms, holes, choices = self.dialect.forms, self.dialect.holes, self.student.choices
        lacks = {name: forms.keys().isdisjoint(roles) for name, roles in _CONSTRUCTS.items()}
        if self.commands and self.student.whiles:
            lacks |= {"Newloc": False, "Val": False, "Skip": "skip" not in forms}
        elif self.commands and (runner := self.student.runner):
            groups = all("rs" in holes(role) for role in ("block", "proc") if "ds" in holes(role))
            lacks[profiles.GROUPS] = not (groups and runner.has_groups)
        else:
            lacks["Newloc"] = False  # a `var` only shows a value
            # In a While language a name is a variable, and often one that starts at 0.
            lacks["Den"] |= forms.keys().isdisjoint(("let", "fun"))
            lacks[restrictions.MIXED_TYPES] = self.student.evaluator.guards is not None
            lacks[restrictions.PARAMETER_LISTS] = "xs" not in holes("fun")
            lacks[restrictions.ANONYMOUS_CALLS] = choices.named_calls or "f" in holes("apply")
        lacks[profiles.BOOLEAN_EQ] = choices.integer_equality
        return self._whole.less(name for name in lacks if lacks[name])

    @override
    def usual_seconds(self, scoping: str) -> float:
        """A program's time is the processor's, and starts once all is loaded."""
        return 0

    @override
    def cannot_take(self, case: Case) -> str | None:
        choices = self.student.choices
        try:
            if self.commands:
                self.phrase(case, ours=True)
                return objection(choices, case, typed=False)
            asked = [question.expression for question in questions(case.block)]
            for expression in asked:
                self.dialect.write(expression)
        except Foreign as absent:
            return f"the interpreter has no {absent}"
        alone = [Case.showing(each) for each in asked] if len(asked) > 1 else []
        return next(
            filter(None, (objection(choices, each, typed=True) for each in (case, *alone))), None
        )

    @override
    def answers(self, cases: Sequence[Case], scoping: str) -> list[Answer]:
        return [self._run(case) if self.commands else self._evaluate(case) for case in cases]

    def phrase(self, case: Case, *, ours: bool) -> str:
        runner, shown = self.student.runner, final_variables(case.block)
        if runner is not None:
            return runner.phrase(
                self.dialect, self.dialect.write_parts(case.block), shown, ours=ours
            )
        semantics = self.student.whiles[self.semantics]
        return semantics.phrase(semantics.commands(case.block), shown, ours=ours)

    def term(self, case: Case) -> Tree:
        """For a While language, the list of the commands that are run one after another."""
        if self.student.runner is not None:
            return self.student.runner.term(self.dialect.write_parts(case.block))
        return terms.listed(*self.student.whiles[self.semantics].commands(case.block))

    def _run(self, case: Case) -> Answer:
        result = self.student.evaluator.run(self.phrase(case, ours=True), self.timeout)
        if not isinstance(result.value, Term):
            return self._failure(result)
        variables = {}
        for name, value in zip(final_variables(case.block), result.value.parts, strict=False):
            if (plain := self.student.evaluator.plain(value)) is None:
                return Answer("error", detail=f"`{name}` ends with {terms.written(value)[:200]}")
            variables[name] = plain
        return Answer("ok", variables=variables)

    def _evaluate(self, case: Case) -> Answer:
        evaluator, variables = self.student.evaluator, {}
        lines: dict[Print, list[str]] = {}
        for expression, variable, line in questions(case.block):
            result = evaluator(self.dialect.write(expression), self.timeout)
            if (plain := evaluator.plain(result.value)) is None:
                if line is not None:
                    lines.pop(line, None)
                return replace(self._failure(result), output=_output(lines))
            if variable is not None:
                variables[variable] = plain
            elif line is not None:
                lines.setdefault(line, []).append(show(plain))
        shown = {name: variables[name] for name in final_variables(case.block)}
        return Answer("ok", _output(lines), shown)

    def _failure(self, result: Result) -> Answer:
        if result.status == "hang":
            return self.no_answer_in_time()
        return Answer("crash" if result.status == "crash" else "error", detail=result.text)


def runs_programs(student: Student) -> bool:
    enough = all(role in student.dialect.forms for role in _FOR_PROGRAMS)
    return bool(student.whiles) or (student.runner is not None and enough)


@lru_cache(maxsize=1)
def _loaded(path: str, scratch: Path, process: int) -> OcamlInterpreter:
    """Within the campaign's own folder if it is on this machine, to be removed with that."""
    return OcamlInterpreter.probed(path, 1, scratch if scratch.is_dir() else None)


def _in_a_worker(path: str, whole: str, timeout: float, scratch: Path) -> OcamlInterpreter:
    found = whole if os.path.exists(whole) else path
    return replace(_loaded(found, scratch, os.getpid()), path=path, timeout=timeout)


def _output(lines: dict[Print, list[str]]) -> str:
    def items(line: Print) -> list[str]:
        values = iter(lines[line])
        return [item if isinstance(item, str) else next(values) for item in line.items]

    return "".join(" ".join(items(line)) + "\n" for line in lines)


def questions(program: Block) -> list[Question]:
    """What a program of constants, functions, `var` and `print` asks of an evaluator."""
    asked: list[Question] = []
    constants: list[tuple[str, Expression]] = []
    variables: set[str] = set()
    unseen = False

    def closed(expression: Expression) -> Expression:
        for name, bound in reversed(constants):
            expression = Let(name, bound, expression)
        if variables.intersection(node.name for node in walk(expression) if type(node) is Name):
            raise Foreign("variables")
        return expression

    for section in program.sections:
        for each in section.declarations:
            if unseen := type(each.bound) is not New:
                constants.append((each.name, each.bound))
            else:
                asked.append(Question(closed(each.bound.initial), variable=each.name))
                variables.add(each.name)
        for each in section.recursive:
            if len(section.recursive) > 1 or type(each.bound) is not syntax.Fun:
                raise Foreign("recursive declarations")
            constants.append((each.name, Rec(each.name, each.bound)))
        for command in section.commands:
            if type(command) is not Print or all(isinstance(item, str) for item in command.items):
                raise Foreign("commands")
            items = [item for item in command.items if not isinstance(item, str)]
            asked += [Question(closed(item), line=command) for item in items]
            unseen = False
    return [*asked, Question(closed(Literal(0)))] if unseen else asked


def final_variables(program: Block) -> list[str]:
    """Only `new`, and a name that stands for a location, denote one."""
    is_variable: dict[str, bool] = {}
    for section in program.sections:
        for declaration in (*section.declarations, *section.recursive):
            bound = declaration.bound
            aliases = type(bound) is Name and is_variable.get(bound.name, False)
            is_variable[declaration.name] = aliases or type(bound) is New
    return [name for name in is_variable if is_variable[name]]
