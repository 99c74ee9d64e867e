"""Visiting a syntax tree of any depth without recursion."""

from collections.abc import Iterator

from common.syntax import Node, Section


def children(node: Node) -> list[Node]:
    """The nodes directly inside this one, in the order in which they are written."""
    found: list[Node] = []
    parts: tuple[str, ...] = node.__match_args__  # its fields, less spans and counts
    for part in parts:
        value = getattr(node, part)
        if isinstance(value, Node):
            found.append(value)
        elif type(value) is tuple:
            for item in value:
                if isinstance(item, Node):
                    found.append(item)
                elif isinstance(item, Section):
                    found += (*item.declarations, *item.recursive, *item.commands)
    return found


def walk(root: Node) -> Iterator[Node]:
    """Every node of the tree, each before its children."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(children(node))
