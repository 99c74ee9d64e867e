"""What there is to say after a run: a hint and notes for its error, and notes on its loops."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from common.errors import ProgramError
from common.run import Run
from common.syntax import (
    Apply,
    Assign,
    Binary,
    Block,
    Call,
    Content,
    If,
    IfCommand,
    Name,
    New,
    Node,
    Print,
    Read,
    Unary,
    While,
)
from common.traversal import walk
from terzetto.languages.imp.hints.failure import Failure
from terzetto.languages.imp.hints.habits import LASTING_STATE
from terzetto.languages.imp.hints.loops import bare_contents, misread_loops
from terzetto.languages.imp.hints.names import unbound
from terzetto.languages.imp.hints.operators import both_sides, note_operands
from terzetto.languages.imp.hints.outline import Outline, called_by
from terzetto.languages.imp.hints.rerun import Rerun
from terzetto.languages.imp.hints.variables import (
    note_origin,
    value_as_variable,
    variable_as_value,
)
from terzetto.running.limits import LIMIT_KINDS

if TYPE_CHECKING:
    from terzetto.extensions.loaded import Extensions

_MOST_LOOPS = 20


class Hindsight:
    """`run` has run the program `root`, less the `earlier` ticks of a REPL, on these `words`."""

    def __init__(
        self,
        root: Block,
        run: Run,
        words: Sequence[str],
        extensions: Extensions | None,
        earlier: int = 0,
    ) -> None:
        self._root, self._run, self._words = root, run, words
        self._extensions = extensions
        self._ticks = earlier + run.ticks

    def notes(self, latest: Node) -> Iterator[str]:
        """On the loops in this part of the program."""
        loops = [node for node in walk(latest) if type(node) is While and any(bare_contents(node))]
        if loops:
            yield from misread_loops(loops[:_MOST_LOOPS], self._outline, self._rerun)

    def explain(self, error: ProgramError) -> None:
        """Give it a better hint, and notes. Its kind, message and span stay."""
        if not all(span in self._outline.at for span in {*error.calls, error.span}):
            return  # the host gave out, at no construct
        if not all(isinstance(self._outline.at[span], Apply | Call) for span in set(error.calls)):
            return  # an extension's construct made a call, whose arguments we cannot trace
        failure = Failure(error, self._outline, self._run.switches.scoping == "static")
        hint = None if error.kind in LIMIT_KINDS and error.kind != "size" else _refusal(failure)
        skipping = both_sides(failure, self._rerun)
        if error.kind in ("division-by-zero", "type", "not-callable", *LIMIT_KINDS):
            hint = skipping or hint  # what a left side is there to rule out
        error.hint = hint or error.hint or skipping

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self._root)

    def _rerun(self, watched: Collection[Node] = ()) -> Rerun:
        return Rerun(self._outline, self._run, self._ticks, self._words, self._extensions, watched)


def _refusal(failure: Failure) -> str | None:
    error, node = failure.error, failure.node
    got = error.message.partition(", but got ")[2]
    if isinstance(node, Binary | Unary):
        note_operands(failure, node, got)
    if error.missing is not None:
        if error.missing.name is None:
            ended = "a `new` inside an expression ends with it; for one that lasts, declare a `var`"
            return f"{ended}; {LASTING_STATE}"
        use = failure.outline.at.get(error.missing.span)
        return unbound(failure, use) if isinstance(use, Name) else None
    match node:
        case Name() if "is a variable" in error.message:
            return variable_as_value(failure, node)
        case Content(target) | Assign(target) | Read(_, target) if error.kind == "not-a-variable":
            return value_as_variable(failure, target, got)
        case Name():
            note_origin(failure, node)
        case If(refused) | IfCommand(refused) | While(refused) | New(refused) | Assign(_, refused):
            note_origin(failure, refused)
        case Apply() | Call():
            note_origin(failure, called_by(node))
        case Print(items):
            expressions = [item for item in items if not isinstance(item, str)]
            if len(expressions) == 1:
                note_origin(failure, expressions[0])
    return None
