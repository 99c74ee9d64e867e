import dataclasses

import pytest

import operational
import terzetto
from common.errors import ProgramError
from common.switches import STATIC
from terzetto.differential.comparing.compare import compare
from terzetto.languages import language_named
from terzetto.running.limits import Limits
from terzetto.text.reading import Replay, source_of

RULES = operational.RULES


def difference(source, rules, language="imp"):
    program = language_named(language).parse(source_of(source))
    comparison = compare(program, STATIC, Limits(), rules={"operational": rules})
    assert comparison.verdict == "disagree"
    return comparison.difference


def with_operator(symbol, operator):
    binary = {**RULES.primitives.binary, symbol: operator}
    return dataclasses.replace(
        RULES, primitives=dataclasses.replace(RULES.primitives, binary=binary)
    )


def test_the_first_differing_event_is_found_though_the_outcomes_agree():
    found = difference("var x = 0; x := 1 + 1; x := 0;", with_operator("+", lambda *_: 3))
    assert found.what == "event 2"
    assert found.seen == {
        "denotational": "update location 0 to 2",
        "operational": "update location 0 to 3",
        "iterative": "update location 0 to 2",
    }


def test_true_is_not_one():
    assert difference("var x = 0 + 1;", with_operator("+", lambda *_: True)).what == "event 1"


def test_ticks_are_compared():
    def ticking(node, env, store, run):
        run.tick(node.span)
        return store

    assert difference("skip;", RULES.replacing("skip", ticking)).what == "ticks"


def test_the_end_of_a_span_is_compared():
    def shorter(a, b, span, run):
        raise ProgramError(
            "division-by-zero", "the divisor is zero", span._replace(end=span.end - 1)
        )

    assert difference("print 1 / 0;", with_operator("/", shorter)).what == "error"


def test_variables_are_compared():
    def forgetful(node, env, store, run):
        return RULES.semp(node, env, store, run).declare("x", 0)

    assert difference("var x = 1;", RULES.replacing("program", forgetful)).what == "variables"


def test_in_a_script_the_phrase_is_named():
    script = "".join(
        f"sem ({term}) (emptyenv Unbound) (emptystore Undefined);;\n"
        for term in ("Eint 1", "Sum(Eint 1, Ebool true)", "Prod(Eint 2, Eint 2)", "Eint 4")
    )
    assert terzetto.diff(script, language="ocaml").agree
    found = difference(script, with_operator("*", lambda *_: 5), "ocaml")
    assert found.phrase.startswith("the phrase at line 3")


def test_an_endless_program_ends_and_says_why():
    report = terzetto.diff("while true { }", "static")
    assert report.agree
    assert report.comparisons[0].out_of_fuel


def test_every_run_gets_the_same_input():
    report = terzetto.diff("var x = 0; read x; read x;", input="1 2 3")
    outcomes = [each for comparison in report.comparisons for each in comparison.outcomes.values()]
    assert [outcome.variables for outcome in outcomes] == [{"x": 2}] * 6


def test_input_is_read_only_as_far_as_needed():
    words = iter("abc")
    replay = Replay(words)
    assert [next(iter(replay)), next(iter(replay)), next(words)] == ["a", "a", "b"]


@pytest.mark.parametrize("source", ["print (", "#" * 2**22])
def test_a_text_that_is_no_program_raises_nothing(source):
    outcome = terzetto.diff(source).comparisons[0].outcomes["iterative"]
    assert outcome.error.kind == "syntax"
