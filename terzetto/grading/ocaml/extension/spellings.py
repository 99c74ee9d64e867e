"""The ways in which one of a student's constructors could write an operator of the extension."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, permutations, product
from typing import NamedTuple

from terzetto.grading.ocaml.extension.definition import Kind
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.signatures import STRING, Type
from terzetto.grading.ocaml.session.terms import Term, Tree, listed
from terzetto.grading.ocaml.student import Student

_OPERAND, _LIST, _LABEL = Term("operand'"), Term("list'"), Term("t'")
_TEXTS = (("int", "bool"), ("Int", "Bool"), ("integer", "boolean"), ("intero", "booleano"))
_MOST_WAYS = 200


class _Way(NamedTuple):
    """How to fill one field. `chain` is the end and the link of a list of the student's own."""

    tree: Tree
    labels: tuple[Tree, Tree] | None = None  # of the members' type: integers, and booleans
    chain: tuple[Term, str] | None = None


class Spelling(NamedTuple):
    """The template's holes are the operator's fields, and perhaps a label."""

    template: Term
    labels: tuple[Tree, Tree] | None
    chain: tuple[Term, str] | None

    def write(self, fields: Mapping[str, Tree | list[Tree]], *, of_booleans: bool = False) -> Tree:
        parts = {
            name: self._listed(it) if isinstance(it, list) else it for name, it in fields.items()
        }
        label = {_LABEL.head: self.labels[of_booleans]} if self.labels else {}
        return terms.filled(self.template, parts | label)

    def _listed(self, items: Sequence[Tree]) -> Tree:
        if self.chain is None:
            return listed(*items)
        rest, link = self.chain
        for item in reversed(items):
            rest = Term(link, (item, rest))
        return rest

    @property
    def shown(self) -> str:
        holes = terms.holes(self.template)
        return terms.written(self.write({each: Term(each) for each in holes}))


def is_named_for(constructor: str, kind: Kind) -> bool:
    """Words such as `get`, or the name of the kind of value, may stand around the operator's."""
    words = {kind.__name__.lower(), *getattr(kind, "known_as", "").split()}
    types = (kind.form.gives, *(part.type for part in kind.form.parts.values()))
    around = "|".join(
        ["^get", "^e(?=...)", *(t.__name__.lower() for t in types if isinstance(t, type))]
    )
    name = constructor.lower().replace("_", "")
    shorter = (name[: each.start()] + name[each.end() :] for each in re.finditer(around, name))
    return not words.isdisjoint((name, re.sub(around, "", name), *shorter))


class Spellings:
    def __init__(self, student: Student, operators: Sequence[Kind]) -> None:
        self._wrappers = [
            name
            for name in student.unrecognised
            if not any(is_named_for(name, kind) for kind in operators)
        ]
        self.student, self.types = student, student.evaluator.session.types
        self.expression = student.evaluator.expression
        self.constructors = self.types.constructors(self.expression)

    def of(self, constructor: str, kind: Kind) -> Iterator[Spelling]:
        """With the operands in the definition's order first."""
        parts = kind.form.parts.values()
        singles = [part.name for part in parts if not part.is_list]
        lists = [part.name for part in parts if part.is_list]
        fields = (list(self._ways(each)) for each in self.constructors[constructor])
        for ways in islice(product(*fields), _MOST_WAYS):
            template = Term(constructor, tuple(each.tree for each in ways))
            found = [terms.holes(template).count(each.head) for each in (_OPERAND, _LIST, _LABEL)]
            if found[:2] != [len(singles), len(lists)] or found[2] > 1:
                continue
            labels = next((each.labels for each in ways if each.labels), None)
            chain = next((each.chain for each in ways if each.chain), None)
            for order in permutations(singles):
                names = {_OPERAND: iter(order), _LIST: iter(lists)}
                named: Tree = template
                for path, part in terms.subtrees(template):
                    if isinstance(part, Term) and part in names:
                        named = terms.replaced(named, path, Term(next(names[part])))
                assert isinstance(named, Term)
                yield Spelling(named, labels, chain)

    def _ways(self, type: Type) -> Iterator[_Way]:
        if type != self.expression:
            yield from self._lists(type)
            yield from (_Way(_LABEL, each) for each in self._labels(type))
            return
        yield _Way(_OPERAND)
        # An expression may only wrap a list, or a label, as `Estring "int"` does.
        for name, fields in self.constructors.items():
            if len(fields) == 1 and fields[0] != type and name in self._wrappers:
                for way in self._ways(fields[0]):
                    yield way._replace(tree=Term(name, (way.tree,)))
        yield from (_Way(_LABEL, each) for each in self._labels(type))
        forms = self.student.dialect.forms
        example = terms.filled(forms["int"][0], {"n": 0})
        truths = (
            terms.filled(t, {"b": terms.TRUE}) for r in ("bool", "true") for t in forms.get(r, ())
        )
        yield _Way(_LABEL, (example, next(truths, example)))

    def _lists(self, type: Type) -> Iterator[_Way]:
        if type.name == "list" and self.types.expanded(type.arguments[0]) == self.expression:
            yield _Way(_LIST)
        constructors = self.types.constructors(type)
        ends = [Term(name) for name, fields in constructors.items() if not fields]
        for name, fields in constructors.items():
            if ends and fields == (self.expression, type):
                yield _Way(_LIST, chain=(ends[0], name))

    def _labels(self, type: Type) -> Iterator[tuple[Tree, Tree]]:
        if type == STRING:
            code = " ".join(map(self.student.folder.code, self.student.evaluator.session.loaded))
            yield from [each for each in _TEXTS if f'"{each[0]}"' in code] or _TEXTS[:1]
        constants = [name for name, fields in self.types.constructors(type).items() if not fields]
        booleans = [name for name in constants if "bool" in name.lower()]
        for name in constants:
            if re.search("(?i)int|num", name):
                yield Term(name), Term(booleans[0] if booleans else name)
