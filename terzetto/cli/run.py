"""`terzetto run`"""

import sys
from typing import Any

import click

from common.errors import ProgramError
from common.host.overriding import override
from common.host.recursion import fewer_collections
from common.run import Run
from common.switches import Switches
from common.values import show
from terzetto.cli import BAD_INPUT, FAILURE, options
from terzetto.languages.program import Program
from terzetto.running.engine import Engine
from terzetto.running.limits import Limits
from terzetto.running.outcome import Outcome, unparsed
from terzetto.text.diagnostics import inert, render

# Each searches all the program's names, and a script can fail in every phrase.
_MOST_NAME_HINTS = 50


@click.command()
@click.argument("file")
@options.backend_option(compiled=True)
@options.switch_options
@options.with_option
@click.option(
    "--state",
    is_flag=True,
    help="Print the final variables. A program with no `print` always does.",
)
@options.json_option
@options.limit_options()
@options.language_option
@fewer_collections()
def command(
    file: str,
    backend: str,
    switches: Switches,
    extensions: tuple[str, ...],
    state: bool,
    as_json: bool,
    language: str | None,
    **limits: Any,
) -> int:
    """Run a program. FILE may be `-`, for standard input."""
    try:
        source, front_end = options.open_source(file, language, extensions, switches)
        program = front_end.parse(source)
    except ProgramError as error:
        if as_json:
            options.print_json(unparsed(error).as_dict())
        raise

    output: list[str] = []

    def keep(text: str) -> None:
        output.append(text)
        run.memory.set_aside(4 * len(text))  # for joining them, and for their JSON

    write = keep if as_json else options.write_now
    run = Limits(**limits).start(
        switches, options.input_words(prompts_are_shown=not as_json), write
    )
    engine = ReportingEngine(backend, run, program)
    try:
        engine.execute(program)
    except KeyboardInterrupt:
        print(*output, sep="", end="")  # there is no outcome, but what was written is not lost
        raise
    outcome = engine.outcome("".join(output))
    if as_json:
        options.print_json(outcome.as_dict())
    elif state or program.silent:
        for name, value in (outcome.variables or {}).items():
            print(f"{inert(name)} = {show(value)}")
    return exit_status(outcome)


def exit_status(outcome: Outcome) -> int:
    if any(error.kind in ("syntax", "extension") for error in outcome.errors):
        return BAD_INPUT
    return FAILURE if outcome.errors else 0


class ReportingEngine(Engine):
    """Writes each error and note to standard error as it comes."""

    def __init__(self, backend: str, run: Run, program: Program) -> None:
        super().__init__(backend, run)
        self.program = program

    @override
    def fail(self, error: ProgramError) -> None:
        super().fail(error)
        hinted = len(self.errors) <= _MOST_NAME_HINTS
        print(render(error, self.program if hinted else None), file=sys.stderr)

    @override
    def note(self, text: str) -> None:
        print(f"note: {inert(text)}", file=sys.stderr)
