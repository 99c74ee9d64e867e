"""The laws: ways to rewrite a term that cannot change what it means.

Each comes with controls, which are changed in every way but the one at issue. A rewriting counts
only if they keep the answer, so that one fault is not reported under every law.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import count
from typing import NamedTuple

from terzetto.grading.ocaml.dialect import Foreign
from terzetto.grading.ocaml.discovery.roles import expression
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.terms import Path, Term, Tree, replaced
from terzetto.grading.ocaml.testing.subject import Subject

COMPUTED = "a literal becomes an equal computed expression"
CAPTURED = "a function captures a name that is visible only where it is made"
RECURSIVE = "a function is made with the recursive form"
NAMED = "an operand is bound by `Let`, then named"

_COMPUTATIONS = {
    int: ("{} + 0", "{} - 0", "{} * 1"),
    bool: ("{} and true", "not not {}", "if {0} then true else false"),
}
_CALLS_ITSELF = "let f = rec g(x) -> if x == 0 then 3 else g(0) in f(1)"
_TYPE_NAME = re.compile(r"(?i)t?(?:int|bool|str|float|char|fun|set)\w*")


class Rewriting(NamedTuple):
    """`changed` are terms of which one must give another value: they show that the part is used."""

    law: str
    constructor: str
    term: Tree
    controls: tuple[Tree, ...] = ()
    changed: tuple[Tree, ...] = ()
    of_a_function: bool = False


class Rewriter:
    def __init__(self, subject: Subject, term: Tree) -> None:
        self.subject, self.dialect, self.term = subject, subject.dialect, term
        taken = terms.strings(term)
        fresh = (f"{letter}{n or ''}" for n in count() for letter in "kgwv")
        self.k, self.g, self.w = (
            next(each for each in fresh if each not in taken) for _ in range(3)
        )

    def rewritings(self, constructs: dict[Path, Term]) -> Iterator[Rewriting]:
        for path, construct in constructs.items():
            for place, operand in self.subject.operands(self.term, path).items():
                for law in (self._computed, self._named, self._functions):
                    with suppress(Foreign):
                        yield from law(path, construct, place, operand)

    def _let(self, name: str, bound: Tree, body: Tree) -> Tree:
        return self.dialect.make("let", x=name, a=bound, b=body)

    def _of(self, text: str) -> Tree:
        return self.dialect.write(expression(text))

    def _around(self, path: Path, place: Path, operand: Tree) -> tuple[Tree, Tree]:
        """The construct as it is, and with another operand."""
        if path not in self.subject.expressions(self.term):
            raise Foreign("`Let` around a command")
        construct = terms.at(self.term, path)
        return construct, replaced(construct, place[len(path) :], operand)

    def _computed(
        self, path: Path, construct: Term, place: Path, operand: Tree
    ) -> Iterator[Rewriting]:
        if self.subject.role(operand) not in ("int", "bool", "true", "false"):
            return
        value = self.subject.evaluator.gives(operand)
        if value is None:
            return
        others = [not value] if type(value) is bool else [value + 1, -1000, 1000, 0, 1, 2]
        # A field of the type of expressions may be only a label, as `Eint 0` for "integers".
        changed = tuple(replaced(self.term, place, self._of(str(each).lower())) for each in others)
        for text in _COMPUTATIONS[type(value)]:
            with suppress(Foreign):
                computed = self._of(text.format(f"({value})".lower()))
                if repr(self.subject.evaluator.gives(computed)) == repr(value):
                    yield Rewriting(
                        COMPUTED,
                        construct.head,
                        replaced(self.term, place, computed),
                        changed=changed,
                    )
                    return

    def _named(
        self, path: Path, construct: Term, place: Path, operand: Tree
    ) -> Iterator[Rewriting]:
        role = self.subject.role(operand)
        plain = role in ("name", "int", "bool", "true", "false", "new")
        if plain or (role is None and self._may_be_a_label(place)) or self._may_bind(path, place):
            return
        same, named = self._around(path, place, self.dialect.name(self.k))
        term, control = (
            replaced(self.term, path, self._let(self.k, operand, each)) for each in (named, same)
        )
        yield Rewriting(
            NAMED, construct.head, term, (control,), of_a_function=role in ("fun", "rec")
        )

    def _may_be_a_label(self, place: Path) -> bool:
        """As `Estring "int"` and `Type TInt` are: they hold no expression, and no other text."""
        texts = terms.strings(terms.at(self.term, place))
        return not self.subject.operands(self.term, place) and all(map(_TYPE_NAME.fullmatch, texts))

    def _may_bind(self, path: Path, place: Path) -> bool:
        """Whether the construct has a name that the operand uses, as `For (x, …)` would."""
        own = self.term
        for each in self.subject.operands(self.term, path):
            own = replaced(own, each, 0)
        return not terms.strings(terms.at(own, path)).isdisjoint(
            self.subject.free_names(terms.at(self.term, place))
        )

    def _functions(
        self, path: Path, construct: Term, place: Path, operand: Tree
    ) -> Iterator[Rewriting]:
        """Of a function that is the operand, or that the operand names."""
        role = self.subject.role(operand)
        home = self._definition(place, operand) if role == "name" else place
        if home is None or self.subject.role(function := terms.at(self.term, home)) != "fun":
            return

        def rewriting(law: str, term: Tree, *controls: Tree) -> Rewriting:
            return Rewriting(law, construct.head, term, controls, of_a_function=True)

        def there(made: Tree) -> Tree:
            return replaced(self.term, home, made)

        def outside(binder: Callable[[Tree], Tree], given: Tree) -> Tree:
            return replaced(self.term, path, binder(self._around(path, place, given)[1]))

        direct = home == place and not self._may_bind(path, place)
        with suppress(Foreign):
            constant, capturing, plain = self._capturing(function)
            holding = partial(self._let, self.k, constant)
            inside = there(self._with_body(capturing, holding))
            yield rewriting(CAPTURED, there(holding(capturing)), there(holding(plain)), inside)
            if direct:  # for an operator that takes only a literal function
                yield rewriting(
                    CAPTURED, outside(holding, capturing), outside(holding, plain), inside
                )
        g, name = self.g, self.dialect.name(self.g)
        recursive, plainly = (
            partial(each, g, function) for each in (self.dialect.recursive, self._let)
        )
        if direct:
            controls = outside(plainly, name), outside(recursive, function)
            yield rewriting(RECURSIVE, outside(recursive, name), *controls)
        else:
            controls = there(plainly(name)), there(recursive(function))
            yield rewriting(RECURSIVE, there(recursive(None)), *controls)
        # It may take a recursive closure, and forget to bind its name.
        if self.subject.evaluator.gives(self._of(_CALLS_ITSELF)) == 3:
            again = self._calling_itself(function)
            controls = there(plainly(again)), there(recursive(None))
            yield rewriting(RECURSIVE, there(self.dialect.recursive(g, again)), *controls)

    def _definition(self, place: Path, operand: Tree) -> Path | None:
        """Where the nearest `let` around a name has what it binds."""
        name, found = terms.strings(operand), None
        for path, part in self.subject.expressions(self.term).items():
            role, parts = self.dialect.recognised(part) or ("", {})
            if (
                place[: len(path)] == path
                and role != "name"
                and name & {parts.get("x"), parts.get("f")}
            ):
                bound, *rest = self.subject.operands(self.term, path)
                if rest and place[: len(bound)] == bound and role == "let":
                    continue
                found = bound if role == "let" else None
        return found

    def _with_body(self, function: Tree, change: Callable[[Tree], Tree]) -> Tree:
        (place, body), *_ = self.subject.operands(function, ()).items()
        return replaced(function, place, change(body))

    def _capturing(self, function: Tree) -> tuple[Tree, Tree, Tree]:
        """A constant, the function with `k` for that constant, and the like with no `k`."""
        k, expressions = self.dialect.name(self.k), self.subject.expressions(function)
        for path, part in expressions.items():
            if not path or self.subject.role(part) in ("+", "-", "*", "==", "<", ">", "<=", ">="):
                for place, operand in self.subject.operands(function, path).items():
                    if self.subject.role(operand) == "int":
                        return operand, replaced(function, place, k), function
        capturing, plain = (
            self._with_body(function, partial(self._let, self.w, self._of(f"{each} + 0")))
            for each in (self.k, 1)
        )
        return self._of("1"), capturing, plain

    def _calling_itself(self, function: Tree) -> Tree:
        """Unless its argument is 0, it first applies `g` to 0."""
        (parameter, *_) = sorted(terms.strings(self._with_body(function, lambda _: 0))) or [self.k]
        make, zero = self.dialect.make, self._of("0")
        guard, call = make("==", a=self.dialect.name(parameter), b=zero), self._of(f"{self.g}(0)")
        return self._with_body(
            function, lambda body: make("if", a=guard, b=body, c=self._let(self.w, call, body))
        )
