"""`diff` with an outside interpreter as a fourth voice."""

from collections.abc import Callable
from dataclasses import replace

from common.errors import ProgramError
from common.source import Source
from common.syntax import Block, Read
from common.traversal import walk
from terzetto.differential.case import Case
from terzetto.differential.compare import DiffReport, OutsideCheck, compare_source, nothing_ran
from terzetto.differential.outside.interpreter import CannotTest, Interpreter, fault_of
from terzetto.differential.profiles import LATE, RESERVATIONS
from terzetto.differential.reference import reference_run
from terzetto.languages import Language
from terzetto.limits import Limits
from terzetto.reading import words_of


def compare_against(
    source: Source,
    language: Language,
    scoping: str | None,
    limits: Limits,
    input: Callable[[], str],
    interpreter: Interpreter,
) -> DiffReport:
    """The back ends' report, with the interpreter's answers. Only a `read` makes it take input."""
    language.require_back_ends("diff")
    scoping = interpreter.scoping(scoping)
    try:
        program = language.parse(source)
    except ProgramError as error:
        return nothing_ran(error, scoping)
    block = program.as_block()
    text = input() if any(type(node) is Read for node in walk(block)) else ""
    # An `.imp` program goes as it was written, with its comments.
    case = Case(source.text, text) if language.name == "imp" else Case.of(block, text)
    report = compare_source(source, language, scoping, limits, words_of(text))
    return _with_outside(report, case, interpreter, limits)


def _with_outside(
    report: DiffReport, case: Case, interpreter: Interpreter, limits: Limits
) -> DiffReport:
    profile = interpreter.profile(None)
    lacking = profile.lacks(case.block)
    if LATE in lacking:
        case = _in_one_section(case)
    if absent := [name for name in lacking if name not in (LATE, *RESERVATIONS)]:
        raise CannotTest(f"the outside interpreter has no {', no '.join(absent)}")
    reservations = [f"it has {name}" for name in lacking if name in RESERVATIONS]

    def check(scoping: str) -> OutsideCheck:
        reference = reference_run(case, scoping, profile, limits=limits)
        expected = interpreter.expected(case, reference.outcome)
        if unfair := reference.unfair or next(iter(reservations), None):
            return OutsideCheck(expected, None, None, unfair)
        (answer,) = interpreter.with_room_for(expected).answers([case], scoping)
        return OutsideCheck(expected, answer, fault_of(answer, expected), None)

    comparisons = (replace(each, outside=check(each.scoping)) for each in report.comparisons)
    return DiffReport(tuple(comparisons))


def _in_one_section(case: Case) -> Case:
    """As OCaml's notation has it: what is declared late is local to a last, inner block."""
    first, *late = case.block.sections
    commands = (*first.commands, Block(tuple(late))) if late else first.commands
    return Case.of(Block((replace(first, commands=commands),)), case.input)
