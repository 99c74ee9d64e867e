"""Limits on time and output, for commands that promise to end.

Fuel alone does not keep that promise: one tick may print a million digits, or run a long body. So
the first run under each scoping is timed. If it overspends, its fuel ends there, and each later
run gets just that much, so all stop at the same tick and can still be compared.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from time import monotonic, process_time
from typing import Any

from common.errors import ProgramError
from common.operators import Primitives
from common.run import Run
from common.source import Span
from common.switches import Switches

_SECONDS_IN_ALL = 18
_MOST_OUTPUT = 8_000_000  # characters
_LARGE = 2**10_000
_OPERATIONS_BETWEEN_CHECKS = 1000


class Budget:
    """`runs` is how many times the first run's time a scoping takes.

    Time is the processor's, so a busy machine or a wait for input costs none.
    """

    def __init__(self, runs: float, lifted_by: str) -> None:
        self.runs, self.lifted_by = runs, lifted_by
        self.met: dict[Switches, tuple[str, int]] = {}  # `time` or `output`, at which tick
        self.overdue = False
        self._timed: set[Switches] = set()
        self._end = _Deadline(_SECONDS_IN_ALL)
        self._operations = 0

    def watch(self, run: Run) -> None:
        run.guard = partial(self._guard, run)
        if run.switches in self.met:
            self._cut(run, *self.met[run.switches])
        if run.switches in self._timed:
            return
        # The first scoping leaves a third of the time to the second.
        share = self._end.left * (0.95 if self._timed else 0.66) / self.runs
        self._timed.add(run.switches)
        deadline, written, write = _Deadline(share), 0, run.write

        def counting(text: str) -> None:
            nonlocal written
            written += len(text)
            write(text)

        def at_each_tick() -> None:
            if run.switches not in self.met and (written > _MOST_OUTPUT or deadline.has_passed()):
                self.met[run.switches] = "output" if written > _MOST_OUTPUT else "time", run.ticks
                self._cut(run, *self.met[run.switches])

        run.write, run.at_each_tick = counting, at_each_tick

    def limit_met(self, switches: Switches) -> str | None:
        return "time" if self.overdue else self.met.get(switches, (None,))[0]

    def _cut(self, run: Run, limit: str, ticks: int) -> None:
        run.fuel = ticks
        run.fuel_message = self._message(f"{limit} was reached after {ticks:,} ticks")

    def _message(self, what: str) -> str:
        return f"the limit on {what}; {self.lifted_by} lifts it"

    def _guard(self, run: Run, primitives: Primitives, whole: Span) -> Primitives:
        """For what takes long with no tick. Runs do not stop alike there, so the kind is `host`."""

        def check_time(span: Span) -> None:
            self.overdue = self.overdue or self._end.has_passed()
            if self.overdue:
                raise ProgramError(
                    "host", self._message("time was reached between two ticks"), span
                )

        def guarded(operator: Callable[..., Any]) -> Callable[..., Any]:
            def operate(a: Any, b: Any, span: Span, run: Run) -> Any:
                self._operations += 1
                large = type(a) is int and not -_LARGE < a < _LARGE
                if large or self.overdue or not self._operations % _OPERATIONS_BETWEEN_CHECKS:
                    check_time(span)
                return operator(a, b, span, run)

            return operate

        def writing(text: str, write: Callable[[str], object] = run.write) -> None:
            write(text)
            check_time(run.calls[-1] if run.calls else whole)

        run.write = writing
        binary = {symbol: guarded(each) for symbol, each in primitives.binary.items()}
        return Primitives(primitives.unary, binary)


class _Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = process_time() + seconds
        self._not_before = monotonic() + seconds  # the clock is much quicker to read

    @property
    def left(self) -> float:
        return self._end - process_time()

    def has_passed(self) -> bool:
        if monotonic() < self._not_before:
            return False
        self._not_before = monotonic() + self.left
        return self.left <= 0
