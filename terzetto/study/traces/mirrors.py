"""A record's stacks of values, which copy each push and pop into a recording as it happens."""

from collections.abc import Callable
from typing import Any, SupportsIndex

from common.host.overriding import override
from terzetto.study.traces.tables import NONE


class Mirrored(list[Any]):
    """`top` is the row of the newest entry in `cells`, whose rows are a value and the row below."""

    __slots__ = ("cells", "number_of", "top")

    cells: list[int]
    number_of: Callable[[Any], int]
    top: int

    @override
    def append(self, entry: Any) -> None:
        list.append(self, entry)
        cells = self.cells
        below, self.top = self.top, len(cells) >> 1
        cells += (self.number_of(entry), below)

    @override
    def pop(self, index: SupportsIndex = -1) -> Any:
        entry = list.pop(self, index)
        self.top = self.cells[2 * self.top + 1]
        return entry


def mirrored(stack: list[Any], cells: list[int], number_of: Callable[[Any], int]) -> Mirrored:
    mirror = Mirrored()
    mirror.cells, mirror.number_of, mirror.top = cells, number_of, NONE
    for entry in stack:
        mirror.append(entry)
    return mirror
