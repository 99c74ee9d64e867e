"""CPU time, as a multiple of the same algorithm in CPython."""

from functools import partial

import asteval  # type: ignore[import-untyped]

import terzetto
from benchmarks.baseline import Baseline
from benchmarks.measuring import print_table
from benchmarks.workloads import WORKLOADS, Workload
from common.switches import SCOPINGS
from terzetto.running.engine import BACKENDS

_ROUNDS = 11
_ASTEVAL_ROUNDS = 3


def main() -> None:
    title = "Multiples of CPython's time (static / dynamic scoping)"
    print_table(title, ("workload", *BACKENDS, "asteval"), map(_row, WORKLOADS))


def _row(workload: Workload) -> list[str]:
    baseline = Baseline(workload)

    def ours(backend: str, scoping: str) -> None:
        assert terzetto.run(workload.imp, backend, scoping).output == f"{baseline.result}\n"

    cells = [workload.name]
    for backend in BACKENDS:
        ratios = baseline.multiples([partial(ours, backend, each) for each in SCOPINGS], _ROUNDS)
        cells.append(" / ".join(f"{ratio:.0f}" for ratio in ratios))
    return [*cells, _asteval_ratio(workload, baseline)]


def _asteval_ratio(workload: Workload, baseline: Baseline) -> str:
    interpreter = asteval.Interpreter()
    interpreter(workload.python)
    results = []
    [ratio] = baseline.multiples(
        [lambda: results.append(interpreter("main()", show_errors=False))], _ASTEVAL_ROUNDS
    )
    return f"{ratio:.0f}" if set(results) == {baseline.result} else "fails"
