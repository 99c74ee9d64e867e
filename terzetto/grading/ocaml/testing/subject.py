"""A student's interpreter as the laws see it: terms with their extension, and what they come to."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from terzetto.grading.ocaml.dialect import Foreign
from terzetto.grading.ocaml.discovery.evaluator import Result
from terzetto.grading.ocaml.discovery.roles import expression
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.signatures import PRODUCT, STRING, Type
from terzetto.grading.ocaml.session.terms import Path, Term, Tree, written
from terzetto.grading.ocaml.student import Student

PROGRAM = Term(terms.TUPLE, (Term("ds"), Term("rs"), Term("cs")))
_HIDDEN = Term("_")


class Subject:
    """A term is an expression or a `PROGRAM`, whose value is the list of its variables' values."""

    def __init__(self, student: Student) -> None:
        self.student, self.evaluator, self.dialect = student, student.evaluator, student.dialect
        self.types, self.expression = self.evaluator.session.types, self.evaluator.expression
        self.hangs = 0
        self._command = student.runner.command if student.runner else None
        self._functions = set()  # the constructors of values that hold code and an environment
        for text in ("fun (x) -> x", "rec f(x) -> x"):
            with suppress(Foreign):
                value = self.evaluator(self.dialect.write(expression(text))).value
                if isinstance(value, Term) and self.evaluator.plain(value) is None:
                    self._functions.add(value.head)

    # Terms

    def typed(self, term: Tree) -> Iterator[tuple[Path, Tree, Type]]:
        type = self.expression
        if self._command is not None and terms.matched(PROGRAM, term) is not None:
            declarations = Type("list", (Type(PRODUCT, (STRING, type)),))
            type = Type(PRODUCT, (declarations, declarations, Type("list", (self._command,))))
        return self.types.typed(term, type)

    def expressions(self, term: Tree) -> dict[Path, Tree]:
        return {path: part for path, part, type in self.typed(term) if type == self.expression}

    def extension(self, term: Tree) -> dict[Path, Term]:
        """Its constructs that are the student's own."""
        return {
            path: part
            for path, part, type in self.typed(term)
            if type in (self.expression, self._command)
            and isinstance(part, Term)
            and not self.role(part)
        }

    def role(self, term: Tree) -> str | None:
        found = self.dialect.recognised(term)
        return found[0] if found else None

    def operands(self, term: Tree, path: Path) -> dict[Path, Tree]:
        """The expressions directly in a construct, through whatever lists and tuples hold them."""
        found: dict[Path, Tree] = {}
        for inner, part in self.expressions(term).items():
            below = len(inner) > len(path) and inner[: len(path)] == path
            if below and not any(inner[: len(each)] == each for each in found):
                found[inner] = part
        return found

    def free_names(self, term: Tree) -> set[str]:
        """All that may be: what an extension binds, or uses as a name, cannot be known."""
        used = (self.dialect.recognised(part) for part in self.expressions(term).values())
        return {
            str(parts.get("x", parts.get("f")))
            for role, parts in filter(None, used)
            if role == "name" or (role == "apply" and "f" in parts)
        }

    def code_of(self, closure: Tree) -> Tree | None:
        """A function like this value, less what it captured."""
        if not isinstance(closure, Term) or closure.head not in self._functions:
            return None
        names = [part for part in closure.parts if isinstance(part, str)]
        bodies = [part for part in closure.parts if self.role(part)]
        with suppress(Foreign):
            if len(names) in (1, 2) and bodies:
                parts = {"x": names[-1], "xs": terms.listed(names[-1]), "a": bodies[0]}
                if len(names) == 1 and "fun" in self.dialect.forms:
                    return self.dialect.make("fun", **parts)
                return self.dialect.with_recursion(names[0] if names[1:] else "_", parts, None)
        return None

    # Values

    def phrase(self, term: Tree, *, ours: bool) -> str:
        parts, runner = terms.matched(PROGRAM, term), self.student.runner
        if parts is None or runner is None:
            return self.evaluator.call(written(term), ours=ours)
        return runner.phrase(self.dialect, parts, self.variables(term), ours=ours)

    def variables(self, program: Tree) -> list[str]:
        pairs = terms.at(program, (0,))
        assert isinstance(pairs, Term)
        bound = {str(terms.at(pair, (0,))): terms.at(pair, (1,)) for pair in pairs.parts}
        return [name for name in bound if self.role(bound[name]) == "new"]

    def shown(self, term: Tree) -> str:
        parts, runner = terms.matched(PROGRAM, term), self.student.runner
        return written(term if parts is None or runner is None else runner.term(parts))

    def result(self, term: Tree) -> Result:
        try:
            seconds = self.evaluator.session.seconds / (1 + self.hangs) + 0.1
            result = self.evaluator.run(self.phrase(term, ours=True), seconds)
        except Foreign as absent:
            return Result("error", f"it has no {absent}")
        self.hangs += result.status == "hang"
        return result

    def is_nothing(self, term: Tree) -> bool:
        """Whether its value is such as `Unbound` or `Error "…"`, with which some refuse."""
        value = self.result(term).value
        words = ("unb", "undef", "novalue", "err", "wrong", "fail", "none")
        return isinstance(value, Term) and value.head.lower().startswith(words)

    def alike(self, one: Tree, other: Tree, *, code: bool) -> bool:
        """Closures cannot be told apart. Nor, unless `code`, can syntax that a value holds."""
        return self._visible(one, code) == self._visible(other, code)

    def _visible(self, value: Tree, code: bool) -> Tree:
        result = self.evaluator.watched.function.result
        type = (
            Type("list", (result,))
            if isinstance(value, Term) and value.head == terms.LIST and self._command
            else result
        )
        hidden: list[Path] = []
        for path, part, its in self.types.typed(value, type):
            if not any(path[: len(each)] == each for each in hidden) and self._is_opaque(
                part, its, code
            ):
                hidden.append(path)
        for path in hidden:
            value = terms.replaced(value, path, _HIDDEN)
        return value

    def _is_opaque(self, part: Tree, type: Type, code: bool) -> bool:
        if not isinstance(part, Term):
            return False
        if type == self.expression:
            return not code or self.role(part) in ("fun", "rec")
        fields = self.types.constructors(type).get(part.head, ())
        environment = self.evaluator.state_types[:1]
        closes = self.expression in fields and any(
            self.types.same(a, b) for a in fields for b in environment
        )
        return closes or part.head in self._functions or Term("<fun>") in part.parts
