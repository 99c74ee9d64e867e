"""Rows that refer to one another by number."""

from collections.abc import Hashable
from typing import Generic, TypeVar

Row = TypeVar("Row", bound=Hashable)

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


def add(table: list[Row], row: Row) -> int:
    table.append(row)
    return len(table) - 1
