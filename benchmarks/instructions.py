"""Instructions, counted by Valgrind, as a multiple of those of another checkout.

python -m benchmarks.instructions OTHER_CHECKOUT
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import print_table
from benchmarks.workloads import WORKLOADS
from terzetto.running.engine import BACKENDS, COMPILED

_OURS = Path(__file__).parent.parent
# Valgrind is some fifty times slower, so the back ends get less of each workload.
_SMALLER = {"fib(22)": "fib(16)", "200000": "5000", "20000": "1000", "3000": "200"}


def main(other: Path) -> None:
    for checkout in (_OURS, other):
        packages = ["common", "terzetto", *BACKENDS]
        subprocess.run(
            [sys.executable, "-m", "compileall", "-q", *packages], cwd=checkout, check=True
        )
    columns = (*BACKENDS, COMPILED)
    start = {each: [_count(at, "print 1;", each) for at in (_OURS, other)] for each in columns}
    rows = [["start-up", *(f"{ours / theirs:.2f}" for ours, theirs in start.values())]]
    for workload in WORKLOADS:
        small = re.sub("|".join(map(re.escape, _SMALLER)), lambda n: _SMALLER[n[0]], workload.imp)
        rows.append([workload.name])
        for backend in columns:
            text = workload.imp if backend == COMPILED else small
            ours, theirs = (
                _count(at, text, backend) - its
                for at, its in zip((_OURS, other), start[backend], strict=True)
            )
            rows[-1].append(f"{ours / theirs:.2f}")
    print_table(f"Instructions, as a multiple of those of {other}", ("workload", *columns), rows)


def _count(checkout: Path, program: str, backend: str) -> int:
    with TemporaryDirectory() as folder:
        valgrind = [
            "valgrind",
            "--tool=cachegrind",
            "--cache-sim=no",
            f"--cachegrind-out-file={folder}/out",
        ]
        done = subprocess.run(
            [*valgrind, sys.executable, "-m", "terzetto", "run", "-", "--backend", backend],
            input=program,
            capture_output=True,
            text=True,
            cwd=checkout,
            env={**os.environ, "PYTHONHASHSEED": "0"},
            check=True,
        )
    (count,) = re.findall(r"I\s+refs:\s+([\d,]+)", done.stderr)
    return int(count.replace(",", ""))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
