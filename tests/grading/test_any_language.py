import json
import shutil

import pytest

import terzetto
from terzetto.grading import marking
from terzetto.grading.examination import Evidence
from tests.grading.assignment import ASSIGNMENT, FOUR, RUN, SOLUTION, STARTER, hand_in
from tests.support import terzetto_cli

OPTIONS = {"run": RUN, "format": "json", "count": 5}


@pytest.mark.slow
def test_four_interpreters_are_ranked(tmp_path):
    without = "read,errors,<,<=,>,>=,!=,and,or,iszero,*"  # for a shorter checklist
    reports = {
        name: terzetto.check(hand_in(tmp_path / name, text), without=without, **OPTIONS)
        for name, text in FOUR.items()
    }
    right, floor, dynamic, none = reports.values()
    assert (right.verdict, right.score, right.complete) == ("pass", 1, True)
    assert none.score < floor.score == dynamic.score < 1
    assert [each.heading for each in floor.findings] == ["division rounds down"]
    assert [each.heading for each in dynamic.findings] == ["dynamic scope"]
    assert (none.having("fail"), none.having("untested")) == (["procedures"], ["parameters"])


@pytest.mark.slow
def test_a_wrapped_archive_is_run_in_a_copy_and_marked_for_gradescope(tmp_path):
    leaves_a_file = STARTER.replace("def main() -> None:", "def main():\n    open('left', 'w')")
    hand_in(tmp_path / "mine" / "final", leaves_a_file)
    hand_in(tmp_path / "folder", "raise SystemExit('the skeleton')")
    shutil.make_archive(tmp_path / "folder" / "work", "gztar", tmp_path / "mine")
    options = ["--run", RUN, "--format", "json", "--count", 1, "--profile", "while"]
    options += ["--without", "<,<=,>,>=,!=,and,or,*,%,-", "--rubric", ASSIGNMENT / "rubric.toml"]
    done = terzetto_cli("check", "folder", *options, "--gradescope", "results.json", cwd=tmp_path)
    tests = json.loads((tmp_path / "results.json").read_text())["tests"]
    statuses = {each["name"]: each["status"] for each in tests}
    assert (done.returncode, statuses["variables"], statuses["loops"]) == (1, "passed", "failed")
    assert not list(tmp_path.rglob("left"))


def test_a_command_that_runs_nothing_is_untested_with_what_it_says(tmp_path):
    report = terzetto.check(hand_in(tmp_path, SOLUTION + "oops("), **OPTIONS)
    assert (report.verdict, report.score) == ("untested", 0)
    assert "SyntaxError" in report.reason
    assert "--format json" in report.reason and "^" not in report.reason


@pytest.mark.parametrize(("divides", "status"), [(True, "pass"), (False, "untested")])
def test_failing_on_every_division_does_not_earn_the_mark_for_errors(divides, status):
    evidence = [
        Evidence(frozenset({"variables"}), frozenset({"int"}), True, True),
        Evidence(frozenset({"arithmetic"}), frozenset({"int", "/"}), divides, True),
        Evidence(frozenset({"errors"}), frozenset({"int", "/"}), True, True),
    ]
    assert marking.statuses(["errors"], evidence, [], "")["errors"].status == status


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"run": "no-such-host {}"}, "cannot start"),
        ({"run": RUN.replace("{}", "")}, "needs {}"),
        ({"format": "json"}, "needs a command"),
        ({"without": "goto"}, "cannot be left out"),
    ],
)
def test_a_bad_command_is_refused_before_the_work(tmp_path, options, complaint):
    with pytest.raises(ValueError, match=complaint):
        terzetto.check(tmp_path, **options)


def test_a_class_that_is_given_as_one_submission_is_pointed_out(tmp_path):
    for name in ("first", "second"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "interp.py").write_text("raise SystemExit(1)")
    (note,) = terzetto.check(tmp_path, run=RUN, format="json").notes
    assert "only first was marked, and not second" in note and "--class" in note
