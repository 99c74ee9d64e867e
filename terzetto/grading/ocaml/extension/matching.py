"""Which of a student's constructors is which operator of the extension.

One that is named for an operator is taken for it, so that its faults are reported. One with any
other name must act as the operator on every probe.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from random import Random
from typing import NamedTuple

from common.syntax import Expression, Literal
from common.traversal import children
from common.values import Opaque
from terzetto.grading.ocaml.dialect import Foreign
from terzetto.grading.ocaml.discovery.roles import expression
from terzetto.grading.ocaml.extension.definition import Definition, Kind, is_added
from terzetto.grading.ocaml.extension.spellings import Spelling, Spellings, is_named_for
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.terms import Term, Tree
from terzetto.grading.ocaml.testing.subject import Subject

_PROBES = 24
_SAMPLES_OF_A_SIZE = (1, 4, 2, 2)  # by how many integers a value holds


class _Fit(NamedTuple):
    """The shares of the probes on which a spelling is right, and on which it gives a value."""

    right: float
    answered: float
    spelling: Spelling


class Matching:
    """`samples` are terms for the extension's values on which the student is known to be right."""

    def __init__(self, subject: Subject, definition: Definition) -> None:
        self.subject, self.definition = subject, definition
        self.spellings: dict[Kind, list[Spelling]] = {}
        self.samples: dict[object, list[Expression]] = {}
        self.of_booleans: dict[object, list[Expression]] = {}
        self.notes: list[str] = []
        self._heads: set[str] = set()  # the constructors of those values
        self._possible = Spellings(subject.student, definition.operators)

    def discover(self, free: Sequence[str]) -> None:
        """What makes values comes first, as the rest can be tried only on those."""
        left = [name for name in free if name in self._possible.constructors]
        for _ in range(2):
            for kind in self.definition.operators:
                for name in left[:] if self._probes(kind) else ():
                    if spelling := self._spelling(name, kind):
                        left.remove(name)
                        self.spellings.setdefault(kind, []).append(spelling)
                        self._gather(kind)
                left.sort(key=lambda name: not self._named_for(name))

    def _named_for(self, name: str) -> list[Kind]:
        return [kind for kind in self.definition.operators if is_named_for(name, kind)]

    def _spelling(self, name: str, kind: Kind) -> Spelling | None:
        named, makes = kind in self._named_for(name), not _takes_added(kind)
        if not named and self._is_spoken_for(name, kind):
            return None
        fits = [self._fit(kind, each, wholly=not named) for each in self._possible.of(name, kind)]
        best = max(fits, key=lambda fit: fit[:2], default=None)
        if best is None or (best.right < 1 and not named):
            return None
        if not kind.form.parts and not (named or self._heads):
            return None  # any constant would pass for it
        if makes and is_added(kind.form.gives) and not best.right:
            return None  # its values cannot be read, or its label was not guessed
        if len(self._named_for(name)) > 1 and not best.answered:
            return None  # the other reading of its name may do better
        fields = [*kind.form.parts]
        same = len(fields) == 2 and len({part.type for part in kind.form.parts.values()}) == 1
        if same and terms.holes(best.spelling.template) == fields[::-1]:
            if best.right < 1:  # it is wrong either way, so the usual order is likelier meant
                return fits[0].spelling
            self.notes.append(f"`{name}` is taken to have its operands the other way round")
        return best.spelling

    def _is_spoken_for(self, name: str, kind: Kind) -> bool:
        """Whether the constructor is named for another operator, or another for this one.

        `Head` may act as `Min` on small terms. But there may well be two ways to make a value.
        """
        if any(next(self._possible.of(name, each), None) for each in self._named_for(name)):
            return True
        return _takes_added(kind) and any(
            is_named_for(n, kind) for n in self._possible.constructors
        )

    def _probes(self, kind: Kind) -> list[Expression]:
        made = self.definition.combinations(kind, self.samples)
        made = Random(0).sample(made, min(len(made), _PROBES))
        return [each for each in made if self.definition.is_plain(each)]

    def _fit(self, kind: Kind, spelling: Spelling, *, wholly: bool) -> _Fit:
        faults = []
        for node in self._probes(kind):
            with suppress(Foreign):
                faults.append(self.fault(node, spelling))
                if wholly and faults[-1]:
                    break
        count = len(faults) or 1
        right, wrong = faults.count(None), faults.count("value")
        return _Fit(right / count, (right + wrong) / count, spelling)

    def _gather(self, kind: Kind) -> None:
        """Values of each size, which may take an operator several rounds to build up."""
        for _ in _SAMPLES_OF_A_SIZE if is_added(kind.form.gives) else ():
            known = self.samples.setdefault(kind.form.gives, [])
            sizes = [len(self.definition.expected(each).scalars) for each in known]
            if [sizes.count(n) for n in range(len(_SAMPLES_OF_A_SIZE))] == [*_SAMPLES_OF_A_SIZE]:
                break
            before = len(known)
            for node in self.definition.combinations(kind, self.samples):
                self._keep(node, known)
            if len(known) == before:
                break
        for node in self.definition.slips(kind, self.samples, {}):
            if self._is_right(node) and self.definition.expected(node).scalars == ["true"]:
                self.of_booleans.setdefault(kind.form.gives, [node])

    def _keep(self, node: Expression, known: list[Expression]) -> None:
        if not self.definition.is_plain(node):
            return
        scalars = self.definition.expected(node).scalars
        others = [self.definition.expected(each).scalars for each in known]
        room = (*_SAMPLES_OF_A_SIZE, 0)[min(len(scalars), len(_SAMPLES_OF_A_SIZE))]
        wanted = scalars not in others and [*map(len, others)].count(len(scalars)) < room
        if wanted and {"true", "false"}.isdisjoint(scalars) and self._is_right(node):
            known.append(node)
            value = self.subject.result(self.write(node)).value
            self._heads |= {value.head} if isinstance(value, Term) and scalars else set()

    def _is_right(self, node: Expression) -> bool:
        with suppress(Foreign):
            return self.definition.is_plain(node) and self.fault(node) is None
        return False

    def write(self, node: Expression, spelling: Spelling | None = None) -> Tree:
        """Raises Foreign."""
        if spelling is None and type(node) not in self.spellings:
            return self.subject.dialect.write(node)
        fields: dict[str, Tree | list[Tree]] = {}
        for name, part in node.form.parts.items():
            held = getattr(node, name)
            fields[name] = [*map(self.write, held)] if part.is_list else self.write(held)
        first = next(iter(children(node)), expression("0"))
        of_booleans = isinstance(first, Literal) and type(first.value) is bool
        return (spelling or self.spellings[type(node)][0]).write(fields, of_booleans=of_booleans)

    def fault(self, node: Expression, spelling: Spelling | None = None) -> str | None:
        """The kind of finding, if the student's answer is not the definition's. Raises Foreign."""
        term, expected = self.write(node, spelling), self.definition.expected(node)
        result = self.subject.result(term)
        if result.status in ("hang", "crash"):
            return result.status
        refuses = result.value is None or self.subject.is_nothing(term)
        if expected.error is not None:
            return None if refuses else "swallowed-error"
        if result.value is None or refuses:
            return "spurious-error"
        plain = self.subject.evaluator.plain(result.value)
        if not isinstance(expected.value, Opaque):
            return None if repr(plain) == repr(expected.value) else "value"
        if not terms.is_whole(result.value):
            raise Foreign("value that can be read")
        scalars = self._scalars(result.value)
        head = result.value.head if isinstance(result.value, Term) else ""
        # A constant with nothing in it must at least be of the same kind as the other values.
        alike = bool(node.form.parts) or not self._heads or head in self._heads
        alike = alike or is_named_for(head, type(node))
        return None if plain is None and alike and scalars == expected.scalars else "value"

    def _scalars(self, value: Tree) -> list[str]:
        """If it holds values, a bare integer beside them is none of its members, but its size."""
        evaluator, types = self.subject.evaluator, self.subject.types
        result = types.expanded(evaluator.watched.function.result)
        fields = types.constructors(result).get(value.head, ()) if isinstance(value, Term) else ()
        wraps = any(result.name in (each.name, *types.inside(each)) for each in fields)
        found = []
        for _, part, its in types.typed(value, result):
            if wraps:
                scalar = evaluator.plain(part) if its == result else None
            elif self.subject.role(part) in ("true", "false"):
                scalar = self.subject.role(part) == "true"
            elif part in (terms.TRUE, terms.FALSE):
                scalar = part == terms.TRUE
            else:
                scalar = part if isinstance(part, int) else None
            found += [] if scalar is None else [str(scalar).lower()]
        return sorted(found)


def _takes_added(kind: Kind) -> bool:
    return any(is_added(part.type) for part in kind.form.parts.values())
