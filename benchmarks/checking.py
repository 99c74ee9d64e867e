"""The processor time of `terzetto check`: against a release's, and against a command's own."""

import resource
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import terzetto
from benchmarks.measuring import print_table, processor_seconds

_ROOT = Path(__file__).parent.parent
_RELEASE = "f77c4f5"
_WRITE_THE_INTERPRETERS = """
import pathlib, sys
from tests.grading import assignment, ocaml_students
ocaml_students.write_interpreter(pathlib.Path(sys.argv[1], "imperative"))
for name in ("right", "dynamic scope"):
    assignment.hand_in(pathlib.Path(sys.argv[1], name), assignment.FOUR[name])
"""


def _seconds(tree: Path, submission: Path) -> float:
    """Of the command and of all that it starts."""
    before = processor_seconds(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "terzetto", "check", str(submission)]
    done = subprocess.run(command, cwd=tree, capture_output=True, text=True)
    if done.returncode not in (0, 1) or "untested" in done.stdout.partition("\n")[0]:
        sys.exit(f"{submission} was not tested: {done.stdout}{done.stderr}")
    return processor_seconds(resource.RUSAGE_CHILDREN) - before


def _with_its_children(submission: Path) -> tuple[float, float]:
    """The seconds of `--run` in all, and those of the student's processes alone."""
    own, children = (
        processor_seconds(resource.RUSAGE_SELF),
        processor_seconds(resource.RUSAGE_CHILDREN),
    )
    run = f"'{sys.executable}' -S interp.py {{}}"  # the quickest start, which is hardest on us
    report = terzetto.check(submission, run=run, format="json", without="read,errors")
    if report.reason:
        sys.exit(f"{submission} was not tested: {report.reason}")
    children = processor_seconds(resource.RUSAGE_CHILDREN) - children
    return processor_seconds(resource.RUSAGE_SELF) - own + children, children


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        release, imperative = Path(name, "release"), Path(name, "imperative")
        imperative.mkdir()
        subprocess.run(["git", "archive", "-o", f"{release}.tar", _RELEASE], cwd=_ROOT, check=True)
        with tarfile.open(f"{release}.tar") as archive:
            archive.extractall(release, filter="data")
        subprocess.run([sys.executable, "-m", "compileall", "-q", release], check=False)
        subprocess.run([sys.executable, "-c", _WRITE_THE_INTERPRETERS, name], cwd=_ROOT, check=True)
        students = {"functional": _ROOT / "examples" / "submission", "imperative": imperative}
        times = {
            f"OCaml, {kind}; against {_RELEASE}": (_seconds(_ROOT, path), _seconds(release, path))
            for kind, path in students.items()
        }
        for kind in ("right", "dynamic scope"):
            times[f"`--run`, {kind}; against its children"] = _with_its_children(Path(name, kind))
    rows = [(what, f"{a:.1f}", f"{b:.1f}", f"{a / b:.2f}") for what, (a, b) in times.items()]
    print_table("With default options", ("check", "CPU seconds", "yardstick", "ratio"), rows)
