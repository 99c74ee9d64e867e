"""`terzetto view`"""

import os
import sys
from pathlib import Path
from typing import Any

import click

from terzetto.cli import options
from terzetto.cli.trace import status_of
from terzetto.diagnostics import inert
from terzetto.differential.compare import Replay
from terzetto.limits import Limits
from terzetto.study.page import build_page
from terzetto.study.traces.recorder import MachineListener
from terzetto.study.traces.watching import Reporter, Subject


@click.command()
@click.argument("file")
@click.option(
    "--output",
    "-o",
    metavar="PAGE.html",
    help="Where to write the page, or `-`.  [default: FILE's name with .html, in this folder]",
)
@options.scoping_option()
@options.max_steps_option
@options.limit_options()
@options.language_option
def command(
    file: str, output: str | None, scoping: str, max_steps: int, language: str | None, **limits: Any
) -> int:
    """Write a page that shows a run as a derivation and as a machine, side by side."""
    source, front_end = options.open_source(file, language)
    front_end.require_back_ends("view")
    program = front_end.parse(source)
    if output is None:
        output = "trace.html" if file == "-" else Path(file).stem + ".html"
    _refuse_to_overwrite(output, [file])

    input = Replay(options.input_words())
    subject = Subject(program, front_end.name, Limits(**limits), input, max_steps)
    page = build_page(subject, scoping, _Reporter(subject))
    if output == "-":
        sys.stdout.write(page.html)
    else:
        _refuse_to_overwrite(output, page.files)
        Path(output).write_text(page.html, "ascii")
        print(f"Wrote {inert(output)}. {page.ending.sentence}")
    return status_of(page.ending)


class _Reporter(Reporter, MachineListener):
    pass


def _refuse_to_overwrite(output: str, files: list[str]) -> None:
    for file in files:
        if output != "-" and os.path.exists(output) and os.path.exists(file):  # noqa: SIM102
            if os.path.samefile(output, file):
                raise click.UsageError(
                    f"the page would overwrite the source {inert(file)}; give another --output"
                )
