"""Commands that promise to end do, and say which limit they met. Here they get little."""

import json

import pytest

import terzetto
from terzetto.running import budget
from tests.study.tracing import invoke
from tests.support import ROOT

LIMITS = ROOT / "tests" / "faults" / "limits"
HUGE = "var x = 3; var i = 0; while !i < 17 { x := !x * !x; i := !i + 1; } const y = !x * !x;"
SLOW_TICKS = HUGE + "while true { const z = y / !x; }"
NO_TICKS = HUGE + "const z = y / !x;" * 5000


@pytest.fixture(autouse=True)
def small(monkeypatch):
    monkeypatch.setattr(budget, "_MOST_OUTPUT", 5000)
    monkeypatch.setattr(budget, "_SECONDS_IN_ALL", 1.5)


@pytest.mark.parametrize("name", ["powers.imp", "fibs.imp"])
def test_too_much_output_ends_all_back_ends_at_one_tick(name):
    done = invoke("diff", LIMITS / name, "--compiled")
    assert done.status == 0
    assert done.out.count("all agree until the limit on output was reached after") == 2
    for comparison in json.loads(invoke("diff", LIMITS / name, "--json").out)["comparisons"]:
        assert (comparison["verdict"], comparison["limit"]) == ("agree", "output")
        assert all(5000 < len(each["output"]) < 5100 for each in comparison["outcomes"].values())
    assert "limit on output was reached" in invoke("scope", LIMITS / name).out


def test_more_fuel_lifts_the_limits():
    source = "var i = 0; while !i < 3000 { i := !i + 1; print !i; }"
    assert terzetto.diff(source, "static").comparisons[0].limit == "output"
    (whole,) = terzetto.diff(source, "static", fuel=250_001).comparisons
    assert (whole.limit, whole.outcomes["iterative"].status) == (None, "ok")


@pytest.mark.parametrize("command", ["diff", "scope", "trace", "view"])
@pytest.mark.parametrize("source", [SLOW_TICKS, NO_TICKS], ids=["slow ticks", "no ticks"])
@pytest.mark.slow
def test_slow_arithmetic_meets_the_limit_on_time(command, source):
    done = invoke(command, "-", *(["-o", "-"] if command == "view" else []), input=source)
    assert "the limit on time was reached" in done.out + done.err
    assert "disagree" not in done.out.partition("<html")[0] + done.err
