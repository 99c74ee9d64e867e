"""A submission, loaded and understood."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading.handins.handin import HandIn
from terzetto.grading.ocaml.choices import Choices
from terzetto.grading.ocaml.dialect import Dialect, Foreign
from terzetto.grading.ocaml.discovery import rivals, while_language
from terzetto.grading.ocaml.discovery.commands import Runner, commands_of
from terzetto.grading.ocaml.discovery.evaluator import Evaluator
from terzetto.grading.ocaml.discovery.files import Elsewhere, chosen, with_its_tests
from terzetto.grading.ocaml.discovery.mapping import Mapping
from terzetto.grading.ocaml.discovery.roles import Roles, expression
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.definitions import Definitions
from terzetto.grading.ocaml.session.folder import Folder
from terzetto.grading.ocaml.session.loading import Session, compile_error
from terzetto.grading.ocaml.session.signatures import Type
from terzetto.grading.ocaml.session.terms import Term, Tree
from terzetto.grading.ocaml.session.toplevel import require_ocaml

_FINDS_TWO_IF_DYNAMIC = "let x = 1 in let f = fun (y) -> x in let x = 2 in f(0)"


@dataclass
class Student:
    """Its commands are run by the `runner`, or for a While language by each of the `whiles`.

    `notes` say what a reader should know, in order.
    """

    evaluator: Evaluator
    mapping: Mapping
    dialect: Dialect
    command: Type | None
    runner: Runner | None
    whiles: list[while_language.WhileRunner]
    choices: Choices
    notes: list[str]
    elsewhere: list[Elsewhere] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        handed_in: HandIn,
        mapping: Mapping | None,
        within: Path | None,
        scoping: str,
        seconds: float,
    ) -> Student:
        """Raises CannotTest with the reason. Its `ocaml` runs until it is closed or collected."""
        require_ocaml()
        folder = Folder(handed_in, within)
        try:
            mapping = mapping or Mapping.beside(folder)
            evaluator, elsewhere = chosen(folder, mapping, seconds)
            evaluator = with_its_tests(evaluator, mapping)
            if mapping.evaluator is None:
                if rivals.is_a_stub(evaluator, Definitions(evaluator.session)):
                    name = evaluator.watched.name
                    raise CannotTest(
                        f"its only evaluator, `{name}`, is a stub that computes nothing"
                    )
                evaluator = rivals.preferred(evaluator, scoping)
            if mapping.state is None:
                evaluator.tell_the_scoping(scoping)
            _check(mapping, evaluator)
            student = cls._around(evaluator, mapping)
        except BaseException:
            folder.close()
            raise
        notes = [*_loading_notes(evaluator.session, elsewhere, mapping), *student.notes]
        return replace(student, notes=notes, elsewhere=elsewhere)

    @classmethod
    def _around(cls, evaluator: Evaluator, mapping: Mapping) -> Student:
        command = while_language.command_type(evaluator)
        evaluator.guards = command and while_language.guards_of(evaluator, command)
        roles = Roles(evaluator, mapping.dialect, _built_terms(evaluator))
        dialect, runner = commands_of(evaluator, roles.discover(), mapping.dialect)
        whiles = []
        if runner is not None:
            command = runner.command
        elif command is not None and "new" not in dialect.forms:
            whole = while_language.while_commands(evaluator, command, dialect, mapping.dialect)
            whiles = while_language.runners(evaluator, command, whole)
            dialect = whole if whiles else dialect
        choices = Choices.of(evaluator, dialect)
        return cls(evaluator, mapping, dialect, command, runner, whiles, choices, roles.notes)

    def others(self) -> Iterator[tuple[str, Student | str]]:
        """The submission's other evaluators, each ready to be judged or with why it is not."""
        if self.mapping.evaluator is not None:
            return
        for name, evaluator, why in rivals.rivals(self.evaluator):
            if evaluator is None:
                yield name, why
            else:
                student = self._around(evaluator, Mapping(dialect=self.dialect))
                yield name, replace(student, runner=None, whiles=[], command=None)
        for home, evaluator, why in self.elsewhere:
            yield f"{evaluator.watched.name} in {home}", why or self._around(evaluator, Mapping())

    def close(self) -> None:
        self.folder.close()

    @property
    def folder(self) -> Folder:
        return self.evaluator.session.folder

    @property
    def name(self) -> str:
        return self.evaluator.watched.function.name

    @property
    def language(self) -> str:
        if self.runner is not None or "new" in self.dialect.forms:
            return "imperative"
        if self.command is None:
            return "functional"
        return "imperative" if "fun" in self.dialect.forms else "while"

    @property
    def scoping_shown(self) -> str | None:
        with suppress(Foreign):
            answer = self.evaluator.gives(self.dialect.write(expression(_FINDS_TWO_IF_DYNAMIC)))
            return {1: "static", 2: "dynamic"}.get(answer or 0)
        return None

    @property
    def doubtful(self) -> list[str]:
        """The constructors that are named for arithmetic, but refuse two integers."""
        operands = {hole: self.dialect.make("int", n=n) for hole, n in (("a", 7), ("b", 3))}
        forms = (form for role in "+-" for form in self.dialect.forms.get(role, ()))
        return [
            form.head
            for form in forms
            if isinstance(form, Term)
            and all(map(terms.is_hole, form.parts))
            and self.evaluator(terms.filled(form, operands)).status == "error"
        ]

    @property
    def syntax_types(self) -> list[Type]:
        guards = [self.evaluator.guards.expression] if self.evaluator.guards else []
        return [self.evaluator.expression, *guards, *([self.command] if self.command else [])]

    @property
    def recognised(self) -> dict[str, list[str]]:
        return {role: [*map(terms.written, forms)] for role, forms in self.dialect.forms.items()}

    @property
    def unrecognised(self) -> list[str]:
        known = {
            form.head
            for forms in self.dialect.forms.values()
            for form in forms
            if isinstance(form, Term)
        }
        constructors = map(self.evaluator.session.types.constructors, self.syntax_types)
        return [name for some in constructors for name in some if name not in known]


def _check(mapping: Mapping, evaluator: Evaluator) -> None:
    """That each of the teacher's templates is a term of the student's types."""
    for role, forms in mapping.dialect.forms.items():
        for form in forms:
            holes = " ".join(dict.fromkeys(terms.holes(form)))
            reply = evaluator.session.toplevel.enter(
                f"let _ = fun () {holes} -> {terms.written(form)}"
            )
            if reply.status != "ok":
                said = (compile_error(reply.text) or "").partition("Error: ")[2]
                raise CannotTest(f"{mapping.path}: `{role}` does not fit this submission: {said}")


def _built_terms(evaluator: Evaluator) -> list[Tree]:
    """Expressions in the student's tests, and their parts."""
    session = evaluator.session
    found: dict[Tree, None] = {}
    given = (
        session.argument(call, each, each.place)
        for call, each in session.calls([evaluator.watched])
    )
    named = [(value.tree, value.type) for value in session.values]
    for tree, type in (*named, *((each, evaluator.expression) for each in given)):
        if tree is not None and terms.is_whole(tree):
            for _, part, its in session.types.typed(tree, type):
                if its == evaluator.expression:
                    found[part] = None
    return list(found)


def _loading_notes(session: Session, others: list[Elsewhere], mapping: Mapping) -> Iterator[str]:
    if failures := session.failures:
        count = "a phrase does" if len(failures) == 1 else f"{len(failures)} phrases do"
        yield f"{count} not compile, and the rest is tested: {failures[0].message}"
    yield from (*session.remarks, *session.folder.notes[:3])
    yield from [*session.folder.unreadable.values()][:3]
    stopped = [*session.hangs, *(f"{name}, line {line}" for name, line in sorted(session.fatal))]
    if stopped:
        yield f"left out, as they do not end or they stop `ocaml`: {'; '.join(stopped[:5])}"
    if left_out := [each.home for each in others if each.why]:
        yield f"not tested: the other interpreters, in {', '.join(left_out)}"
    if mapping.path:
        yield f"the mapping {mapping.path} was used"
