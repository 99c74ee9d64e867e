"""How a store is laid out, so that a fork copies nothing and an ended location takes no room."""

from copy import copy
from itertools import count
from typing import Generic, Self

from common.host.layers import Entry, Layers, covered


class Cells(Generic[Entry]):
    __slots__ = ("_allocated", "_inherited", "_numbers", "cells", "keeps")

    def __init__(self, *, keeps: bool = False) -> None:
        self.keeps = keeps
        self.cells: dict[int, Entry] = {}
        self._inherited: Layers[int, Entry] = ()
        self._allocated: list[int] = []
        self._numbers = count()  # shared with all its forks

    @property
    def height(self) -> int:
        """How many locations have been allocated since the last fork, and not yet released."""
        return len(self._allocated)

    def _inherit(self, number: int) -> Entry | None:
        """What the location held before the last fork. It is found at once next time."""
        for cells in self._inherited:
            if number in cells:
                return self.cells.setdefault(number, cells[number])
        return None

    def _release(self, count: int, *, kept: bool) -> None:
        """Take the newest locations off the stack. Unless they are `kept`, they also end."""
        while count:
            number = self._allocated.pop()
            if not kept:
                del self.cells[number]
            count -= 1

    def fork(self) -> Self:
        """A store with the same contents, whose changes this one does not see."""
        if self.cells:
            self.cells, self._inherited = {}, covered(self._inherited, self.cells)
        forked = copy(self)
        forked.cells, forked._allocated = {}, []
        return forked
