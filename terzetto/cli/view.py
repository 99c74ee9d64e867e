"""`terzetto view`"""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import click

from common.errors import ProgramError
from common.host.overriding import override
from common.switches import Switches
from terzetto.cli import FAILURE, complain, options
from terzetto.cli.trace import status_of
from terzetto.languages import LANGUAGES
from terzetto.running.limits import Limits
from terzetto.study.page import build_page
from terzetto.study.page.seal import is_untouched, sealed
from terzetto.study.traces.correspondence import Mismatch
from terzetto.study.traces.recorder import MachineListener
from terzetto.study.traces.tracer import Reporter, Subject
from terzetto.text.diagnostics import inert
from terzetto.text.reading import Replay
from terzetto.text.writing import content_of, write_file

_STEPS_FOR_A_LOGGED_LINE = 50_000


@click.command()
@click.argument("file")
@click.option(
    "--output",
    "-o",
    metavar="PAGE.html",
    help="The file to write, or `-` for standard output.  "
    "[default: FILE's name with .html, in the current folder]",
)
@options.switch_options
@options.with_option
@options.max_steps_option
@options.limit_options()
@options.language_option
def command(
    file: str,
    output: str | None,
    switches: Switches,
    extensions: tuple[str, ...],
    max_steps: int,
    language: str | None,
    **limits: Any,
) -> int:
    """Write a web page on which you can step through a run."""
    source, front_end = options.open_source(file, language, extensions, switches)
    front_end.require_back_ends("view")
    program = front_end.parse(source)
    chosen = output or ("trace.html" if file == "-" else Path(file).stem + ".html")
    _refuse_to_overwrite(chosen, file)
    if output is None and (there := content_of(chosen)) is not None and not is_untouched(there):
        return complain(
            f"{chosen} exists, and is not a page as Terzetto wrote it, so it is left alone; give "
            "--output with another name, or with this name to replace it"
        )

    input = Replay(options.input_words())
    bounded = Limits(**limits).for_tracing(2, max_steps)
    subject = Subject(program, front_end.name, bounded, input, max_steps)
    try:
        with _Reporter(subject) as reporter:
            page = build_page(subject, switches, reporter, reporter.progressed)
    except Mismatch as mismatch:
        if bounded.budget and bounded.budget.overdue:
            complain(
                "the limit on time was reached during one long computation, so there is no page"
            )
            return FAILURE
        complain(f"the back ends disagree, so there is no page: {mismatch}; try `terzetto diff`")
        return FAILURE
    if chosen == "-":
        sys.stdout.write(sealed(page.html()))
    else:
        write_file(chosen, sealed(page.html()).encode("ascii"))
        print(f"Wrote {inert(chosen)}. {page.ending.sentence}")
    return status_of(page.ending)


class _Reporter(Reporter, MachineListener):
    """On a terminal, progress is one line that is written over, and wiped at the end."""

    _shown = 0  # characters of that line

    def progressed(self, scoping: str, steps: int) -> None:
        line = f"Recording under {scoping} scoping: {steps:,} steps of at most "
        line += f"{self.subject.max_steps:,}"
        if sys.stderr.isatty():
            self._show(line)
        elif steps % _STEPS_FOR_A_LOGGED_LINE < _STEPS_FOR_A_LOGGED_LINE // 10:
            print(line, file=sys.stderr, flush=True)

    @override
    def failed(self, error: ProgramError) -> None:
        self._show("")
        super().failed(error)

    @override
    def noted(self, text: str) -> None:
        self._show("")
        super().noted(text)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._show("")

    def _show(self, line: str) -> None:
        if line or self._shown:
            print(f"\r{line:{self._shown}}\r", end="", file=sys.stderr, flush=True)
        self._shown = len(line)


def _refuse_to_overwrite(output: str, file: str) -> None:
    """By its extension, a file that a script uses is safe too."""
    if output == "-" or not os.path.isfile(output):
        return
    extension = os.path.splitext(os.path.realpath(output))[1].lower()
    is_source = any(extension == language.extension for language in LANGUAGES)
    with suppress(OSError):  # standard input may be no file
        source = os.fstat(sys.stdin.fileno()) if file == "-" else os.stat(file)
        is_source |= os.path.samestat(os.stat(output), source)
    if is_source:
        raise click.UsageError(
            f"the page would overwrite the source {inert(output)}; give another --output"
        )
