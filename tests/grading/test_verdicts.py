"""A verdict says what it covered. Most inputs are those of `tests/faults/check`."""

import pytest

import terzetto
from tests.grading.students import RIGHT, bare, changed, glance, hand_in, pasted
from tests.support import ROOT

FAULTS = ROOT / "tests" / "faults" / "check"
WHILE = (FAULTS / "while-language.ml").read_text("utf-8")
RIGHT_WHILE = changed(WHILE, ("then d else c", "then c else d"), ("exec st c else", "exec (exec st c) (While (g, c)) else"))  # fmt: skip
EXPRESSIONS = WHILE.partition("let rec exec")[0]

WRONG = {
    "no-case": {"`Subset` has no case in the evaluator": ("Subset",)},
    "one-cause": {"a recursive closure is no function": ("Map", "ForAll", "Exists")},
    "rec-flag": {"a recursive name left unbound": ("recursion",)},
    "second-evaluator": {"subtraction gives a wrong result": ("arithmetic",)},
    "small-count": {"subtraction succeeds, though it should fail": ("errors",)},
    "sum-loops": {"addition does not end in time": ("arithmetic",)},
    "while-language": {
        "a conditional gives a wrong result": ("conditionals",),
        "a loop gives a wrong result": ("loops",),
    },
}


@pytest.mark.slow
@pytest.mark.parametrize("name", WRONG)
def test_one_cause_is_one_finding_and_costs_its_own_feature(name):
    report = terzetto.check(FAULTS / f"{name}.ml", count=1, timeout=0.2)
    found = [(each.heading, set(each.features)) for each in report.findings]
    assert found == [(heading, set(costs)) for heading, costs in WRONG[name].items()]
    assert set(report.having("fail")) == {each for some in WRONG[name].values() for each in some}
    for finding in report.findings if name in ("no-case", "second-evaluator") else ():
        assert pasted(FAULTS, finding.replay, f"{name}.ml").replace("./", "") == bare(finding.got)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("helper-later", "loads only when pasted twice: it uses `occurs`"),
        ("meant-overload", "`negate` takes booleans too, as one of the student's tests shows"),
        ("named-effect", "not tested: recursion"),
        ("numbered-names", "not tested: comparisons, scope, functions, closures"),
        ("options-record", "not tested: recursion"),
        ("own-ignore", "not tested: recursion"),
        ("stub-evaluator", "not tested: recursion"),
        ("unreached-case", "no definition was given with --with: Tree, Select"),
    ],
)
def test_a_pass_says_what_it_left_out(name, note):
    report = terzetto.check(FAULTS / f"{name}.ml", count=1)
    assert (report.verdict, report.features["arithmetic"].status) == ("pass", "pass")
    assert note in " ".join(report.notes)
    assert report.complete == (report.score == 1) == (name == "meant-overload")


def test_every_evaluator_is_named_and_a_stub_is_not_judged(tmp_path):
    judged = glance(FAULTS / "stub-evaluator.ml").evaluators
    assert {name: what.startswith("judged") for name, what in judged.items()} == {
        "eval_lexical": True,
        "eval_trivial": False,
        "evaluate": False,
    }
    stub = (FAULTS / "stub-evaluator.ml").read_text("utf-8").partition("let rec")[0]
    assert "`eval_trivial`, is a stub" in glance(hand_in(tmp_path, stub, None)).reason


@pytest.mark.slow
def test_the_scoping_that_is_asked_for_chooses_the_evaluator_and_its_option():
    assert "Dynamic" in glance(FAULTS / "options-record.ml", scoping="dynamic").evaluator
    assert glance(FAULTS / "second-evaluator.ml").evaluators == {
        "eval": "judged, under static scoping",
        "eval_dynamic": "judged, under dynamic scoping",
    }


@pytest.mark.slow
def test_a_second_file_of_the_same_language_is_judged_and_a_draft_is_not(tmp_path):
    wrong = changed(RIGHT, ("int a * int b", "int a + int b"))
    hand_in(tmp_path, RIGHT + "\n(* *) let longest = 1", None, second_ml=wrong, old_ml=wrong + ";;")
    report = terzetto.check(tmp_path, count=1)
    assert [each.evaluator for each in report.findings] == ["eval in second.ml"]
    assert report.evaluators["eval in old.ml"].startswith("not judged")


SMALL_STEPS = """type conf = Done of (string * value) list | Todo of cmd * (string * value) list
let rec step = function
  | Done _ -> failwith "no rule" | Todo (Skip, s) -> Done s
  | Todo (Assign (x, e), s) -> Done ((x, eval s e) :: s)
  | Todo (Seq (c, d), s) -> (match step (Todo (c, s)) with Done s -> Todo (d, s) | Todo (c, s) -> Todo (Seq (c, d), s))
  | Todo (If (g, c, d), s) -> Todo ((if eval s g = Bool true then c else d), s)
  | Todo (While (g, c), s) -> Todo (If (g, Seq (c, While (g, c)), Skip), s)"""
TWO_SORTS = """type aexp = N of int | V of string | Plus of aexp * aexp
type bexp = Bool of bool | Less of aexp * aexp | Not of bexp
type com = Set of string * aexp | Block of com list | Cond of bexp * com * com | While of bexp * com
let rec aeval a s = match a with N n -> n | V x -> s x | Plus (a, b) -> aeval a s + aeval b s
let rec beval b s = match b with Bool t -> t | Less (a, b) -> aeval a s < aeval b s | Not b -> not (beval b s)
let rec run c s = match c with
  | Set (x, a) -> let n = aeval a s in fun y -> if x = y then n else s y
  | Block cs -> List.fold_left (fun s c -> run c s) s cs
  | Cond (b, c, d) -> run (if beval b s then c else d) s
  | While (b, d) -> if beval b s then run c (run d s) else s"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "source", [RIGHT_WHILE, EXPRESSIONS + SMALL_STEPS, TWO_SORTS], ids=["big", "small", "two sorts"]
)
def test_a_right_while_language_passes_whole(tmp_path, source):
    report = terzetto.check(hand_in(tmp_path, source, None), count=30)
    assert (report.findings, report.score, report.features["loops"].status) == ([], 1, "pass")


@pytest.mark.slow
def test_commands_that_cannot_be_run_are_untested(tmp_path):
    report = terzetto.check(hand_in(tmp_path, EXPRESSIONS, None), count=1)
    assert {"variables", "loops", "While"} <= set(report.having("untested"))
    assert report.score < 0.5


def test_a_name_that_this_ocaml_lacks_is_put_down_to_its_version(tmp_path):
    report = glance(hand_in(tmp_path, changed(RIGHT, ("List.fold_left", "List.fold_up")), None))
    assert "(OCaml " in report.reason


@pytest.mark.slow
def test_an_operator_that_refuses_a_name_is_blamed_and_not_the_let(tmp_path):
    source = changed(RIGHT, ("  | Not a ->", '  | Not (Den _) -> failwith "no" | Not a ->'))
    assert terzetto.check(hand_in(tmp_path, source, None), count=1).having("fail") == ["logic"]
