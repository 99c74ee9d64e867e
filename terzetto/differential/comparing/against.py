"""`diff` with an outside interpreter as a fourth voice."""

from collections.abc import Callable
from dataclasses import replace

from common.errors import ProgramError
from common.source import Source
from common.switches import Switches
from common.syntax import Block, Read
from common.traversal import walk
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import LATE, RESERVATIONS
from terzetto.differential.cases.reference import Reference, reference_run
from terzetto.differential.comparing.compare import (
    DiffReport,
    OutsideCheck,
    compare_source,
    nothing_ran,
)
from terzetto.differential.outside.interpreter import CannotTest, Interpreter, fault_of
from terzetto.languages import Language
from terzetto.languages.scanning import too_deep
from terzetto.running.engine import BACKENDS
from terzetto.running.limits import Limits
from terzetto.running.outcome import unparsed
from terzetto.text.reading import words_of


def compare_against(
    source: Source,
    language: Language,
    scoping: str | None,
    limits: Limits,
    input: Callable[[], str],
    interpreter: Interpreter,
    compiled: bool = False,
) -> DiffReport:
    """The back ends' report, with the interpreter's answers. Only a `read` makes it take input."""
    language.require_back_ends("diff")
    if language.has_switches:
        raise CannotTest("an outside interpreter cannot be given pseudocode")
    if language.extensions:
        interpreter.require_extensible()
    scoping, limits = interpreter.scoping(scoping), limits.for_comparing(len(BACKENDS) + 1)
    try:
        program = language.parse(source)
    except ProgramError as error:
        report = nothing_ran(error, scoping, compiled)
        if language.name != "imp" or not interpreter.takes_text:
            return report
        case = Case(source.text, input() if "read" in source.text else "", language.extensions)
        # It need not share our limit on nesting.
        limit = error.message if error.message == too_deep(error.span).message else None
        refused = Reference(unparsed(error), limit)
        return _asking(report, case, interpreter, lambda _: refused)
    block = program.as_block()
    text = input() if any(type(node) is Read for node in walk(block)) else ""
    # An `.imp` program goes as it was written, with its comments.
    case = (
        Case(source.text, text, language.extensions)
        if language.name == "imp"
        else Case.of(block, text)
    )
    report = compare_source(source, language, scoping, limits, words_of(text), compiled)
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

    def reference(switches: Switches) -> Reference:
        outcome, objection = reference_run(case, switches, profile, limits=limits)
        return Reference(outcome, objection or next(iter(reservations), None))

    return _asking(report, case, interpreter, reference)


def _asking(
    report: DiffReport, case: Case, interpreter: Interpreter, run: Callable[[Switches], Reference]
) -> DiffReport:
    def check(switches: Switches) -> OutsideCheck:
        reference = run(switches)
        expected = interpreter.expected(case, reference.outcome)
        if unfair := reference.unfair or interpreter.cannot_take(case):
            return OutsideCheck(expected, None, None, unfair)
        (answer,) = interpreter.with_room_for(expected).answers([case], switches.scoping)
        return OutsideCheck(expected, answer, fault_of(answer, expected), None)

    comparisons = (replace(each, outside=check(each.switches)) for each in report.comparisons)
    return DiffReport(tuple(comparisons))


def _in_one_section(case: Case) -> Case:
    """As OCaml's notation has it: what is declared late is local to a last, inner block."""
    first, *late = case.block.sections
    commands = (*first.commands, Block(tuple(late))) if late else first.commands
    return case.with_block(Block((replace(first, commands=commands),)))
