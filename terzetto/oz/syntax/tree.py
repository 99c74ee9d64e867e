"""Oz as it is written. Whether a phrase is a statement, an expression or a pattern depends on
where it stands, so there is one tree for all three.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from common.source import Span
from terzetto.oz.kernel.values import CONS, NIL, Value


@dataclass(eq=False, repr=False)
class Phrase:
    span: Span


@dataclass(eq=False, repr=False)
class Identifier(Phrase):
    """X, or with `escaped`, !X: a use of X where a plain X would declare it"""

    name: str
    escaped: bool = False


@dataclass(eq=False, repr=False)
class Wildcard(Phrase):
    """_"""


@dataclass(eq=False, repr=False)
class Marker(Phrase):
    """$"""


@dataclass(eq=False, repr=False)
class Literal(Phrase):
    """1   2.5   &a   atom   true   "text" """

    value: Value


@dataclass(eq=False, repr=False)
class Library(Phrase):
    """The procedure behind an operator, such as Number.'+', whatever the program declares."""

    name: str


@dataclass(eq=False, repr=False)
class Record(Phrase):
    """label(feature:e …)   e|e   e#e   [e …], or if it is open, label(feature:e … ...)"""

    label: Phrase
    features: Sequence[Phrase]
    fields: Sequence[Phrase]
    open: bool = False

    @property
    def is_static(self) -> bool:
        return all(isinstance(part, Literal) for part in (self.label, *self.features))


@dataclass(eq=False, repr=False)
class Call(Phrase):
    """{e e …}, or an operator. It is `marked` if a $ says where its result goes."""

    callee: Phrase
    arguments: Sequence[Phrase]
    marked: bool = False


@dataclass(eq=False, repr=False)
class Loop(Phrase):
    """for … do … end with no feature that gives it a value, as the statement that it means"""

    meaning: Phrase


@dataclass(eq=False, repr=False)
class Functor(Phrase):
    """functor import … export … define … end"""

    imports: Sequence[Identifier]  # the modules and `Module.member`s that the library must have
    body: Block
    module: Phrase  # the record of the exports


@dataclass(eq=False, repr=False)
class Equation(Phrase):
    """e = e, which is also what a named `fun` or `proc` means"""

    left: Phrase
    right: Phrase


@dataclass(eq=False, repr=False)
class Block(Phrase):
    """declarations in body"""

    declarations: Sequence[Phrase]
    body: Sequence[Phrase]


@dataclass(eq=False, repr=False)
class Procedure(Phrase):
    """proc {$ pattern …} body end. A function is one with a $ for its last parameter."""

    parameters: Sequence[Phrase]
    body: Phrase
    lazy: bool = False


@dataclass(eq=False, repr=False)
class If(Phrase):
    """if e then body else body end, and also `andthen` and `orelse`"""

    condition: Phrase
    then: Phrase
    otherwise: Phrase | None


@dataclass(eq=False, repr=False)
class Clause:
    """pattern andthen guard then body"""

    pattern: Phrase
    guard: Phrase | None
    body: Phrase


@dataclass(eq=False, repr=False)
class Case(Phrase):
    """case e of clause [] clause … else body end"""

    subject: Phrase
    clauses: Sequence[Clause]
    otherwise: Phrase | None


@dataclass(eq=False, repr=False)
class Thread(Phrase):
    """thread body end"""

    body: Phrase


@dataclass(eq=False, repr=False)
class Try(Phrase):
    """try body catch clause [] clause … end"""

    body: Phrase
    clauses: Sequence[Clause]


@dataclass(eq=False, repr=False)
class Finally(Phrase):
    """try body finally cleanup end"""

    body: Phrase
    cleanup: Phrase


@dataclass(eq=False, repr=False)
class Raise(Phrase):
    """raise e end"""

    exception: Phrase
    again: bool = False


@dataclass(eq=False, repr=False)
class Skip(Phrase):
    """skip"""


def tuple_of(label: str, fields: Sequence[Phrase], span: Span) -> Phrase:
    features = [Literal(span, position) for position in range(1, len(fields) + 1)]
    return Record(span, Literal(span, label), features, fields) if fields else Literal(span, label)


def list_of(elements: Sequence[Phrase], span: Span, tail: Phrase | None = None) -> Phrase:
    cells = tail or Literal(span, NIL)
    label, features = Literal(span, CONS), (Literal(span, 1), Literal(span, 2))
    for element in reversed(elements):
        cells = Record(span, label, features, (element, cells))
    return cells


def operation(name: str, operands: Sequence[Phrase], span: Span) -> Call:
    return Call(span, Library(span, name), operands)


def pattern_variables(pattern: Phrase) -> dict[str, Span]:
    """The identifiers that a pattern binds, from left to right."""
    found: dict[str, Span] = {}
    pending = [pattern]
    while pending:
        match pending.pop():
            case Identifier(span, name, escaped=False):
                found.setdefault(name, span)
            case Record(fields=fields):
                pending += reversed(fields)
            case Equation(_, left, right):
                pending += right, left
    return found


def declared_by(declarations: Sequence[Phrase]) -> dict[str, Span]:
    """The identifiers that phrases declare if they stand before an `in`."""
    found: dict[str, Span] = {}
    for phrase in declarations:
        if isinstance(phrase, Block):
            hidden, inner = declared_by(phrase.declarations), declared_by(phrase.body)
            names = {name: span for name, span in inner.items() if name not in hidden}
        else:
            names = pattern_variables(phrase.left if isinstance(phrase, Equation) else phrase)
        for name, span in names.items():
            found.setdefault(name, span)
    return found
