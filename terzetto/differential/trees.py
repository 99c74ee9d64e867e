"""Measuring and rebuilding small syntax trees."""

from collections.abc import Callable
from typing import Any, TypeVar

from common.syntax import Node, Section
from common.traversal import walk

Tree = TypeVar("Tree", bound=Node | Section)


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
