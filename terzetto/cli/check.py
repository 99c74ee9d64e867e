"""`terzetto check`"""

import os
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any

import click

from terzetto.cli import FAILURE, options
from terzetto.cli.progress import progress_bar
from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading import sheets
from terzetto.grading.check import Settings
from terzetto.grading.classroom import check_all
from terzetto.grading.ocaml.discovery.mapping import Mapping
from terzetto.grading.report import KINDS, CheckReport, Finding
from terzetto.running.limits import CHECK_COUNT, CHECK_TIMEOUT
from terzetto.text.diagnostics import inert
from terzetto.text.writing import write_file

_POSITIVE = click.IntRange(min=1)
_LABEL = 14  # columns


@click.command()
@click.argument("submissions", metavar="SUBMISSION...", nargs=-1, required=True)
@options.scoping_option()
@click.option(
    "--count",
    type=_POSITIVE,
    metavar="N",
    default=CHECK_COUNT,
    show_default=True,
    help="Generated programs for each.",
)
@click.option("--seed", default=0, metavar="N", show_default=True, help="Which programs.")
@click.option(
    "--timeout",
    type=float,
    metavar="SECONDS",
    default=CHECK_TIMEOUT,
    show_default=True,
    help="Processor time for one program.",
)
@click.option(
    "--mapping",
    metavar="FILE",
    help="Says what discovery cannot find.  [default: the submission's terzetto.toml]",
)
@click.option(
    "--jobs", type=_POSITIVE, metavar="N", help="Processes.  [default: one for each core]"
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@click.option("--csv", metavar="FILE", help="Write a row for each submission.")
@click.option("--output", metavar="PAGE.html", help="Write a page, with equal faults grouped.")
@options.json_option
def command(
    submissions: tuple[str, ...],
    mapping: str | None,
    jobs: int | None,
    scheduler: str | None,
    csv: str | None,
    output: str | None,
    as_json: bool,
    **given: Any,
) -> int:
    """Find the faults in students' OCaml interpreters: each a .ml file or a folder, as handed in.

    This runs the students' code, with your rights.
    """
    settings = Settings(mapping=Mapping.read(mapping) if mapping else None, **given)
    files: list[tuple[str, Callable[[Sequence[CheckReport]], str]]] = [
        (path, sheet) for path, sheet in ((csv, sheets.as_csv), (output, sheets.as_page)) if path
    ]
    _refuse_bad_targets([path for path, _ in files])
    reports: list[CheckReport] = []
    width = min(40, max(len(inert(each)) for each in submissions))
    try:
        with (
            progress_bar(len(submissions)) as bar,
            closing(check_all(submissions, settings, jobs, scheduler)) as results,
        ):
            bar.show(0, f"checking {submissions[0]}")
            for report in results:
                reports.append(report)
                with bar.aside():
                    if as_json:
                        options.print_json(report.as_dict())
                    else:
                        lines = _in_full(report) if len(submissions) == 1 else [_row(report, width)]
                        print(*lines, sep="\n", flush=True)
                bar.show(len(reports), f"checking {submissions[len(reports) % len(submissions)]}")
    finally:  # what was checked before a Ctrl-C is kept
        for path, sheet in files if reports else ():
            write_file(path, sheet(reports).encode("utf-8", "replace"))
    if len(submissions) > 1 and not as_json:
        more = "" if output else ". Check one alone, or give --output, to see its findings."
        print(f"\n{sheets.tally(reports)}{more}")
    return 0 if all(report.verdict == "pass" for report in reports) else FAILURE


def _refuse_bad_targets(paths: list[str]) -> None:
    """Before the work, and not after it."""
    for path in paths:
        if os.path.isdir(path) or not os.access(os.path.dirname(path) or ".", os.W_OK):
            raise CannotTest(f"{path}: no file can be written there")
        if path.lower().endswith((".ml", ".mli", ".toml")):
            raise CannotTest(f"{path}: the results would replace a submission's file")
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise CannotTest(f"{paths[0]}: --csv and --output need a file each")


def _row(report: CheckReport, width: int) -> str:
    return inert(
        f"{report.submission:{width}}  {report.verdict:8}  {sheets.in_brief(report)}"
    ).rstrip()


def _in_full(report: CheckReport) -> Iterator[str]:
    yield inert(f"{report.submission}: {report.verdict}")
    yield from _labelled(sheets.described(report))
    faults: dict[object, list[Finding]] = {}
    for finding in report.findings:
        faults.setdefault((finding.kind, finding.law) if finding.law else finding, []).append(
            finding
        )
    for number, (finding, *others) in enumerate(faults.values(), 1):
        yield f"\nFinding {number}: {finding.constructor or 'it'} {KINDS[finding.kind]}"
        yield from (
            f"  {name + ':':{_LABEL - 2}}{inert(text)}" for name, text in sheets.evidence(finding)
        )
        also = ", ".join(str(each.constructor) for each in others)
        facts = (("law", finding.law), ("belief", finding.misconception), ("also in", also))
        yield from _labelled((name, text) for name, text in facts if text)


def _labelled(pairs: Iterable[tuple[str, str]]) -> Iterator[str]:
    columns = shutil.get_terminal_size((100, 24)).columns if sys.stdout.isatty() else 100
    for name, text in pairs:
        first = f"  {name}:".ljust(_LABEL)
        yield from textwrap.wrap(
            inert(text),
            max(40, columns),
            initial_indent=first,
            subsequent_indent=" " * _LABEL,
            break_long_words=False,
            break_on_hyphens=False,
        )
