"""Which calls may still recurse on Python's stack, and why."""

import ast
from collections.abc import Callable, Iterator
from typing import NamedTuple

from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.module import Function
from terzetto.elimination.reading.recursion import Group, Recursion
from terzetto.elimination.reading.references import HANDED_OVER, Reference

_APPLY = ("call", "apply", "invoke", "execute", "__call__")
_LONGEST_CALLEE = 40


class KeptCall(NamedTuple):
    """A recursive call that still uses Python's stack."""

    line: int
    function: str  # in which it stands
    message: str


def kept_calls(
    recursion: Recursion, groups: list[Group], wanted: Callable[[Function], bool]
) -> list[KeptCall]:
    by_place: dict[ast.expr, list[Reference]] = {}
    for each in recursion.references:
        if each.obstacle and wanted(each.caller):
            by_place.setdefault(each.node, []).append(each)
    handed = {e.callee for e in recursion.references if e.obstacle == HANDED_OVER}
    found = {
        _described(ways, ways[0].caller.is_lambda and ways[0].caller in handed)
        for node, ways in by_place.items()
        if not isinstance(node, ast.Lambda)
    }
    for group in groups:
        found.update(_unknown_callees(recursion, group, by_place.keys().__contains__))
    return sorted(found)


def _described(ways: list[Reference], in_handed_lambda: bool) -> KeptCall:
    first = ways[0]
    state = (
        "stays recursive"
        if len(ways) == 1 and first.certain
        else "may be recursive, and is not rewritten"
    )
    why = "it is in a lambda that is handed to other code" if in_handed_lambda else first.obstacle
    name = first.callee.name
    if isinstance(first.node, ast.Call) and (len(ways) > 1 or not first.certain):
        name = _spelt(first.node.func)
    return KeptCall(first.node.lineno, first.caller.path, f"this use of `{name}` {state}: {why}")


def _spelt(callee: ast.expr) -> str:
    text = getattr(callee, "attr", None) or ast.unparse(callee)
    return text if len(text) <= _LONGEST_CALLEE else text[: _LONGEST_CALLEE - 3] + "..."


def _unknown_callees(
    recursion: Recursion, group: Group, reported: Callable[[ast.expr], bool]
) -> Iterator[KeptCall]:
    """An evaluator that calls one of its own results may be calling another module's closure."""
    for function in group.functions:
        nodes = [node for each in function.body for node in ast.walk(each)]
        results = {
            name
            for node in nodes
            if isinstance(node, ast.Assign | ast.AnnAssign | ast.NamedExpr | ast.Match)
            and getattr(node, "subject", getattr(node, "value", None)) in group.calls
            for name in scopes.bound_names(
                [e.pattern for e in getattr(node, "cases", ())] or [node]
            )
        }
        for node in nodes:
            if not isinstance(node, ast.Call) or node in group.calls or reported(node):
                continue
            callee = node.func
            if isinstance(callee, ast.Attribute) and callee.attr in _APPLY:
                callee = callee.value
            evaluated = callee in group.calls or getattr(callee, "id", None) in results
            if evaluated and not recursion.found.flow.reached.get(node):
                yield KeptCall(
                    node.lineno,
                    function.path,
                    f"this use of `{_spelt(node.func)}` may be recursive, and is not rewritten: "
                    "it calls a value that another module may have made",
                )
