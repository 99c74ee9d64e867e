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

# Columns by name. Each holds only texts, or only integers.
Table = Mapping[str, Sequence[Any]]

_EFFORT = 2  # zlib's usual 6 takes three times as long


def pack(tables: Mapping[str, Table]) -> dict[str, Any]:
    layout, texts, numbers = [], [], []
    for name, table in tables.items():
        for column, cells in table.items():
            distinct: dict[str, int] | None = None
            if cells and isinstance(cells[0], str):
                distinct = defaultdict(count().__next__)
                cells = list(map(distinct.__getitem__, cells))
            texts.append(distinct and list(distinct))
            numbers.append(_differences(cells))
            layout.append([name, column, len(cells)])
    return {
        "layout": layout,
        "texts": _compressed(json.dumps(texts).encode()),
        "numbers": _compressed(b"".join(numbers)),
    }


def _differences(cells: Sequence[int]) -> bytes:
    """One subtraction of two huge integers makes them all, each with a borrow from the last."""
    size = 4 * len(cells)
    rows = struct.Struct(f"<{len(cells)}i").pack(*cells)
    difference = int.from_bytes(rows, "little") - int.from_bytes(bytes(4) + rows[:-4], "little")
    return difference.to_bytes(size + 1, "little", signed=True)[:size]


def _compressed(data: bytes) -> str:
    return b64encode(zlib.compress(data, _EFFORT)).decode()
