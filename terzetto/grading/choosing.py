"""The outside interpreter that the options name: a function, a command, or a file of OCaml."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from typing import TypeAlias

from terzetto.differential.cases.profiles import FULL, Profile
from terzetto.differential.outside.interpreter import CannotTest, Interpreter

Against: TypeAlias = Callable[[str, str, str], object] | str


def interpreter_of(
    against: Against | None,
    against_ocaml: str | os.PathLike[str] | None,
    format: str | None,
    timeout: float,
    subset: Profile = FULL,
) -> Interpreter | None:
    """The one that these options name, if any, once it is known that it can start."""
    if not isinstance(timeout, (int, float)) or not 0 < timeout < math.inf:
        raise CannotTest(f"the timeout must be a number of seconds above 0, not {timeout!r}")
    timeout = min(timeout, 1e6)  # timers overflow
    if against is not None and against_ocaml is not None:
        raise CannotTest("give one outside interpreter, not two")
    if isinstance(against, str):
        from terzetto.differential.outside.command import CommandInterpreter

        return CommandInterpreter.checked(against, format or "imp", timeout, subset)
    if format is not None:
        raise CannotTest("--format needs a command, given with --against")
    if against_ocaml is not None:
        from terzetto.grading.ocaml.interpreter import OcamlInterpreter

        return OcamlInterpreter.probed(os.fspath(against_ocaml), timeout)
    if against is not None:
        from terzetto.differential.outside.function import FunctionInterpreter

        return FunctionInterpreter.checked(against, timeout, subset)
    return None
