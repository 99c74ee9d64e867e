"""The kernel machine: the host's recursion, removed by making the language small.

An execution state is (ST, σ):

    ST   the semantic stack, whose entries are pairs (s, E): a kernel statement, and an
         environment that maps its identifiers to the store
    σ    the single-assignment store, whose variables are unbound or bound for ever

A step pops the top pair and applies its rule, from `rules.py`. The stack is then terminated if it
is empty, suspended if its top statement needs a variable that is unbound, and otherwise runnable.

With threads there are several stacks over the one store. Runnable threads take turns in the order
in which they became runnable, so a run always goes the same way.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from heapq import heappop, heappush

from common.errors import ProgramError
from common.run import Run
from terzetto.oz.kernel.statements import Raise, Statement
from terzetto.oz.kernel.store import Clash, Suspension, UntilNeeded, failure_of, need, trigger
from terzetto.oz.kernel.values import Environment, Term
from terzetto.oz.machine import faults
from terzetto.oz.machine.output import Output
from terzetto.oz.machine.rules import RULES, unwind
from terzetto.oz.machine.threads import CALLS_IN_A_TURN, Shared, Sleep, Thread

# Other threads may never end. Once a section's own has stopped, they get this many calls before the
# next section is fed, with each `Delay` counted as a hundred.
GRACE = 3_000_000
_CALLS_IN_A_DELAY = 100
_TICKS_BETWEEN_WEIGHINGS = 100_000


class Machine(Shared):
    """`fail` is told of each exception that ends a thread. A limit raises a ProgramError."""

    def __init__(self, run: Run, output: Output, fail: Callable[[ProgramError], None]) -> None:
        super().__init__(run, output)
        self.fail = fail

        self._sleeping: list[tuple[int, int, Thread]] = []
        self._delays = 0

        self._blocks_at_start = sys.getallocatedblocks()
        self._next_weighing = _TICKS_BETWEEN_WEIGHINGS

    def step(self, thread: Thread) -> bool:
        """Pop a semantic statement and apply its rule. False if the thread must now wait."""
        statement, env = thread.stack.pop()
        try:
            RULES[type(statement)](statement, env, thread)
        except Suspension as suspension:
            if failed := [
                each for each in map(failure_of, suspension.variables) if each is not None
            ]:
                self._raise(failed[0], statement, thread)
                return True
            thread.stack.append((statement, env))
            self._suspend(thread, suspension.with_traceback(None))
            return False
        except Sleep as sleep:
            self._delays += 1
            heappush(self._sleeping, (self.clock() + sleep.milliseconds, self._delays, thread))
            return False
        except Clash as clash:
            self._raise(faults.failure(clash), statement, thread)
        except faults.Raised as raised:
            self._raise(raised.exception, statement, thread)
        except ProgramError as limit:
            limit.span = statement.span
            raise thread.locate(limit) from None
        except MemoryError:
            raise faults.store_full(thread.origin) from None
        return True

    def _suspend(self, thread: Thread, suspension: Suspension) -> None:
        thread.parked, thread.rest = True, suspension.rest
        self.suspended[thread] = suspension
        for variable in suspension.variables:
            if isinstance(suspension, UntilNeeded):
                trigger(variable, thread)
            else:
                need(variable)[thread] = None

    def _raise(self, exception: Term, statement: Statement, thread: Thread) -> None:
        if not (type(statement) is Raise and statement.again):
            thread.caught_at = thread.place(statement.span)
        if not unwind(exception, thread):
            error = thread.locate(faults.uncaught(exception, thread.caught_at))
            thread.stack.clear()
            self.output.write_what_is_complete()
            self.fail(error)

    # The scheduler.

    @property
    def _effort(self) -> int:
        return self.run.ticks + _CALLS_IN_A_DELAY * self._delays

    def feed(self, statement: Statement, env: Environment) -> Thread:
        """Run ([(s, E)], σ) as a new thread, until every thread has ended or is suspended."""
        thread = Thread(statement, env, self, statement.span)
        thread.wake()
        last_turn = self._effort
        while self._effort < last_turn + GRACE and (ran := self._give_a_turn()):
            if ran is thread:
                last_turn = self._effort
        return thread

    def finish(self) -> None:
        while self._give_a_turn():
            pass

    def abandon(self) -> None:
        """End every thread that has started, as a limit does."""
        for thread in self.suspended:
            thread.parked = False
        self.runnable.clear()
        self.suspended.clear()
        self._sleeping.clear()
        self.calls_elsewhere = 0

    def _give_a_turn(self) -> Thread | None:
        """The thread that ran, if any could."""
        if self._sleeping and not self.runnable:
            self.idle += max(0, self._sleeping[0][0] - self.clock())
        while self._sleeping and self._sleeping[0][0] <= self.clock():
            self.runnable.append(heappop(self._sleeping)[2])
        if not self.runnable:
            return None

        thread = self.runnable.popleft()
        self.calls_elsewhere -= len(thread.calls)
        self._take_turn(thread)
        if not thread.stack:
            thread.calls.clear()
        self.calls_elsewhere += len(thread.calls_under_way())
        self.output.write_what_is_complete()
        self._weigh(thread)
        return thread

    def _take_turn(self, thread: Thread) -> None:
        stack, run, step = thread.stack, self.run, self.step
        end_of_turn = run.ticks + CALLS_IN_A_TURN
        while stack:
            if not step(thread):
                return
            if run.ticks >= end_of_turn:
                self.runnable.append(thread)
                return

    def _weigh(self, thread: Thread) -> None:
        """An endless eager list keeps the stack flat, so only its memory gives it away."""
        if self.run.ticks >= self._next_weighing:
            self._next_weighing = self.run.ticks + _TICKS_BETWEEN_WEIGHINGS
            if sys.getallocatedblocks() - self._blocks_at_start > 4 * self.run.host_cap:
                span = thread.stack[-1][0].span if thread.stack else thread.origin
                raise thread.locate(faults.store_full(span))
