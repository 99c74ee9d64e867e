"""Measuring and rebuilding small syntax trees."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias, TypeVar

from common.syntax import (
    Block,
    Command,
    Declaration,
    Definition,
    Fun,
    Node,
    Rec,
    Section,
)
from common.traversal import walk

Tree = TypeVar("Tree", bound=Node | Section)

_CODE = ("Fun", "Proc", "Routine")  # by name, since the chapters load only for pseudocode


def size(tree: Node) -> int:
    """The number of nodes: expressions, commands, declarations and blocks."""
    return sum(1 for _ in walk(tree))


def parts(tree: Node | Section) -> list[Any]:
    """What its constructor takes: subtrees, names, operators, and tuples of those."""
    names: tuple[str, ...] = tree.__match_args__
    return [getattr(tree, name) for name in names]


def mapped(tree: Tree, change: Callable[[Any], Any]) -> Tree:
    """A copy with each part changed; of a tuple, each item."""
    changed = [
        tuple([change(item) for item in part]) if type(part) is tuple else change(part)
        for part in parts(tree)
    ]
    constructor: Callable[..., Tree] = type(tree)
    return constructor(*changed)


def everywhere(tree: Tree, local: Callable[[Any], Iterable[Any]]) -> Iterator[Tree]:
    """Each tree in which one node has given way to one of `local(node)`; outer nodes first."""
    constructor: Callable[..., Tree] = type(tree)
    yield from local(tree)
    fields = parts(tree)
    for place, part in enumerate(fields):
        items = part if type(part) is tuple else (part,)
        for position, item in enumerate(items):
            for new in everywhere(item, local) if isinstance(item, (Node, Section)) else ():
                changed = (*items[:position], new, *items[position + 1 :]) if items is part else new
                rebuilt = constructor(*fields[:place], changed, *fields[place + 1 :])
                if _well_formed(rebuilt):
                    yield rebuilt


def _well_formed(tree: Node | Section) -> bool:
    if isinstance(tree, Section):
        return all(type(each.bound).__name__ in _CODE for each in tree.recursive)
    return not isinstance(tree, Rec) or type(tree.function) is Fun


class Member(NamedTuple):
    """A declaration that is part of a recursive group."""

    declaration: Declaration


Statement: TypeAlias = Definition | Member | Command


def statements(block: Block) -> list[Statement]:
    """A body as it is written: one thing after another."""
    found: list[Statement] = []
    for section in block.sections:
        found += (*section.declarations, *map(Member, section.recursive), *section.commands)
    return found


def block_of(body: Iterable[Statement], *, declarations_first: bool = False) -> Block:
    """In sections, as the parser would cut it; or else put in order, as one section."""
    sections: list[list[list[Any]]] = [[[], [], []]]
    for statement in body:
        rank = 0 if isinstance(statement, Definition) else 1 if type(statement) is Member else 2
        plain = [*sections[-1][0], statement] if rank == 0 and sections[-1][0] else []
        stands_alone = any(type(each) is not Declaration for each in plain)  # an extension's does
        if stands_alone or (any(sections[-1][rank + 1 :]) and not declarations_first):
            sections.append([[], [], []])
        sections[-1][rank].append(statement.declaration if type(statement) is Member else statement)
    return Block(tuple(Section(*map(tuple, section)) for section in sections))
