"""The nesting limit, which lets parsers, printers and the back ends recurse over a tree."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from common.host.recursion import recurse
from common.source import Span
from common.syntax import MAX_NESTING, Block, Declaration, Node, Rec
from common.traversal import children
from terzetto.languages.scanning import too_deep

Result = TypeVar("Result")

# No tree within the limit takes a parser or a printer more frames than this.
_FRAMES = 30 * MAX_NESTING


def descend(recursion: Callable[[], Result], reached: Callable[[], Span]) -> Result:
    """Recurse over text or a tree. Running out of frames means that it is past the limit."""
    with suppress(RecursionError):
        return recurse(recursion, _FRAMES)
    raise too_deep(reached())


def indentation(level: int) -> str:
    """It stops growing, or a printed text would grow as the square of its nesting."""
    return "  " * min(level, 24)


def check_nesting(root: Node) -> None:
    """A name or a literal adds no level, and nor does a program's own body."""
    pending = [(root, 0 if type(root) is Block else 1)]
    while pending:
        node, level = pending.pop()
        inside = children(node)
        if inside and level > MAX_NESTING:
            raise too_deep(node.span)
        pending += [(child, level + _adds_level(node, child)) for child in reversed(inside)]


def _adds_level(parent: Node, child: Node) -> bool:
    """Not where two nodes are written as one construct, such as `proc p() { … }`."""
    if isinstance(parent, (Declaration, Rec)):
        return False
    return not (type(child) is Block and type(parent) is not Block)
