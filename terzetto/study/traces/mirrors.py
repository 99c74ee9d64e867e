"""A record's stacks as linked cells, in which a recorder sees what a step pushed and popped."""

from collections.abc import Iterable
from typing import Any, SupportsIndex

from common.overriding import override
from iterative import Machine
from iterative.continuations import EMPTY


class _Mirrored(list[Any]):
    def __init__(self, entries: Iterable[Any]) -> None:
        self.cells = EMPTY  # the top entry, then the cells below
        for entry in entries:
            self.append(entry)

    @override
    def append(self, entry: Any) -> None:
        super().append(entry)
        self.cells = entry, self.cells

    @override
    def pop(self, index: SupportsIndex = -1) -> Any:
        entry = super().pop(index)
        self.cells = self.cells[1]
        return entry


def mirror_stacks(machine: Machine) -> None:
    """Those of the newest record."""
    machine.evaluated = _Mirrored(machine.evaluated)
    machine.denoted = _Mirrored(machine.denoted)
    machine.allocated = _Mirrored(machine.allocated)


def linked(stack: list[Any]) -> Any:
    assert isinstance(stack, _Mirrored)
    return stack.cells
