"""`terzetto convert`"""

import sys

import click

from common.switches import Switches
from terzetto.cli import options
from terzetto.languages.conversion import TARGETS, convert_source


@click.command()
@click.argument("file")
@click.option("--to", type=click.Choice(TARGETS), required=True, help="The notation to write.")
@options.scoping_as_switches
@options.with_option
@options.language_option
def command(
    file: str, to: str, switches: Switches, extensions: tuple[str, ...], language: str | None
) -> None:
    """Write a program in another notation, to standard output.

    --scoping matters only with --to python. --to kernel is for Oz programs.
    """
    source, front_end = options.open_source(file, language, extensions, switches)
    text = convert_source(source, front_end, to, switches)
    # A program is read back as UTF-8, and the terminal's code page might lose some of its names.
    sys.stdout.buffer.write(text.encode("utf-8", "backslashreplace"))
