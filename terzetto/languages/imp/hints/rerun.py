"""The start of a run again, silently and on the same input, to see values that no error keeps."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

import operational
from common.environment import Env
from common.errors import ProgramError
from common.rules import Rule
from common.run import Run
from common.store import Store
from common.syntax import Binary, Node
from terzetto.languages.imp.hints.outline import Outline

MOST_TICKS = 20_000


class RightSide(NamedTuple):
    """An `and` or an `or` whose right side is being evaluated, under `level` calls."""

    operator: Binary
    level: int
    decided: bool


class Rerun:
    """`whole` is false if it was cut short. `truths` has the booleans of the `watched` nodes."""

    def __init__(
        self,
        outline: Outline,
        first: Run,
        ticks: int,
        words: Iterable[str],
        watched: Collection[Node] = (),
    ) -> None:
        self.right_sides: list[RightSide] = []
        self.truths: defaultdict[Node, set[bool]] = defaultdict(set)
        self.error: ProgramError | None = None
        self._outline, self._watched = outline, watched
        self._latest: object = None
        self.whole = ticks <= MOST_TICKS
        run = Run(
            "static" if first.static else "dynamic",
            fuel=min(ticks, MOST_TICKS),  # never further than the first run got
            max_depth=first.max_depth,
            max_bits=first.max_bits,
            input=words,
            write=lambda text: None,
        )
        rules = operational.RULES.wrapped(self._wrap)
        try:
            operational.semp(outline.root, Env(), Store(), run, rules)
        except ProgramError as error:
            self.error = error

    def _wrap(self, function: str, rule: Rule) -> Rule:
        def evaluate(node: Node, env: Env, store: Store, run: Run) -> Any:
            operator = logic_around(node, self._outline)
            if operator:  # the latest value is that of its left side
                decided = self._latest is (operator.operator == "or")
                self.right_sides.append(RightSide(operator, len(run.calls), decided))
            value = self._latest = rule(node, env, store, run)
            if operator:
                self.right_sides.pop()
            if node in self._watched and type(value) is bool:
                self.truths[node].add(value)
            return value

        return evaluate if function == "sem" else rule


def logic_around(node: Node, outline: Outline) -> Binary | None:
    """The `and` or `or` of which this is the right side."""
    parent = outline.parent[node]
    if type(parent) is Binary and parent.right is node and parent.operator in ("and", "or"):
        return parent
    return None
