"""Which call of a semantic function each step of the machine stands for.

A call begins with the step that takes its construct off the continuation. It returns as soon as
the machine is back in the same record, with only what lay under that construct left to do. The
items that its rule pushes in between are what the host's frame would have remembered.
"""

from typing import Any, NamedTuple

from common.syntax import Section
from iterative import Machine, labels
from iterative.continuations import Continuation
from terzetto.study.traces.recording import Call, Recording
from terzetto.study.traces.tables import NONE, add

_LISTS = (labels.COML, labels.DEC1, labels.DEC2)
_RESUMING = (labels.EXPR2, labels.EXPR3, labels.EXPRD2, labels.COM2, labels.COM3, labels.DEC2)


class _Pending(NamedTuple):
    call: int
    syntax: object
    depth: int
    under: Continuation


class PendingCalls:
    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._stack: list[_Pending] = []
        self.innermost = NONE

    def take(
        self, function: str, label: str, construct: Any, term: int, machine: Machine, record: int
    ) -> int:
        """The call for an item that has just been popped: a new one, or one that it resumes."""
        if label in _RESUMING:
            if label == labels.COM3 and self._recording.calls[self.innermost].function == "semb":
                return self._recording.calls[self.innermost].parent  # it closes the call's record
            return self.innermost
        syntax, position = split_item(label, construct)
        next_round = label == labels.COM1 and self._stack and self._stack[-1].syntax is syntax
        if not (position or next_round or is_empty(syntax)):
            self._begin(function, term, record, syntax, machine.depth, machine.todo)
        return self.innermost

    def opened(self, label: str, construct: Any, record: int, machine: Machine) -> None:
        """A procedure's body is a call of `semb`, which begins and returns with the record."""
        if label == labels.COM2:
            caller = self._stack[-1]
            self._begin("semb", NONE, record, None, caller.depth, caller.under)

    def settle(self, machine: Machine) -> None:
        """After a step: each call that has nothing left on the stacks returns."""
        stack = self._stack
        while stack and stack[-1].under is machine.todo and stack[-1].depth == machine.depth:
            self._recording.returns[stack.pop().call] = len(self._recording.steps)
            self.innermost = stack[-1].call if stack else NONE

    def abandon(self) -> None:
        """After an error, what was pending never returns."""
        self._stack.clear()
        self.innermost = NONE

    def _begin(
        self, function: str, term: int, record: int, syntax: object, depth: int, under: Continuation
    ) -> None:
        call = Call(function, term, self.innermost, record, len(self._recording.steps))
        self.innermost = add(self._recording.calls, call)
        self._stack.append(_Pending(self.innermost, syntax, depth, under))


def split_item(label: str, construct: Any) -> tuple[Any, int]:
    """An item's syntax and, for a list, how much of it is done."""
    return construct if label in _LISTS else (construct, 0)


def is_empty(syntax: object) -> bool:
    """A call on no declarations or no commands does nothing, and no trace shows it."""
    if type(syntax) is Section:
        return not (syntax.declarations or syntax.recursive)
    return type(syntax) is tuple and not syntax
