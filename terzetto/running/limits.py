"""The limits that a user can set on a run."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from common.run import MAX_BITS, MAX_DEPTH, Run
from common.switches import Switches
from terzetto.running.budget import Budget

# The kinds of error with which a limit ends a run.
LIMIT_KINDS = ("fuel", "depth", "size", "host")
# A comparison must end. This is above the depth limit, so endless recursion still gives `depth`.
DIFF_FUEL = 250_000
# So must a trace. One that is read as text, or set by TeX, is of no use at that length.
MAX_STEPS, TEXT_STEPS, LATEX_STEPS = 150_000, 10_000, 5_000
OUTSIDE_TIMEOUT = 5.0  # seconds that an outside interpreter has for one program
# For `check`: the programs that a submission gets, and its processor seconds for each.
CHECK_COUNT, CHECK_TIMEOUT = 600, 1.0


@dataclass(frozen=True)
class Limits:
    fuel: int | None = None
    max_depth: int = MAX_DEPTH
    max_bits: int = MAX_BITS
    budget: Budget | None = None  # shared by the runs of one command

    def __post_init__(self) -> None:
        for name, limit in self.as_dict().items():
            if (type(limit) is not int or limit < 0) and (name, limit) != ("fuel", None):
                raise ValueError(f"{name} must be a whole number, 0 or more, not {limit!r}")

    def start(
        self, switches: Switches, input: Iterable[str], write: Callable[[str], object]
    ) -> Run:
        """A new run under these limits."""
        run = Run(switches, input=input, write=write, **self.as_dict())
        if self.budget is not None:
            self.budget.watch(run)
        return run

    def as_dict(self) -> dict[str, Any]:
        return {"fuel": self.fuel, "max_depth": self.max_depth, "max_bits": self.max_bits}

    def for_comparing(self, runs: float) -> Limits:
        """With limits on time and output too, unless more fuel than usual was asked for."""
        if self.budget or self.fuel is None or self.fuel > DIFF_FUEL:
            return self
        return replace(self, budget=Budget(runs, f"--fuel above {DIFF_FUEL:,}"))

    def for_tracing(self, runs: float, max_steps: int) -> Limits:
        if type(max_steps) is not int or max_steps > MAX_STEPS:
            return self
        return replace(self, budget=Budget(runs, f"--max-steps above {MAX_STEPS:,}"))
