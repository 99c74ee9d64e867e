"""The page of a run of 100,000 steps: its size, and how soon Chromium opens it and jumps in it.

Times are also given as multiples of the same for a page of 1,000 steps, measured in the same run.
"""

import shutil
import tempfile
import time
from pathlib import Path
from random import Random
from typing import NamedTuple

from playwright.sync_api import Browser, sync_playwright

import terzetto
from benchmarks.measuring import print_table

_STEPS, _FEW_STEPS = 100_000, 1_000
_ROUNDS, _JUMPS = 3, 30  # the best round counts, so that a busy machine does not decide

_PROGRAMS = {
    "loop": "var x = 1; while true { x := (!x * 75 + 74) % 65537; print !x; }",
    "fib": "fun fib(n) = if n < 2 then n else fib(n - 1) + fib(n - 2); print fib(30);",
    "deep recursion": "proc down(n) { var x = n; down(!x + 1); } down(0);",
    "closures": """
        fun adder(n) = fun (m) -> n + m;
        var x = 1;
        while true { const f = adder(!x); if f(7) % 3 == 0 { x := f(!x) * 3; } else { x := f(1); } }
    """,
}

# From asking for a step, as the field does, to the end of the frame that paints it.
_JUMP = """async (step) => {
    const byId = (id) => document.getElementById(id);
    const start = performance.now();
    byId("step").value = step;
    byId("to-step").requestSubmit();
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    if (byId("timeline").getAttribute("aria-valuenow") != step) throw Error("it did not jump");
    return performance.now() - start;
}"""


class _Figures(NamedTuple):
    megabytes: float
    seconds_to_write: float
    seconds_to_open: float
    slowest_jump: float  # in milliseconds


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        print("\nThe page is not measured: Chromium is not installed.")
        return
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=chromium)
        print_table(
            f"A page of {_STEPS:,} steps under each scoping (× is against {_FEW_STEPS:,} steps)",
            ("program", "MB", "CPU to write", "opens in", f"slowest of {_JUMPS} jumps"),
            (_row(name, browser, Path(folder, "page.html")) for name in _PROGRAMS),
        )


def _row(name: str, browser: Browser, path: Path) -> list[str]:
    small, large = (_measure(name, steps, browser, path) for steps in (_FEW_STEPS, _STEPS))
    return [
        name,
        f"{large.megabytes:.1f}",
        f"{large.seconds_to_write:.1f} s",
        f"{large.seconds_to_open:.2f} s ({large.seconds_to_open / small.seconds_to_open:.1f}×)",
        f"{large.slowest_jump:.0f} ms ({large.slowest_jump / small.slowest_jump:.1f}×)",
    ]


def _measure(name: str, steps: int, browser: Browser, path: Path) -> _Figures:
    trace = terzetto.trace(_PROGRAMS[name], max_steps=steps)
    start = time.process_time()
    path.write_text(trace.html())
    written = time.process_time() - start

    tab = browser.new_page(viewport={"width": 1920, "height": 1080})
    openings = []
    for _ in range(_ROUNDS):
        tab.goto("about:blank")
        start = time.perf_counter()
        tab.goto(path.as_uri())
        tab.wait_for_selector("body:not([aria-busy])")
        openings.append(time.perf_counter() - start)
    targets = [steps, *Random(0).sample(range(steps), _JUMPS - 1)]
    rounds = [[tab.evaluate(_JUMP, target) for target in targets] for _ in range(_ROUNDS)]
    tab.close()
    return _Figures(path.stat().st_size / 1e6, written, min(openings), max(map(min, *rounds)))
