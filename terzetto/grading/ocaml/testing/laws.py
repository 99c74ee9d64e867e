"""Testing an extension, for which there is no reference, by rewriting the student's own tests."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from terzetto.grading.ocaml.dialect import Foreign
from terzetto.grading.ocaml.discovery.roles import expression
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.terms import Term, Tree, replaced
from terzetto.grading.ocaml.testing.rewritings import (
    CAPTURED,
    COMPUTED,
    NAMED,
    RECURSIVE,
    Rewriter,
    Rewriting,
)
from terzetto.grading.ocaml.testing.smallest import smallest
from terzetto.grading.ocaml.testing.subject import Subject
from terzetto.grading.report import Finding

_TRIES_FOR_A_CONSTRUCTOR = 12  # of each law
_MOST_REWRITINGS = 1500
_TRIES_TO_SHRINK = 60
_MOST_HANGS = 20

_MISCONCEPTIONS = {
    COMPUTED: "syntax for values: An operator uses an operand without evaluating it.",
    CAPTURED: "a closure run in the wrong environment: "
    "Its body does not see the names that were in scope where it was made.",
    RECURSIVE: "a recursive closure is no function: "
    "An operator handles plain functions, but not recursive ones.",
    NAMED: "operands must be literal: An operator matches the syntax of what it should evaluate.",
}
# Each law must first hold for the core, under plain application.
_IN_THE_CORE = {
    COMPUTED: "3 + 0",
    NAMED: "let k = 3 in k",
    CAPTURED: "let f = let k = 3 in fun (x) -> k in f(0)",
    RECURSIVE: "let f = rec g(x) -> x in f(3)",
}


class _Violation(NamedTuple):
    original: Tree
    rewriting: Rewriting
    kind: str


def _first_items(tree: Tree) -> Tree:
    if not isinstance(tree, Term):
        return tree
    parts = tree.parts[:1] if tree.head == terms.LIST else tree.parts
    return Term(tree.head, tuple(map(_first_items, parts)))


class Laws:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.tried = 0
        self.rewritten: Counter[str] = Counter()  # how many tests with each constructor
        self.notes: list[str] = []
        self._laws = [law for law in _IN_THE_CORE if self._holds_in_the_core(law)]

    def _holds_in_the_core(self, law: str) -> bool:
        evaluator, write = self.subject.evaluator, self.subject.dialect.write
        with suppress(Foreign):
            if evaluator.gives(write(expression(_IN_THE_CORE[law]))) != 3:
                if not self.subject.student.choices.dynamic:
                    self.notes.append(
                        f"this law is not tried, since it fails even on the core language: {law}"
                    )
                return False
        return True

    def findings(self, tests: Sequence[Tree]) -> list[Finding]:
        """At most one for each law and constructor. A wrong value is worth more than a refusal."""
        found: dict[tuple[str, str], _Violation] = {}
        tries: Counter[tuple[str, str]] = Counter()
        for test in sorted(tests, key=terms.size):
            before = self.tried
            for rewriting in self._rewritings(test):
                key = rewriting.law, rewriting.constructor
                settled = key in found and found[key].kind == "law-value"
                if settled or tries[key] >= _TRIES_FOR_A_CONSTRUCTOR or self._spent:
                    continue
                tries[key] += 1
                self.tried += 1
                if (kind := self._violated(test, rewriting)) and (
                    kind == "law-value" or key not in found
                ):
                    found[key] = _Violation(test, rewriting, kind)
            if self.tried > before:
                self.rewritten.update({each.head for each in self.subject.extension(test).values()})
        shrunk = (self._finding(self._shrunk(each)) for each in found.values())
        return sorted(
            shrunk, key=lambda each: (self._laws.index(str(each.law)), each.kind != "law-value")
        )

    @property
    def _spent(self) -> bool:
        return self.tried >= _MOST_REWRITINGS or self.subject.hangs >= _MOST_HANGS

    def _rewritings(self, test: Tree) -> Iterator[Rewriting]:
        made = Rewriter(self.subject, test).rewritings(self.subject.extension(test))
        return (each for each in made if each.law in self._laws)

    def _violated(self, test: Tree, rewriting: Rewriting) -> str | None:
        subject = self.subject
        before = subject.result(test).value
        if before is None or subject.is_nothing(test):
            return None

        def keeps(term: Tree) -> bool:
            after = subject.result(term).value
            return after is not None and subject.alike(
                before, after, code=not rewriting.of_a_function
            )

        def has_a_value(term: Tree) -> bool:
            return subject.result(term).status == "ok" and not subject.is_nothing(term)

        if keeps(rewriting.term) or not all(map(keeps, rewriting.controls)):
            return None
        if rewriting.changed and not any(
            has_a_value(each) and not keeps(each) for each in rewriting.changed
        ):
            return None
        return "law-value" if has_a_value(rewriting.term) else "law-refused"

    def _shrunk(self, found: _Violation) -> _Violation:
        law, constructor = found.rewriting[:2]
        tried: set[Tree] = set()

        def smaller_violations(found: _Violation) -> Iterator[_Violation]:
            for term in () if self._spent else self._smaller(found.original):
                heads = (each.head for each in self.subject.extension(term).values())
                if term in tried or constructor not in heads or len(tried) >= _TRIES_TO_SHRINK:
                    continue
                tried.add(term)
                alike = (each for each in self._rewritings(term) if each[:2] == (law, constructor))
                for rewriting in islice(alike, 4):
                    smaller = terms.size(rewriting.term) < terms.size(found.rewriting.term)
                    kind = self._violated(term, rewriting) if smaller else None
                    if kind is not None and kind in (found.kind, "law-value"):
                        yield _Violation(term, rewriting, kind)

        return smallest(found, smaller_violations)

    def _smaller(self, term: Tree) -> list[Tree]:
        """With a part in place of a whole of its type, or an item of a list left out."""
        parts, found = list(self.subject.typed(term)), []
        for place, (path, part, type) in enumerate(parts):
            if isinstance(part, Term) and part.head == terms.LIST:
                fewer = [
                    part.parts[:1],
                    *(part.parts[:n] + part.parts[n + 1 :] for n in range(len(part.parts))),
                ]
                found += [replaced(term, path, terms.listed(*each)) for each in fewer]
            for _, inner, its in parts[place + 1 : place + min(terms.size(part), 60)]:
                found += [replaced(term, path, inner)] if its == type else []
        found.append(_first_items(term))  # lists of keys and of values must stay as long
        whole = terms.size(term)
        return sorted(
            (each for each in dict.fromkeys(found) if terms.size(each) < whole), key=terms.size
        )

    def _finding(self, found: _Violation) -> Finding:
        subject, rewriting = self.subject, found.rewriting
        return Finding(
            found.kind,
            subject.shown(rewriting.term),
            subject.result(found.original).text,
            subject.result(rewriting.term).text,
            f"{subject.phrase(rewriting.term, ours=False)};;",
            _MISCONCEPTIONS[rewriting.law],
            rewriting.law,
            subject.shown(found.original),
            rewriting.constructor,
            heading=_MISCONCEPTIONS[rewriting.law].partition(": ")[0],
            features=(rewriting.constructor,),
        )
