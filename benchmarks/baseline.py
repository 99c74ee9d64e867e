"""A workload as CPython runs it, and other times as multiples of that."""

from collections.abc import Callable, Sequence
from typing import Any

from benchmarks.measuring import median_ratios
from benchmarks.workloads import Workload

# Python 3.11 specializes a function only from its eighth call on. The fair baseline is warm.
_WARM_UP = 10
# A short run can fall wholly in a quiet moment and a long one cannot, so the baseline repeats.
_REPEATS = 30


class Baseline:
    def __init__(self, workload: Workload) -> None:
        namespace: dict[str, Any] = {}
        exec(workload.python, namespace)
        self._main: Callable[[], int] = namespace["main"]
        [self.result] = {self._main() for _ in range(_WARM_UP)}

    def multiples(self, actions: Sequence[Callable[[], object]], rounds: int) -> list[float]:
        return [_REPEATS * ratio for ratio in median_ratios(self._repeat, actions, rounds)]

    def _repeat(self) -> None:
        for _ in range(_REPEATS):
            self._main()
