"""Stores, σ: what each location holds.

No rule goes back to an earlier store, so the rules update one store in place. A caller does go
back, so each public semantic function first takes a `fork`; `host/cells.py` makes that cheap.

The lecture's locations end with the construct that made them. A location on the heap lasts for as
long as anything can reach it. It carries its own content, so that the host can collect it, and a
fork shares it.
"""

from typing import Any

from common.host.cells import Cells
from common.nodes import Locals
from common.source import NOWHERE, Span
from common.values import Location, NoValue, Storable, Value

# Each call makes a location for each parameter, and Python enters an `__init__` slowly.
_blank = object.__new__


class Store(Cells[Storable | NoValue]):
    """`Store()` is the empty store. It numbers locations from 0, and never uses a number again.

    With `keeps=True`, what commands and blocks allocate outlives them, as in the lecture's stores.
    """

    __slots__ = ()

    def allocate(self, value: Storable | NoValue) -> Location:
        """A fresh location, which holds the value."""
        number = next(self._numbers)
        self.cells[number] = value
        self._allocated.append(number)
        return Location(number)

    def allocate_on_heap(self, value: Value, is_constant: bool = False) -> Location:
        """The same, for a location that no construct ends."""
        location = _blank(Location)
        location.number = next(self._numbers)
        location.content, location.is_constant = value, is_constant
        return location

    def read(self, location: Location, span: Span = NOWHERE) -> Storable | NoValue:
        """σ(location), or no value if it has ended: the lecture's `applystore`."""
        if location.content is None:
            try:
                return self.cells[location.number]
            except KeyError:
                return self._inherited_or_ended(location.number, span)
        content: Storable | NoValue = location.content
        return content

    def _inherited_or_ended(self, number: int, span: Span) -> Storable | NoValue:
        if (value := self._inherit(number)) is None:
            return NoValue(f"location {number} has ended with the expression that made it", span)
        return value

    def update(self, location: Location, value: Any) -> None:
        """σ[value/location]"""
        if location.content is None:
            self.cells[location.number] = value
        else:
            location.content = value

    def end(self, made: Locals | None) -> None:
        """σ, less the locations that a construct made for itself: `store.end(node.locals)`."""
        if made is not None:
            self._release(made.number, kept=self.keeps and not made.of_an_expression)

    def end_above(self, height: int) -> None:
        """After a jump: end all that was allocated since the store had this `height`."""
        if self.height > height:
            self.end(Locals(self.height - height, of_an_expression=False))
