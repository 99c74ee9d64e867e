from dataclasses import dataclass, replace

import pytest

import terzetto
from common.switches import STATIC, Switches
from terzetto.differential.campaigns.campaign import Campaign, Options
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import FULL
from terzetto.differential.comparing.judges import Outside, answer_of
from terzetto.differential.mutants import MUTANTS
from terzetto.differential.outside.interpreter import Answer, Interpreter
from terzetto.differential.shrinking.distinct import Faults
from terzetto.grading.choosing import interpreter_of
from tests.differential import student

slow = pytest.mark.slow


def with_faults(*faults):
    return lambda *run: student.run(*run, *faults)


def shown_by(finding, faults):
    run = finding.source, finding.scoping, finding.input
    return {each for each in faults if repr(student.run(*run, each)) != repr(student.run(*run))}


def faults_among(sources, against):
    judge = Outside(FULL, interpreter_of(against, None, None, 5))
    faults = Faults(judge)
    for source in sources:
        (found,) = judge.verdicts([judge.trial(Case(source), STATIC)], STATIC)
        faults.examine(found, 0)
    return [fault.witness.case.source for fault in faults.found]


def test_a_common_fault_is_reported_once_and_hides_no_other():
    sources = [f"var b = -{n} % 2; print !b;" for n in (1, 3, 5, 7)]
    sources += ["var b = 7 % -4; var c = 0;", "var b = -3 % 2; if 2 >= 2 { b := 5; }"]
    found = faults_among(sources, with_faults("% is Python's", ">= is strict"))
    assert found == ["print -1 % 2;\n", "print 0 >= 0;\n"]


def test_a_wrong_value_and_a_missing_check_of_one_operator_are_two_faults():
    against = with_faults(">= is strict", ">= takes a boolean")
    assert len(faults_among(["print 2 >= 2;", "print 2 >= true;"], against)) == 2


def test_a_fault_in_closures_does_not_explain_one_in_rec():
    mutants = [
        each
        for each in MUTANTS
        if each.name in ("declarations-are-parallel", "rec-does-not-see-itself")
    ]
    rules = mutants[0].rules.replacing(mutants[1].replaces, mutants[1].wrong)
    judge = Outside(FULL, WithRules("operational", rules))
    faults = Faults(judge)
    for source in (
        "var a = 0; const f = fun () -> !a; print f();",
        "print (rec f(x) -> if x then 0 else f(true))(false);",
    ):
        (found,) = judge.verdicts([judge.trial(Case(source), STATIC)], STATIC)
        faults.examine(found, 0)
    assert ["rec" in fault.witness.case.source for fault in faults.found] == [False, True]


def test_an_interpreter_that_never_fails_has_one_fault():
    def mine(*run):
        return {"status": "ok", "output": student.run(*run)["output"]}

    sources = ["print 1 / 0;", "print not 1;", "while 0 { }", "u();", "var a = u;"]
    assert len(faults_among(sources, mine)) == 1


@slow
@pytest.mark.parametrize(
    "faults",
    [
        ("% is Python's", ">= is strict", "any guard"),
        ("texts trimmed", "booleans reported as integers", "a redeclared variable moves last"),
        ("errors lose output", "no plus sign", "a group hides no variable"),
        ("first equal fun parameter wins", "first equal proc parameter wins", "any iszero"),
    ],
    ids=str,
)
def test_each_of_three_faults_is_found_a_few_times_at_a_small_cost(faults):
    calls = []

    def mine(*run):
        calls.append(run)
        return student.run(*run, *faults)

    report = terzetto.fuzz(count=1000, scoping="static", against=mine)
    shown = [fault for finding in report.findings for fault in shown_by(finding, faults)]
    assert set(shown) == set(faults)
    assert max(map(shown.count, faults)) <= 3
    assert len(calls) < 2.5 * report.runs


@dataclass(frozen=True)
class WithRules(Interpreter):
    backend: str
    rules: object

    def answers(self, cases, scoping):
        return [answer_of(case, self.backend, Switches(scoping), self.rules) for case in cases]


@slow
def test_each_of_three_mutants_is_found():
    names = ("remainder-has-the-divisors-sign", "at-most-is-strict", "not-takes-integers")
    mutants = [each for each in MUTANTS if each.name in names]
    first = mutants[0]
    primitives = first.rules.primitives
    for table in ("unary", "binary"):
        wrong = {
            symbol: rule
            for mutant in mutants
            for symbol, rule in getattr(mutant.rules.primitives, table).items()
            if rule is mutant.wrong
        }
        primitives = replace(primitives, **{table: {**getattr(primitives, table), **wrong}})
    together = WithRules(first.backend, replace(first.rules, primitives=primitives))
    report = Campaign(Options(count=900, scoping="static", jobs=1), together).run()
    assert sorted(finding.source for finding in report.findings) == [
        "print -1 % 2;\n",
        "print 0 <= 0;\n",
        "print not 0;\n",
    ]


@dataclass(frozen=True)
class Looping(Interpreter):
    """Says at once that it hangs on a `while`; in a hurry, on a `+` too. And `>=` is wrong."""

    endless: str = "hang"

    def answers(self, cases, scoping):
        return [self.answer(case, scoping) for case in cases]

    def answer(self, case, scoping):
        hurried = self.timeout < 5
        if "while" in case.source or (hurried and self.endless == "slow" and "+" in case.source):
            return Answer("flood" if self.endless == "flood" and not hurried else "hang")
        return Answer(**student.run(case.source, scoping, case.input, ">= is strict"))


def test_hangs_hide_no_other_fault():
    report = Campaign(Options(count=150, scoping="static", jobs=1), Looping()).run()
    assert [each.source for each in report.findings if each.kind != "hang"] == ["print 0 >= 0;\n"]
    assert 0 < max(each.nodes for each in report.findings if each.kind == "hang") <= 10
    assert report.stopped == "hangs"
    left_out = 150 - report.programs
    assert report.notes == [f"programs left out because they resemble one that hangs: {left_out}"]


@pytest.mark.parametrize("endless", ["flood", "slow"])
def test_a_hang_is_shrunk_though_a_hurried_judge_sees_it_otherwise(endless):
    judge = Outside(FULL, Looping(endless))
    source = "var a = 1 + 2; while false { a := 1; } print 1; print 2; print 3; print 4;"
    (found,) = judge.verdicts([judge.trial(Case(source), STATIC)], STATIC)
    faults = Faults(judge)
    faults.examine(found, 0)
    (fault,) = faults.found
    assert fault.repeatable
    assert "while" in fault.witness.case.source
    assert "print" not in fault.witness.case.source


@slow
def test_a_real_endless_loop_is_shrunk():
    against = with_faults("a loop reads its guard once")
    report = terzetto.fuzz(count=200, scoping="static", against=against, timeout=0.3)
    hangs = [finding.nodes for finding in report.findings if finding.kind == "hang"]
    assert hangs
    assert max(hangs) <= 15
