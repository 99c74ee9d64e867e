import itertools
import json
import statistics

import pytest

import terzetto
from terzetto.differential.mutants import MUTANTS
from terzetto.differential.mutants.hunt import hunt
from terzetto.differential.shrinking.shrink import shrink
from tests.support import BACKENDS, terzetto_cli


def test_the_catalogue_is_broad_and_explained():
    assert len({mutant.name for mutant in MUTANTS}) == len(MUTANTS) >= 50
    assert {mutant.backend for mutant in MUTANTS} == set(BACKENDS)
    assert {mutant.scoping for mutant in MUTANTS} == {"static", "dynamic", "both"}
    assert all(mutant.misconception.endswith((".", ".`")) for mutant in MUTANTS)


@pytest.mark.slow
def test_every_mutant_is_exposed_and_witnesses_are_small(monkeypatch):
    turns = itertools.count()

    def now_and_then(found, judge):  # for speed: the benchmark shrinks all, on ten seeds
        return shrink(found, judge) if next(turns) % 8 == 0 else ()

    monkeypatch.setattr("terzetto.differential.mutants.hunt.shrink", now_and_then)
    exposures = list(hunt(MUTANTS, 0, 2000))
    assert [each.mutant.name for each in exposures if each.witness is None] == []
    # A crash would hide the misconception. This one's is to pop an empty stack.
    crashes = {each.mutant.name for each in exposures if each.witness.kind == "crash"}
    assert crashes <= {"denoting-skips-the-operands"}
    assert statistics.median(each.nodes for each in exposures[::8]) <= 15
    for each in exposures[::8]:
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
