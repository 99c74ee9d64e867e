"""Compiled programs' CPU time, compiling included, and how compiling grows with a program."""

from functools import partial

import terzetto
from benchmarks.baseline import Baseline
from benchmarks.growth import FAMILIES, ratio
from benchmarks.measuring import print_table
from benchmarks.workloads import WORKLOADS, Workload
from common.switches import SCOPINGS

_ROUNDS = 11
_REPEATS = 10  # a compiled run is too short to be timed alone


def main() -> None:
    title = "Compiled, as multiples of CPython's time"
    print_table(title, ("workload", *SCOPINGS), map(_row, WORKLOADS))
    rows = (
        [family.name, f"{family.size:,}", ratio(family, "compiled")]
        for family in FAMILIES
        if family.language == "imp"
    )
    print_table("Time for ten times the work, as a multiple", ("work", "from", "compiled"), rows)


def _row(workload: Workload) -> list[str]:
    baseline = Baseline(workload)

    def compile_and_run(scoping: str) -> None:
        for _ in range(_REPEATS):
            assert terzetto.run(workload.imp, "compiled", scoping).output == f"{baseline.result}\n"

    ratios = baseline.multiples([partial(compile_and_run, each) for each in SCOPINGS], _ROUNDS)
    return [workload.name, *(f"{each / _REPEATS:.1f}" for each in ratios)]
