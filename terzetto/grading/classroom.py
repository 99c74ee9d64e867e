"""Checking many submissions, on every core or on a cluster."""

from __future__ import annotations

import os
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

from terzetto.differential.campaigns.cluster import Cluster
from terzetto.differential.campaigns.workers import (
    Lost,
    Processes,
    in_this_process,
    usable_cores,
)
from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading.check import check
from terzetto.grading.handins.handin import HandIn
from terzetto.grading.ocaml.session.toplevel import require_ocaml
from terzetto.grading.report import CheckReport
from terzetto.grading.settings import Settings


def check_all(
    submissions: Sequence[HandIn], settings: Settings, jobs: int | None, scheduler: str | None
) -> Generator[CheckReport, None, None]:
    """A report for each, in their order."""
    if jobs is not None and scheduler is not None:
        raise CannotTest("a scheduler has its own workers, so give no number of jobs")
    # A cluster's workers have current folders of their own.
    if scheduler is not None:
        submissions = [each._replace(path=os.path.abspath(each.path)) for each in submissions]
        settings = replace(settings, mapping=settings.mapping and os.path.abspath(settings.mapping))
    work = partial(_check_some, submissions, settings)
    batches = (range(place, place + 1) for place in range(len(submissions)))
    results: Generator[CheckReport | Lost, None, None]
    if scheduler is not None:
        vet = partial(
            _require, settings, [each.path for each in submissions if os.path.exists(each.path)]
        )
        results = Cluster(scheduler, vet).results(work, batches, None)
    else:
        _require(settings, [])
        jobs = min(jobs or usable_cores(), len(submissions))
        results = (
            Processes(jobs).results(work, batches, None)
            if jobs > 1
            else in_this_process(work, batches)
        )
    with closing(results):
        for submission, result in zip(submissions, results, strict=True):
            if isinstance(result, Lost):
                result = CheckReport(
                    submission.name, "every worker process that tried to check it died"
                )
                settings.rubric.mark(result)
            yield result


def _require(settings: Settings, paths: Sequence[str]) -> None:
    if settings.run is None:
        require_ocaml()
    for path in paths:
        if not os.path.exists(path):
            raise CannotTest(f"a worker cannot see {path}")


def _check_some(
    submissions: Sequence[HandIn], settings: Settings, batch: range
) -> list[CheckReport]:
    return [check(submissions[place], settings) for place in batch]
