"""The array as a value, and the primitives on it, which all three styles share."""

from collections.abc import Sequence

from common.host.overriding import override
from common.source import Span
from common.values import Value
from terzetto.extensions import (
    Location,
    NoValue,
    Opaque,
    ProgramError,
    Run,
    Store,
    refusals,
    show,
)

MAX_CELLS = 2_000_000
_CELLS_SHOWN = 100
_LARGE = 10_000  # cells; a few such arrays could fill the memory between two of the run's checks


class Array(Opaque):
    __slots__ = ("cells",)

    def __init__(self, cells: list[Location]) -> None:
        self.cells = cells

    @override
    def __str__(self) -> str:
        """An array inside it is not opened, since it may hold itself."""
        contents = [cell.content for cell in self.cells[:_CELLS_SHOWN]]
        shown = ["[…]" if type(each) is Array else show(each) for each in contents]
        return f"[{', '.join(shown + ['…'] * (len(self.cells) > _CELLS_SHOWN))}]"


def default_of(type: str) -> int | bool:
    """What a variable or a cell with no initialiser holds."""
    return False if type == "bool" else 0


def checked_size(size: Value, span: Span) -> int:
    if type(size) is not int:
        raise refusals.refusal("type", "an array's size must be an integer", size, span)
    if size < 0:
        raise refusals.refusal("index", "an array's size must be 0 or more", size, span)
    if size > MAX_CELLS:
        message = f"the size limit of {MAX_CELLS:,} cells for an array was reached"
        raise ProgramError("size", message, span)
    return size


def make_array(
    items: Sequence[Value], size: int, filler: Value, span: Span, store: Store, run: Run
) -> Array:
    """Fresh cells that hold the items, and then the filler, until there are `size` of them."""
    for item in items:
        if type(item) is NoValue:
            raise refusals.refusal("type", "a cell needs a value", item, span)
    if max(size, len(items)) > _LARGE and run.memory.is_nearly_full():
        raise run.out_of_memory(span)
    contents = [*items, *[filler] * (size - len(items))]
    return Array([store.allocate_on_heap(each) for each in contents])


def copy_of(array: Value, span: Span, store: Store, run: Run) -> Array:
    if type(array) is not Array:
        raise refusals.refusal("type", "a `value` parameter with `[]` needs an array", array, span)
    return make_array([store.read(cell) for cell in array.cells], 0, 0, span, store, run)


def cell_of(array: Value, index: Value, span: Span) -> Location:
    if type(array) is not Array:
        raise refusals.refusal("type", "`[…]` needs an array", array, span)
    if type(index) is not int:
        raise refusals.refusal("type", "an index must be an integer", index, span)
    if not 0 <= index < len(array.cells):
        last = len(array.cells) - 1
        demand = f"the index must be from 0 to {last}" if array.cells else "the array has no cells"
        raise refusals.refusal("index", demand, index, span)
    return array.cells[index]
