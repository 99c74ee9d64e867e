"""The Python API. Each function loads what it needs when called, to keep start-up short."""

from __future__ import annotations

from typing import TYPE_CHECKING

from common.errors import ProgramError
from common.run import MAX_BITS, MAX_DEPTH
from terzetto.engine import Engine
from terzetto.languages import language_named
from terzetto.limits import DIFF_FUEL, MAX_STEPS, Limits
from terzetto.outcome import Outcome, unparsed
from terzetto.reading import source_of, words_of

if TYPE_CHECKING:
    from terzetto.differential.compare import DiffReport
    from terzetto.study.traces.interactive import Trace


def run(
    source: str,
    backend: str = "iterative",
    scoping: str = "static",
    language: str = "imp",
    input: str = "",
    fuel: int | None = None,
    max_depth: int = MAX_DEPTH,
    max_bits: int = MAX_BITS,
) -> Outcome:
    """Run a program. Whatever it does or misspells is in the outcome; only a bad option raises."""
    output: list[str] = []
    limits = Limits(fuel, max_depth, max_bits)
    engine = Engine(backend, limits.start(scoping, words_of(input), output.append))
    try:
        program = language_named(language).parse(source_of(source))
    except ProgramError as error:
        return unparsed(error)
    engine.execute(program)
    return engine.outcome("".join(output))


def diff(
    source: str,
    scoping: str = "both",
    language: str = "imp",
    input: str = "",
    fuel: int | None = DIFF_FUEL,
    max_depth: int = MAX_DEPTH,
    max_bits: int = MAX_BITS,
) -> DiffReport:
    """Run a program on all three back ends, and compare their outcomes and their events."""
    from terzetto.differential.compare import compare_source, nothing_ran

    limits = Limits(fuel, max_depth, max_bits)
    try:
        text = source_of(source)
    except ProgramError as error:
        return nothing_ran(error, scoping)
    return compare_source(text, language_named(language), scoping, limits, words_of(input))


def trace(
    source: str,
    scoping: str = "static",
    language: str = "imp",
    input: str = "",
    fuel: int | None = None,
    max_depth: int = MAX_DEPTH,
    max_bits: int = MAX_BITS,
    max_steps: int = MAX_STEPS,
) -> Trace:
    """The machine's states, to step through. Raises ProgramError if the text is no program."""
    from terzetto.study.traces.interactive import Trace
    from terzetto.study.traces.watching import Subject

    front_end, limits = language_named(language), Limits(fuel, max_depth, max_bits)
    front_end.require_back_ends("terzetto.trace")
    program = front_end.parse(source_of(source))
    return Trace(Subject(program, language, limits, words_of(input), max_steps), scoping)


def convert(source: str, language: str = "imp", to: str = "ocaml") -> str:
    """A program in another notation. Raises ProgramError if it cannot be read or written."""
    from terzetto.languages.conversion import convert_source

    return convert_source(source_of(source), language_named(language), to)
