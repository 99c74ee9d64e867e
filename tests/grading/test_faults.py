import pytest

import terzetto
from terzetto.grading.ocaml.testing import rewritings
from tests.grading.students import (
    CLOSURE_CASE,
    FAULTY,
    RIGHT,
    TESTS,
    assert_true_when_pasted,
    changed,
    glance,
    hand_in,
)
from tests.support import ROOT

CHECKLIST = 1  # random program, after the checklist
DYNAMIC = (
    ("apply (eval f env) (eval a env)", "apply env (eval f env) (eval a env)"),
    ("apply other", "apply env other"),
    ("and apply f v", "and apply env f v"),
    (":: home)", ":: env)"),
)
IN_THE_CORE = {
    "dynamic scope:": DYNAMIC,
    "a closure without its environment": [("Closure (x, body, env)\n", "Closure (x, body, [])\n")],
    "a recursive name left unbound": [("(name, f) :: home", "home")],
    "differences are absolute": [("(int a - int b)", "(abs (int a - int b))")],
    "both branches are evaluated": [("eval (if bool guard then a else b) env", "let a = eval a env and b = eval b env in if bool guard then a else b")],
}  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize("misconception", IN_THE_CORE)
def test_a_misconception_is_named(tmp_path, misconception):
    folder = hand_in(tmp_path, changed(RIGHT, *IN_THE_CORE[misconception]))
    findings = terzetto.check(folder, count=CHECKLIST).findings
    (named,) = [each for each in findings if each.misconception]
    assert named.misconception.startswith(misconception)
    assert_true_when_pasted(folder, named)


@pytest.mark.slow
def test_distinct_faults_are_all_found_and_shrunk(tmp_path):
    source = changed(
        RIGHT,
        ("  | Not a -> Bool (not (bool a))\n", ""),
        ("eval rest ((f,", "eval body ((f,"),
        ("Int (int a * int b)", "let rec times n = if n = 0 then 0 else times (n - 1) in Int (times (int a) + int a * int b)"),
    )  # fmt: skip
    report = terzetto.check(hand_in(tmp_path, source), count=CHECKLIST, timeout=0.2)
    found = {(each.kind, each.term) for each in report.findings if not each.misconception}
    assert found >= {
        ("spurious-error", "Not (Ebool true)"),
        ("value", 'Letrec ("f", "x", Eint 0, Eint 1)'),
        ("hang", "Prod (Eint (-1), Eint 0)"),
    }


@pytest.mark.slow
def test_a_students_choices_are_notes(tmp_path):
    source = changed(
        RIGHT,
        ("with Not_found -> Unbound", "with Not_found -> failwith x"),
        ("eval (if bool guard then a else b) env", 'match a, b with Eint _, Ebool _ | Ebool _, Eint _ -> failwith "two types" | _ -> eval (if bool guard then a else b) env'),
        ("| Ifthenelse (guard, a, b) -> ", "| Ifthenelse (guard, a, b) -> ("),
        ("\n  | Let (x", ")\n  | Let (x"),
        ("Apply (f, a) -> apply (eval f env) (eval a env)", 'Apply (Den f, a) -> apply (lookup env f) (eval a env) | Apply _ -> failwith "first order"'),
    )  # fmt: skip
    report = terzetto.check(hand_in(tmp_path, source))
    assert (report.verdict, report.programs > 500) == ("pass", True)
    choices = ("right side", "one type", "raises", "integers only", "only a name")
    assert all(any(choice in note for note in report.notes) for choice in choices)


@pytest.mark.slow
def test_a_fault_is_not_shrunk_into_a_choice(tmp_path):
    typed = 'let rec ty = function Ebool _ | Eq _ | And _ | Not _ -> "b" | Den _ -> failwith "?" | _ -> "i"\n'
    source = changed(
        RIGHT,
        ("let rec eval", typed + "let rec eval"),
        ("-> eval (if bool guard", '-> if ty a <> ty b then failwith "?" else eval (if bool guard'),
    )
    findings = terzetto.check(hand_in(tmp_path, source), count=CHECKLIST).findings
    assert findings
    assert all("Den" in each.term for each in findings), findings


@pytest.mark.slow
def test_dynamic_scope_is_right_when_it_is_asked_for(tmp_path):
    folder = hand_in(tmp_path, changed(RIGHT, *DYNAMIC))
    assert terzetto.check(folder, count=100, scoping="dynamic").findings == []


def test_a_fault_that_only_its_own_test_meets_is_found(tmp_path):
    source = changed(RIGHT, ("| Eint n -> Int n", "| Eint 777 -> Int 0 | Eint n -> Int n"))
    tests = TESTS + 'let unused = [Let ("if x", Sum (Eint 777, Eint 1), Den "if x")];;'
    (finding,) = glance(hand_in(tmp_path, source, tests)).findings
    assert (finding.term, finding.expected, finding.got) == ("Eint 777", "Int 777", "Int 0")
    assert (finding.heading, finding.role) == ("an integer gives a wrong result", "int")


def test_every_test_is_accounted_for(tmp_path):
    tests = """
    let mine = [("n", Int 3); ("l", eval (numbers [7]) []); ("f", eval double [])];;
    eval (Sum (Den "n", Eint 1)) mine;; eval (Map (Den "f", Den "l")) mine;;
    eval (Total (Den "l")) [("l", Listed [Int 99])];;
    eval (Total (Eint 1)) [];; eval (And (Ebool false, Eint 1)) [];;
    eval (numbers (List.init 5000 Fun.id)) [];;"""
    accounts = glance(hand_in(tmp_path, tests=TESTS + tests)).tests
    expected = {
        "compared": 2,
        "extension": 4,
        "refused": 1,
        "unfair": 2,
        "environment": 1,
        "unread": 1,
    }
    assert accounts == expected


MAP_CASE = "let each = match eval f env with"
IN_THE_EXTENSION = {
    "wrong environment": (rewritings.CAPTURED, "law-value", FAULTY),
    "no recursive closure": (rewritings.RECURSIVE, "law-refused", changed(FAULTY, (CLOSURE_CASE, '| RecClosure _ -> failwith "no"'))),
    "its own name unbound": (rewritings.RECURSIVE, "law-refused", changed(FAULTY, (CLOSURE_CASE, "| RecClosure (_, x, b, home) -> apply (Closure (x, b, home))"))),
    "a literal function": (rewritings.NAMED, "law-refused", changed(RIGHT, (MAP_CASE, 'let each = match (match f with Den _ -> failwith "no" | _ -> eval f env) with'))),
    "literals are special": (rewritings.COMPUTED, "law-value", changed(RIGHT, ("fun part -> eval part env", "function Eint n -> Int n | Den _ as x -> eval x env | _ -> Int 0"))),
}  # fmt: skip


@pytest.mark.parametrize("fault", IN_THE_EXTENSION)
@pytest.mark.slow
def test_a_fault_in_the_extension_breaks_its_law_and_no_other(tmp_path, fault):
    law, kind, source = IN_THE_EXTENSION[fault]
    (finding,) = glance(hand_in(tmp_path, source)).findings
    assert (finding.law, finding.kind) == (law, kind)
    assert_true_when_pasted(tmp_path, finding)


def test_an_operator_that_wants_a_literal_function_may_lose_captured_names_too(tmp_path):
    case = (
        "let each = match f with Fun (x, b) -> (fun v -> eval b [(x, v)]) | _ -> match Unbound with"
    )
    findings = glance(hand_in(tmp_path, changed(RIGHT, (MAP_CASE, case)))).findings
    assert [each.law for each in findings] == [rewritings.NAMED, rewritings.CAPTURED]


def test_labels_wrappers_binders_and_closures_raise_no_false_alarm(tmp_path):
    source = changed(
        RIGHT,
        ("| Total of exp", "| Total of exp | Typed of exp * exp | Text of string | Bag of exp | Wrap of exp list | Each of string * exp * exp"),
        ("  | Map (f, a) ->", """  | Text _ -> Int 0 | Wrap _ -> failwith "only in a bag"
  | Typed ((Eint _ | Text "int"), a) -> Int (int a) | Bag (Wrap parts) -> eval (Items parts) env
  | Each (x, a, body) -> eval (Map (Fun (x, body), a)) env
  | Map (f, a) ->"""),
    )  # fmt: skip
    tests = """let more = [Typed (Eint 0, Eint 5); Typed (Text "int", Eint 5); Bag (Wrap [Eint 1]); Items [double];
      Let ("x", Eint 9, Each ("x", numbers [1], Sum (Den "x", Eint 1)))];;"""
    report = glance(hand_in(tmp_path, source, TESTS + tests))
    assert (report.findings, report.tests["extension"]) == ([], 7)


def test_fuzz_and_diff_discover_a_functional_interpreter_too():
    path = ROOT / "tests" / "faults" / "scripts" / "fuzz-functional.ml"
    (finding,) = terzetto.fuzz(count=40, against_ocaml=path, stop_after=1, jobs=2).findings
    assert finding.source == "print 0 - 1;\n"
    assert terzetto.diff("const x = 5; var a = x - 2; print x, x * x;", against_ocaml=path).agree
    assert not terzetto.diff("const x = 5; var a = 2 - x;", against_ocaml=path).agree


def test_fuzz_loads_a_sibling_module():
    path = ROOT / "tests" / "faults" / "scripts" / "fuzz-sibling-module" / "main.ml"
    report = terzetto.fuzz(count=40, against_ocaml=path)
    assert (report.agree, report.profile) == (True, "course")
