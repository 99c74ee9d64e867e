"""Which functions recurse together, and which of their calls can be moved off Python's stack."""

import ast
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from terzetto.elimination.reading.module import Function, Module
from terzetto.elimination.reading.obstacles import clash, obstacle_in
from terzetto.elimination.reading.references import Reference, References

WAY_BACK = "it leads back here through a call that stays recursive, on"


class Call(NamedTuple):
    """How a call that moves finds its function."""

    callee: Function | None = None  # None if that is known only as the call runs
    guarded: bool = False  # the callee is a method, which the receiver may turn out not to have
    constructs: bool = False  # what is called may be a class


@dataclass(eq=False)
class Group:
    """Functions that call each other, and the calls among them that will move."""

    functions: list[Function]
    references: list[Reference]
    calls: dict[ast.AST, Call] = field(default_factory=dict)
    # Whether the loop can stand where the functions do. If not, it stands at the top level.
    side_by_side: bool = False

    @property
    def is_open(self) -> bool:
        """Whether a call's function is known only as it runs."""
        return any(call.callee is None for call in self.calls.values())


class Recursion:
    def __init__(self, module: Module, trusted: Collection[str] = ()) -> None:
        self.module = module
        self.found = References(module, trusted)
        self.circles = _circles(self.found.all)
        for circle in self.circles:
            named = any(name in trusted for e in circle for name in (e.caller.name, e.caller.path))
            for each in circle if all(e.delegates for e in circle) and not named else ():
                path = each.caller.path
                each.obstacle = f"it seems to delegate; give the name `{path}` to rewrite it"
        # Every recursive reference. Those that no group moves have an obstacle.
        self.references = [each for circle in self.circles for each in circle]
        calls = {each.node for each in self.references}
        obstacle = cache(lambda function: obstacle_in(function, module, calls))
        for each in self.references:
            involved = (each.callee, each.caller, *sorted(each.wrappers, key=lambda e: e.place))
            each.obstacle = each.obstacle or next(filter(None, map(obstacle, involved)), None)
        self.groups: list[Group] = []
        movable = _circles(each for each in self.references if not each.obstacle)
        for group in self._merged([self._group(circle) for circle in movable]):
            if why := clash(group.functions, lifted=not group.side_by_side):
                for each in group.references:
                    each.obstacle = why
            else:
                self.groups.append(group)
        moved = {each for group in self.groups for each in group.references}
        for circle in self.circles:
            lines = sorted({each.node.lineno for each in circle if each.obstacle})
            blocked = f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:5]))}"
            for each in circle:
                if not each.obstacle and each not in moved:
                    each.obstacle = f"{WAY_BACK} {blocked}{' and others' * (len(lines) > 5)}"

    def _group(self, references: list[Reference]) -> Group:
        wrappers = {wrapper for each in references for wrapper in each.wrappers}
        functions = {each.caller for each in references} | wrappers
        group = Group(sorted(functions, key=lambda each: each.place), references)
        first, *others = group.functions
        group.side_by_side = all(each.direct for each in references) and not any(
            each.is_method or each.node not in self.module.block_of(first.node) for each in others
        )
        by_call: dict[ast.AST, list[Reference]] = defaultdict(list)
        for each in references:
            by_call[each.node].append(each)
        for node, ways in by_call.items():
            group.calls[node] = self._call(ways, group.side_by_side)
        for wrapper in wrappers:
            group.calls |= dict.fromkeys(self.found.flow.forwarding[wrapper], Call())
        group.side_by_side |= not others
        group.side_by_side &= not group.is_open and not (others and first.is_method)
        return group

    def _call(self, ways: list[Reference], side_by_side: bool) -> Call:
        way, callee = ways[0], ways[0].callee
        name = getattr(getattr(way.node, "func", None), "attr", None)
        if len(ways) == 1 and not way.wrappers:
            if way.direct and (side_by_side or callee.is_method or not callee.home.parent):
                return Call(callee)
            has_receiver = way.bound or "staticmethod" in callee.decorators
            if name == callee.name and has_receiver and self.found.classes.is_as_written(callee):
                return Call(callee, guarded=True)
        constructs = name != "__init__" and any(each.callee.name == "__init__" for each in ways)
        return Call(constructs=constructs)

    def _merged(self, waiting: list[Group]) -> list[Group]:
        """A function has one body, so a group that lifts it out takes in any group around it."""
        groups: list[Group] = []
        while waiting:
            group = waiting.pop()
            if other := next((each for each in groups if self._overlap(group, each)), None):
                groups.remove(other)
                waiting.append(self._group(other.references + group.references))
            else:
                groups.append(group)
        return sorted(groups, key=lambda each: each.functions[0].place)

    def _overlap(self, one: Group, other: Group) -> bool:
        return any(
            not set(self.module.around(function.scope)).isdisjoint(outer.functions)
            for inner, outer in ((one, other), (other, one))
            if inner.is_open
            for function in inner.functions
        )


def _circles(references: Iterable[Reference]) -> list[list[Reference]]:
    """The references within each strongly connected component, by Tarjan's algorithm."""
    leaving: dict[Function, list[Reference]] = defaultdict(list)
    for each in references:
        leaving[each.caller].append(each)
    lowest: dict[Function, int] = {}
    root: dict[Function, Function] = {}
    path: list[Function] = []

    def visit(function: Function) -> None:
        number = lowest[function] = len(lowest)
        path.append(function)
        for callee in (each.callee for each in leaving.get(function, ())):
            if callee not in lowest:
                visit(callee)
            if callee not in root:
                lowest[function] = min(lowest[function], lowest[callee])
        while lowest[function] == number and function not in root:
            root[path.pop()] = function

    circles: dict[Function, list[Reference]] = defaultdict(list)
    for function, its_references in leaving.items():
        if function not in lowest:
            visit(function)
        for each in its_references:
            if root[each.callee] is root[function]:
                circles[root[function]].append(each)
    return list(circles.values())
