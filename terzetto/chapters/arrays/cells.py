"""The array as a value."""

from terzetto.extensions import Location, Opaque


class Array(Opaque):
    __slots__ = ("cells",)

    def __init__(self, cells: list[Location]) -> None:
        self.cells = cells
