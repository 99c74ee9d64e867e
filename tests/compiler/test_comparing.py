"""`diff --compiled` and `fuzz --compiled`, on the compiler and on faults planted in it."""

import json
import shlex

import pytest

import terzetto
from terzetto.compiler.analysis.flow import Flow
from terzetto.compiler.running import _InProcess
from terzetto.compiler.runtime import checks
from terzetto.compiler.translation import writer
from tests.support import BACKENDS, EXAMPLES, terzetto_cli


def test_diff_adds_the_compiler_only_when_asked():
    for source in ("var x = 1; print !x;", "print"):
        assert tuple(terzetto.diff(source).comparisons[0].outcomes) == BACKENDS
        report = terzetto.diff(source, compiled=True)
        assert tuple(report.comparisons[0].outcomes) == (*BACKENDS, "compiled")
        assert report.agree


def test_diff_says_whether_the_compiler_did_the_work():
    files = (EXAMPLES / "scoping.imp", EXAMPLES / "toplevel.ml")
    done = terzetto_cli("diff", "--compiled", *files)
    assert done.returncode == 0
    assert done.stdout.count("all three and the compiler agree") == 2
    assert done.stdout.count("the compiler left work to the denotational back end") == 2
    lines = terzetto_cli("diff", "--compiled", "--json", *files).stdout.splitlines()
    assert [json.loads(line)["comparisons"][0]["fell_back"] for line in lines] == [False, True]


def test_diff_sees_a_wrong_output(monkeypatch):
    monkeypatch.setattr(_InProcess, "print_line", lambda self, *items: self.run.write("2\n"))
    (comparison,) = terzetto.diff("print 1;", "static", compiled=True).comparisons
    assert (comparison.verdict, comparison.difference.what) == ("disagree", "output")


def test_fuzz_agrees():
    done = terzetto_cli("fuzz", "--compiled", "--count", 40, "--jobs", 2, "--json")
    report = json.loads(done.stdout)
    assert (report["agree"], report["compiled"], report["programs"]) == (True, True, 40)


@pytest.mark.parametrize(
    ("owner", "name", "wrong"),
    [(Flow, "only", lambda self, *atoms: True), (checks, "_expressible", lambda value, *_: value)],
)
def test_fuzz_finds_a_check_that_is_wrongly_left_out(owner, name, wrong, monkeypatch, tmp_path):
    monkeypatch.setattr(owner, name, wrong)
    (finding,) = terzetto.fuzz(500, compiled=True, jobs=1, stop_after=1, save=tmp_path).findings
    assert finding.results["compiled"] != finding.results["iterative"] or finding.kind == "error"
    replay = shlex.split(finding.replay)
    done = terzetto_cli(*replay[1 : replay.index("<")], input=finding.input)
    assert "all three and the compiler agree" in done.stdout  # that process has no fault


def test_fuzz_does_not_count_falling_back_as_agreeing(monkeypatch):
    monkeypatch.setattr(writer, "_DEEPEST_INDENTATION", 0)
    (finding,) = terzetto.fuzz(5, compiled=True, jobs=1, stop_after=1).findings
    assert finding.summary == "the compiler leaves the program to a back end"


def test_fuzz_refuses_the_compiler_beside_an_outside_interpreter():
    with pytest.raises(ValueError, match="not an outside interpreter"):
        terzetto.fuzz(1, compiled=True, against=lambda source, scoping, input: None)
