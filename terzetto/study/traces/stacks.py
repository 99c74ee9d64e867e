"""One of a record's stacks, compared after each step with what it was, and kept as linked rows."""

from collections.abc import Callable, Sequence
from operator import is_
from typing import Any

from common.values import Opaque
from terzetto.study.traces.tables import NONE

# Only so many entries under the top are compared, or a long stack would take its square.
_COMPARED = 256


class StackRows:
    """A row of `cells` is a value and the row below it."""

    __slots__ = ("_cells", "_entries", "_number_of", "_rows")

    def __init__(self, cells: list[int], number_of: Callable[[Any], int]) -> None:
        self._cells, self._number_of = cells, number_of
        self._entries: list[Any] = []
        self._rows = [NONE]  # the first is what lies under the oldest entry

    def top(self, stack: Sequence[Any], has_a_new_top: bool = False) -> int:
        """The row of the real stack's top. A result is new, though equal to an operand."""
        entries, rows, cells = self._entries, self._rows, self._cells
        if not (stack or entries):
            return NONE
        same = max(0, min(len(entries), len(stack) - has_a_new_top))
        start = max(0, same - _COMPARED)
        if same and not all(map(is_, entries[start:same], stack[start:same])):
            same = next(at for at in range(same) if entries[at] is not stack[at])
        if same and isinstance(top := stack[same - 1], Opaque):  # it may have changed in place
            same -= self._number_of(top) != cells[2 * rows[same]]
        del entries[same:], rows[same + 1 :]
        for entry in stack[same:]:
            entries.append(entry)
            cells += (self._number_of(entry), rows[-1])
            rows.append(len(cells) // 2 - 1)
        return rows[-1]
