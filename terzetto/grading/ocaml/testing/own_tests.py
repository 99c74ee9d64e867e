"""The terms of a student's own tests, as OCaml built them: helper functions need no reading."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from common.syntax import Literal, Node, Section
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.trees import mapped
from terzetto.grading.ocaml.choices import Overload, overload_in
from terzetto.grading.ocaml.dialect import Foreign
from terzetto.grading.ocaml.discovery.roles import templates
from terzetto.grading.ocaml.discovery.shapes import Shapes
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.loading import Watched
from terzetto.grading.ocaml.session.signatures import PRODUCT, STRING, Type
from terzetto.grading.ocaml.session.terms import Term, Tree, listed, written
from terzetto.grading.ocaml.student import Student
from terzetto.grading.ocaml.testing.core import Core
from terzetto.grading.ocaml.testing.subject import PROGRAM, Subject
from terzetto.grading.wording import ACCOUNTS

_MOST_TESTS = 400
_DEEPEST = 150


class Test(NamedTuple):
    """An expression, or a `PROGRAM` of declarations, recursive declarations and commands."""

    term: Tree
    closed: bool = True


def own_tests(subject: Subject) -> list[Test]:
    return _Collector(subject).tests()


def overloads_meant(student: Student, tests: list[Test]) -> frozenset[Overload]:
    """Those on which a test gets a value. One that mixes types is likely about the error."""
    found = set()
    for term, _ in filter(_is_readable, tests[:_MOST_TESTS]):
        with suppress(Foreign):
            node = student.dialect.read(term)
            overload = overload_in(student.choices, Case.showing(_with_plain_names(node)))
            if overload and student.evaluator.gives(term) is not None:
                found.add(overload)
    return frozenset(found)


def _is_readable(test: Test) -> bool:
    deep = max(len(path) for path, _ in terms.subtrees(test.term)) > _DEEPEST
    return not deep and terms.is_whole(test.term)


def sort_out(subject: Subject, core: Core, tests: list[Test]) -> tuple[dict[str, int], list[Tree]]:
    """Compare the tests within the core. How many came to what, and those fit for the laws."""
    accounts: Counter[str] = Counter()
    lawful: list[Tree] = []
    for number, (term, closed) in enumerate(tests):
        if number >= _MOST_TESTS or not _is_readable(tests[number]):
            accounts["unread"] += 1
        elif not closed:
            accounts["environment"] += 1
        elif subject.extension(term):
            succeeds = subject.result(term).status == "ok" and not subject.is_nothing(term)
            accounts["extension" if succeeds else "refused"] += 1
            lawful += [term] if succeeds else []
        else:
            accounts["unfair" if _replay(term, subject.student, core) else "compared"] += 1
    return {name: accounts[name] for name in ACCOUNTS if accounts[name]}, lawful


def _replay(term: Tree, student: Student, core: Core) -> str | None:
    parts = terms.matched(PROGRAM, term)
    try:
        read = student.dialect.read(term) if parts is None else student.dialect.read_parts(parts)
        renamed = _with_plain_names(read)
        case = Case.showing(renamed) if parts is None else Case.of(renamed)
    except Foreign as error:
        return str(error)
    return core.replay(case, commands=parts is not None)


def _with_plain_names(tree: Any) -> Any:
    """A student's names may be any text, and those of a case are `.imp` names."""
    names: dict[str, str] = {}

    def renamed(part: Any) -> Any:
        if isinstance(part, (Node, Section)):
            operator = {"operator": part.operator} if hasattr(part, "operator") else {}
            made = mapped(part, renamed)
            return replace(made, **operator) if operator else made
        return names.setdefault(part, f"v{len(names)}") if isinstance(part, str) else part

    return renamed(tree)


class _Collector:
    def __init__(self, subject: Subject) -> None:
        self.subject, student = subject, subject.student
        self.evaluator, self.dialect, self.runner = (
            student.evaluator,
            student.dialect,
            student.runner,
        )
        self.session, self.types = self.evaluator.session, self.evaluator.session.types
        self.makers: dict[Tree, Tree] = {}  # for a value, a term of the tests that gives it
        self.declarations: Tree = listed()  # the latest, under which a lone command runs

    def tests(self) -> list[Test]:
        """What was evaluated; then what was only built, unless it is a part of another test."""
        found = dict.fromkeys(self._evaluated())
        built = [
            test
            for value in self.session.values
            if value.tree is not None
            for test in self._within(value.tree, value.type)
        ]
        parts = {part for test in found for _, part in terms.subtrees(test.term)}
        parts |= {part for test in built for path, part in terms.subtrees(test.term) if path}
        found |= dict.fromkeys(test for test in built if test.term not in parts)
        return list(found)

    def _within(self, tree: Tree, type: Type) -> Iterator[Test]:
        """A value may be a list or a table of tests."""
        if (test := self._test(tree, type)) is not None:
            yield test
        elif isinstance(tree, Term) and tree.head in (terms.LIST, terms.TUPLE, terms.ARRAY):
            for path, part, its in self.types.typed(tree, type):
                yield from self._within(part, its) if len(path) == 1 else ()

    def _test(self, tree: Tree, type: Type) -> Test | None:
        type, expression = self.types.expanded(type), self.evaluator.expression
        if type == expression:
            return Test(tree)
        if self.runner is None or type.name[0] == "'" or tree == listed():
            return None
        command, parts = self.runner.command, {"ds": self.declarations, "rs": listed()}
        if self.types.same(type, Type("list", (Type(PRODUCT, (STRING, expression)),))):
            self.declarations = tree
            return Test(terms.filled(PROGRAM, {**parts, "ds": tree, "cs": listed()}))
        if type == command or self.types.same(type, Type("list", (command,))):
            parts["cs"] = listed(tree) if type == command else tree
            return Test(terms.filled(PROGRAM, parts))
        blocks = templates(Shapes(self.types, expression, command).of_value(type), "block")
        for template, _ in blocks if type.name == PRODUCT else ():
            if (given := terms.matched(template, tree)) is not None:
                return Test(terms.filled(PROGRAM, parts | given))
        return None

    def _evaluated(self) -> Iterator[Test]:
        ours = self.evaluator.watched
        later = self.session.watched[max(0, ours.number - 20) :]
        for call, watched in self.session.calls([each for each in later if self._runs_terms(each)]):
            tree = self.session.argument(call, watched, watched.place)
            test = Test(Term("...")) if tree is None else self._test(tree, watched.syntax)
            if test is not None and test.term is tree and terms.is_whole(tree):
                test = self._closed(tree, call, watched)
            yield from [test] if test is not None else []

    def _runs_terms(self, watched: Watched) -> bool:
        """The evaluator, what runs commands, and helpers that take what they take."""
        ours, theirs = self.evaluator.state_types, list(watched.function.parameters)
        del theirs[watched.place]
        alike = len(ours) == len(theirs) and all(map(self.types.same, ours, theirs))
        earlier = watched.number < self.evaluator.watched.number
        return alike and (self.runner is not None or not earlier)

    def _closed(self, term: Tree, call: int, watched: Watched) -> Test:
        """With a `let` for each name that the test had from its environment."""
        places = range(len(watched.function.parameters))
        state = [f"Terzetto.argument {call} {place}" for place in places if place != watched.place]

        def there(term: Tree) -> Tree | None:
            return self.evaluator.run(self.evaluator.call(written(term), state, ours=True)).value

        closed, wanted = term, self.evaluator(term).value
        if self.subject.free_names(term) and (wanted := there(term)) != self.evaluator(term).value:
            for name in sorted(self.subject.free_names(term)):
                value = there(self.dialect.name(name))
                maker = None if value is None else self._maker(value)
                if maker is not None and "let" in self.dialect.forms:
                    closed = self.dialect.make("let", x=name, a=maker, b=closed)
            got = self.evaluator(closed).value
            if wanted is not None and (
                got is None or not self.subject.alike(got, wanted, code=False)
            ):
                return Test(term, closed=False)
        if wanted is not None:
            self.makers.setdefault(wanted, closed)
        return Test(closed)

    def _maker(self, value: Tree) -> Tree | None:
        """A term that gives this value: a literal, an earlier test, or a closure's own code."""
        if (plain := self.evaluator.plain(value)) is not None:
            return self.dialect.write(Literal(plain))
        return self.makers.get(value) or self.subject.code_of(value)
