"""How soon the fuzzer exposes mutants, what its programs are like, and what a campaign costs."""

import multiprocessing
import re
import statistics
from pathlib import Path

import terzetto
from benchmarks.measuring import cpu_seconds, median_ratios, print_table
from common.switches import STATIC
from terzetto.differential.campaigns.campaign import DEFAULT_COUNT, Campaign, Options
from terzetto.differential.campaigns.report import FuzzReport
from terzetto.differential.cases.reference import CAMPAIGN_LIMITS
from terzetto.differential.comparing.compare import compare
from terzetto.differential.generate import generate
from terzetto.differential.mutants import MUTANTS
from terzetto.differential.mutants.hunt import hunt
from terzetto.text.reading import words_of

_SEEDS = range(10)
_TIMED_PROGRAMS = 1000
_YARDSTICKS = 100
_LONG_CAMPAIGN = 100_000


def main() -> None:
    _cost()
    print_table(
        f"{len(MUTANTS)} mutants, each given at most {DEFAULT_COUNT:,} programs",
        ("seed", "exposed", "median programs", "most programs", "median nodes", "most nodes"),
        map(_mutants, _SEEDS),
    )
    _long_campaign()


def _fib(n: int) -> int:
    return n if n < 2 else _fib(n - 1) + _fib(n - 2)


def _cost() -> None:
    cases = [generate(0, index) for index in range(_TIMED_PROGRAMS)]
    programs = [(case.program, words_of(case.input)) for case in cases]
    work = {
        "run on all three back ends, and compared": lambda: [
            compare(program, STATIC, CAMPAIGN_LIMITS, words).verdict for program, words in programs
        ],
        "a whole campaign, one scoping": lambda: terzetto.fuzz(len(cases), 0, "static", jobs=1),
        "a whole campaign, both scopings": lambda: terzetto.fuzz(len(cases), 0, "both", jobs=1),
    }

    def yardsticks() -> None:
        for _ in range(_YARDSTICKS):
            _fib(22) + _fib(22)

    ratios = median_ratios(yardsticks, list(work.values()), 3)
    yardstick = cpu_seconds(yardsticks) / _YARDSTICKS
    each = [ratio * _YARDSTICKS * yardstick / len(cases) for ratio in ratios]
    print_table(
        f"CPU time for one program; fib(22) twice takes {1000 * yardstick:.1f} ms",
        ("work", "ms", "of fib(22) twice"),
        (
            [name, f"{1000 * time:.1f}", f"{time / yardstick:.2f}"]
            for name, time in zip(work, each, strict=True)
        ),
    )


def _mutants(seed: int) -> list[str]:
    exposures = list(hunt(MUTANTS, seed, DEFAULT_COUNT))
    programs = [each.programs for each in exposures]
    nodes = [each.nodes for each in exposures if each.nodes is not None]
    figures = (statistics.median(programs), max(programs), statistics.median(nodes), max(nodes))
    return [f"{figure:g}" for figure in (seed, len(nodes), *figures)]


def _long_campaign() -> None:
    rows = []

    def sample(report: FuzzReport, doing: str) -> None:
        if report.programs in (_LONG_CAMPAIGN // 10, _LONG_CAMPAIGN):
            workers = [_peak_megabytes(child.pid) for child in multiprocessing.active_children()]
            shares = (f"{report.completed_share:.1%}", f"{report.scoping_share:.1%}")
            memory = (f"{_peak_megabytes('self'):.1f}", f"{max(workers, default=0):.1f}")
            rows.append([f"{report.programs:,}", str(report.disagreements), *shares, *memory])

    Campaign(Options(count=_LONG_CAMPAIGN, seed=1)).run(sample)
    print_table(
        "One campaign under both scopings, with peak memory in MB",
        ("programs", "disagreements", "ran to the end", "scopings differ", "main", "a worker"),
        rows,
    )


def _peak_megabytes(process: int | str | None) -> float:
    peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
    return int(peak[1]) / 1024 if peak else 0
