"""Checking many submissions, on every core or on a cluster."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial

from terzetto.differential.outside.interpreter import CannotTest
from terzetto.differential.outside.ocaml.session.toplevel import require_ocaml
from terzetto.differential.submissions.check import Settings, check
from terzetto.differential.submissions.report import CheckReport
from terzetto.differential.workers import Cluster, Lost, Processes, in_this_process, usable_cores


def check_all(
    submissions: Sequence[str], settings: Settings, jobs: int | None, scheduler: str | None
) -> Generator[CheckReport, None, None]:
    """A report for each, in their order."""
    if jobs is not None and scheduler is not None:
        raise CannotTest("a scheduler has its own workers, so give no number of jobs")
    work = partial(_check_some, submissions, settings)
    batches = (range(place, place + 1) for place in range(len(submissions)))
    results: Generator[CheckReport | Lost, None, None]
    if scheduler is not None:
        results = Cluster(scheduler).results(work, batches, None)
    else:
        require_ocaml()
        jobs = min(jobs or usable_cores(), len(submissions))
        results = (
            Processes(jobs).results(work, batches, None)
            if jobs > 1
            else in_this_process(work, batches)
        )
    with closing(results):
        for each in results:
            yield (
                CheckReport(submissions[each.position], "its worker died")
                if isinstance(each, Lost)
                else each
            )


def _check_some(submissions: Sequence[str], settings: Settings, batch: range) -> list[CheckReport]:
    return [check(submissions[place], settings) for place in batch]
