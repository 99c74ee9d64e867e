"""The playground in Chromium: what a first visit transfers, and how soon steps follow an edit.

An edit is timed from its key to the end of the frame that paints the new steps. The yardstick is
the same recording in this Python, made just before it. The server compresses nothing.
"""

import shutil
import tempfile
import time
from pathlib import Path
from statistics import median
from urllib.parse import urlencode

from playwright.sync_api import Page, Response, sync_playwright

import terzetto
from benchmarks.measuring import print_table
from playground.building import build, can_build, served
from playground.jobs.programs import Work, record

_EDITS = 31
_BETWEEN_KEYS = 0.1  # seconds, as a quick typist leaves
_PROGRAMS = {
    "loop": "var i = 0; var s = 0; while !i < 30 { i := !i + 1; s := !s + !i; } print !s;",
    "fib": "fun fib(n) = if n < 2 then n else fib(n - 1) + fib(n - 2); print fib(7) + fib(5);",
    "closures": "fun adder(n) = fun (m) -> n + m; var x = 0; "
    "while !x < 23 { const f = adder(!x); x := f(1); } print !x;",
}

_TIME_THE_NEXT_EDIT = """() => {
    const steps = document.getElementById("run-panel");
    window.timed = new Promise((done) => {
        addEventListener("keydown", ({ timeStamp }) => {
            const observer = new MutationObserver(() => {
                if (steps.ariaBusy) return;
                observer.disconnect();
                const finish = () => done((performance.now() - timeStamp) / 1000);
                requestAnimationFrame(() => setTimeout(finish));
            });
            observer.observe(steps, { attributeFilter: ["aria-busy"] });
        }, { once: true, capture: true });
    });
}"""


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None or not can_build():
        print("\nThe playground is not measured: it needs Chromium, and `make site` once.")
        return
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        build(Path(folder))
        browser = playwright.chromium.launch(executable_path=chromium)
        tab = browser.new_page(viewport={"width": 1366, "height": 768})
        with served(Path(folder)) as address:
            print_table("A first visit", ("MB", "steps show in"), [_first_visit(tab, address)])
            print_table(
                f"From a key to the steps, at the best of {_EDITS} edits",
                ("program", "steps", "natively", "in the playground", "ratio", "median ratio"),
                (_edits(tab, address, name) for name in _PROGRAMS),
            )


def _first_visit(tab: Page, address: str) -> list[str]:
    answers: list[Response] = []
    tab.on("response", lambda answer: answers.append(answer))
    start = time.perf_counter()
    tab.goto(address)
    tab.wait_for_selector("#records tr")
    sizes = [int(each.headers["content-length"]) for each in answers if each.url.startswith("http")]
    return [f"{sum(sizes) / 1e6:.1f}", f"{time.perf_counter() - start:.1f} s"]


def _edits(tab: Page, address: str, name: str) -> list[str]:
    program = f"{_PROGRAMS[name]} print 1"
    tab.goto(f"{address}#{urlencode({'v': 1, 'program': f'{program};'})}")
    tab.wait_for_selector("#run-panel:not([aria-busy])")
    tab.get_by_role("textbox", name="Program").press("Control+End")
    tab.keyboard.press("ArrowLeft")
    native, shown = [], []
    for _ in range(_EDITS):
        program += "0"
        start = time.perf_counter()
        record(Work(f"{program};", "imp", "static", ""), 3_000, lambda kind, text: None)
        native.append(time.perf_counter() - start)
        time.sleep(_BETWEEN_KEYS)
        tab.evaluate(_TIME_THE_NEXT_EDIT)
        tab.keyboard.press("0")
        shown.append(tab.evaluate("timed"))
    steps = f"{len(terzetto.trace(f'{program};')) - 1:,}"
    assert steps in tab.inner_text("#total") and f"{program};" in tab.inner_text("#program")
    ratio = median(slow / fast for slow, fast in zip(shown, native, strict=True))
    times = [f"{1000 * min(each):.0f} ms" for each in (native, shown)]
    return [name, steps, *times, f"{min(shown) / min(native):.1f}×", f"{ratio:.1f}×"]
