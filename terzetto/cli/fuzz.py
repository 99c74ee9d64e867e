"""`terzetto fuzz`"""

import textwrap
from collections import Counter
from collections.abc import Iterator
from typing import Any

import click

from common.switches import Switches
from terzetto.cli import FAILURE, options
from terzetto.cli.outside import answer_lines, outside_options, program_lines
from terzetto.cli.progress import progress_bar
from terzetto.cli.signals import ending_as_on_ctrl_c
from terzetto.cli.subsets import subset_options
from terzetto.differential.campaigns.campaign import DEFAULT_COUNT, Campaign, Options
from terzetto.differential.campaigns.findings import Finding
from terzetto.differential.campaigns.report import FuzzReport
from terzetto.grading.choosing import interpreter_of
from terzetto.text.diagnostics import inert

_WHY_STOPPED = {
    "findings": "Stopped, as --stop-after asks.",
    "hangs": "Some programs were not tried, because the interpreter kept running out of time.",
    "interrupt": "Interrupted.",
    "failure": "Stopped early: the campaign could not go on.",
}


@click.command()
@click.option(
    "--count",
    type=options.POSITIVE,
    metavar="N",
    help=f"How many random programs to try.  [default: {DEFAULT_COUNT}]",
)
@click.option("--seconds", type=float, metavar="N", help="Try programs for this many seconds.")
@options.seed_option
@options.fuzzed_language_option
@subset_options
@options.jobs_option
@options.scheduler_option
@options.compiled_option
@options.with_option
@outside_options
@options.pseudocode_options("each in turn")
@click.option(
    "--syntax",
    is_flag=True,
    help="Also give your interpreter programs with comments, odd layout and small syntax errors.",
)
@click.option(
    "--stop-after",
    type=options.POSITIVE,
    metavar="N",
    help="Stop after finding this many different faults.",
)
@click.option(
    "--save",
    metavar="FOLDER",
    default="terzetto-findings",
    show_default=True,
    help="Save each failing program in this folder.",
)
@options.json_option
@ending_as_on_ctrl_c()
def command(
    against: str | None,
    against_ocaml: str | None,
    format: str | None,
    timeout: float,
    as_json: bool,
    **settings: Any,
) -> int:
    """Find a small program on which the back ends, or your interpreter, go wrong.

    Random programs are run on all three back ends, or on the interpreter that --against or
    --against-ocaml names.
    """
    chosen = Options(**settings)
    outside = interpreter_of(against, against_ocaml, format, timeout, chosen.subset)
    campaign = Campaign(chosen, outside)
    with progress_bar(campaign.count) as bar:
        report = campaign.run(
            lambda report, doing: bar.show(
                report.programs, f"{doing}; {_counted(len(report.findings), 'finding')}"
            )
        )
    if as_json:
        options.print_json(report.as_dict())
    else:
        for number, finding in enumerate(report.findings, 1):
            print(*_finding_lines(number, finding), "", sep="\n")
        print(*_summary_lines(report), sep="\n")
    if report.stopped == "interrupt":
        raise KeyboardInterrupt
    return 0 if report.agree else FAILURE


def _finding_lines(number: int, finding: Finding) -> list[str]:
    origin = (
        f"{Switches(finding.scoping, **finding.switches).in_words}, from program {finding.index}"
    )
    lines = [
        f"Finding {number}: {inert(finding.summary)} ({origin})",
        *program_lines(finding.source, finding.input),
        *answer_lines(finding.results),
    ]
    if not finding.repeatable:
        lines.append(
            "  The interpreter gave another answer the second time, so this is not shrunk."
        )
    return [*lines, f"  replay: {inert(finding.replay)}"]


def _summary_lines(report: FuzzReport) -> Iterator[str]:
    scopings = " and ".join(report.scopings)
    kind = "pseudocode" if report.language == "pseudo" else f"{report.profile} profile"
    yield (
        f"{_counted(report.programs, 'program')} of seed {report.seed}, "
        f"{kind}, {scopings} scoping{', compiled too' * report.compiled}"
        + "".join(f", with {inert(name)}" for name in report.extensions)
    )
    if report.language == "pseudo":
        yield f"  semantics:       {report.semantics} of the 48 were tried"
    yield f"  ran to the end:  {report.completed_share:.1%} of runs"
    yield f"  scopings differ: {report.scoping_share:.1%} of programs"
    if report.skipped:
        yield f"  skipped:         {_counted(report.skipped, 'run')} (past a limit, or the profile)"
    if report.respelt:
        yield f"  with --syntax:   {_counted(report.respelt, 'program')}, respelt"
    yield from _tally("rules used", report.rules)
    yield from _tally("errors met", report.errors)
    if report.errors:
        yield "  Many of the programs are meant to fail, so these errors are not findings."
    yield from (f"note: {inert(note)}" for note in report.notes)
    yield from (f"Not tested: {inert(each)}." for each in report.untested)
    if report.lost:
        yield f"Not tested, since their workers died: programs {', '.join(map(str, report.lost))}."
    if report.stopped in _WHY_STOPPED:
        yield _WHY_STOPPED[report.stopped]
    if report.disagreements:
        found = _counted(len(report.findings), "finding")
        yield f"{found}, from disagreements on {_counted(report.disagreements, 'program')}."
    elif report.runs <= report.skipped:
        yield "Nothing was compared."
    elif report.untested:
        yield "No disagreement in what was tested."
    elif report.lacks_a_rule:
        yield "No disagreement among the rules written so far. A note above says which is missing."
    else:
        yield "No disagreement."


def _tally(heading: str, counts: Counter[str]) -> list[str]:
    text = " ".join(f"{name}={count:,}" for name, count in counts.most_common()) or "none"
    start = f"  {heading}:".ljust(19)
    return textwrap.wrap(
        text, 100, initial_indent=start, subsequent_indent=" " * 19, break_on_hyphens=False
    )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
