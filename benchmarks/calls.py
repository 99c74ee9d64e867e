"""Where the time goes: the Python calls that a run makes, and what they would cost if empty."""

import sys
from collections.abc import Callable
from functools import partial
from types import FrameType

import terzetto
from benchmarks.baseline import Baseline
from benchmarks.measuring import print_table
from benchmarks.workloads import WORKLOADS, Workload
from terzetto.running.engine import BACKENDS

_ROUNDS = 11
_CHAIN = 20

_Link = Callable[[object, object], object]


def main() -> None:
    title = "Python calls for each tick, and as many empty calls as a multiple of CPython's time"
    print_table(title, ("workload", *BACKENDS), map(_row, WORKLOADS[:2]))


def _row(workload: Workload) -> list[str]:
    ticks = terzetto.run(workload.imp).ticks
    counts = [_count_calls(partial(terzetto.run, workload.imp, each)) for each in BACKENDS]
    floors = Baseline(workload).multiples([partial(_call_emptily, n) for n in counts], _ROUNDS)
    cells = [f"{n / ticks:.0f}: {floor:.0f}×" for n, floor in zip(counts, floors, strict=True)]
    return [workload.name, *cells]


def _count_calls(action: Callable[[], object]) -> int:
    count = 0

    def note(frame: FrameType, event: str, argument: object) -> None:
        nonlocal count
        count += event == "call"

    sys.setprofile(note)
    try:
        action()
    finally:
        sys.setprofile(None)
    return count


def _call_emptily(count: int) -> None:
    """Closures that only pass on two arguments, as the simplest of meanings would."""

    def around(inner: _Link) -> _Link:
        return lambda env, store: inner(env, store)

    chain: _Link = lambda env, store: store  # noqa: E731
    for _ in range(_CHAIN - 1):
        chain = around(chain)
    for _ in range(count // _CHAIN):
        chain(None, None)
