"""Which operand an operator refused, and what went wrong where C would not have looked."""

import re
from collections.abc import Callable
from itertools import takewhile
from operator import eq

from common.source import Span
from common.syntax import Binary, Expression, Literal, Node, Unary
from terzetto.languages.imp.hints.failure import Failure
from terzetto.languages.imp.hints.outline import Outline
from terzetto.languages.imp.hints.rerun import Rerun, logic_around
from terzetto.languages.imp.hints.variables import note_origin
from terzetto.languages.imp.hints.wording import code, write
from terzetto.running.limits import LIMIT_KINDS
from terzetto.text.reading import plain

_PLAIN_TO_SEE = 60  # characters


def note_operands(failure: Failure, node: Binary | Unary, got: str) -> None:
    """`got` is what the operands were, in the error's words."""
    operator, whole = _operator(node), node.span
    wrong = _wrong_operands(failure, node, got)
    small = whole.line == whole.end_line and whole.end - whole.start <= _PLAIN_TO_SEE
    if not small and not any(_side_by_side(operator, operand.span) for operand, _ in wrong):
        failure.note(operator, f"it is this `{node.operator}`")
    for operand, what in wrong:
        if isinstance(node, Binary):
            side = "left operand" if operand is node.left else "right operand"
            evident = failure.error.kind != "type" or isinstance(node.left, Literal)
        else:
            side, evident = "operand", True
        if not (small and evident):
            failure.note(operand.span, f"the {side} of `{node.operator}` is {what}")
        if failure.error.missing is None:
            note_origin(failure, operand)


def _wrong_operands(
    failure: Failure, node: Binary | Unary, got: str
) -> list[tuple[Expression, str]]:
    error = failure.error
    if isinstance(node, Unary):
        return [(node.operand, got or "no value")]
    if error.kind == "division-by-zero":
        return [(node.right, "zero")]
    if error.missing is not None:
        for operand in (node.left, node.right):
            origins = [operand, *filter(None, (link.given for link in failure.trail(operand)))]
            if _holds(origins[-1].span, error.missing.span):
                return [(operand, "no value")]
    if error.kind != "type":
        return []
    both = list(zip((node.left, node.right), got.split(" and "), strict=True))
    if node.operator in ("==", "!="):  # of an integer and a boolean, either may be the wrong one
        return [each for each in both if "function" in each[1]] or both
    wanted = "boolean" if node.operator in ("and", "or") else "integer"
    return [each for each in both if wanted not in each[1]]


def _operator(node: Binary | Unary) -> Span:
    start = node.span.start
    if isinstance(node, Binary):
        between = node.span.source.text[node.left.span.end : node.right.span.start]
        blanked = re.sub("#.*", lambda comment: " " * len(comment[0]), between)
        start = node.left.span.end + plain(blanked).index(node.operator)
    return Span(node.span.source, start, start + len(node.operator))


def _side_by_side(operator: Span, operand: Span) -> bool:
    return operator.line == operand.line and abs(operand.start - operator.start) < 30


def _holds(outer: Span, inner: Span) -> bool:
    return outer.source is inner.source and outer.start <= inner.start and inner.end <= outer.end


def both_sides(failure: Failure, rerun: Callable[[], Rerun]) -> str | None:
    """If the failure is inside a right side that C, Java and Python would have skipped."""
    error, path = failure.error, failure.path
    around = _logic_on(dict.fromkeys(path), failure.outline)
    if around is None:
        return None
    again = rerun()
    calls = again.error.calls if again.error else ()
    shared = sum(takewhile(bool, map(eq, calls, error.calls)))  # the outer calls of both runs
    open_sides = [
        side
        for side in again.right_sides
        if side.level <= shared and _holds(side.operator.right.span, path[side.level].span)
    ]
    decided = next((side.operator for side in open_sides if side.decided), None)
    if decided is None and (again.whole or (open_sides and error.kind in LIMIT_KINDS)):
        return None
    node = decided or around
    word, left, right = node.operator, code(node.left.span), code(node.right.span)
    truth = "true" if word == "or" else "false"
    when = f"though its left side was {truth}" if decided else f"even when its left side is {truth}"
    failure.note(_operator(node), f"both sides of `{word}` are evaluated, {when}")
    choice = f"if {left} then " + (f"true else {right}" if word == "or" else f"{right} else false")
    if isinstance(failure.outline.parent[node], Binary | Unary):
        choice = f"({choice})"
    return f"`{word}` evaluates both sides; to skip the right one, {write((choice, node.span))}"


def _logic_on(path: dict[Node, None], outline: Outline) -> Binary | None:
    """The innermost `and` or `or` whose right side is under way."""
    seen: set[Node] = set()
    for start in reversed(path):
        for node in outline.upwards(start):
            if node in seen or node is outline.code_around[start]:
                break
            seen.add(node)
            if operator := logic_around(node, outline):
                return operator
    return None
