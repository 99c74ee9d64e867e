"""`--check`: the only part that runs the user's code, each version in a process of its own."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple


class Unloadable(Exception):
    """The module fails before the expression can be evaluated."""


class Observation(NamedTuple):
    result: str
    output: str = ""
    depth: int | None = None  # the most frames at once; None if the run did not end

    @property
    def behaviour(self) -> str:
        """All that should be the same at each stage. An address is not."""
        return re.sub(r" at 0x[0-9a-fA-F]+", "", f"{self.result}\n{self.output}")


def observe(source: str, path: str, expression: str, timeout: float) -> Observation:
    request = {
        "source": source.removeprefix("\ufeff"),
        "path": path,
        "expression": expression,
        "folder": str(Path(path).absolute().parent),
    }
    try:
        done = subprocess.run(
            [sys.executable, "-B", "-P", str(Path(__file__).with_name("probe.py"))],
            input=json.dumps(request).encode(),
            capture_output=True,
            timeout=timeout,
            env={"PYTHONHASHSEED": "0", **os.environ},  # so that sets have one order
        )
        answer = json.loads(done.stdout.splitlines()[-1])
    except subprocess.TimeoutExpired:
        return Observation(f"no result within {timeout:g} s")
    except (IndexError, ValueError):
        return Observation(f"Python ended with status {done.returncode}")
    if "unloadable" in answer:
        raise Unloadable(answer["unloadable"])
    return Observation(**answer)
