import json

import pytest

from terzetto.grading.gradescope import as_results
from terzetto.grading.report import CheckReport, Feature, Finding
from terzetto.grading.rubric import Rubric

STATUSES = {"arithmetic": "pass", "scope": "fail", "recursion": "untested", "Map": "laws"}


def marked(tmp_path, text, statuses=STATUSES):
    (tmp_path / "rubric.toml").write_text(text)
    report = CheckReport("a", features={name: Feature(each, "") for name, each in statuses.items()})
    Rubric.read(str(tmp_path / "rubric.toml")).mark(report)
    return report


@pytest.mark.parametrize(
    ("text", "score"),
    [
        ("", 0.375),
        ("laws = 1", 0.5),
        ("[weights]\narithmetic = 5", 0.6875),
        ("others = 0\n[weights]\narithmetic = 3\nloops = 1", 0.75),
    ],
)
def test_the_score_is_the_weighted_share_that_passes(tmp_path, text, score):
    assert marked(tmp_path, text).score == score


def test_what_is_required_must_pass(tmp_path):
    assert marked(tmp_path, "required = ['arithmetic']", {"arithmetic": "pass"}).verdict == "pass"
    report = marked(tmp_path, "required = ['loops']", {"arithmetic": "pass"})
    assert (report.verdict, report.unmet, report.score) == ("fail", ["loops"], 0.5)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("weight = 1", "`weight` is unknown"),
        ("version = 2", "version 2 is unknown"),
        ("required = 'loops'", "must be a list"),
        ("[weights]\nloop = 1", "`loop` is no feature"),
        ("[weights]\nloops = -1", "`loops` must be a number"),
        ("points = nan", "`points` must be a number"),
        ("others = 0", "every weight is 0"),
    ],
)
def test_a_bad_rubric_is_refused_with_its_cause(tmp_path, text, complaint):
    with pytest.raises(ValueError, match=rf"rubric\.toml: .*{complaint}"):
        marked(tmp_path, text)


def test_gradescope_gets_a_test_for_each_feature(tmp_path):
    report = marked(tmp_path, "")
    report.findings = [Finding("value", "<b>x", "1", "2", "", heading="wrong", features=("scope",))]
    results = json.loads(as_results(report, 40))
    tests = {each["name"]: (each["score"], each["max_score"]) for each in results["tests"]}
    assert tests == {"arithmetic": (10, 10), "scope": (0, 10), "recursion": (0, 10), "Map": (5, 10)}
    assert results["score"] == 15
    assert "term: <b>x" in results["tests"][1]["output"]
    assert {each["output_format"] for each in results["tests"]} == {"text"}
