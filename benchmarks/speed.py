"""CPU time, as a multiple of the same algorithm in CPython."""

from collections.abc import Callable
from functools import partial
from typing import Any

import asteval  # type: ignore[import-untyped]

import terzetto
from benchmarks.measuring import best_times, print_table
from benchmarks.workloads import WORKLOADS, Workload
from common.run import SCOPINGS
from terzetto.engine import BACKENDS

_ROUNDS = 7
# Python 3.11 specializes a function only from its eighth call on. The fair baseline is warm.
_WARM_UP = 10
# A short run can fall wholly in a quiet moment and a long one cannot, so the baseline repeats.
_REPEATS = 40


def main() -> None:
    title = "Multiples of CPython's time (static / dynamic scoping)"
    print_table(title, ("workload", *BACKENDS, "asteval"), map(_row, WORKLOADS))


def _row(workload: Workload) -> list[str]:
    namespace: dict[str, Any] = {}
    exec(workload.python, namespace)
    native: Callable[[], int] = namespace["main"]
    [expected] = {native() for _ in range(_WARM_UP)}

    def repeated() -> None:
        for _ in range(_REPEATS):
            native()

    def ours(backend: str, scoping: str) -> None:
        assert terzetto.run(workload.imp, backend, scoping).output == f"{expected}\n"

    cells = [workload.name]
    for backend in BACKENDS:
        runs = [partial(ours, backend, scoping) for scoping in SCOPINGS]
        baseline, *times = best_times([repeated, *runs], _ROUNDS)
        cells.append(" / ".join(f"{_REPEATS * time / baseline:.0f}" for time in times))
    return [*cells, _asteval_ratio(workload, repeated, expected)]


def _asteval_ratio(workload: Workload, repeated: Callable[[], None], expected: int) -> str:
    interpreter = asteval.Interpreter()
    interpreter(workload.python)
    results = []
    baseline, time = best_times(
        [repeated, lambda: results.append(interpreter("main()", show_errors=False))], 2
    )
    return f"{_REPEATS * time / baseline:.0f}" if set(results) == {expected} else "fails"
