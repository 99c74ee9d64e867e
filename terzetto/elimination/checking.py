"""`--check`: observe each version of a module as it runs, and judge what was seen.

Only `observe` starts a process. The playground has none, and calls `probe` in its place.
"""

import json
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from terzetto.processes import run_process
from terzetto.scratch import Scratch

MEMORY_CAP = 2**30
_OUTPUT_CAP = 2**26


class Unloadable(Exception):
    """The module fails before the expression can be evaluated."""


class Observation(NamedTuple):
    result: str
    output: str = ""
    depth: int | None = None  # the most frames at once; None if the run was stopped

    @property
    def behaviour(self) -> str:
        """All that should be the same at each stage. An address is not."""
        return re.sub(r" at 0x[0-9a-fA-F]+", "", f"{self.result}\n{self.output}")

    @property
    def ended(self) -> bool:
        """Whether the run had enough time, stack and memory to reach its end."""
        exhausted = self.result.startswith(("raises RecursionError", "raises MemoryError"))
        return self.depth is not None and not exhausted


class Verdict(NamedTuple):
    kind: Literal["agree", "differ", "undecided"]
    message: str


def refusal(original: Observation) -> str | None:
    """Why the expression can test nothing, if so. The words follow the name of the check."""
    if original.depth != 0:
        return None
    raises = original.result.startswith("raises ")
    return f"calls no function: it {original.result if raises else 'would test nothing'}"


def verdict(seen: Sequence[Observation]) -> Verdict:
    """The original comes first. If it has not `ended`, no stage needs to be run."""
    original = seen[0]
    if not original.ended:
        hint = " Does it lack a base case?" * original.result.startswith("raises RecursionError")
        return Verdict("undecided", f"Undecided: the original did not finish.{hint}")
    if any(each.ended and each.behaviour != original.behaviour for each in seen):
        return Verdict("differ", "The stages differ, in the result or in what they print.")
    if not all(each.ended for each in seen):
        return Verdict("undecided", "Undecided: not every stage finished.")
    return Verdict("agree", "All agree, in the result and in what they print.")


def observe(source: str, path: str, expression: str, timeout: float) -> Observation:
    request = {
        "source": source.removeprefix("\ufeff"),
        "path": path,
        "expression": expression,
        "folder": str(Path(path).absolute().parent),
        "memory": MEMORY_CAP,
    }
    words = [sys.executable, "-B", "-P", str(Path(__file__).with_name("probe.py"))]
    environment = {"PYTHONHASHSEED": "0", **os.environ}  # so that sets have one order
    input = json.dumps(request).encode("ascii")
    with Scratch() as scratch:
        done = run_process(words, scratch, input, timeout, _OUTPUT_CAP, None, "utf-8", environment)
    if done.stopped == "hang":
        return Observation(f"no result within {timeout:g} s")
    if done.stopped == "flood":
        return Observation(f"prints more than {_OUTPUT_CAP // 2**20} MB")
    try:
        answer = json.loads(done.output.splitlines()[-1])
        if "unloadable" in answer:
            raise Unloadable(answer["unloadable"])
        return Observation(**answer)
    except (IndexError, ValueError, TypeError):
        return Observation(f"Python ended with status {done.status}")
