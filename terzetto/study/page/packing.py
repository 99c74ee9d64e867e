"""Tables made small enough for a page. `scripts/run.js` unpacks them.

Texts are stored once and replaced by their numbers. Each column then becomes the differences
between its rows, which repeat as the program's loops do, and so compress very well.
"""

import json
import struct
import zlib
from base64 import b64encode
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from terzetto.study.traces.tables import Rows

# Columns by name, or rows. Each column holds only texts, or only integers.
Table = Mapping[str, Sequence[Any]] | Rows[Any]

_EFFORT = 2  # zlib's usual 6 takes three times as long
_ROWS_AT_ONCE = 1_000  # so few stay in the processor's cache from one column to the next


class _Column:
    def __init__(self) -> None:
        self.texts: defaultdict[str, int] = defaultdict(count().__next__)
        self.cells = bytearray()

    def extend(self, cells: Sequence[Any]) -> None:
        numbers = map(self.texts.__getitem__, cells) if isinstance(cells[0], str) else cells
        self.cells += struct.Struct(f"<{len(cells)}i").pack(*numbers)

    def differences(self) -> bytes:
        """One subtraction of two huge integers makes them all, each with a borrow from the last."""
        whole, size = int.from_bytes(self.cells, "little"), len(self.cells)
        return (whole - (whole << 32)).to_bytes(size + 5, "little", signed=True)[:size]


def pack(tables: Mapping[str, Table]) -> dict[str, Any]:
    layout, texts, numbers = [], [], []
    for name, table in tables.items():
        for field, column in _columns(table).items():
            layout.append([name, field, len(column.cells) // 4])
            texts.append(list(column.texts) or None)
            numbers.append(column.differences())
    return {
        "layout": layout,
        "texts": _compressed(json.dumps(texts).encode()),
        "numbers": _compressed(b"".join(numbers)),
    }


def _columns(table: Table) -> dict[str, _Column]:
    columns = {field: _Column() for field in (table.fields if isinstance(table, Rows) else table)}
    if isinstance(table, Rows):
        width = len(columns)
        for start in range(0, len(table.flat), width * _ROWS_AT_ONCE):
            block = table.flat[start : start + width * _ROWS_AT_ONCE]
            for position, column in enumerate(columns.values()):
                column.extend(block[position::width])
    else:
        for field, cells in table.items():
            for start in range(0, len(cells), _ROWS_AT_ONCE):
                columns[field].extend(cells[start : start + _ROWS_AT_ONCE])
    return columns


def _compressed(data: bytes) -> str:
    return b64encode(zlib.compress(data, _EFFORT)).decode()
