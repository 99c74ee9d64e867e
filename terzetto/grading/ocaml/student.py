"""A submission, loaded and understood."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading.ocaml.choices import Choices
from terzetto.grading.ocaml.dialect import Dialect
from terzetto.grading.ocaml.discovery.commands import Runner, commands_of
from terzetto.grading.ocaml.discovery.evaluator import Evaluator
from terzetto.grading.ocaml.discovery.files import chosen, with_its_tests
from terzetto.grading.ocaml.discovery.mapping import Mapping
from terzetto.grading.ocaml.discovery.roles import Roles
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.folder import Folder
from terzetto.grading.ocaml.session.loading import Session, compile_error
from terzetto.grading.ocaml.session.terms import Term, Tree
from terzetto.grading.ocaml.session.toplevel import require_ocaml


@dataclass
class Student:
    """`notes` say what a reader should know, in order."""

    folder: Folder
    evaluator: Evaluator
    dialect: Dialect
    runner: Runner | None
    choices: Choices
    notes: list[str]

    @classmethod
    def of(
        cls, submission: str, mapping: Mapping | None = None, within: Path | None = None
    ) -> Student:
        """Raises CannotTest with the reason. Its `ocaml` runs until it is closed or collected."""
        require_ocaml()
        mapping = mapping or Mapping.beside(submission)
        folder = Folder(submission, within)
        try:
            evaluator, others = chosen(folder, mapping)
            evaluator = with_its_tests(evaluator, mapping)
            _check(mapping, evaluator)
            roles = Roles(evaluator, mapping.dialect, _built_terms(evaluator))
            dialect, runner = commands_of(evaluator, roles.discover(), mapping.dialect)
            choices = Choices.of(evaluator, dialect)
        except BaseException:
            folder.close()
            raise
        notes = [*_loading_notes(evaluator.session, others, mapping), *roles.notes]
        return cls(folder, evaluator, dialect, runner, choices, notes)

    def close(self) -> None:
        self.evaluator.session.toplevel.close()
        self.folder.close()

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
        types = [self.evaluator.expression, *([self.runner.command] if self.runner else [])]
        constructors = map(self.evaluator.session.types.constructors, types)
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


def _loading_notes(session: Session, others: list[str], mapping: Mapping) -> Iterator[str]:
    if failures := session.failures:
        count = "a phrase does" if len(failures) == 1 else f"{len(failures)} phrases do"
        yield f"{count} not compile, and the rest is tested: {failures[0].message}"
    yield from session.folder.unreadable[:3]
    stopped = [*session.hangs, *(f"{name}, line {line}" for name, line in sorted(session.fatal))]
    if stopped:
        yield f"left out, as they do not end or they stop `ocaml`: {'; '.join(stopped[:5])}"
    if others:
        yield f"not tested: the other interpreters, in {', '.join(others)}"
    if mapping.path:
        yield f"the mapping {mapping.path} was used"
