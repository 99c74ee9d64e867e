from pathlib import Path

import pytest

import terzetto
from terzetto.chapters import PSEUDOCODE
from terzetto.differential.mutants import PSEUDOCODE_MUTANTS
from terzetto.differential.mutants.hunt import hunt
from terzetto.extensions.loading import load

MUTANTS = {mutant.name: mutant for mutant in PSEUDOCODE_MUTANTS}


def test_a_short_campaign_meets_every_semantics_and_every_rule():
    report = terzetto.fuzz(60, language="pseudo", jobs=1)
    assert (report.semantics, report.untested, report.agree) == (48, [], True)


def test_a_campaign_too_short_for_a_rule_says_so():
    report = terzetto.fuzz(1, language="pseudo", passing="name")
    assert (report.semantics, report.agree) == (2, False)
    assert report.untested


@pytest.mark.slow
def test_a_wrong_rule_is_found_shrunk_and_saved(monkeypatch, tmp_path):
    chapters, mutant = load(PSEUDOCODE), MUTANTS["postfix-gives-the-new-value"]
    wrong = chapters.replacing(mutant.backend, mutant.replaces, mutant.wrong).written
    monkeypatch.setattr(chapters, "written", wrong)
    (finding,) = terzetto.fuzz(50, language="pseudo", jobs=1, stop_after=1, save=tmp_path).findings
    assert finding.nodes <= 8
    assert Path(finding.path).suffix == ".pseudo"
    assert f"--passing {finding.switches['passing']}" in finding.replay
    assert not terzetto.diff(finding.source, finding.scoping, "pseudo", **finding.switches).agree


@pytest.mark.slow
def test_every_mutant_is_exposed(monkeypatch):
    monkeypatch.setattr("terzetto.differential.mutants.hunt.shrink", lambda found, judge: ())
    exposures = list(hunt(PSEUDOCODE_MUTANTS, 0, 600))
    assert len(exposures) == 24
    assert [each.mutant.name for each in exposures if each.witness is None] == []


@pytest.mark.slow
def test_the_chapters_of_imp_are_fuzzed_as_any_extension_is():
    report = terzetto.fuzz(400, extensions=["arrays", "exceptions"], jobs=1)
    assert (report.untested, report.agree) == ([], True)
