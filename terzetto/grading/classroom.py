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
from terzetto.grading.check import Settings, check
from terzetto.grading.ocaml.session.toplevel import require_ocaml
from terzetto.grading.report import CheckReport


def check_all(
    submissions: Sequence[str], settings: Settings, jobs: int | None, scheduler: str | None
) -> Generator[CheckReport, None, None]:
    """A report for each, in their order."""
    if jobs is not None and scheduler is not None:
        raise CannotTest("a scheduler has its own workers, so give no number of jobs")
    # A cluster's workers have current folders of their own.
    paths = submissions if scheduler is None else [*map(os.path.abspath, submissions)]
    work = partial(_check_some, paths, settings)
    batches = (range(place, place + 1) for place in range(len(submissions)))
    results: Generator[CheckReport | Lost, None, None]
    if scheduler is not None:
        vet = partial(_require_files, [path for path in paths if os.path.exists(path)])
        results = Cluster(scheduler, vet).results(work, batches, None)
    else:
        require_ocaml()
        jobs = min(jobs or usable_cores(), len(submissions))
        results = (
            Processes(jobs).results(work, batches, None)
            if jobs > 1
            else in_this_process(work, batches)
        )
    with closing(results):
        for submission, result in zip(submissions, results, strict=True):
            if isinstance(result, Lost):
                yield CheckReport(submission, "each worker that took it died")
            else:
                yield replace(result, submission=submission)


def _require_files(paths: Sequence[str]) -> None:
    require_ocaml()
    for path in paths:
        if not os.path.exists(path):
            raise CannotTest(f"a worker cannot see {path}")


def _check_some(submissions: Sequence[str], settings: Settings, batch: range) -> list[CheckReport]:
    return [check(submissions[place], settings) for place in batch]
