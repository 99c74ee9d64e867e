"""The declarative part of Oz, run on its kernel machine.

Text is read (`syntax`) and translated (`translation`) into the `kernel` language, which the
`machine` runs over a single-assignment store. A `program` feeds it a file's `sections` in turn.
"""

from common.run import Run
from common.source import Source
from terzetto.languages.program import Program
from terzetto.oz.program import OzProgram

__all__ = ["parse", "trace"]


def parse(source: Source) -> OzProgram:
    """A syntax error is its own section's, and is reported when that section's turn comes."""
    return OzProgram(source)


def trace(program: Program, run: Run, as_json: bool, max_steps: int | None = None) -> int:
    """Write each execution state to standard output, and give the exit status."""
    from terzetto.oz.tracing import trace_program

    return trace_program(_as_oz(program), run, as_json, max_steps)


def _as_oz(program: Program) -> OzProgram:
    if not isinstance(program, OzProgram):
        raise TypeError(f"{program.source.name} is not an Oz program")
    return program
