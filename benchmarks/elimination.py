"""`derive`: the speed and memory of what it makes, and how its own work grows."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import terzetto
from benchmarks.measuring import median_ratios, print_table
from terzetto.elimination.deriving import STAGES

_FIB = "def f(n):\n    return n if n < 2 else f(n - 1) + f(n - 2)\n"
_LOOP = "def f(n, total=0):\n    return f(n - 1, total + n) if n else total\n"


def _repeated(part: str) -> Callable[[int], str]:
    return lambda size: "def f(n, x):\n" + "".join(part.format(k) for k in range(size))


# A function with so many recursive calls.
SHAPES: dict[str, Callable[[int], str]] = {
    "statements": _repeated("    x = f(n - {}, x) + x\n"),
    "branches": _repeated("    if n == {}:\n        x += f(n - 1, x)\n"),
    "loops": _repeated("    for k in range({}):\n        x += f(k, x)\n"),
    "handlers": _repeated("    try:\n        x = f({}, x)\n    finally:\n        f(0, x)\n"),
    "results all kept": lambda size: f"def f(n):\n    return [{'f(n - 1), ' * size}]\n",
}


def main() -> None:
    original, loop = _function(_FIB), _function(terzetto.derive(_FIB))
    [ratio] = median_ratios(partial(original, 25), [partial(loop, 25)], rounds=9)
    print_table("The iterative fib(25)", ("time, over the original's",), [(f"{ratio:.1f}",)])
    print_table(
        "A derived tail-recursive loop",
        ("rounds", "peak bytes"),
        ((f"{rounds:,}", str(_peak(rounds))) for rounds in (10_000, 1_000_000)),
    )
    print_table(
        "Deriving a function of 400 parts, over one of 100: time / size. Linear is 4",
        ("shape", *STAGES),
        ([name, *(_growth(shape, stage) for stage in STAGES)] for name, shape in SHAPES.items()),
    )


def _function(source: str) -> Any:
    module: dict[str, Any] = {}
    exec(source, module)
    return module["f"]


def _peak(rounds: int) -> int:
    loop = _function(terzetto.derive(_LOOP))
    tracemalloc.start()
    loop(rounds)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def _growth(shape: Callable[[int], str], stage: str) -> str:
    small, large = (partial(terzetto.derive, shape(size), stage) for size in (100, 400))
    [time] = median_ratios(small, [large], rounds=1)
    return f"{time:.1f} / {len(large()) / len(small()):.1f}"
