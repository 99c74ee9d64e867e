"""Continuations: what a record has left to do, as a stack of labelled constructs.

One is written as its transitions are, top first: `Expr1 a · Expr2 e · rest` is
`EXPR1, a, (EXPR2, e, rest)`.
"""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

from common.syntax import Block, Declaration, Definition, Expression
from iterative.labels import COML, DECL, END, EXPRD1, Item, Label

Entry = TypeVar("Entry")

# The label and the construct of the top item, then the items below.
Continuation: TypeAlias = tuple[Label, Any, "Continuation"]

# It has the shape of an item, so the machine's loop needs no test for it.
EMPTY: Any = (END, None, None)

# What remains of a list of commands or declarations: the list, and the position of the next.
Remaining: TypeAlias = tuple[Sequence[Entry], int]


def all_of(entries: Sequence[Entry]) -> Remaining[Entry]:
    return entries, 0


def to_declare(plain: Sequence[Declaration]) -> Remaining[Declaration] | Definition:
    """What `Dec1` holds: the list, or else an extension's declaration, which stands alone."""
    return all_of(plain) if type(plain[0]) is Declaration else plain[0]


def split(remaining: Remaining[Entry]) -> tuple[Entry | None, Remaining[Entry] | None]:
    """The first and the others, with no copying. None stands for nothing."""
    entries, position = remaining
    if position + 1 < len(entries):
        return entries[position], (entries, position + 1)
    return entries[position] if entries else None, None


def push_arguments(arguments: Sequence[Expression], rest: Continuation) -> Continuation:
    """semlist, pushargs:  Exprd1 as · rest, the first on top
    `machine.pop_arguments` later takes what they denote.
    """
    for argument in arguments[::-1]:
        rest = EXPRD1, argument, rest
    return rest


def items_of(body: Block) -> Continuation:
    """Decl (ds rs) · Coml cs, for each section of a body. An empty part gets no item."""
    rest: Continuation = EMPTY
    for section in body.sections[::-1]:
        if section.commands:
            rest = COML, all_of(section.commands), rest
        if section.declarations or section.recursive:
            rest = DECL, section, rest
    return rest


def items(continuation: Continuation) -> Iterator[Item]:
    """From the top down."""
    while continuation is not EMPTY:
        label, construct, continuation = continuation
        yield label, construct


def height(continuation: Continuation) -> int:
    count = 0
    while continuation is not EMPTY:
        count, continuation = count + 1, continuation[-1]
    return count
