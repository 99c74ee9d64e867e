"""`terzetto diff`"""

import sys
from collections.abc import Callable
from functools import cache, wraps
from typing import Any

import click
from rich import box
from rich.table import Table
from rich.text import Text

from common.errors import ProgramError
from common.source import Source
from common.switches import Switches
from common.values import show
from terzetto.cli import BAD_INPUT, FAILURE, complain, options
from terzetto.cli.display import show_rich
from terzetto.cli.outside import answer_lines, outside_options
from terzetto.differential.comparing.against import compare_against
from terzetto.differential.comparing.compare import (
    TRANSLATION,
    Comparison,
    DiffReport,
    OutsideCheck,
    compare_source,
)
from terzetto.differential.outside.interpreter import FAULTS, Interpreter
from terzetto.grading.choosing import interpreter_of
from terzetto.languages import Language, NotApplicable, language_named
from terzetto.running.engine import BACKENDS, COMPILED
from terzetto.running.limits import DIFF_FUEL, Limits
from terzetto.running.outcome import Outcome
from terzetto.text.diagnostics import brief, inert, render
from terzetto.text.reading import Replay, UnreadableFile
from terzetto.watching.effects import Phrase

_MOST_PHRASES_SHOWN = 20


def _clearing_up_after_a_signal(command: Callable[..., int]) -> Callable[..., int]:
    """Only an outside interpreter leaves anything to clear up, and the imports slow the start."""

    @wraps(command)
    def guarded(**given: Any) -> int:
        if given["against"] is None and given["against_ocaml"] is None:
            return command(**given)
        from terzetto.cli.signals import ending_as_on_ctrl_c

        with ending_as_on_ctrl_c():
            return command(**given)

    return guarded


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@options.compiled_option
@options.with_option
@outside_options
@options.pseudocode_options()
@options.json_option
@options.limit_options(DIFF_FUEL)
@options.language_option
@_clearing_up_after_a_signal
def command(
    files: tuple[str, ...],
    compiled: bool,
    extensions: tuple[str, ...],
    scoping: str | None,
    binding: str | None,
    passing: str | None,
    order: str | None,
    against: str | None,
    against_ocaml: str | None,
    format: str | None,
    timeout: float,
    as_json: bool,
    language: str | None,
    **limits: Any,
) -> int:
    """Run programs on all three back ends, and check that they agree."""
    language_named("imp").extended(
        extensions
    )  # a slip in one is reported once, and not for each file
    others = Switches(binding=binding, passing=passing, order=order)
    outside = interpreter_of(against, against_ocaml, format, timeout)
    compare = _comparer(outside, scoping, others, Limits(**limits), compiled)
    worst = 0
    for file in files:  # one bad file does not keep the others from being checked
        try:
            report = compare(*options.open_source(file, language, extensions, others))
        except (UnreadableFile, NotApplicable) as error:
            worst = complain(str(error))
            continue
        except ProgramError as error:
            print(render(error), file=sys.stderr)
            worst = BAD_INPUT
            continue
        syntax_errors = _errors_of(report, "syntax")
        slips = {render(slip): slip for each in report.comparisons for slip in each.slips.values()}
        refused = _errors_of(report, "phrase")[:_MOST_PHRASES_SHOWN]
        for problem in (*syntax_errors, *refused, *slips.values()):
            print(render(problem), file=sys.stderr)
        if as_json:
            options.print_json({"file": file, **report.as_dict()})
        elif not syntax_errors or _first_phrases(report):
            _print_report(file, report, limits["fuel"])
        else:
            for comparison in report.comparisons:
                _print_outside(comparison)
        at_fault = any(each.outside and each.outside.fault for each in report.comparisons)
        status = BAD_INPUT if syntax_errors and not at_fault else 0 if report.agree else FAILURE
        worst = max(worst, status)
    return worst


def _comparer(
    outside: Interpreter | None,
    scoping: str | None,
    others: Switches,
    limits: Limits,
    compiled: bool,
) -> Callable[[Source, Language], DiffReport]:
    """Every file gets the same input, which is read only if one needs it."""
    if outside is None:
        words = Replay(options.input_words())
        return lambda source, language: compare_source(
            source, language, scoping or "both", limits, words, compiled, others
        )
    for note in outside.notes:
        print(f"note: {inert(note)}", file=sys.stderr)
    text = cache(lambda: sys.stdin.buffer.read().decode("utf-8", "replace"))
    return lambda source, language: compare_against(
        source, language, scoping, limits, text, outside, compiled
    )


def _errors_of(report: DiffReport, kind: str) -> list[ProgramError]:
    outcome = next(iter(report.comparisons[0].outcomes.values()))
    return [error for error in outcome.errors if error.kind == kind]


def _first_phrases(report: DiffReport) -> tuple[Phrase, ...]:
    return next(iter(report.comparisons[0].observations.values())).phrases


def _print_report(file: str, report: DiffReport, fuel: int) -> None:
    given = report.comparisons[0].switches.given
    print(", ".join([inert(file), *map(" ".join, given.items())]))
    show_rich(_outcome_table(report))
    if len(_first_phrases(report)) > 1:
        show_rich(_phrase_table(report))
    for comparison in report.comparisons:
        print(*_verdict(comparison, fuel), sep="\n")
        _print_outside(comparison)
    for backend, why in report.comparisons[0].left_out.items():
        print(f"The {backend} back end is left out: {why}.")


def _print_outside(comparison: Comparison) -> None:
    if comparison.outside is not None:
        print(*_outside_verdict(comparison.scoping, comparison.outside), sep="\n")


def _table(*headings: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for heading in headings:
        counts = heading in ("ticks", "events", "line")
        table.add_column(heading, justify="right" if counts else "left", overflow="fold")
    return table


def _outcome_table(report: DiffReport) -> Table:
    table = _table("scoping", "back end", "status", "ticks", "events", "result")
    for comparison in report.comparisons:
        for backend, seen in comparison.observations.items():
            outcome = seen.outcome
            cells = (comparison.scoping, backend, _status(outcome.error), f"{outcome.ticks:,}")
            events = "" if backend not in BACKENDS else f"{seen.events.count:,}"
            table.add_row(*cells, events, Text(_result(outcome)))
    return table


def _phrase_table(report: DiffReport) -> Table:
    """A row for each phrase that has an answer, with one cell for back ends that give the same."""
    table = _table("line", *(comparison.scoping for comparison in report.comparisons))
    columns = [
        list(zip(*(seen.phrases for seen in comparison.observations.values()), strict=False))
        for comparison in report.comparisons
    ]
    left_out = 0
    for row in zip(*columns, strict=False):
        answers = [list(dict.fromkeys(map(_answer, phrases))) for phrases in row]
        if any(len(each) > 1 for each in answers) or any(each != [""] for each in answers):
            if table.row_count >= _MOST_PHRASES_SHOWN and all(len(each) == 1 for each in answers):
                left_out += 1
            else:
                table.add_row(str(row[0][0].span.line), *(Text(" ≠ ".join(a)) for a in answers))
    if left_out:
        table.add_row("", f"and {left_out:,} more, the same on all three")
    return table


def _answer(phrase: Phrase) -> str:
    return _status(phrase.error) if phrase.error else brief(phrase.output, 34)


def _status(error: ProgramError | None) -> str:
    return f"{error.kind} (line {error.line})" if error else "ok"


def _result(outcome: Outcome) -> str:
    if outcome.output:
        return brief(outcome.output[:200].rstrip("\n").replace("\n", " | "), 28)
    variables = list((outcome.variables or {}).items())[:10]
    return brief(", ".join(f"{name} = {show(value)}" for name, value in variables), 28)


def _verdict(comparison: Comparison, fuel: int) -> list[str]:
    scoping, difference = comparison.scoping, comparison.difference
    if difference is not None:
        return [
            f"{scoping}: {difference.sentence}",
            *(f"  {name}: {brief(seen, 300)}" for name, seen in difference.seen.items()),
        ]
    if comparison.limit is not None:
        errors = (error for outcome in comparison.outcomes.values() for error in outcome.errors)
        said = next(error.message for error in errors if error.kind in ("fuel", "host"))
        verdict = "undecided, since" if comparison.outgrew_the_host else "all agree until"
        return [f"{scoping}: {verdict} {said}"]
    if comparison.outgrew_the_host:
        return [f"{scoping}: undecided, since a run needed more memory than it may use"]
    if comparison.left_phrases_out:
        return [
            f"{scoping}: undecided, since some phrases did not run; the rest show no difference. "
            "`terzetto check` tests a student's own interpreter"
        ]
    if len(comparison.opinions) < 2:
        return [f"{scoping}: undecided, since fewer than two back ends have the rules to run it"]
    agree = f"{_voices(comparison)} agree"
    if comparison.fell_back:
        agree = f"the compiler left work to the denotational back end; {agree}"
    if comparison.out_of_fuel:
        return [
            f"{scoping}: {agree} until the fuel ran out, after {fuel:,} ticks; --fuel raises it"
        ]
    return [f"{scoping}: {agree}"]


def _voices(comparison: Comparison) -> str:
    names = [f"the {name} back end" for name in BACKENDS if name in comparison.opinions]
    names = ["all three"] if len(names) == len(BACKENDS) else names
    names += ["the translation"] * (TRANSLATION in comparison.opinions)
    names += ["the compiler"] * (COMPILED in comparison.observations and not comparison.fell_back)
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _outside_verdict(scoping: str, check: OutsideCheck) -> list[str]:
    if check.answer is None:
        return [
            f"{scoping}: undecided; the outside interpreter was not asked, as {check.not_asked}"
        ]
    if check.fault is None:
        return [f"{scoping}: the outside interpreter agrees"]
    results = {"expected": check.expected, "outside": check.answer}
    return [f"{scoping}: the outside interpreter {FAULTS[check.fault]}", *answer_lines(results)]
