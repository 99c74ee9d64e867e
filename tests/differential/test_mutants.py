import json
import statistics

import pytest

import terzetto
from terzetto.differential.mutants import MUTANTS
from terzetto.differential.mutants.hunt import hunt
from tests.support import BACKENDS, terzetto_cli


@pytest.fixture(scope="module")
def exposures():
    """Every fifth, for speed. The benchmark shrinks all, on ten seeds."""
    return list(hunt(MUTANTS[::5], 3, 2000))


def test_the_catalogue_is_broad_and_explained():
    assert len({mutant.name for mutant in MUTANTS}) == len(MUTANTS) >= 50
    assert {mutant.backend for mutant in MUTANTS} == set(BACKENDS)
    assert {mutant.scoping for mutant in MUTANTS} == {"static", "dynamic", "both"}
    assert all(mutant.misconception.endswith((".", ".`")) for mutant in MUTANTS)


def test_every_mutant_is_exposed(monkeypatch):
    monkeypatch.setattr("terzetto.differential.mutants.hunt.shrink", lambda found, judge: ())
    assert [each.mutant.name for each in hunt(MUTANTS, 3, 2000) if each.witness is None] == []


def test_witnesses_are_small_and_the_right_back_ends_agree_on_them(exposures):
    assert statistics.median(each.nodes for each in exposures) <= 15
    for each in exposures:
        case = each.witness.case
        assert terzetto.diff(case.source, input=case.input, fuel=400).agree, each.mutant.name


def test_the_command_shows_a_witness():
    done = terzetto_cli("mutants", "at-most-is-strict")
    assert done.returncode == 0
    assert "0 <= 0" in done.stdout
    assert "Misconception" in done.stdout


def test_a_mutant_that_is_not_exposed_fails_the_command():
    done = terzetto_cli("mutants", "a-hundred-records-are-enough", "--count", 1, "--json")
    (mutant,) = json.loads(done.stdout)["mutants"]
    assert (done.returncode, mutant["exposed"], mutant["witness"]) == (1, False, None)


def test_an_unknown_name_is_a_usage_error():
    done = terzetto_cli("mutants", "or-short-circuit")
    assert done.returncode == 2
    assert "did you mean or-short-circuits?" in done.stderr
