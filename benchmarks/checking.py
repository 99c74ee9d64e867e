"""The processor time of `terzetto check`, against the first release's `fuzz --against-ocaml`."""

import resource
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from benchmarks.measuring import print_table

_ROOT = Path(__file__).parent.parent
_RELEASE = "156ca35"  # it works with OCaml 4.13 only
_WRITE_AN_INTERPRETER = """
import pathlib, sys
from tests.grading.ocaml_students import write_interpreter
write_interpreter(pathlib.Path(sys.argv[1]))
"""


def _seconds(folder: Path, *arguments: str, status: int = 0) -> float:
    """Of the command and of all that it starts."""

    def so_far() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = so_far()
    command = [sys.executable, "-m", "terzetto", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode != status:
        sys.exit(f"{' '.join(arguments)} ended with {done.returncode}: {done.stderr}")
    return so_far() - before


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        release, student = Path(name, "release"), Path(name, "student")
        student.mkdir()
        subprocess.run(["git", "archive", "-o", f"{release}.tar", _RELEASE], cwd=_ROOT, check=True)
        with tarfile.open(f"{release}.tar") as archive:
            archive.extractall(release, filter="data")
        subprocess.run(
            [sys.executable, "-c", _WRITE_AN_INTERPRETER, student], cwd=_ROOT, check=True
        )
        fuzz = ("fuzz", "--against-ocaml", str(student / "mine.ml"))
        times = {
            f"`fuzz --against-ocaml`, imperative, at {_RELEASE}": _seconds(release, *fuzz),
            "`check`, functional": _seconds(_ROOT, "check", "examples/submission", status=1),
            "`check`, imperative": _seconds(_ROOT, "check", str(student)),
            "`fuzz --against-ocaml`, imperative": _seconds(_ROOT, *fuzz),
        }
    first = next(iter(times.values()))
    rows = [(what, f"{seconds:.1f}", f"{seconds / first:.2f}") for what, seconds in times.items()]
    print_table("With default options", ("command", "CPU seconds", "of the first"), rows)
