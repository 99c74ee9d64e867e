"""What the store holds: variables, and the numbers, literals, records and procedures they name.

An integer is an `int`, a float a `float` and an atom a `str`. The other values are compared by
identity here; `store.py` compares records by structure.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeGuard

from common.source import NOWHERE, Span

if TYPE_CHECKING:
    from terzetto.oz.kernel.statements import ProcedureValue


class Waiter(Protocol):
    """A thread, as a variable knows it."""

    def wake(self) -> None: ...


class Variable:
    """A dataflow variable. It is bound once, to a value or to another variable."""

    __slots__ = ("binder", "future", "triggers", "value", "waiting")

    def __init__(self, binder: Span = NOWHERE) -> None:
        self.binder = binder  # the identifier or the expression that it was made for
        self.value: Term | None = None
        self.waiting: dict[Waiter, None] | None = None  # None until the variable is needed
        self.triggers: list[Waiter] | None = None  # threads that wait until it is needed
        self.future: Future | None = None


@dataclass(slots=True, eq=False, repr=False)
class Future:
    """The mark of a read-only variable: a statement that would bind it waits for it instead.

    With an exception it is a failed value. That is never bound, and to wait for it raises.
    """

    exception: Term | None = None


class Name:
    """A literal that equals only itself: `true`, `false`, `unit`, or one from `NewName`."""

    __slots__ = ("age", "text")
    _ages = count()

    def __init__(self, text: str = "<Name>") -> None:
        self.text = text
        self.age = next(self._ages)


@dataclass(slots=True, eq=False, repr=False)
class Record:
    """`label(f1:x1 … fn:xn)`, with the features in order. Without fields, it is just a literal."""

    label: Literal
    arity: tuple[Feature, ...]
    fields: Sequence[Term]

    def get(self, feature: Feature) -> Term | None:
        arity = self.arity
        if type(feature) is int and 0 < feature <= len(arity) and arity[feature - 1] == feature:
            return self.fields[feature - 1]
        return self.fields[arity.index(feature)] if feature in arity else None


@dataclass(slots=True, eq=False, repr=False)
class Closure:
    """A procedure value: its text, and an environment for its free identifiers."""

    code: ProcedureValue
    env: Environment

    @property
    def name(self) -> str:
        return self.code.name

    @property
    def arity(self) -> int:
        return len(self.code.parameters)


@dataclass(slots=True, eq=False, repr=False)
class Builtin:
    """A procedure that the machine performs in one step."""

    name: str
    arity: int
    perform: Callable[[list[Term], Any], None]  # the arguments, and the thread


Literal: TypeAlias = str | Name
Feature: TypeAlias = int | str | Name
Value: TypeAlias = int | float | str | Name | Record | Closure | Builtin
Term: TypeAlias = Value | Variable
Environment: TypeAlias = dict[str, Term]

FALSE, TRUE, UNIT = Name("false"), Name("true"), Name("unit")
NIL, CONS, PAIR = "nil", "|", "#"
_HEAD_AND_TAIL = (1, 2)


def feature_order(feature: Feature) -> tuple[int, int | str]:
    """Integers come first, then atoms, then names."""
    if isinstance(feature, Name):
        return 2, feature.age
    return isinstance(feature, str), feature


def make_record(label: Literal, fields: Mapping[Feature, Term]) -> Value:
    arity = tuple(sorted(fields, key=feature_order))
    return Record(label, arity, [fields[feature] for feature in arity]) if arity else label


def make_tuple(label: Literal, fields: Sequence[Term]) -> Value:
    return Record(label, tuple(range(1, len(fields) + 1)), fields) if fields else label


def make_list(elements: Iterable[Term]) -> Value:
    cells: Value = NIL
    for element in reversed(list(elements)):
        cells = Record(CONS, _HEAD_AND_TAIL, (element, cells))
    return cells


def make_string(text: str) -> Value:
    return make_list(map(ord, text))


def is_cons(term: Term) -> TypeGuard[Record]:
    return type(term) is Record and term.label == CONS and term.arity == _HEAD_AND_TAIL


def is_tuple(arity: Sequence[Feature]) -> bool:
    return not arity or (arity[0] == 1 and arity[-1] == len(arity))


def is_pair(label: Literal, arity: Sequence[Feature]) -> bool:
    """Whether a record is written `a#b#…`."""
    return label == PAIR and len(arity) > 1 and is_tuple(arity)
