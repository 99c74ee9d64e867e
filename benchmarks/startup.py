"""The wall time of `terzetto run` on a small program, as a multiple of `python -c pass`."""

import subprocess
import sys
import sysconfig
import time
from pathlib import Path

from benchmarks.measuring import print_table
from terzetto.running.engine import BACKENDS

_ROUNDS = 30


def main() -> None:
    terzetto = str(Path(sysconfig.get_path("scripts"), "terzetto"))
    program = str(Path(__file__).parent.parent / "examples" / "factorial.imp")
    commands = [[sys.executable, "-c", "pass"]]
    commands += [[terzetto, "run", program, "--backend", backend] for backend in BACKENDS]
    timings = [[_wall_seconds(command) for command in commands] for _ in range(_ROUNDS)]
    bare, *runs = (min(column) for column in zip(*timings, strict=True))
    title = "Start-up, as a multiple of `python -c pass`"
    print_table(title, BACKENDS, [[f"{seconds / bare:.1f}" for seconds in runs]])


def _wall_seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start
