"""Which call of a semantic function each step of the machine stands for.

A call begins with the step that takes its construct off the continuation. It returns as soon as
the machine is back in the same record, with only what lay under that construct left to do. The
items that its rule pushes in between are what the host's frame would have remembered.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

from common.source import NOWHERE, Span
from iterative import labels
from iterative.continuations import EMPTY, Continuation
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.study.traces.recording import Recording
from terzetto.study.traces.tables import NONE
from terzetto.watching.events import is_empty

_LISTS = (labels.COML, labels.DEC1, labels.DEC2)
_ALWAYS_BEGINNING = frozenset((labels.EXPR1, labels.EXPRD1))
_RESUMING = frozenset(label for stages in labels.STAGES.values() for label in stages[1:])

# A call, its syntax, and the record and the continuation with which it returns.
_Pending: TypeAlias = "tuple[int, object, int, Continuation | None]"
_NO_CALL: _Pending = (NONE, None, NONE, None)


class PendingCalls:
    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._calls = recording.calls.flat
        self._count = 0
        self._stack = [_NO_CALL]
        self.innermost = NONE
        self.under: Any = None  # of the innermost

    def take(
        self,
        function: str,
        label: str,
        construct: Any,
        rest: Continuation,
        term: int,
        record: int,
        step: int,
    ) -> int:
        """The call for an item that has just been popped: a new one, or one that it resumes."""
        if label not in _ALWAYS_BEGINNING:
            if label in _RESUMING:
                if len(self._stack) > 1 and self._stack[-1][1] is None:
                    return self._stack[-2][0]  # `semb` is innermost; the call closes its record
                return self.innermost
            construct, position = split_item(label, construct)
            next_round = label is labels.COM1 and self._stack[-1][1] is construct
            if position or next_round or is_empty(construct):
                return self.innermost
        call = self._count
        self._calls += (function, term, self.innermost, record, step)
        self._stack.append((call, construct, record, rest))
        self._count, self.innermost, self.under = call + 1, call, rest
        return call

    def enter_procedure(self, record: int, step: int) -> None:
        """A procedure's body is a call of `semb`, which begins and returns with the record."""
        caller, _, home, under = self._stack[-1]
        self.innermost = self._recording.calls.add("semb", NONE, caller, record, step)
        self._count += 1
        self._stack.append((self.innermost, None, home, under))

    def enter_body(self, record: int, step: int) -> None:
        """A function's body returns while its record is there, since the call has more to do."""
        self.innermost = self._recording.calls.add("semb", NONE, self.innermost, record, step)
        self._count += 1
        self._stack.append((self.innermost, (), record, EMPTY))
        self.under = EMPTY

    def settle(self, todo: Continuation, record: int, step: int) -> bool:
        """After a step: each call that has nothing left on the stacks returns. True if any does."""
        stack, before = self._stack, self.innermost
        call, _, home, under = stack[-1]
        while under is todo and home == record:
            self._recording.returns[call] = step
            stack.pop()
            call, _, home, under = stack[-1]
        self.innermost, self.under = call, under
        return call != before

    def unwind(self, continuation_of: Callable[[int], Continuation | None], step: int) -> None:
        """After a jump: a call ends with it if what it would return to has been dropped."""
        stack = self._stack
        while len(stack) > 1:
            call, _, home, under = stack[-1]
            todo = continuation_of(home)
            while todo is not None and todo is not under:
                todo = None if todo is EMPTY else todo[2]
            if todo is not None:
                break
            self._recording.returns[call] = step
            self._recording.jumps.add(call)
            stack.pop()
        self.innermost, _, _, self.under = stack[-1]

    def abandon(self) -> None:
        """After an error, what was pending never returns."""
        del self._stack[1:]
        self.innermost, self.under = NONE, None


def is_a_use(span: Span, syntax: object) -> bool:
    """A call also looks names up only to see what kind of thing they are, and that is no use."""
    return span is not NOWHERE or type(syntax) is not FunctionCall


def split_item(label: str, construct: Any) -> tuple[Any, int]:
    """An item's syntax and, for a list, how much of it is done."""
    return construct if label in _LISTS and type(construct) is tuple else (construct, 0)
