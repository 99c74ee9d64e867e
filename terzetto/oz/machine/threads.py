"""A thread: one semantic stack, and what the limits and the error reports need to know of it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from random import Random
from typing import TypeAlias

from common.errors import ProgramError
from common.run import Run
from common.source import Span
from terzetto.oz.kernel.statements import LibrarySource, Statement
from terzetto.oz.kernel.store import Suspension
from terzetto.oz.kernel.values import Environment
from terzetto.oz.machine.output import Output

CALLS_IN_A_TURN = 1_000

SemanticStatement: TypeAlias = tuple[Statement, Environment]

# The height of the stack at a call, the semantic statement that was then on top, and the place.
_Call: TypeAlias = tuple[int, SemanticStatement | None, Span]


class Sleep(Exception):
    """The statement is done, and its thread rests for this many milliseconds."""

    def __init__(self, milliseconds: int) -> None:
        self.milliseconds = milliseconds


class Exit(Exception):
    """`Application.exit` ends the whole run."""

    def __init__(self, status: int, span: Span) -> None:
        self.status, self.span = status, span


class Shared:
    """The part of a machine that its threads use."""

    def __init__(self, run: Run, output: Output) -> None:
        self.run = run
        self.output = output
        self.runnable: deque[Thread] = deque()
        self.suspended: dict[Thread, Suspension] = {}
        self.calls_elsewhere = 0  # under way in the threads whose turn it is not
        self.random = Random(0)
        self.idle = 0  # the milliseconds that were skipped because every thread slept

    def clock(self) -> int:
        """Time is simulated: a full turn takes a millisecond."""
        return self.idle + self.run.ticks // CALLS_IN_A_TURN


class Thread:
    """Terminated when its stack is empty, suspended while it is `parked`, otherwise runnable."""

    __slots__ = ("at", "calls", "caught_at", "machine", "origin", "parked", "rest", "stack")

    def __init__(self, statement: Statement, env: Environment, machine: Shared, origin: Span):
        self.stack: list[SemanticStatement] = [(statement, env)]  # the top is last
        self.machine = machine
        self.origin = origin
        self.parked = True
        self.rest: Callable[[], object] | None = None  # of the suspension that it wakes from
        self.calls: list[_Call] = []
        self.at = origin  # where it last applied a built-in procedure
        self.caught_at = origin  # where the exception that it caught last was raised

    def fork(self, statement: Statement, env: Environment) -> Thread:
        """A new thread, which starts when it is woken."""
        return Thread(statement, env, self.machine, self.place(statement.span))

    def wake(self) -> None:
        if self.parked:
            self.parked = False
            self.machine.suspended.pop(self, None)
            self.machine.runnable.append(self)

    def enter(self, span: Span) -> None:
        """Count a call. A tail call takes the place of the call that it ends."""
        machine, stack, run = self.machine, self.stack, self.machine.run
        run.tick(span)
        calls = self.calls_under_way()
        if type(span.source) is LibrarySource:
            span = calls[-1][2] if calls else self.origin
        call = len(stack), stack[-1] if stack else None, span
        if calls and calls[-1][0] == len(stack):
            calls[-1] = call
        elif len(calls) + machine.calls_elsewhere < run.max_depth:
            calls.append(call)
        else:
            limit = f"the depth limit of {run.max_depth:,} calls"
            raise ProgramError("depth", f"{limit} was reached; --max-depth raises it", span)

    def calls_under_way(self) -> list[_Call]:
        """No step marks a return. A call is over once the statement below it has been popped."""
        calls, stack = self.calls, self.stack
        while calls:
            height, below, _ = calls[-1]
            if not height or (height <= len(stack) and stack[height - 1] is below):
                break
            calls.pop()
        return calls

    def place(self, span: Span) -> Span:
        """For a statement of the library, the place in the program that called it."""
        if type(span.source) is not LibrarySource:
            return span
        calls = self.calls_under_way()
        return calls[-1][2] if calls else self.origin

    def locate(self, error: ProgramError) -> ProgramError:
        """The error, with a place in the program and the calls that led there."""
        error.span = self.place(error.span)
        calls = [span for _, _, span in self.calls_under_way()]
        while calls[-1:] == [error.span] and error.kind not in ("depth", "fuel"):
            calls.pop()  # the library's own calls, which all have the place of the first
        error.calls = tuple(calls)
        return error
