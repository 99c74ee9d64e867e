"""The stacks inside one record. Each is linked: its top, then the stack below.

Pushing is `stack = value, stack` and popping is `value, stack = stack`. That is how the
transitions are written on paper, and in Python it is also faster than a list.
"""

from collections.abc import Iterator
from typing import Any, TypeAlias, TypeVar

from iterative.labels import END, Item, Label

Entry = TypeVar("Entry")

Stack: TypeAlias = tuple[Entry, "Stack[Entry]"]
# The label and the construct of the top item, then the items below.
Continuation: TypeAlias = tuple[Label, Any, "Continuation"]

# It has the shape of an item, so the machine's loop needs no test for it.
EMPTY: Any = (END, None, None)


def entries(stack: Stack[Entry]) -> Iterator[Entry]:
    """From the top down."""
    while stack is not EMPTY:
        entry, stack = stack
        yield entry


def items(continuation: Continuation) -> Iterator[Item]:
    """From the top down."""
    while continuation is not EMPTY:
        label, construct, continuation = continuation
        yield label, construct


def height(stack: Stack[Any] | Continuation) -> int:
    count = 0
    while stack is not EMPTY:
        count, stack = count + 1, stack[-1]
    return count
