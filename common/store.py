"""Stores, σ: what each location holds.

No rule goes back to an earlier store, so the rules update one store in place. A caller does go
back, so every public semantic function first takes a `fork`, and the caller's store stays a value.
Rules write σ(ℓ) as `store.cells[ℓ.number]`, and call `store.read(ℓ)` only if it is not there.
"""

from __future__ import annotations

from copy import copy
from itertools import count
from typing import TYPE_CHECKING, Self

from common.layers import Layers, covered
from common.source import NOWHERE, Span
from common.values import Location, NoValue, Storable

if TYPE_CHECKING:
    from common.run import Run


class Store:
    """`Store()` is the empty store. It numbers locations from 0, for itself and all its forks.

    With `keeps`, what commands and blocks allocate outlives them, as in the lecture's stores.
    """

    __slots__ = ("_allocated", "_inherited", "_numbers", "cells", "keeps", "run")

    # To a denotational meaning, the input, the output and the limits are part of the state.
    run: Run

    def __init__(self, *, keeps: bool = False) -> None:
        self.keeps = keeps
        self.cells: dict[int, Storable | NoValue] = {}
        self._inherited: Layers[int, Storable | NoValue] = ()
        self._allocated: list[int] = []
        self._numbers = count()

    def allocate(self, value: Storable | NoValue) -> Location:
        number = next(self._numbers)
        self.cells[number] = value
        self._allocated.append(number)
        return Location(number)

    def read(self, location: Location, span: Span = NOWHERE) -> Storable | NoValue:
        """σ(location), or no value if it has ended."""
        number = location.number
        if number in self.cells:
            return self.cells[number]
        for cells in self._inherited:
            if number in cells:
                return self.cells.setdefault(number, cells[number])  # found at once next time
        return NoValue(f"location {number} has ended with the expression that made it", span)

    def update(self, location: Location, value: Storable | NoValue) -> None:
        self.cells[location.number] = value

    def end_expression(self, fresh: int) -> None:
        """End the newest `fresh` locations, which an expression made."""
        while fresh:
            del self.cells[self._allocated.pop()]
            fresh -= 1

    def end_command(self, fresh: int) -> None:
        """End the newest `fresh` locations, which a command or a block made."""
        if not self.keeps:
            self.end_expression(fresh)

    def fork(self) -> Self:
        """A store with the same contents, whose changes this one does not see."""
        if self.cells:
            self.cells, self._inherited = {}, covered(self._inherited, self.cells)
        forked = copy(self)
        forked.cells, forked._allocated = {}, []
        return forked
