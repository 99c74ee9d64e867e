"""Tables made small enough for a page. `run.js` unpacks them.

Texts are stored once and replaced by their numbers. Each column then becomes the differences
between its rows, which repeat as the program's loops do, and so compress very well.
"""

import json
import struct
import zlib
from base64 import b64encode
from collections.abc import Mapping, Sequence
from operator import sub
from typing import Any, NamedTuple

from terzetto.study.traces.tables import Interned


class Table(NamedTuple):
    """A column holds only texts, or only integers."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]


def pack(tables: Mapping[str, Table]) -> dict[str, Any]:
    texts: Interned[str] = Interned()
    layout, numbers = [], []
    for name, table in tables.items():
        for position, column in enumerate(table.columns):
            cells = [row[position] for row in table.rows]
            holds_text = bool(cells) and type(cells[0]) is str
            if holds_text:
                number_of = {text: texts.number(text) for text in dict.fromkeys(cells)}
                cells = [number_of[text] for text in cells]
            numbers.append(struct.pack(f"<{len(cells)}i", *map(sub, cells, [0, *cells])))
            layout.append([name, column, len(cells), holds_text])
    return {
        "layout": layout,
        "texts": _compressed(json.dumps(texts.rows).encode()),
        "numbers": _compressed(b"".join(numbers)),
    }


def _compressed(data: bytes) -> str:
    return b64encode(zlib.compress(data)).decode()
