"""`terzetto check`"""

import locale
import os
import shutil
import sys
import tempfile
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from typing import Any

import click

from terzetto.cli import FAILURE, options
from terzetto.cli.progress import progress_bar
from terzetto.cli.signals import ending_as_on_ctrl_c
from terzetto.cli.subsets import subset_options
from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading import sheets, wording
from terzetto.grading.check import settings_of
from terzetto.grading.classroom import check_all
from terzetto.grading.gradescope import as_results
from terzetto.grading.handins.entries import ARCHIVES
from terzetto.grading.handins.handin import HandIn, hand_ins
from terzetto.grading.report import CheckReport
from terzetto.running.limits import CHECK_COUNT, CHECK_TIMEOUT, OUTSIDE_TIMEOUT
from terzetto.text.diagnostics import inert
from terzetto.text.writing import write_file

_LABEL = 14  # columns

Sheet = Callable[[Sequence[CheckReport]], str]


@click.command()
@click.argument("submissions", metavar="SUBMISSION...", nargs=-1, required=True)
@click.option(
    "--class",
    "is_a_class",
    is_flag=True,
    help="Take each file or folder inside a SUBMISSION as one student's work.",
)
@click.option(
    "--run",
    metavar="'COMMAND {}'",
    help="Mark interpreters in any language, which this command starts. It runs in a copy of each "
    "submission, and must print what `terzetto run` prints. {} is replaced by the program's file. "
    "No shell is used.",
)
@options.format_option
@subset_options
@options.with_option
@options.scoping_option()
@click.option(
    "--rubric",
    metavar="FILE",
    help="A TOML file that gives each feature's weight, and says which features are required.",
)
@click.option(
    "--count",
    type=options.POSITIVE,
    metavar="N",
    default=CHECK_COUNT,
    show_default=True,
    help="How many random programs each submission gets, after a checklist of a few hundred.",
)
@options.seed_option
@click.option(
    "--timeout",
    type=float,
    metavar="SECONDS",
    help="How long an interpreter may take for one program.  "
    f"[default: {CHECK_TIMEOUT:g}, or {OUTSIDE_TIMEOUT:g} with --run]",
)
@click.option(
    "--mapping",
    metavar="FILE",
    help="A TOML file that names the OCaml evaluator and constructors, if Terzetto does not find "
    "them itself.  [default: the submission's terzetto.toml]",
)
@options.jobs_option
@options.scheduler_option
@click.option("--csv", metavar="FILE", help="Write a spreadsheet with a row for each submission.")
@click.option(
    "--separator",
    type=click.Choice(sheets.SEPARATORS),
    help="The spreadsheet's separator.  [default: `;` if your locale has a decimal comma]",
)
@click.option(
    "--output",
    metavar="PAGE.html",
    help="Write a web page with a table of the results, and the faults that submissions share.",
)
@click.option(
    "--gradescope", metavar="FILE", help="Write Gradescope's results.json, for one submission."
)
@options.json_option
@ending_as_on_ctrl_c()
def command(
    submissions: tuple[str, ...],
    is_a_class: bool,
    jobs: int | None,
    scheduler: str | None,
    csv: str | None,
    separator: str | None,
    output: str | None,
    gradescope: str | None,
    as_json: bool,
    **given: Any,
) -> int:
    """Mark students' interpreters, and show each fault as a small program.

    A SUBMISSION is a file, a folder, an archive, or a whole class as Moodle or another platform
    gives it to you. It is taken to be OCaml, unless --run says how to start it.

    The students' code is run, and can do anything that you can.
    """
    settings = settings_of(**given)
    wanted: list[tuple[str | None, Sheet]] = [
        (csv, lambda reports: sheets.as_csv(reports, separator or _local_separator())),
        (output, sheets.as_page),
        (gradescope, lambda reports: as_results(reports[0], settings.rubric.points)),
    ]
    files = [(path, sheet) for path, sheet in wanted if path is not None]
    _refuse_bad_targets([path for path, _ in files], submissions)
    students = [each for path in submissions for each in hand_ins(path, is_a_class=is_a_class)]
    if gradescope is not None and len(students) > 1:
        raise CannotTest(f"--gradescope is for one submission, and there are {len(students)}")
    reports: list[CheckReport] = []
    try:
        with closing(check_all(students, settings, jobs, scheduler)) as results:
            _show(students, results, reports, as_json)
    finally:  # what was checked before a Ctrl-C is kept
        try:
            _save(files, reports)
        except KeyboardInterrupt:
            _save(files, reports)
            raise
    if len(students) > 1 and not as_json:
        is_seen = output or not any(report.findings for report in reports)
        more = "" if is_seen else ". To see the findings, give --output or check one submission."
        print(f"\n{wording.tally(reports)}{more}")
    return 0 if all(report.verdict == "pass" for report in reports) else FAILURE


def _show(
    students: list[HandIn], results: Iterable[CheckReport], kept: list[CheckReport], as_json: bool
) -> None:
    width = min(40, max(len("submission"), *(len(inert(each.name)) for each in students)))
    if len(students) > 1 and not as_json and sys.stdout.isatty():  # a script expects only rows
        print(f"{'submission':{width}}  {'verdict':12}  score  what is wrong, or was left out")
    with progress_bar(len(students)) as bar:
        bar.show(0, f"checking {students[0].name}")
        for report in results:
            kept.append(report)
            with bar.aside():
                if as_json:
                    options.print_json(report.as_dict())
                else:
                    lines = _in_full(report) if len(students) == 1 else [_row(report, width)]
                    print(*lines, sep="\n", flush=True)
            bar.show(len(kept), f"checking {students[len(kept) % len(students)].name}")


def _save(unwritten: list[tuple[str, Sheet]], reports: list[CheckReport]) -> None:
    while unwritten and reports:
        path, sheet = unwritten[0]
        write_file(path, sheet(reports).encode("utf-8", "replace"))
        del unwritten[0]


def _local_separator() -> str:
    """The one that the user's spreadsheet expects."""
    with suppress(locale.Error):
        locale.setlocale(locale.LC_NUMERIC, "")
    return ";" if locale.localeconv()["decimal_point"] == "," else ","


def _refuse_bad_targets(paths: list[str], submissions: Sequence[str]) -> None:
    """Before the work, and not after it."""
    handed_in = {os.path.realpath(each) for each in submissions}
    for path in paths:
        if not _can_be_written(path):
            raise CannotTest(f"{path}: no file can be written there")
        is_work = path.lower().endswith((".ml", ".mli", ".toml", ".py", *ARCHIVES))
        if is_work or os.path.realpath(path) in handed_in:
            raise CannotTest(f"{path}: the results would replace a submission's file")
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise CannotTest(f"{paths[0]}: --csv, --output and --gradescope need a file each")


def _can_be_written(path: str) -> bool:
    if os.path.isdir(path) or not os.path.basename(path):
        return False
    if os.path.exists(path) and not (os.path.isfile(path) and os.access(path, os.W_OK)):
        return os.access(path, os.W_OK)  # a pipe or a device is written in place
    try:
        with suppress(FileNotFoundError):
            os.stat(path)  # its name may be too long
        tempfile.TemporaryFile(dir=os.path.dirname(os.path.realpath(path))).close()
    except OSError:
        return False
    return True


def _row(report: CheckReport, width: int) -> str:
    score = "" if report.verdict == "untested" else f"{report.score:.2f}"
    start = f"{report.submission:{width}}  {wording.verdict(report):12}  {score:5}"
    return inert(f"{start}  {wording.in_brief(report)}").rstrip()


def _in_full(report: CheckReport) -> Iterator[str]:
    yield inert(f"{report.submission}: {wording.verdict(report)}")
    yield from _labelled(wording.described(report))
    if report.verdict != "untested":
        yield f"\nScore {report.score:.2f}"
        width = max(map(len, report.features), default=0)
        for name, each in report.features.items():
            required = " (required)" * (name in report.unmet) + " (weight 0)" * (not each.weight)
            yield inert(f"  {name:{width}}  {each.status:8}  {each.why}{required}")
    for number, finding in enumerate(report.findings, 1):
        yield "\n" + inert(f"Finding {number}: {finding.heading} ({', '.join(finding.features)})")
        for name, text in wording.evidence(finding):
            lines = f"\n{' ' * _LABEL}".join(map(inert, text.split("\n")))
            yield f"  {name + ':':{_LABEL - 2}}{lines}"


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
