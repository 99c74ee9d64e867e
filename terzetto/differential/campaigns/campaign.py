"""A campaign: generate programs, have them judged, and shrink what disagrees.

Workers only generate and judge. All that is decided is decided here, in the order of the indices,
so the report is the same however many workers there are.
"""

from __future__ import annotations

import math
import os
import sys
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from common.run import SCOPINGS
from terzetto.differential.campaigns.cluster import Cluster
from terzetto.differential.campaigns.findings import Finding
from terzetto.differential.campaigns.report import FuzzReport
from terzetto.differential.campaigns.spellings import (
    Respelling,
    Spelling,
    spelling_for,
    topics_settled,
)
from terzetto.differential.campaigns.workers import (
    Lost,
    Processes,
    in_this_process,
    usable_cores,
)
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.omissions import constructs_named, words_of
from terzetto.differential.cases.profiles import Profile, profile_named
from terzetto.differential.cases.reference import counting
from terzetto.differential.comparing.compare import scopings_of
from terzetto.differential.comparing.judges import BackEnds, Disagreement, Judge, Outside, Trial
from terzetto.differential.generate import generate
from terzetto.differential.outside.interpreter import Answer, CannotTest, Interpreter
from terzetto.differential.shrinking.distinct import Fault, Faults
from terzetto.differential.shrinking.traits import Traits, traits_of

Progress = Callable[[FuzzReport, str], object]

DEFAULT_COUNT = 2000

_BATCH = 25  # programs that the back ends judge in one task
_HANGS_IN_A_ROUND = 3  # each costs a whole timeout; the next round leaves out programs like them
_MOST_ROUNDS = 4
_MOST_LOST = 10


class Examined(NamedTuple):
    """What a worker has to say of one program."""

    position: int
    error_kinds: list[str | None]  # for each scoping
    rules: dict[str, int]
    depends_on_scoping: bool
    skipped: int
    disagreement: Disagreement | None
    left_out: bool
    spelling: Spelling | None  # in which it was tried too; any disagreement is then about that


def examine(
    judge: Judge,
    options: Options,
    scopings: tuple[str, ...],
    shunned: Sequence[Traits],
    settled: frozenset[str],
    batch: range,
) -> list[Examined]:
    """A program that has all the traits of one of `shunned` is left out."""

    def wanted(case: Case) -> bool:
        runs = (traits_of(case, scoping, judge) for scoping in scopings if shunned)
        return not any(each <= traits for traits in runs for each in shunned)

    cases = {index: generate(options.seed, index, judge.profile) for index in batch}
    left_out = {index for index, case in cases.items() if not wanted(case)}
    counts: dict[int, dict[str, int]] = {index: {} for index in batch}
    trials: dict[str, dict[int, Trial]] = {}
    found: dict[int, Disagreement | None] = dict.fromkeys(batch)
    for scoping in SCOPINGS:
        tested = scoping in scopings
        trials[scoping] = {
            index: judge.trial(case, scoping, counting(counts[index]) if tested else None)
            for index, case in cases.items()
        }
        fair = {
            index: trial
            for index, trial in trials[scoping].items()
            if tested and index not in left_out and found[index] is None and judge.accepts(trial)
        }
        found.update(zip(fair, judge.verdicts(list(fair.values()), scoping), strict=True))
    spellings: dict[int, Spelling] = {}
    for index, trial in trials[scopings[0]].items() if options.syntax else ():
        passed = found[index] is None and index not in left_out and judge.accepts(trial)
        if passed and (spelling := spelling_for(trial, index, settled)):
            spellings[index] = spelling
            (found[index],) = Respelling(judge.profile, judge, spelling).verdicts(
                [trial], scopings[0]
            )
    return [
        Examined(
            index,
            [trials[scoping][index].reference.error_kind for scoping in scopings],
            counts[index],
            len({_visible(trials[scoping][index]) for scoping in SCOPINGS}) > 1,
            sum(not judge.accepts(trials[scoping][index]) for scoping in scopings),
            found[index],
            index in left_out,
            spellings.get(index),
        )
        for index in batch
    ]


def _visible(trial: Trial) -> tuple[str, ...]:
    answer = Answer.of(trial.reference.outcome)
    return answer.status, answer.output, *answer.variable_lines


@dataclass(frozen=True, kw_only=True)
class Options:
    """Those of `terzetto.fuzz`."""

    count: int | None = None
    seconds: float | None = None
    seed: int = 0
    scoping: str | None = None
    profile: str | None = None
    without: str | Sequence[str] = ()
    jobs: int | None = None
    scheduler: str | None = None
    stop_after: int | None = None
    save: str | os.PathLike[str] | None = None
    syntax: bool = False
    compiled: bool = False

    def __post_init__(self) -> None:
        for name in ("count", "jobs", "stop_after"):
            value = getattr(self, name)
            if value is not None and (type(value) is not int or value < 1):
                raise CannotTest(f"{name} must be a whole number, 1 or more, not {value!r}")
        if type(self.seed) is not int:
            raise CannotTest(f"seed must be a whole number, not {self.seed!r}")
        seconds = self.seconds
        if seconds is not None and not (
            isinstance(seconds, (int, float)) and 0 < seconds < math.inf
        ):
            raise CannotTest(f"seconds must be a number above 0, not {seconds!r}")
        if self.jobs is not None and self.scheduler is not None:
            raise CannotTest("a scheduler has its own workers, so give no number of jobs")
        if self.save is not None and os.path.isfile(self.save):
            raise CannotTest(f"{os.fspath(self.save)}: findings are saved in a folder, not a file")

    @property
    def subset(self) -> Profile:
        return profile_named(self.profile or "full").less(constructs_named(self.without))


class Campaign:
    def __init__(self, options: Options, outside: Interpreter | None = None) -> None:
        self.options = options
        self.outside = outside
        self.progress: Progress = lambda report, doing: None
        if options.syntax and not (outside and outside.takes_text):
            raise CannotTest("syntax is tried only on an outside interpreter that takes .imp text")
        if options.compiled and outside:
            raise CannotTest(
                "the compiler is tried against the back ends, not an outside interpreter"
            )
        self.judge: Judge
        omitted = constructs_named(options.without)
        if outside is None:
            self.judge = BackEnds(options.subset, compiled=options.compiled)
            scopings = scopings_of(options.scoping or "both")
        else:
            self.judge = Outside(outside.profile(options.profile).less(omitted), outside)
            scopings = scopings_of(outside.scoping(options.scoping))
        self.count = options.count or (DEFAULT_COUNT if options.seconds is None else None)
        self.report = FuzzReport(options.seed, self.judge.profile.name, scopings)
        self.report.notes += outside.notes if outside else []
        if omitted:
            self.report.notes.append(f"left out: {' '.join(words_of(options.without))}")
        self.report.compiled = options.compiled
        self._next = 0  # the index of the program to come
        self._hangs = 0  # in this round
        self._left_out = 0
        self._topics: set[str] = set()  # of the spellings that have a finding

    @cached_property
    def faults(self) -> Faults:
        return Faults(self.judge, self._shrinking, self.options.stop_after or 0)

    def _shrinking(self) -> None:
        self.progress(self.report, "shrinking")

    def run(self, progress: Progress | None = None) -> FuzzReport:
        """`progress` is told what is being done, after each program and each step of shrinking."""
        self.progress = progress or self.progress
        report, seconds = self.report, self.options.seconds
        deadline = None if seconds is None else time.monotonic() + seconds
        try:
            for _ in range(_MOST_ROUNDS):
                reason = self._round(deadline)
                report.stopped = reason or report.stopped
                if reason != "hangs":
                    break
        except TimeoutError:
            report.stopped = "seconds"
        except KeyboardInterrupt:
            report.stopped = "interrupt"
        except (CannotTest, OSError, ImportError) as error:  # a worker that joins late may lack us
            if not report.programs:
                raise CannotTest(str(error)) from None
            report.stopped = "failure"
            report.notes.append(str(error))
        if self._left_out:
            report.notes.append(f"programs left out, as like one that hangs: {self._left_out:,}")
        return report

    def _round(self, deadline: float | None) -> str | None:
        """Why it stopped, unless the programs ran out."""
        self._hangs = 0
        with closing(self._results(deadline)) as results:
            for result in results:
                self._take(result)
                if reason := self._reason_to_stop(deadline):
                    return reason
        return None

    def _results(self, deadline: float | None) -> Generator[Examined | Lost, None, None]:
        options, outside = self.options, self.outside
        known = self.faults.hanging, frozenset(self._topics)
        work = partial(examine, self.judge, options, self.report.scopings, *known)
        length, total = outside.batch if outside else _BATCH, self.count or sys.maxsize
        batches: Iterator[range] = (
            range(start, min(start + length, total)) for start in range(self._next, total, length)
        )
        if options.scheduler is not None:
            vet = outside.vetting() if outside else None
            return Cluster(options.scheduler, vet).results(work, batches, deadline)
        jobs = min(options.jobs or usable_cores(), -((self._next - total) // length))
        if jobs <= 1 or (outside and outside.in_process):
            return in_this_process(work, batches)
        return Processes(jobs).results(work, batches, deadline)

    def _reason_to_stop(self, deadline: float | None) -> str | None:
        if len(self.report.findings) == self.options.stop_after:
            return "findings"
        if self._hangs == _HANGS_IN_A_ROUND:
            return "hangs"
        if len(self.report.lost) == _MOST_LOST:
            return "failure"
        return "seconds" if deadline is not None and time.monotonic() > deadline else None

    def _take(self, result: Examined | Lost) -> None:
        report, self._next = self.report, result.position + 1
        if isinstance(result, Lost):
            report.lost.append(result.position)
            return
        if result.left_out:
            self._left_out += 1
            return
        report.programs += 1
        report.runs += len(result.error_kinds)
        report.skipped += result.skipped
        report.respelt += result.spelling is not None
        report.scoping_dependent += result.depends_on_scoping
        report.rules.update(result.rules)
        report.errors.update(filter(None, result.error_kinds))
        if found := result.disagreement:
            report.disagreements += 1
            self._hangs += found.kind == "hang"
            keep = partial(self._keep, result.position)
            if result.spelling is None:
                self.faults.examine(found, report.programs, keep)
            elif result.spelling.topic not in self._topics:
                self._topics |= topics_settled(
                    result.spelling, found, self.judge.hurried(found.scoping)
                )
                judge = Respelling(self.judge.profile, self.judge, result.spelling)
                Faults(judge, self._shrinking).examine(found, report.programs, keep)
        self.progress(report, "testing")

    def _keep(self, index: int, fault: Fault) -> None:
        findings, folder = self.report.findings, self.options.save
        seed, options = self.options.seed, self.judge.options
        finding = Finding.of(fault.witness, seed, index, fault.repeatable, options)
        findings.append(finding)
        if folder is not None:
            try:
                findings[-1] = finding.saved(folder, options)
            except OSError as error:
                self.report.notes.append(f"finding {len(findings)} was not saved: {error}")
