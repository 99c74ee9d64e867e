"""The templates that a type's constructors can make, such as `Let (x, a, b)`.

A shape is known by its holes: E an expression, S a name, I an integer, B a boolean, T a type
label; L names, A arguments, D declarations, C commands, c one command.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product
from typing import NamedTuple

from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.signatures import (
    BOOL,
    INT,
    PRODUCT,
    STRING,
    Type,
    Types,
)
from terzetto.grading.ocaml.session.terms import Term, Tree

_MOST_OF_A_CONSTRUCTOR = 40
_DEEPEST = 3
_SYMBOLS = ("+", "-", "*", "/", "=", "==", "<", ">", "<=", ">=", "&&", "||")


class Shape(NamedTuple):
    """Each hole of `tree` is its kind, in lower case and after `hole`."""

    tree: Tree
    labels: Type | None = None  # the type of its T holes

    @property
    def kinds(self) -> str:
        return "".join(hole.removeprefix("hole") for hole in terms.holes(self.tree))

    def template(self, names: Mapping[str, Sequence[str]]) -> Tree | None:
        """With the holes of each kind given these names, if it has just so many."""
        if Counter(self.kinds) != Counter({kind: len(each) for kind, each in names.items()}):
            return None
        left = {f"hole{kind}": iter(each) for kind, each in names.items()}

        def named(tree: Tree) -> Tree:
            if not isinstance(tree, Term):
                return tree
            if tree.head in left:
                return Term(next(left[tree.head]))
            return Term(tree.head, tuple(map(named, tree.parts)))

        return named(self.tree)


class Shapes:
    def __init__(
        self, types: Types, expression: Type, command: Type | None = None, guard: Type | None = None
    ) -> None:
        """A `guard` is an expression too, in a language whose booleans have a type of their own."""
        self.guard = guard
        self.types, self.expression, self.command = types, types.expanded(expression), command

    def of(self, type: Type) -> list[Shape]:
        found = []
        for name, fields in self.types.constructors(type).items():
            labels = self._labels(fields)
            trees = islice(self._filled(fields, ()), _MOST_OF_A_CONSTRUCTOR)
            found += [Shape(terms.constructed(name, *parts), labels) for parts in trees]
            if list(fields) == [STRING, self.expression, self.expression]:  # `Prim ("+", a, b)`
                found += [Shape(Term(name, (each, _hole("E"), _hole("E")))) for each in _SYMBOLS]
        return found

    def of_value(self, type: Type) -> list[Shape]:
        """For a type that is no variant, such as a block."""
        return [Shape(tree) for tree in self._ways(type, ())]

    def _filled(
        self, fields: Sequence[Type], within: tuple[str, ...]
    ) -> Iterator[tuple[Tree, ...]]:
        return product(*(list(islice(self._ways(each, within), 20)) for each in fields))

    def _ways(self, type: Type, within: tuple[str, ...]) -> Iterator[Tree]:
        type = self.types.expanded(type)
        if kind := self._kind(type):
            yield _hole(kind)
            yield from [terms.FALSE, terms.TRUE] if type == BOOL else []  # it may be a flag
        elif type.name == "list":
            (item,) = type.arguments
            if kind := self._kind_of_list(self.types.expanded(item)):
                yield _hole(kind)
            else:
                yield from map(terms.listed, self._ways(item, within))
        elif type.name == PRODUCT:
            yield from (Term(terms.TUPLE, parts) for parts in self._filled(type.arguments, within))
        elif len(within) < _DEEPEST:
            if self._is_label(type) and type.name not in within:
                yield _hole("T")
            for name, fields in self.types.constructors(type).items():
                if not fields:
                    yield Term(name)
                elif type.name not in within and not self._is_label(type):
                    inner = self._filled(fields, (*within, type.name))
                    yield from (terms.constructed(name, *parts) for parts in inner)

    def _kind(self, type: Type) -> str | None:
        kinds = {self.expression: "E", self.command: "c", STRING: "S", INT: "I", BOOL: "B"}
        return "E" if type == self.guard else kinds.get(type)

    def _kind_of_list(self, item: Type) -> str | None:
        if self.types.same(item, Type(PRODUCT, (STRING, self.expression))):
            return "D"
        return {"S": "L", "E": "A", "c": "C"}.get(self._kind(item) or "")

    def _is_label(self, type: Type) -> bool:
        """Such as `TInt | TBool | TFun of t * t`."""
        constants = sum(not fields for fields in self.types.constructors(type).values())
        return constants >= 2 and self.expression.name not in self.types.inside(type)

    def _labels(self, fields: Sequence[Type]) -> Type | None:
        for field in fields:
            if field != self.expression:
                for type in (field, *self.types.inside(field).values()):
                    if self._is_label(type):
                        return type
        return None


def _hole(kind: str) -> Term:
    return Term(f"hole{kind}")
