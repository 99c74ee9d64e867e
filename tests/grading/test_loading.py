import os
import re
import tempfile

import pytest

from tests.grading.students import RIGHT, TESTS, changed, glance, hand_in

TYPES, CODE = re.split(r"(?=let emptyenv)", RIGHT)
BARE_TESTS = changed(TESTS, ('#use "interpreter.ml";;', ""))
ALL_THREE = {"compared": 1, "extension": 2}

LAYOUTS = {
    "tests with no #use": {"tests": BARE_TESTS},
    "the path of another machine": {"tests": TESTS.replace("interpreter.ml", "C:\\\\Users\\\\me\\\\Interpreter.ml")},
    "parts loaded by hand": {"interpreter": CODE, "types_ml": TYPES, "tests": BARE_TESTS},
    "modules, with stale build files": {
        "interpreter": f"open Parser\n{CODE}",
        "parser_ml": TYPES,
        "tests": f'#load "parser.cmo";; open Parser;; open Interpreter;; {BARE_TESTS}',
        "parser_cmi": b"Caml1999I000", "parser_cmo": b"\0", "interpreter_cmi": b"\0",
    },
    "modules named as the compiler's are": {
        "interpreter": f"open Types\nmodule Scopes = Env\nlet _ = raise (Stuck (Scopes.empty + 1))\n{CODE}",
        "types_ml": f"{TYPES}\nexception Stuck of int",
        "env_ml": "let empty = 0",
        "list_ml": "let unrelated = 1 + true",
    },
    "a module whose own test fails": {
        "interpreter": RIGHT + ';; failwith "mine"',
        "tests": f"open Interpreter;; {BARE_TESTS}",
    },
    "one file in a folder, as Windows saves it": {
        "interpreter": None, "tests": None,
        "my project/final version_ml": f"(* perché *){RIGHT};;{BARE_TESTS}".replace("\n", "\r\n").encode("cp1252"),
    },
    "beside the skeleton that was given out": {"skeleton_ml": "type exp = Eint of int | Sum of exp * exp\ntype v = Int of int\nlet rec eval e r = match e with Eint n -> Int n | Sum (a, _) -> eval a r"},
}  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_is_loaded_with_its_tests(tmp_path, layout):
    report = glance(hand_in(tmp_path, **LAYOUTS[layout]))
    assert (report.verdict, report.tests) == ("pass", ALL_THREE), report
    assert "compile" not in " ".join(report.notes)


@pytest.mark.slow
def test_a_driver_that_needs_a_generated_parser_hides_no_interpreter(tmp_path):
    driver = "let rec loop () = Interpreter.eval (Grammar.next ()) [] |> ignore; loop ()"
    more = f"{TESTS};; let rec count n = if n = 0 then 0 else count (n - 1)"
    report = glance(hand_in(tmp_path, main_ml=driver, grammar_mly="%%", more_ml=more))
    assert report.verdict == "pass" and "other interpreters" not in " ".join(report.notes)


def test_an_error_is_not_blamed_for_a_missing_evaluator(tmp_path):
    report = glance(hand_in(tmp_path, "open OUnit2 let rec size n = size n", None))
    assert re.match(r"it does not compile: .*OUnit2.*; in the rest, no function", report.reason)


def test_a_file_brings_what_it_uses(tmp_path):
    report = glance(hand_in(tmp_path) / "tests.ml")
    assert (report.files, report.tests) == (["tests.ml", "interpreter.ml"], ALL_THREE)


@pytest.mark.slow
def test_tests_that_misbehave_cost_only_themselves(tmp_path, monkeypatch):
    rogue = """
    read_line ();; exit 1;; Stdlib.exit 0;; #quit;;
    while true do print_string "ok 3\\nyes" done;;
    let rec grow l = grow (0 :: l) in grow [];;
    let rec deep n = 1 + deep n in deep 0;;
    let out = open_out "left.txt" in while true do output_string out (String.make 99999 'x') done;;
    Sys.remove "interpreter.ml";; Sys.chdir "/";;
    1 + true;; let = ;;
    """
    folder = hand_in(tmp_path / "handed in", tests=rogue + TESTS)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    report = glance(folder)
    assert (report.verdict, report.tests) == ("pass", ALL_THREE)
    assert re.match(r'2 phrases do not compile.*"tests.ml", line 8.*bool', report.notes[0])
    assert "do not end or they stop `ocaml`: tests.ml, line 3" in report.notes[1]
    assert sorted(os.listdir(folder)) == ["interpreter.ml", "tests.ml"]
    assert os.listdir(tmp_path) == ["handed in"]


@pytest.mark.parametrize(
    ("change", "error"),
    [
        (("int a + int b", "int a +. int b"), r"line 28, .*type int.*type float"),
        (("| Not a ->", "| Not a =>"), r"line 33, .*Syntax error"),
        (("(* What", "(* (* What"), r"line 1, .*Comment not terminated"),
    ],
    ids=["types", "syntax", "comment"],
)
def test_what_does_not_compile_is_said_with_ocamls_error(tmp_path, change, error):
    skeleton = LAYOUTS["beside the skeleton that was given out"]
    report = glance(hand_in(tmp_path, changed(RIGHT, change), **skeleton))
    assert report.verdict == "untested"
    assert re.match(rf'it does not compile: File "interpreter.ml", {error}', report.reason.replace('"int"', "int").replace('"float"', "float"))  # fmt: skip


def test_an_earlier_evaluator_does_not_stand_in_for_one_that_does_not_compile(tmp_path):
    report = glance(hand_in(tmp_path, RIGHT + "let rec eval e env = 1 + true"))
    assert report.reason.startswith("it does not compile")


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({}, "it holds no .ml file"),
        ({"interpreter": "let rec f n = f n"}, "no function was found"),
        ({"interpreter": b"\x89PNG\0\0\0"}, "interpreter.ml"),
    ],
)
def test_what_is_no_interpreter_is_untested(tmp_path, files, reason):
    report = glance(hand_in(tmp_path, **{"interpreter": None, "tests": None, **files}))
    assert report.verdict == "untested"
    assert reason in report.reason
