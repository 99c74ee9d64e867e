"""Rows that refer to one another by number."""

from collections.abc import Hashable, Iterator
from typing import Any, Generic, NamedTuple, TypeVar

Row = TypeVar("Row", bound=Hashable)
Fields = TypeVar("Fields", bound=NamedTuple)

NONE = -1  # the number of no row: an empty stack, or nothing below


class Interned(Generic[Row]):
    """A table that holds each distinct row once."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self._index: dict[Row, int] = {}

    def __getitem__(self, number: int) -> Row:
        return self.rows[number]

    def number(self, row: Row) -> int:
        number = self._index.setdefault(row, len(self.rows))
        if number == len(self.rows):
            self.rows.append(row)
        return number


class Rows(Generic[Fields]):
    """Named tuples, kept as one flat list of their fields.

    Adding to `flat` is several times as quick as making a named tuple, and a column is a slice.
    """

    def __init__(self, kind: type[Fields]) -> None:
        self.flat: list[Any] = []
        self.fields: tuple[str, ...] = kind._fields
        self._kind = kind
        self._width = len(self.fields)

    def add(self, *fields: object) -> int:
        self.flat += fields
        return len(self.flat) // self._width - 1

    def column(self, field: str) -> list[Any]:
        return self.flat[self.fields.index(field) :: self._width]

    def __len__(self) -> int:
        return len(self.flat) // self._width

    def __getitem__(self, number: int) -> Fields:
        start = number * self._width
        return tuple.__new__(self._kind, self.flat[start : start + self._width])

    def __iter__(self) -> Iterator[Fields]:
        return map(self.__getitem__, range(len(self)))
