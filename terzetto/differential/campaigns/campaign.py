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
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from common.switches import Switches
from terzetto.chapters import PSEUDOCODE as CHAPTERS
from terzetto.differential.campaigns.cluster import Cluster
from terzetto.differential.campaigns.coverage import Coverage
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
from terzetto.differential.cases.profiles import PSEUDOCODE, Profile, in_turn, profile_named
from terzetto.differential.cases.reference import RuleCounts
from terzetto.differential.comparing.judges import BackEnds, Disagreement, Judge, Outside, Trial
from terzetto.differential.generate import generate
from terzetto.differential.outside.interpreter import Answer, CannotTest, Interpreter
from terzetto.differential.shrinking.distinct import Fault, Faults
from terzetto.differential.shrinking.traits import Traits, traits_of
from terzetto.extensions.loading import load
from terzetto.languages import Files, language_named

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
    applied: frozenset[str]  # the extensions' rules that ran in its batch


def examine(
    judge: Judge,
    options: Options,
    tested: tuple[Switches, ...],
    shunned: Sequence[Traits],
    settled: frozenset[str],
    batch: range,
) -> list[Examined]:
    """A program that has all the traits of one of `shunned` is left out."""
    if options.language == "pseudo" and len(batch) > 1:  # each has switches of its own
        alone = [range(index, index + 1) for index in batch]
        return [examine(judge, options, tested, shunned, settled, each)[0] for each in alone]
    others = options.switches_of(batch[0]).given
    tested = tuple(Switches(each.scoping, **others) for each in tested)

    def wanted(case: Case) -> bool:
        runs = (traits_of(case, switches, judge) for switches in tested if shunned)
        return not any(each <= traits for traits in runs for each in shunned)

    applied = judge.profile.extensions.applied if judge.profile.extensions else set()
    applied.clear()
    cases = {index: generate(options.seed, index, judge.profile) for index in batch}
    left_out = {index for index, case in cases.items() if not wanted(case)}
    rules = {index: RuleCounts() for index in batch}
    trials: dict[Switches, dict[int, Trial]] = {}
    found: dict[int, Disagreement | None] = dict.fromkeys(batch)
    for switches in Switches.each("both", **others):
        is_tested = switches in tested
        trials[switches] = {
            index: judge.trial(case, switches, *[rules[index]] * is_tested)
            for index, case in cases.items()
        }
        fair = {
            index: trial
            for index, trial in trials[switches].items()
            if is_tested and index not in left_out and found[index] is None and judge.accepts(trial)
        }
        found.update(zip(fair, judge.verdicts(list(fair.values()), switches), strict=True))
    spellings: dict[int, Spelling] = {}
    for index, trial in trials[tested[0]].items() if options.syntax else ():
        passed = found[index] is None and index not in left_out and judge.accepts(trial)
        if passed and (spelling := spelling_for(trial, index, settled)):
            spellings[index] = spelling
            (found[index],) = Respelling(judge.profile, judge, spelling).verdicts(
                [trial], tested[0]
            )
    return [
        Examined(
            index,
            [trials[switches][index].reference.error_kind for switches in tested],
            rules[index].counts,
            len({_visible(each[index]) for each in trials.values()}) > 1,
            sum(not judge.accepts(trials[switches][index]) for switches in tested),
            found[index],
            index in left_out,
            spellings.get(index),
            frozenset(applied),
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
    extensions: Files = None
    language: str = "imp"
    binding: str | None = None
    passing: str | None = None
    order: str | None = None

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
        if self.language not in ("imp", "pseudo"):
            raise CannotTest(f"language must be imp or pseudo, not {self.language!r}")
        language_named(self.language).require_switches(self.fixed)
        if self.language == "pseudo" and (self.without or self.profile not in (None, "full")):
            raise CannotTest("pseudocode has no profiles, and nothing can be left out of it")

    @property
    def fixed(self) -> Switches:
        return Switches.checked("static", self.binding, self.passing, self.order)

    def switches_of(self, index: int) -> Switches:
        """Those of one program, apart from its scoping."""
        return in_turn(index, self.fixed) if self.language == "pseudo" else self.fixed

    @property
    def subset(self) -> Profile:
        if self.language == "pseudo":
            return PSEUDOCODE
        return profile_named(self.profile or "full").less(constructs_named(self.without))


class Campaign:
    def __init__(self, options: Options, outside: Interpreter | None = None) -> None:
        self.options = options
        self.outside = outside
        self.progress: Progress = lambda report, doing: None
        if options.syntax and not (outside and outside.takes_text):
            raise CannotTest("--syntax needs an outside interpreter that takes .imp text")
        if options.compiled and outside:
            raise CannotTest(
                "the compiler is tried against the back ends, not an outside interpreter"
            )
        if options.language == "pseudo" and (outside or options.compiled):
            raise CannotTest("pseudocode is tried only on the three back ends")
        self.judge: Judge
        omitted = constructs_named(options.without)
        added = language_named(options.language).extended(options.extensions).extensions
        if added and options.profile not in (None, "full"):
            raise CannotTest(f"the {options.profile} profile cannot be used with an extension")
        if outside is None:
            self.judge = BackEnds(
                options.subset._replace(extensions=added), compiled=options.compiled
            )
            self.tested = Switches.each(options.scoping or "both")
        else:
            if added:
                outside.require_extensible()
            profile = outside.profile(options.profile).less(omitted)
            self.judge = Outside(profile._replace(extensions=added), outside)
            self.tested = Switches.each(outside.scoping(options.scoping))
        scopings = tuple(dict.fromkeys(switches.scoping for switches in self.tested))
        self._coverage = Coverage(added, among_ourselves=outside is None) if added else None
        if options.language == "pseudo":
            self._coverage = Coverage(load(CHAPTERS), among_ourselves=True)
        self._semantics: set[Switches] = set()
        self.count = options.count or (DEFAULT_COUNT if options.seconds is None else None)
        self.report = FuzzReport(options.seed, self.judge.profile.name, scopings, options.language)
        self.report.notes += outside.notes if outside else []
        if omitted:
            self.report.notes.append(
                f"left out by --without: {', '.join(words_of(options.without))}"
            )
        self.report.compiled = options.compiled
        self.report.extensions = list(added.names) if added else []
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
            report.notes.append(
                f"programs left out because they resemble one that hangs: {self._left_out:,}"
            )
        if self._coverage:
            self._coverage.conclude(report)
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
        # The judge carries the extensions to a worker, as their texts.
        options, outside = replace(self.options, extensions=None), self.outside
        known = self.faults.hanging, frozenset(self._topics)
        work = partial(examine, self.judge, options, self.tested, *known)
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
        self._semantics.add(self.options.switches_of(result.position))
        report.semantics = len(self._semantics) * len(self.tested)
        report.skipped += result.skipped
        report.respelt += result.spelling is not None
        report.scoping_dependent += result.depends_on_scoping
        report.rules.update(result.rules)
        if self._coverage:
            self._coverage.applied |= result.applied
        report.errors.update(filter(None, result.error_kinds))
        if found := result.disagreement:
            report.disagreements += 1
            self._hangs += found.kind == "hang"
            keep = partial(self._keep, result.position)
            if result.spelling is None:
                self.faults.examine(found, report.programs, keep)
            elif result.spelling.topic not in self._topics:
                self._topics |= topics_settled(
                    result.spelling, found, self.judge.hurried(found.switches)
                )
                judge = Respelling(self.judge.profile, self.judge, result.spelling)
                Faults(judge, self._shrinking).examine(found, report.programs, keep)
        self.progress(report, "testing")

    def _keep(self, index: int, fault: Fault) -> None:
        findings, folder = self.report.findings, self.options.save
        seed, options = self.options.seed, self.judge.options
        if self.report.extensions:
            options = options | {"extensions": self.report.extensions}
        finding = Finding.of(fault.witness, seed, index, fault.repeatable, options)
        findings.append(finding)
        if folder is not None:
            try:
                findings[-1] = finding.saved(folder, options)
            except OSError as error:
                self.report.notes.append(f"finding {len(findings)} was not saved: {error}")
