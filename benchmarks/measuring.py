"""Timing, peak memory and tables, for every benchmark."""

import gc
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple


def cpu_seconds(action: Callable[[], object]) -> float:
    gc.collect()
    start = time.process_time()
    action()
    return time.process_time() - start


def median_ratios(
    yardstick: Callable[[], object], actions: Sequence[Callable[[], object]], rounds: int
) -> list[float]:
    """For each action, the median of its CPU time over the yardstick's just before and after.

    A shared machine changes speed within seconds, so only neighbouring times compare.
    """
    ratios: list[list[float]] = [[] for _ in actions]
    before = cpu_seconds(yardstick)
    for _ in range(rounds):
        for action, its_ratios in zip(actions, ratios, strict=True):
            seconds, after = cpu_seconds(action), cpu_seconds(yardstick)
            its_ratios.append(2 * seconds / (before + after))
            before = after
    return [median(each) for each in ratios]


class Process(NamedTuple):
    seconds: float
    megabytes: float
    status: int
    errors: str


def run_command(source: str, *options: str, memory_cap: int | None = None) -> Process:
    """`terzetto run` on this program, in a process of its own, with its output thrown away."""

    def cap() -> None:
        if memory_cap is not None:
            resource.setrlimit(resource.RLIMIT_AS, (memory_cap, memory_cap))

    with tempfile.TemporaryDirectory() as folder:
        program, errors, peak = (Path(folder, name) for name in ("bench.imp", "errors", "peak"))
        program.write_text(source, "utf-8")
        command = [sys.executable, "-c", _REPORTING_PEAK, str(peak), "run", str(program), *options]
        start = time.perf_counter()
        with errors.open("w") as error_file:
            done = subprocess.run(
                command, stdout=subprocess.DEVNULL, stderr=error_file, preexec_fn=cap
            )
        seconds = time.perf_counter() - start
        return Process(seconds, int(peak.read_text()) / 1024, done.returncode, errors.read_text())


# The kernel's own count for a child starts from its parent's size, so the child reports (Linux).
_REPORTING_PEAK = """
import atexit, pathlib, re, sys
from terzetto.cli import main
peak, status = pathlib.Path(sys.argv.pop(1)), pathlib.Path("/proc/self/status")
atexit.register(lambda: peak.write_text(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1]))
main()
"""


def processor_seconds(who: int) -> float:
    """So far, of this process or of its children, as `resource` names them."""
    usage = resource.getrusage(who)
    return usage.ru_utime + usage.ru_stime


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """As Markdown, a row at a time."""
    print(f"\n{title}\n")
    for cells in (headings, ["---"] * len(headings)):
        print(f"| {' | '.join(cells)} |")
    for cells in rows:
        print(f"| {' | '.join(cells)} |", flush=True)
