"""Counting what waits in the machine's records, so that a run ends before it fills the host."""

from collections.abc import Sequence, Sized

from common.run import Run
from iterative.continuations import Continuation, height
from iterative.labels import Item

# The newest records are left out. They change all the time, and so few cannot fill the host.
_UNCOUNTED = 32


class Backlog:
    """It is given four of the machine's stacks, and is checked whenever the run's memory is."""

    def __init__(
        self,
        continuations: Sequence[Continuation],
        values: Sequence[Sized],
        denotables: Sequence[Sized],
        labels: Sequence[Item],
    ) -> None:
        self._continuations, self._labels = continuations, labels
        self._values, self._denotables = values, denotables
        # For each counted record: the label of the record above it, and the total up to it.
        self._above: list[Item] = []
        self._totals = [0]

    def check(self, run: Run) -> None:
        above, totals, labels = self._above, self._totals, self._labels
        # A record does not change for as long as the same record stays above it.
        while above and (len(above) >= len(labels) or labels[len(above)] is not above[-1]):
            above.pop()
            totals.pop()
        for at in range(len(above), len(labels) - _UNCOUNTED):
            temporaries = len(self._values[at]) + len(self._denotables[at])
            above.append(labels[at + 1])
            totals.append(totals[-1] + height(self._continuations[at]) + temporaries)
        if totals[-1] > run.host_cap:
            raise run.host_exhausted()
