"""Terms for each constructor of the extension, made from its type, to find one with no case."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, product

from terzetto.grading.ocaml.dialect import Foreign
from terzetto.grading.ocaml.discovery.evaluator import Result
from terzetto.grading.ocaml.discovery.roles import expression
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.definitions import Definitions
from terzetto.grading.ocaml.session.signatures import PRODUCT, Type
from terzetto.grading.ocaml.session.terms import Term, Tree, listed, written
from terzetto.grading.ocaml.testing.subject import PROGRAM, Subject
from terzetto.grading.report import KINDS, Finding

_TERMS_OF_A_CONSTRUCTOR = 12
_DEEPEST = 3
_PLAIN: dict[str, Tree] = {"int": 1, "string": "x", "bool": terms.TRUE, "float": Term("1.")}
_PLAIN |= {"char": Term("'x'"), "unit": Term(terms.TUPLE)}


def missing_cases(subject: Subject, names: Sequence[str], tests: Sequence[Tree]) -> list[Finding]:
    """A constructor has no case if one match fails on all its terms, and nothing there mentions it.

    The second half spares one that is meant only inside another, or that wants other operands.
    A refusal in the student's own words may be meant, and leaves the constructor untested.
    """
    student, definitions = subject.student, Definitions(subject.evaluator.session)
    evaluators = filter(None, (subject.evaluator, subject.evaluator.guards))
    entries_named = [each.watched.name for each in evaluators]
    entries_named += [each.watched.name for each in student.whiles]
    entries_named += [student.runner.run.watched.name] if student.runner else []
    reached = definitions.reached(entries_named)
    used = {each.head for test in tests for each in subject.extension(test).values()}
    maker, found = _Maker(subject, tests), []
    for type in student.syntax_types:
        for name, fields in subject.types.constructors(type).items():
            if name not in names or name in reached or name in used:
                continue
            made = islice(maker.filled(fields, 0), _TERMS_OF_A_CONSTRUCTOR)
            with suppress(Foreign):
                tried = [(t := Term(name, parts), _run(subject, t, type, True)) for parts in made]
                results: set[Result] = {subject.evaluator.run(phrase) for _, phrase in tried}
                result = results.pop() if len(results) == 1 else Result("ok", "")
                if result.status == "error" and "Match_failure" in result.text:
                    found.append(_finding(subject, tried[0][0], type, result))
    return found


def _finding(subject: Subject, term: Term, type: Type, result: Result) -> Finding:
    return Finding(
        "no-case",
        written(term),
        "a value, or an error of the language",
        result.text,
        f"{_run(subject, term, type, False)};;",
        constructor=term.head,
        heading=f"`{term.head}` {KINDS['no-case']}",
        features=(term.head,),
    )


def _run(subject: Subject, term: Tree, type: Type, ours: bool) -> str:
    student = subject.student
    if type != student.command:
        return subject.evaluator.call(written(term), ours=ours)
    if student.whiles:
        return student.whiles[0].phrase([term], [], ours=ours)
    if student.runner is None:
        raise Foreign("way to run a command")
    parts = {"ds": listed(), "rs": listed(), "cs": listed(term)}
    return subject.phrase(terms.filled(PROGRAM, parts), ours=ours)


class _Maker:
    def __init__(self, subject: Subject, tests: Sequence[Tree]) -> None:
        self.types, self.expression = subject.types, subject.expression
        own = [each for each in tests if terms.matched(PROGRAM, each) is None]
        self.operands = sorted(own, key=terms.size)[:1]
        for text in ("1", "true", "fun (x) -> x"):
            with suppress(Foreign):
                self.operands.append(subject.dialect.write(expression(text)))
        guards = subject.evaluator.guards
        self.operands = [
            each for each in self.operands if not (guards and guards.takes(written(each)))
        ]

    def filled(self, fields: Sequence[Type], depth: int) -> Iterator[tuple[Tree, ...]]:
        return product(*(list(islice(self._values(each, depth), 4)) for each in fields))

    def _values(self, type: Type, depth: int) -> Iterator[Tree]:
        type = self.types.expanded(type)
        if type == self.expression:
            yield from self.operands
        elif type.name in _PLAIN:
            yield _PLAIN[type.name]
        elif type.name == "list":
            yield from map(listed, islice(self._values(type.arguments[0], depth + 1), 2))
            yield listed()
        elif type.name == PRODUCT:
            yield from (Term(terms.TUPLE, parts) for parts in self.filled(type.arguments, depth))
        else:
            constructors = self.types.constructors(type)
            for name in sorted(constructors, key=lambda each: len(constructors[each])):
                if depth < _DEEPEST or not constructors[name]:
                    made = self.filled(constructors[name], depth + 1)
                    yield from (terms.constructed(name, *parts) for parts in islice(made, 1))
