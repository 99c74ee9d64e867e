"""What the worker answers, with no browser."""

import json

import pytest

from playground import jobs
from playground.catalog import catalog
from tests.support import EXAMPLES

CATALOG = catalog(EXAMPLES)


def ask(job, program, language="imp", input="", **arguments):
    pieces = []
    work = {"program": program, "language": language, "scoping": "static", "input": input}
    request = json.dumps({"job": job, "work": work, **arguments})
    return json.loads(jobs.answer(request, lambda *piece: pieces.append(piece))), pieces


def underlined(program, **options):
    answer, _ = ask("run", program, backend="iterative", **options)
    units = program.encode("utf-16-le")
    return [units[2 * e["from"] : 2 * e["to"]].decode("utf-16-le") for e in answer["errors"]]


@pytest.mark.parametrize("before", ["", "\ufeff", "# 😀😀\n"])
def test_an_error_is_placed_as_the_editor_counts(before):
    assert underlined(f"{before}print 1 / 0;") == ["1 / 0"]
    assert underlined(f"{before}var x = @;") == ["@"]


def test_each_failing_phrase_of_a_script_is_underlined():
    script = "sem (Sum (Eint 1, Ebool true)) (emptyenv Unbound) (emptystore Undefined);;\n"
    assert len(underlined(script * 2, language="ocaml")) == 2


def test_a_silent_program_shows_its_variables():
    _, pieces = ask("run", "var x = 1; var b = true;", backend="iterative")
    assert pieces == [("output", "x = 1\n"), ("output", "b = true\n")]


def test_of_a_flood_the_start_and_the_end_are_sent():
    program = "var i = 0; while !i < 6000 { i := !i + 1; print !i; } print 1 / 0;"
    _, pieces = ask("run", program, backend="denotational")
    assert pieces[0] == ("output", "1\n")
    assert [kind for kind, _ in pieces[4999:5002]] == ["output", "note", "output"]
    assert len(pieces) == 5021
    assert pieces[-2] == ("output", "6000\n")
    assert "division-by-zero" in pieces[-1][1]


def test_an_oz_trace_says_whether_it_is_cut():
    whole, _ = ask("record", "{Show 1 + 2}", "oz", limit=3000)
    assert "output: 3" in whole["text"]
    assert not whole["isCut"]
    [error] = ask("record", "{Show 1 div 0}", "oz", limit=3000)[0]["errors"]
    assert (error["from"], error["to"]) == (6, 13)
    cut, _ = ask("record", "declare proc {L} {L} end {L}", "oz", limit=100)
    assert cut["isCut"]
    assert "--max-steps" not in cut["text"]


def test_an_example_has_a_title_and_its_input_but_not_its_answer():
    examples = {each["name"]: each for group in CATALOG["groups"] for each in group["examples"]}
    assert next(iter(examples)) == "basics.imp"
    assert examples["gcd.imp"]["work"]["input"] == "84 36"
    assert examples["blocks.imp"]["work"]["program"].endswith("}\n")
    assert examples["closures.imp"]["title"] == "A closure keeps its environment"
    for example in examples.values():
        assert " prints" not in example["work"].get("program", "")


@pytest.mark.parametrize("language", [k for k, v in CATALOG["languages"].items() if v["summary"]])
def test_each_syntax_summary_is_a_program_that_runs(language):
    summary = CATALOG["languages"][language]["summary"]
    answer, pieces = ask("run", summary, language, "3", backend="iterative")
    assert not answer["errors"]
    assert {kind for kind, _ in pieces} == {"output"}


def check(source, expression):
    pieces = []
    request = json.dumps({"job": "check", "source": source, "expression": expression})
    jobs.answer(request, lambda *piece: pieces.append(piece))
    return pieces


COUNT = "def count(n):\n    if n:\n        count(n - 1)\n        print(10 // (3 - n))\n"


@pytest.mark.parametrize(
    ("source", "expression", "said"),
    [
        ("x = 1", "", "needs a Python expression"),
        ("x = (", "x", "not Python"),
        ("import no_such_module", "1", "fails as it is loaded (original): ModuleNotFoundError"),
        (f"{COUNT}n = input()", "count(n)", "no input"),
        (COUNT, "fib(10)", "calls no function: it raises NameError"),
        (COUNT, "1 + 1", "calls no function"),
        (COUNT, "count(3)", "No stage gave a value"),
    ],
)
def test_check_says_why_it_cannot_agree(source, expression, said):
    kind, text = check(source, expression)[-1]
    assert kind == "error"
    assert said in text


def test_check_shows_once_what_was_printed():
    assert check(COUNT, "count(2)")[-3:] == [
        ("note", "The original printed:\n"),
        ("output", "5\n10\n"),
        ("note", "All agree, in the result and in what they print.\n"),
    ]


def test_derive_reports_a_call_that_stays():
    source = "def f(n):\n    return sorted(n, key=lambda m: f(m))\n"
    answer = json.loads(jobs.answer(json.dumps({"job": "derive", "source": source}), print))
    assert answer["remarks"][0].startswith("Line 2: ")
