"""A workload as CPython runs it, and other times as multiples of that."""

from collections.abc import Callable, Sequence
from statistics import median
from typing import Any

from benchmarks.measuring import cpu_seconds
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
        """For each action, the median of its time over the baseline's just before and after.

        A shared machine changes speed within seconds, so only neighbouring times compare.
        """
        ratios: list[list[float]] = [[] for _ in actions]
        before = self._seconds()
        for _ in range(rounds):
            for action, its_ratios in zip(actions, ratios, strict=True):
                seconds, after = cpu_seconds(action), self._seconds()
                its_ratios.append(2 * seconds / (before + after))
                before = after
        return [median(each) for each in ratios]

    def _seconds(self) -> float:
        return cpu_seconds(lambda: [self._main() for _ in range(_REPEATS)]) / _REPEATS
