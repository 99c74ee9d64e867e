"""Values as Oz writes them. Nothing here recurses, and a cycle is written `R1=f(R1)`."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from common.host.integers import format_integer
from terzetto.oz.kernel.spelling import is_plain_atom, quote
from terzetto.oz.kernel.store import deref, failure_of
from terzetto.oz.kernel.values import (
    NIL,
    Builtin,
    Closure,
    Feature,
    Name,
    Record,
    Term,
    Variable,
    is_cons,
    is_pair,
)

# Shared parts are written each time, so a small value can have an enormous text.
MOST_CHARACTERS = 10_000_000
_COST_OF_A_RECORD = 10  # it takes as long to lay out as many characters
_CUT = ",,,"

# How tightly a text holds together, and so where it needs no brackets.
_EQUATION, _CONS, _PAIR, _CLOSED = range(4)


def show(
    term: Term, room: int = MOST_CHARACTERS, name_of: Callable[[Variable], str] | None = None
) -> str:
    """With `name_of`, a variable is written by name even if it is bound."""
    if isinstance(term, (int, str)):
        return show_simple(term)
    return _Writer(name_of).write(term, room)


def show_briefly(term: Term) -> str:
    text = show(term, 1_000)
    return text if len(text) <= 60 else text[:59] + "…"


def show_simple(value: int | float | str | Name | Closure | Builtin) -> str:
    if isinstance(value, int):
        return format_integer(value).replace("-", "~")
    if isinstance(value, float):
        digits, _, exponent = repr(value).partition("e")
        if exponent:
            digits += f"{'' if '.' in digits else '.0'}e{int(exponent)}"
        return digits.replace("-", "~")
    if isinstance(value, str):
        return value if is_plain_atom(value) else quote(value, "'")
    if isinstance(value, Name):
        return value.text
    return f"<P/{value.arity} {value.name}>" if value.name else f"<P/{value.arity}>"


def feature_prefixes(arity: Sequence[Feature]) -> list[str]:
    """What stands before each field: `feature:`, or nothing for the fields 1, 2, 3, …"""
    return [
        "" if arity[0] == 1 and feature == position else f"{show_simple(feature)}:"
        for position, feature in enumerate(arity, 1)
    ]


class _Part(NamedTuple):
    term: Term
    context: int


class _End(NamedTuple):
    record: Record
    tightness: int
    context: int


class _Writer:
    def __init__(self, name_of: Callable[[Variable], str] | None) -> None:
        self.name_of = name_of
        self.pieces: list[str] = []
        self.open: dict[Record, int] = {}  # those being written, each with its first piece
        self.tags: dict[Record, str] = {}  # those of them that were met inside themselves
        self.tags_made = 0

    def write(self, term: Term, room: int) -> str:
        pending: list[str | _Part | _End] = [_Part(term, _EQUATION)]
        while pending:
            if room <= 0:
                return "".join(self.pieces) + _CUT
            item = pending.pop()
            if isinstance(item, str):
                self.pieces.append(item)
                room -= len(item)
            elif isinstance(item, _End):
                self.end(item)
                room -= _COST_OF_A_RECORD
            else:
                pending += reversed(self.begin(item))
        return "".join(self.pieces)

    def follow(self, term: Term) -> Term:
        return term if self.name_of else deref(term)

    def begin(self, part: _Part) -> Sequence[str | _Part | _End]:
        term = self.follow(part.term)
        if isinstance(term, Variable):
            if self.name_of:
                return [self.name_of(term)]
            if (exception := failure_of(term)) is None:
                return ["_"]
            is_nested = failure_of(exception) is not None  # it may hold itself
            return ["<Failed ", _CUT if is_nested else _Part(exception, _EQUATION), ">"]
        if not isinstance(term, Record):
            return [show_simple(term)]
        if term in self.open:
            if term not in self.tags:
                self.tags_made += 1
                self.tags[term] = f"R{self.tags_made}"
            return [self.tags[term]]
        self.open[term] = len(self.pieces)
        self.pieces.append("")  # room for a bracket and a tag
        tightness, items = self.list_items(term) if is_cons(term) else self.record_items(term)
        return [*items, _End(term, tightness, part.context)]

    def end(self, end: _End) -> None:
        first, tag = self.open.pop(end.record), self.tags.pop(end.record, None)
        if tag:
            self.pieces[first] = f"{tag}="
        if (_EQUATION if tag else end.tightness) < end.context:
            self.pieces[first] = "(" + self.pieces[first]
            self.pieces.append(")")

    def record_items(self, record: Record) -> tuple[int, list[str | _Part]]:
        if is_pair(record.label, record.arity):
            return _PAIR, _separated(record.fields, "#", _CLOSED)
        items: list[str | _Part] = []
        for prefix, field in zip(feature_prefixes(record.arity), record.fields, strict=True):
            before = " " if items else f"{show_simple(record.label)}("
            items += before + prefix, _Part(field, _EQUATION)
        return _CLOSED, [*items, ")"]

    def list_items(self, first: Record) -> tuple[int, list[str | _Part]]:
        positions = {first: 0}
        tail = self.follow(first.fields[1])
        while is_cons(tail) and tail not in positions and tail not in self.open:
            positions[tail] = len(positions)
            tail = self.follow(tail.fields[1])
        heads = [cell.fields[0] for cell in positions]
        if tail == NIL:
            return _CLOSED, ["[", *_separated(heads, " ", _EQUATION), "]"]
        if is_cons(tail) and positions.get(tail):  # a cycle that begins further along
            del heads[positions[tail] :]
        return _CONS, [*_separated(heads, "|", _PAIR), "|", _Part(tail, _CONS)]


def _separated(terms: Sequence[Term], separator: str, context: int) -> list[str | _Part]:
    items: list[str | _Part] = [separator] * (2 * len(terms) - 1)
    items[::2] = [_Part(term, context) for term in terms]
    return items
