"""A submission, loaded and understood: which of its files is the interpreter, and its language."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from terzetto.differential.outside.interpreter import CannotTest
from terzetto.differential.outside.ocaml.choices import Choices
from terzetto.differential.outside.ocaml.dialect import Dialect
from terzetto.differential.outside.ocaml.discovery.commands import Runner, commands_of
from terzetto.differential.outside.ocaml.discovery.evaluator import Evaluator, evaluators
from terzetto.differential.outside.ocaml.discovery.mapping import Mapping
from terzetto.differential.outside.ocaml.discovery.roles import Roles
from terzetto.differential.outside.ocaml.session import terms
from terzetto.differential.outside.ocaml.session.folder import Folder
from terzetto.differential.outside.ocaml.session.loading import Failure, Session, compile_error
from terzetto.differential.outside.ocaml.session.terms import Term, Tree
from terzetto.differential.outside.ocaml.session.toplevel import require_ocaml

_MOST_TRIED = 12
_EVALUATOR = re.compile(r"\b(?:let|rec|and)\s+((?:i?eval|sem|interp|valuta)\w*)")
_CONSTRUCTOR = re.compile(r"[=|]\s*([A-Z]\w*)\s+of\b")


@dataclass
class Student:
    """`file` is the one that was loaded first. `notes` say what a reader should know, in order."""

    folder: Folder
    file: str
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
            evaluator, others = _chosen(folder, mapping)
            evaluator = _with_its_tests(evaluator, mapping)
            _check(mapping, evaluator)
            roles = Roles(evaluator, mapping.dialect, _built_terms(evaluator))
            dialect, runner = commands_of(evaluator, roles.discover(), mapping.dialect)
            choices = Choices.of(evaluator, dialect)
        except BaseException:
            folder.close()
            raise
        notes = [*_loading_notes(evaluator.session, others, mapping), *roles.notes]
        return cls(folder, evaluator.session.root, evaluator, dialect, runner, choices, notes)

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


def _chosen(folder: Folder, mapping: Mapping) -> tuple[Evaluator, list[str]]:
    """The interpreter with the largest language, and the files that hold others."""
    found: list[Evaluator] = []
    broken: list[tuple[int, str]] = []
    complaints: list[str] = []
    for names in _starts(folder, mapping):
        session = Session.of(folder, names)
        evaluator = _evaluator(session, mapping)
        failure = _breaking(session, evaluator)
        complaints += [each.message for each in session.failures]
        if failure is not None:
            broken.append((_spelt_out(folder, folder.needs(names[0])), failure.message))
        elif evaluator is not None:
            found.append(evaluator)
            continue
        session.toplevel.close()
    found.sort(key=_standing, reverse=True)
    for other in found[1:]:
        other.session.toplevel.close()
    # The skeleton that the teacher gave out must not pass for the work that does not compile.
    if broken and (not found or max(broken)[0] > _spelt_out(folder, found[0].session.loaded)):
        raise CannotTest(f"it does not compile: {max(broken)[1]}")
    if not found and complaints:
        raise CannotTest(f"it does not compile: {complaints[0]}")
    if not found:
        named = f"`{mapping.evaluator}`" if mapping.evaluator else "function"
        raise CannotTest(
            f"no {named} was found that takes an integer literal and gives its value; "
            "a mapping file can name the evaluator and its empty environment"
        )
    return found[0], [each.session.root for each in found[1:]]


def _starts(folder: Folder, mapping: Mapping) -> Iterator[list[str]]:
    """What to load, for each program that the folder seems to hold."""
    if mapping.files:
        names = [folder.used(name, folder.main or "") for name in mapping.files]
        if None in names:
            raise CannotTest(f"{mapping.path}: there is no file {mapping.files[names.index(None)]}")
        yield [name for name in names if name]
    elif folder.main:
        yield [folder.main]
    else:
        needs = {name: folder.needs(name) for name in folder.programs}
        code = {name: " ".join(map(folder.code, needed)) for name, needed in needs.items()}
        recursive = [name for name in needs if re.search(r"\brec\b", code[name])]
        recursive.sort(key=lambda name: (len(_CONSTRUCTOR.findall(code[name])), len(needs[name])))
        covered: set[str] = set()
        for name in recursive[::-1]:
            holders = {each for each in needs[name] if re.search(r"\brec\b", folder.code(each))}
            if not covered.issuperset(holders) and len(covered) < 3 * _MOST_TRIED:
                covered.update(needs[name])
                yield [name]


def _evaluator(session: Session, mapping: Mapping) -> Evaluator | None:
    literal = next(iter(mapping.dialect.forms.get("int", ())), None)
    return next(evaluators(session, mapping.evaluator, mapping.state, literal), None)


def _breaking(session: Session, evaluator: Evaluator | None) -> Failure | None:
    """The first error, if the evaluator is among what does not compile."""
    for failure in session.failures:
        defined = (
            _EVALUATOR.findall(failure.phrase) if re.search(r"\brec\b", failure.phrase) else []
        )
        if evaluator is not None:
            watched = evaluator.watched
            name = watched.function.name.rpartition(".")[2]
            lesser = not _EVALUATOR.fullmatch(f"let {name}")
            defined = [
                each
                for each in defined
                if lesser or (each == name and failure.after > watched.number)
            ]
        if defined:
            return session.failures[0]
    return None


def _spelt_out(folder: Folder, names: list[str]) -> int:
    """How many constructors its text declares, whether or not that compiles."""
    return len({each for name in names for each in _CONSTRUCTOR.findall(folder.code(name))})


def _standing(evaluator: Evaluator) -> tuple[bool, int, int, int]:
    session = evaluator.session
    constructors = session.types.constructors(evaluator.expression)
    binds = any(re.match(r"(?i)let|rec", name) for name in constructors)
    length = sum(len(session.folder.code(name)) for name in session.loaded)
    named_so = any(re.search("(?i)interp|main", Path(name).name) for name in session.loaded)
    return binds, len(constructors) * (5 if named_so else 4), -len(session.failures[:1]), length


def _with_its_tests(evaluator: Evaluator, mapping: Mapping) -> Evaluator:
    """Load the files that only use the interpreter, as the student would after it."""
    session = evaluator.session
    folder, name = session.folder, evaluator.watched.function.name.rpartition(".")[2]
    if folder.main or mapping.files:
        return evaluator
    constructors = "|".join(session.types.constructors(evaluator.expression))
    defines = re.compile(
        rf"\b(?:let|rec|and)\s+{re.escape(name)}\b|[=|]\s*(?:{constructors})\s+of\b"
    )
    others = [file for file in folder.programs if file not in session.loaded]
    rivals = {file for file in others if defines.search(folder.code(file))}
    theirs = {
        each for file in rivals for each in re.findall(r"\brec\s+(\w{4,})", folder.code(file))
    }
    theirs |= {
        each for file in rivals for each in re.findall(r"\|\s*([A-Z]\w*)", folder.code(file))
    }
    theirs -= {each for its in session.types.definitions.values() for each in its.constructors}
    theirs -= {value.name.rpartition(".")[2] for value in session.values}

    def is_a_test(file: str) -> bool:
        words = set(re.findall(r"\w+", folder.code(file)))
        of_another = name not in words and not theirs.isdisjoint(words)
        uses = not words.isdisjoint(constructors.split("|"))
        return uses and not of_another and rivals.isdisjoint(folder.needs(file))

    session.shunned = rivals
    tests = list(filter(is_a_test, others))
    extended = session.extended(tests)
    return evaluator if extended is session else _evaluator(extended, mapping) or evaluator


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
