"""The start of a run again, silently and on the same input, to see values that no error keeps."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.run import Run
from common.store import Store
from common.syntax import Binary, Node
from terzetto.languages.imp.hints.outline import Outline
from terzetto.running.limits import Limits
from terzetto.watching.events import Applied, Observer
from terzetto.watching.watched import Watched

if TYPE_CHECKING:
    from terzetto.extensions.loaded import Extensions

MOST_TICKS = 20_000


class RightSide(NamedTuple):
    """An `and` or an `or` whose right side is being evaluated, under `level` calls."""

    operator: Binary
    level: int
    decided: bool


class Rerun(Observer):
    """`whole` is false if it was cut short. `truths` has the booleans of the `watched` nodes."""

    def __init__(
        self,
        outline: Outline,
        first: Run,
        ticks: int,
        words: Iterable[str],
        extensions: Extensions | None,
        watched: Collection[Node] = (),
    ) -> None:
        self.right_sides: list[RightSide] = []
        self.truths: defaultdict[Node, set[bool]] = defaultdict(set)
        self.error: ProgramError | None = None
        self._outline, self._watched = outline, watched
        self._latest: object = None
        self.whole = ticks <= MOST_TICKS
        # It goes no further than the first run did.
        limits = Limits(min(ticks, MOST_TICKS), first.max_depth, first.max_bits)
        engine = Watched("operational", first.switches, limits, words, self)
        self._calls = engine.run.calls
        try:
            with engine.extended(extensions, [outline.root]):
                engine.apply("semp", outline.root, Env(), Store())
        except ProgramError as error:
            self.error = error

    @override
    def began(self, rule: Applied, syntax: Any, env: Env, store: Store) -> None:
        if rule.function == "sem" and (operator := logic_around(syntax, self._outline)):
            decided = self._latest is (operator.operator == "or")  # its left side's value
            self.right_sides.append(RightSide(operator, len(self._calls), decided))

    @override
    def returned(self, rule: Applied, syntax: Any, result: Any, store: Store) -> None:
        if rule.function == "sem":
            self._latest = result
            if logic_around(syntax, self._outline):
                self.right_sides.pop()
            if syntax in self._watched and type(result) is bool:
                self.truths[syntax].add(result)


def logic_around(node: Node, outline: Outline) -> Binary | None:
    """The `and` or `or` of which this is the right side."""
    parent = outline.parent.get(node)
    if type(parent) is Binary and parent.right is node and parent.operator in ("and", "or"):
        return parent
    return None
