import json

import pytest

from terzetto.languages import language_named
from terzetto.running.limits import Limits
from terzetto.study.lookups import search_for_divergence
from terzetto.study.scopes import analyse
from terzetto.text.reading import source_of
from tests.study.tracing import invoke
from tests.support import EXAMPLES, ROOT, cases, terzetto_cli


def program(text, language="imp"):
    return language_named(language).parse(source_of(text))


def resolved(text):
    """Each use's column, with the column of its definition."""
    uses = analyse(program(text)).uses
    return {use.span.column: use.definition and use.definition.span.column for use in uses}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("const x = x; const x = x; print x;", {11: None, 24: 7, 33: 20}),
        ("fun f() = g; fun g() = f;", {11: 18, 24: 5}),
        ("fun f() = g; var v = 0; fun g() = f;", {11: None, 35: 5}),
        ("fun g() = f; fun f() = 1; fun f() = 2;", {11: 31}),
        ("print rec f(f) -> f, rec f(a, a) -> f(a);", {19: 13, 37: 26, 39: 31}),
        ("{ var y = 0; } y := let y = y in y;", {16: None, 29: None, 34: 25}),
    ],
)
def test_each_use_finds_its_definition(text, expected):
    assert resolved(text) == expected


def test_shadowing_makes_a_hole():
    outer, inner = analyse(program("print let x = 1 in x + (let x = x + 2 in x * x);")).definitions
    assert outer.scope.text == "x + (let x = x + 2 in x * x)"
    assert [hider.scope.text for hider in outer.hidden_by] == ["x * x"]
    assert (len(outer.uses), len(inner.uses), inner.hidden_by) == (2, 2, [])


@pytest.mark.parametrize(
    ("text", "use", "static", "dynamic"),
    [
        ("const x = 1; fun f() = x; print let x = 1 in f();", 24, 7, 37),
        ("proc p() { print x; } proc q(x) { p(); } q(1);", 18, None, 30),
        ("fun add(n) = fun () -> n; print add(1)();", 24, 9, None),
        ("const x = 1; const f = fun () -> x; const x = 2; print f();", 34, 7, 43),
        ("fun f(n, g) = if n == 0 then g() else f(0, fun () -> n); print f(1, 0);", 54, 7, 7),
        ("const g = rec f() -> fun () -> f; const f = 0; const k = g()();", 32, 15, 41),
    ],
)
def test_the_first_divergence_has_both_bindings(text, use, static, dynamic):
    parting = search_for_divergence(program(text), Limits(), ())[0]
    columns = [each.binder and each.binder.column for each in (parting.static, parting.dynamic)]
    assert [parting.span.column, *columns] == [use, static, dynamic]


def test_programs_whose_result_depends_on_the_scoping_part():
    for case in cases("dynamic"):
        assert search_for_divergence(program(case["source"]), Limits(fuel=2000), ())[0] is not None


def test_no_parting_says_whether_the_run_was_cut_short():
    recursive = program("fun f(n) = if n == 0 then 0 else f(n - 1); print f(2000);")
    assert search_for_divergence(recursive, Limits(), ()) == (None, [])
    parting, [error] = search_for_divergence(recursive, Limits(fuel=5), ())
    assert (parting, error.kind) == (None, "fuel")


def test_a_script_parts_across_its_phrases():
    script = """let (r, s) = semdv ["x", Eint 1; "f", Fun([], Den "x")] (emptyenv 0) (emptystore 0);;
sem (Let("x", Eint 2, Appl(Den "f", []))) r s;;"""
    parting = search_for_divergence(program(script, "ocaml"), Limits(), ())[0]
    assert (parting.static.binder.line, parting.dynamic.binder.line) == (1, 2)


def test_the_command():
    text = terzetto_cli("scope", EXAMPLES / "scoping.imp").stdout
    assert "hole:  7:3 to 8:1" in text
    assert text.endswith("10, bound at 2:7\n  dynamic: the integer 50, bound at 6:9\n")
    report = json.loads(terzetto_cli("scope", "-", "--json", input="print y;").stdout)
    assert (report["version"], report["free"], report["parting"]) == (1, ["y"], None)


def test_a_run_that_fails_is_not_passed_off_as_a_whole_one():
    done = terzetto_cli("scope", "-", input="var x = 0; read x;")
    assert "the run fails at 1:12: an integer was expected" in done.stdout.splitlines()[-1]


def test_one_body_under_two_binders():
    script = (
        'let body = Appl(Den "f", []);;\n'
        'sem (Let("x", Eint 1, Let("f", Fun([], Den "x"),\n'
        'Sum(Let("y", Eint 2, body), Let("x", Eint 3, body))))) (emptyenv Unbound) (emptystore Undefined)'
    )
    done = terzetto_cli("scope", "-", "--language", "ocaml", input=script)
    assert done.stdout.splitlines()[-1] == "  dynamic: the integer 3, bound at 3:33"


def test_a_variable_is_given_with_what_it_holds_at_the_look_up():
    path = ROOT / "tests" / "faults" / "study" / "exam-scope.imp"
    assert invoke("scope", path).out.splitlines()[-2:] == [
        "  static:  the variable at location 0, which holds 1, bound at 1:5",
        "  dynamic: the variable at location 1, which holds 2, bound at 4:7",
    ]
    source = f"var x = 0; proc p() {{ x := 1; }} x := {2**300}; {{ var x = false; p(); }}"
    parting = json.loads(invoke("scope", "-", "--json", input=source).out)["parting"]
    assert parting["static"]["content"] == "an integer of 301 bits"
    assert parting["dynamic"]["content"] is False
