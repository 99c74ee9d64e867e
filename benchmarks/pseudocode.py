"""Pseudocode's time against `.imp`, a sieve's growth, and the memory of a long loop."""

from functools import partial

import terzetto
from benchmarks.measuring import median_ratios, print_table, run_command
from benchmarks.workloads import WORKLOADS
from terzetto.running.engine import BACKENDS

_ROUNDS = 5
# The same algorithms as the workloads of these names.
_TWINS = {
    "fib(22)": """
        int fib(int n) { if (n < 2) return n; return fib(n - 1) + fib(n - 2); }
        write(fib(22));
    """,
    "summing loop": """
        int i = 0, total = 0;
        while (i < 200000) { total = total + i; i = i + 1; }
        write(total);
    """,
}
_SIEVE = """
    int n = SIZE, count = 0;
    bool composite[n];
    for (int i = 2; i < n; i++)
      if (!composite[i]) {
        count++;
        for (int j = i * i; j < n; j += i) composite[j] = true;
      }
    write(count);
"""
_CHURN = """
    function counter(int start) {
      int cells[4] = {start};
      int next() { return cells[0]++; }
      return next;
    }
    for (int i = 0; i < SIZE; i++) { function f = counter(i); f(); }
"""


def main() -> None:
    print_table("Time, as a multiple of `.imp`'s", ("workload", *BACKENDS), map(_twin, _TWINS))
    print_table(
        "Time of a sieve to 80,000, as a multiple of one to 10,000",
        BACKENDS,
        [[_growth(backend) for backend in BACKENDS]],
    )
    print_table(
        "Peak memory of a loop that makes an array and a closure in each round, in MB",
        ("rounds", *BACKENDS),
        ([f"{size:,}", *(_peak(size, each) for each in BACKENDS)] for size in (20_000, 200_000)),
    )


def _output(source: str, backend: str, language: str = "pseudo") -> str:
    outcome = terzetto.run(source, backend, language=language)
    assert outcome.error is None, outcome.error
    return outcome.output


def _twin(name: str) -> list[str]:
    imp = next(each.imp for each in WORKLOADS if each.name == name)
    cells = [name]
    for backend in BACKENDS:
        theirs, ours = (
            partial(_output, imp, backend, "imp"),
            partial(_output, _TWINS[name], backend),
        )
        assert theirs() == ours()
        cells.append(f"{median_ratios(theirs, [ours], _ROUNDS)[0]:.2f}")
    return cells


def _growth(backend: str) -> str:
    small, large = (
        partial(_output, _SIEVE.replace("SIZE", n), backend) for n in ("10000", "80000")
    )
    return f"{median_ratios(small, [large], 3)[0]:.1f}"


def _peak(size: int, backend: str) -> str:
    source = _CHURN.replace("SIZE", str(size))
    process = run_command(source, "--language", "pseudo", "--backend", backend)
    assert process.status == 0, process.errors
    return f"{process.megabytes:.0f}"
