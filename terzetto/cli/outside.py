"""What `diff`, `fuzz` and `mutants` share: the options for an outside interpreter, and answers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import click

from common.switches import SCOPINGS
from terzetto.cli.options import SCOPING_HELP, Command, format_option
from terzetto.running.limits import OUTSIDE_TIMEOUT
from terzetto.text.diagnostics import inert

if TYPE_CHECKING:
    from terzetto.differential.outside.interpreter import Answer

_SHOWN = 200  # characters of an output


def outside_options(command: Command) -> Command:
    """They arrive under the names that `interpreter_of` takes, with --scoping beside them."""
    options = (
        click.option(
            "--scoping",
            type=click.Choice((*SCOPINGS, "both")),
            help=f"{SCOPING_HELP}  [default: both; static when testing your interpreter, unless "
            "its command has {scoping}]",
        ),
        click.option(
            "--against",
            metavar="'COMMAND {}'",
            help="Test your own interpreter, which this command starts. It must print what "
            "`terzetto run` prints. {} is replaced by the program's file, and {scoping} by the "
            "scoping. No shell is used.",
        ),
        format_option,
        click.option(
            "--against-ocaml",
            metavar="FILE",
            help="Test your own interpreter, written in OCaml, in this file or folder.",
        ),
        click.option(
            "--timeout",
            type=float,
            metavar="SECONDS",
            default=OUTSIDE_TIMEOUT,
            show_default=True,
            help="How long your interpreter may take for one program.",
        ),
    )
    for option in reversed(options):
        command = option(command)
    return command


def program_lines(source: str, input: str) -> list[str]:
    lines = [f"    {inert(line)}" for line in source.splitlines() or ["(the empty program)"]]
    return [*lines, f"  input: {input!r}"] if input else lines


def answer_lines(results: Mapping[str, Answer]) -> list[str]:
    """One line for each. Long outputs are shown from just before where they part."""
    outputs = [answer.output for answer in results.values()]
    same = next(
        (n for n, each in enumerate(zip(*outputs, strict=False)) if len(set(each)) > 1), None
    )
    same = min(map(len, outputs)) if same is None else same
    start = max(0, same - _SHOWN // 4) if max(map(len, outputs)) > _SHOWN else 0
    width = max(map(len, results)) + 1
    lines = []
    for name, answer in results.items():
        parts = [answer.status + (f" ({answer.detail})" if answer.detail else "")]
        if any(outputs):
            more = "…" if len(answer.output) > start + _SHOWN else ""
            parts.append(f"output {'…' if start else ''}{answer.output[start:][:_SHOWN]!r}{more}")
        if answer.variables is not None and any(each.variables for each in results.values()):
            parts.append(", ".join(answer.variable_lines) or "no variables")
        lines.append(f"  {name + ':':{width}} {inert('; '.join(parts))}")
    return lines
