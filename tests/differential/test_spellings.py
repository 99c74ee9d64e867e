import json
import shlex
import subprocess
import sys
from functools import cache

import pytest

import terzetto
from terzetto.differential.campaigns.spellings import SPELLINGS
from terzetto.differential.cases.case import Case
from terzetto.differential.generate import generate
from tests.differential import student
from tests.differential.test_outside import STUDENT, check
from tests.support import ROOT, terzetto_cli


def right(source, scoping, input):
    return terzetto.run(source, scoping=scoping, input=input)


def findings(against, count=100, **options):
    return terzetto.fuzz(count, scoping="static", against=against, syntax=True, **options).findings


@cache
def program(index):
    return generate(0, index)


@pytest.mark.parametrize("spelling", SPELLINGS, ids=lambda each: each.topic)
def test_a_near_miss_does_not_parse_and_layout_keeps_the_program(spelling):
    respelt = ((program(index), spelling.of(program(index))) for index in range(60, 200))
    plain, text = next(pair for pair in respelt if pair[1])
    assert text != plain
    assert bool(text.syntax_error) == spelling.near_miss
    if not spelling.near_miss:
        assert Case.of(text.block).source.replace(" # kept", "") == plain.source


def test_a_right_interpreter_passes():
    report = terzetto.fuzz(100, against=right, scoping="static", syntax=True)
    assert report.agree
    assert report.respelt == report.runs - report.skipped


def test_a_parser_that_forgives_one_slip_has_one_small_finding():
    def mine(source, *rest):
        return right(source.replace(";;", ";"), *rest)

    (finding,) = findings(mine)
    assert (finding.kind, finding.source.count(";;")) == ("swallowed-error", 1)
    assert finding.nodes <= 4
    assert not eval(finding.replay, {"terzetto": terzetto, "mine": mine}).agree


def test_a_parser_that_knows_no_comment_has_one_finding():
    def mine(source, *rest):
        return right(source.replace("# ", "@ ") if '"' not in source else source, *rest)

    (finding,) = findings(mine)
    assert (finding.kind, "#" in finding.source) == ("spurious-error", True)


def test_a_parser_that_forgives_everything_has_one_finding():
    def mine(source, *rest):
        return right("" if Case(source).syntax_error else source, *rest)

    assert len(findings(mine)) == 1


@pytest.mark.parametrize("options", [{}, {"against": "cat {}", "format": "json"}], ids=str)
def test_syntax_needs_an_interpreter_that_takes_text(options):
    with pytest.raises(ValueError, match=r"takes \.imp text"):
        terzetto.fuzz(syntax=True, **options)


def test_diff_asks_about_a_text_that_does_not_parse():
    assert check("print 1; }", student.run).fault == "swallowed-error"
    assert check("print 1; }", right).answer.status == "error"
    assert check("print 1; }", right).fault is None
    assert check("print 1; }", "cat {}", format="json") is None
    assert "nesting limit" in check("print " + "(" * 6000, student.run).not_asked


@pytest.mark.parametrize(("source", "status"), [("print 1; }", 1), ("print 1", 2)])
def test_the_status_of_diff_says_whether_the_interpreter_refused_too(tmp_path, source, status):
    (tmp_path / "bad.imp").write_text(source)
    done = terzetto_cli("diff", tmp_path / "bad.imp", "--against", f"{STUDENT} {{}}")
    assert done.returncode == status
    assert ("interpreter agrees" in done.stdout) == (status == 2)


@pytest.mark.slow
def test_a_saved_near_miss_replays_from_a_shell(tmp_path, monkeypatch):
    options = ("--against", f"{STUDENT} {{}}", "--syntax", "--stop-after", 1, "--json")
    (finding,) = json.loads(terzetto_cli("fuzz", *options, cwd=tmp_path).stdout)["findings"]
    assert Case((tmp_path / finding["path"]).read_text()).syntax_error
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    line = f"{shlex.quote(sys.executable)} -m {finding['replay']}"
    again = subprocess.run(line, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert again.returncode == 1
    assert finding["summary"].partition(", given")[0] in again.stdout
