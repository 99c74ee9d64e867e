"""Which names a construct binds, and which of its parts see them. All follows from its roles."""

from typing import NamedTuple

from common.nodes import CONSTANT, VARIABLE, Part
from common.source import Span
from common.syntax import Expression, Node
from common.values import Function, Procedure

_CODE: dict[object, str] = {Function: "function", Procedure: "procedure"}


class Binder(NamedTuple):
    """One name that a node binds. `position` tells it from the node's others."""

    node: Node
    position: int
    name: str
    part: Part

    @property
    def span(self) -> Span:
        return self.node.binders[self.position] if self.node.binders else self.node.span

    @property
    def bound(self) -> Expression | None:
        """The expression that the name stands for, if the node has one."""
        return None if self.part.to is None else getattr(self.node, self.part.to)

    @property
    def kind(self) -> str:
        """`constant`, `variable`, `function`, `procedure` or `parameter`."""
        if self.bound is None:
            return self.part.kind
        form = self.bound.form
        return VARIABLE if form.allocates else _CODE.get(form.gives, CONSTANT)


def binders(node: Node) -> list[Binder]:
    """In the order of its fields. Of two with one name, the last wins."""
    found: list[Binder] = []
    for part in node.form.binding:
        held = getattr(node, part.name)
        for name in held if part.is_list else (held,):
            found.append(Binder(node, len(found), name, part))
    return found


def binders_for(node: Node, field: str) -> list[Binder]:
    """Those that one of its fields sees. A declaration's are also seen by the rest of its block."""
    return [binder for binder in binders(node) if field in binder.part.scope]


def bound_names(node: Node) -> list[tuple[str, Span]]:
    """Each name that it binds, with where it is written."""
    return [(binder.name, binder.span) for binder in binders(node)]
