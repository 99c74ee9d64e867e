"""Visiting a syntax tree of any depth without recursion."""

from collections.abc import Iterator

from common.syntax import Node, Section


def children(node: Node) -> list[Node]:
    """The nodes directly inside this one, in the order in which they are written."""
    found: list[Node] = []
    for part in node.form.parts:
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


def inside(node: Node, field: str) -> list[Node]:
    """The nodes that one field holds, for a node that is no block."""
    held = getattr(node, field)
    return [each for each in (held if type(held) is tuple else (held,)) if isinstance(each, Node)]


def role_of(child: Node, parent: Node) -> str | None:
    """The kind of role of the field that holds it."""
    parts = parent.form.parts.values()
    return next((part.kind for part in parts if child in inside(parent, part.name)), None)
