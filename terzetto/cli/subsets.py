"""The options with which `fuzz` and `check` keep to a part of the language."""

import click

from terzetto.cli.options import Command
from terzetto.differential.cases.profiles import PROFILES


def subset_options(command: Command) -> Command:
    profile = click.option(
        "--profile",
        type=click.Choice(list(PROFILES)),
        help="Use only a part of the language: what the course's OCaml interpreters have (course), "
        "assignments and loops (while), or expressions (functional).  [default: full]",
    )
    without = click.option(
        "--without",
        metavar="NAME,...",
        multiple=True,
        help="Leave out these constructs or operators, such as proc,read,%. "
        "`errors` leaves out programs that must fail.",
    )
    return profile(without(command))
