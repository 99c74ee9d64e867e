"""`answers` and `quiz` as multiples of one whole `terzetto run`, each in a process of its own."""

import resource
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from benchmarks.measuring import print_table, processor_seconds
from terzetto.questions.setting import TOPICS

_ROUNDS, _SEEDS = 5, 7
# It has a function as a value and modes left open, so all 48 semantics are run.
_EXAM = """
int x = 1;
int a[5];
for (int i = 0; i < 5; i++) a[i] = i + 1;
int peek() { return x + a[x]; }
void mix(int y, int z, int g()) {
  int x = 3;
  y = y + 1;
  z = z + g();
  write(y + z);
}
{
  int x = 2;
  mix(x, a[x], peek);
  write(x, a[2], a[3]);
}
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        exam = Path(folder, "exam.pseudo")
        exam.write_text(_EXAM, "utf-8")
        commands: dict[str, list[object]] = {
            "`answers`": ["answers", exam],
            "`answers --given`, for another semantics": ["answers", exam, "--given", "9 3 6 4"],
            "`answers --given`, for nothing known": ["answers", exam, "--given", "0"],
        }
        rows = ([name, _ratio(its, ["run", exam])] for name, its in commands.items())
        print_table("Processor time, as a multiple of `terzetto run`", ("command", "ratio"), rows)
        print_table(
            f"The same for `quiz --count 1`, over {_SEEDS} seeds",
            ("topic", "median", "most"),
            (_quiz(topic, ["run", exam]) for topic in TOPICS),
        )


def _quiz(topic: str, yardstick: Sequence[object]) -> list[str]:
    commands = (["quiz", "--topic", topic, "--seed", seed] for seed in range(_SEEDS))
    ratios = [_seconds(command) / _seconds(yardstick) for command in commands]
    return [topic, f"{median(ratios):.1f}", f"{max(ratios):.1f}"]


def _ratio(command: Sequence[object], yardstick: Sequence[object]) -> str:
    return f"{median(_seconds(command) / _seconds(yardstick) for _ in range(_ROUNDS)):.1f}"


def _seconds(arguments: Sequence[object]) -> float:
    before = processor_seconds(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "terzetto", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.stderr:
        sys.exit(done.stderr)
    return processor_seconds(resource.RUSAGE_CHILDREN) - before
