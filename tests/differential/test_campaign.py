import json
import os
import signal
import subprocess
import time
from dataclasses import dataclass

import pytest

import operational
import terzetto
from common.switches import STATIC
from terzetto.differential.campaigns.campaign import Campaign, Options
from terzetto.differential.campaigns.workers import Lost, Processes
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import COURSE, FULL
from terzetto.differential.cases.reference import reference_run
from terzetto.differential.comparing.judges import BackEnds
from terzetto.differential.mutants import MUTANTS
from tests.support import ROOT, command, terzetto_cli


def with_mutant(name, **options):
    mutant = next(each for each in MUTANTS if each.name == name)
    campaign = Campaign(Options(jobs=1, **options))
    campaign.judge = BackEnds(FULL, {mutant.backend: mutant.rules})
    return campaign


def test_a_short_campaign_finds_nothing_and_exercises_every_rule():
    report = terzetto.fuzz(count=200, seed=7, jobs=1)
    assert (report.agree, report.findings, report.programs, report.runs) == (True, [], 200, 400)
    assert set(+report.rules) == {rule.__name__ for _, rule in operational.RULES.entries()}
    assert report.completed_share >= 0.6
    assert report.scoping_share >= 0.1


def test_the_report_is_the_same_whatever_the_number_of_jobs():
    alone, shared = (terzetto.fuzz(count=60, seed=2, jobs=jobs).as_dict() for jobs in (1, 3))
    assert json.dumps(alone) == json.dumps(shared)


def test_a_fault_in_a_back_end_is_shrunk_and_equal_findings_are_reported_once():
    report = with_mutant("at-most-is-strict", count=60, seed=1).run()
    sources = [finding.source for finding in report.findings]
    assert report.disagreements > len(sources) == len(set(sources))
    assert "print 0 <= 0;\n" in sources
    assert list(report.findings[0].results) == ["denotational", "operational", "iterative"]


def test_a_back_end_that_raises_is_a_finding():
    (finding,) = with_mutant("denoting-skips-the-operands", stop_after=1).run().findings
    assert finding.kind == finding.results["iterative"].status == "crash"


def test_an_interrupt_while_shrinking_keeps_the_best_so_far():
    def interrupt(report, doing):
        if doing == "shrinking":
            raise KeyboardInterrupt

    report = with_mutant("at-most-is-strict").run(interrupt)
    assert (report.stopped, len(report.findings)) == ("interrupt", 1)


def test_a_finding_that_cannot_be_saved_is_still_reported(tmp_path):
    (tmp_path / "file").touch()
    report = with_mutant("at-most-is-strict", stop_after=1, save=tmp_path / "file" / "in").run()
    assert report.findings[0].path is None
    assert "was not saved" in report.notes[0]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_campaign_can_end_by_the_clock(jobs):
    assert terzetto.fuzz(seconds=0.2, jobs=jobs).stopped == "seconds"


@pytest.mark.parametrize(
    "options",
    [
        {"count": 0},
        {"count": 1.5},
        {"seconds": float("nan")},
        {"seed": "one"},
        {"jobs": 0},
        {"scoping": "lexical"},
        {"profile": "all"},
        {"timeout": 0},
        {"format": "json"},
        {"stop_after": 0},
        {"jobs": 2, "scheduler": "anywhere"},
        {"against": "cat {}", "against_ocaml": "mine.ml"},
    ],
    ids=str,
)
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError):
        terzetto.fuzz(**options)


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("var a = true == true;", "compares booleans"),
        ("var a = 4611686018427387904 - 1;", "62 bits"),
        ("const x = (let a = new 1 in fun () -> !a)();", "ended location"),
        ("fun f(n) = if n == 0 then 0 else f(n - 1); var a = f(70);", "deeper"),
        ("while true { }", "fuel"),
    ],
)
def test_runs_outside_the_course_profile_are_unfair(source, reason):
    assert reason in reference_run(Case(source), STATIC, COURSE).unfair


@dataclass
class Dying:
    """Work whose worker dies at one index: always, or only until it has left a mark."""

    index: int
    mark: object = None

    def __call__(self, batch):
        if self.index in batch and not (self.mark and self.mark.exists()):
            if self.mark:
                self.mark.touch()
            os._exit(1)
        return list(batch)


def test_the_work_of_a_worker_that_dies_is_done_again(tmp_path):
    batches = (range(start, start + 5) for start in range(0, 40, 5))
    assert list(Processes(2).results(Dying(12, tmp_path / "died"), batches, None)) == [*range(40)]
    assert (tmp_path / "died").exists()


def test_a_program_that_kills_every_worker_is_named():
    batches = (range(start, start + 5) for start in range(0, 20, 5))
    results = list(Processes(2).results(Dying(12), batches, None))
    assert results == [*range(12), Lost(12), *range(13, 20)]


def test_the_command_reports_what_was_exercised(tmp_path):
    done = terzetto_cli("fuzz", "--count", 30, cwd=tmp_path)
    assert done.returncode == 0
    for words in (
        "30 programs",
        "ran to the end",
        "scopings differ",
        "literal=",
        "No disagreement",
    ):
        assert words in done.stdout
    assert not list(tmp_path.iterdir())


def test_ctrl_c_reports_what_was_found_and_leaves_no_command_running(tmp_path):
    script = tmp_path / "slow.sh"  # wrong on every program, until it has been found out
    script.write_text(
        "test -d terzetto-findings && { echo $$ >> waiting; exec sleep 60; }; echo no"
    )
    arguments = ("fuzz", "--against", "sh slow.sh {}", "--jobs", 2, "--timeout", 60, "--json")
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        command(*arguments), cwd=tmp_path, env=environment, stdout=subprocess.PIPE
    ) as process:
        while process.poll() is None and not (tmp_path / "waiting").exists():
            time.sleep(0.02)
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
        report = json.loads(process.stdout.read())
    assert (process.returncode, report["stopped"]) == (130, "interrupt")
    assert report["findings"][0]["kind"] == "output"
    for number in (tmp_path / "waiting").read_text().split():
        with pytest.raises(ProcessLookupError):
            os.kill(int(number), 0)
