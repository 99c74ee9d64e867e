"""What many tests need: the conformance cases, the command, and outside tools."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
BACKENDS = ("denotational", "operational", "iterative")
SCOPINGS = ("static", "dynamic")

each_backend = pytest.mark.parametrize("backend", BACKENDS)
each_scoping = pytest.mark.parametrize("scoping", SCOPINGS)


def cases(*names):
    paths = [ROOT / "tests" / "conformance" / f"{name}.jsonl" for name in names]
    return [json.loads(line) for path in paths for line in path.read_text("utf-8").splitlines()]


def each_case(*names):
    return pytest.mark.parametrize("case", cases(*names), ids=lambda case: case["name"])


def command(*arguments):
    return [sys.executable, "-m", "terzetto", *map(str, arguments)]


def terzetto_cli(*arguments, input="", env=None, cwd=None):
    """Run the real command in a process of its own."""
    done = subprocess.run(
        command(*arguments),
        input=input if isinstance(input, bytes) else input.encode(),
        capture_output=True,
        env={**os.environ, "PYTHONPATH": str(ROOT), **(env or {})},
        cwd=cwd,
        timeout=150,
    )
    done.raw_stdout = done.stdout
    done.stdout, done.stderr = (
        part.decode(errors="replace") for part in (done.stdout, done.stderr)
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


def required_tool(*names):
    """The path of an outside program. Without it a test is skipped, but in CI it fails."""
    for name in names:
        if path := shutil.which(name):
            return path
    reason = f"{names[0]} is not installed"
    return pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)


def assert_case_holds(case, backend, tmp_path, extension):
    """For the cases that give the standard output and exit status of `terzetto run`."""
    path = tmp_path / f"case{extension}"
    path.write_text(case["source"], "utf-8")
    done = terzetto_cli("run", path, "--backend", backend, input=case.get("input", ""))
    assert (done.stdout, done.returncode) == (case["output"], case["exit"]), done.stderr
