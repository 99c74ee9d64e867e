"""The tree for each construct of Varlang that has no node of its own."""

from collections.abc import Sequence
from typing import NamedTuple

from common.source import Span
from common.syntax import MAX_NESTING, Apply, Binary, Expression, Fun, Let, Name, Unary
from common.traversal import children
from terzetto.languages.scanning import too_deep
from terzetto.languages.varlang.doubles import BOUND

# What a long fold has come to. No name of Varlang has a space, so this one hides none.
SO_FAR = "so far"

_LONGEST_CHAIN = 32

# A `let` or an operator is often two levels of the tree, and brackets may nest to the limit.
_DEEPEST_TREE = 2 * MAX_NESTING


class LetPair(NamedTuple):
    name: str
    binder: Span
    bound: Expression


def free_name(name: Name) -> Expression:
    """The back ends would pass on the no value that it gives, but Varlang fails at once."""
    return Unary(BOUND, name, span=name.span)


def let(bindings: Sequence[LetPair], body: Expression, span: Span) -> Expression:
    """(let ((x a)) e)        ⟹  let x = a in e
    (let ((x a) (y b)) e)  ⟹  (fun (x, y) -> e)(a, b), in which `b` does not see `x`
    """
    names, binders, bounds = zip(*bindings, strict=True)
    if len(bindings) == 1:
        return Let(names[0], bounds[0], body, binders=binders, span=span)
    return Apply(Fun(names, body, binders=binders, span=span), bounds, span=span)


def fold(operator: str, first: Expression, rest: Sequence[Expression], span: Span) -> Expression:
    """(+ a b c)  ⟹  (a + b) + c

    Doubles round, so the operands cannot be regrouped. To keep the tree shallow, a long list is
    halved instead: `let so_far = (the first half) in (so_far and the second half)`.
    """
    if len(rest) > _LONGEST_CHAIN:
        half = len(rest) // 2
        here = Span(span.source, span.start, span.start)
        earlier = fold(operator, first, rest[:half], span.through(rest[half - 1].span))
        later = fold(operator, Name(SO_FAR, span=here), rest[half:], span)
        return Let(SO_FAR, earlier, later, binders=(here,), span=span)
    for operand in rest[:-1]:
        first = Binary(operator, first, operand, span=span.through(operand.span))
    return Binary(operator, first, rest[-1], span=span)


def check_depth(tree: Expression) -> None:
    pending = [(node, 1) for node in children(tree)]
    while pending:
        node, level = pending.pop()
        if level > _DEEPEST_TREE:
            raise too_deep(node.span)
        pending += [(child, level + 1) for child in children(node)]
