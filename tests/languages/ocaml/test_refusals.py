"""A script's answers never rest on what was skipped or refused."""

import pytest

import terzetto
from tests.languages.ocaml.test_scripts import answers, one, run
from tests.support import ROOT, terzetto_cli

SCRIPTS = ROOT / "tests" / "faults" / "scripts"
STATE = 'let (r, s) = semdv ["n", Newloc(Eint 3)] EMPTY;;\n'


def text(name):
    return (SCRIPTS / name).read_text("utf-8")


@pytest.mark.parametrize("name", ["fun-emptyEnv", "fun-spellings", "one-argument-eval"])
@pytest.mark.parametrize("before", ["", "functional.ml"])
def test_answers_are_ocamls(name, before):
    script = (before and text(before) + ";;\n") + text(f"{name}.ml")
    assert answers(script) == text(f"{name}.expected").replace("evT", "eval").splitlines()


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("fun-helper-builds-term", "line 1 was skipped: it defines an OCaml function"),
        ("fun-match-printer", "`show` cannot be used"),
        (
            "fun-skipped-let-no-reason",
            "`let half = CstFloat 0.5` at line 1: the constructor `CstFloat`",
        ),
        ("fun-strings", "the constructor `Concat`"),
        ("fun-try-with", "this use of `try`"),
        ("imp-stale-after-refusal", "line 2 failed: the constructor `Twice`"),
        ("misleading-hints", "declares its own at line 1"),
    ],
)
def test_a_refusal_names_its_cause_and_points_to_check(name, cause):
    done = terzetto_cli("run", SCRIPTS / f"{name}.ml")
    assert (done.returncode, done.stdout) == (1, "")
    assert cause in done.stderr
    assert done.stderr.count("terzetto check") == 1
    assert "did you mean" not in done.stderr


def test_the_note_says_whose_answers_they_are():
    done = terzetto_cli("run", SCRIPTS / "fuzz-functional.ml")
    assert done.stdout == "- : eval = Int (-1)\n"
    assert "Terzetto's, not those of the script's `eval`" in done.stderr


@pytest.mark.parametrize(
    "rebinding",
    [
        "let e = Twice e",
        "let e = Sub(e, e, e)",
        "let e = Eint (1, true)",
        "let e = twice e",
        "let e = if true then Eint 2 else e",
        "let a, e = 0.5, Eint 2",
        "let (a : float), (e : exp) = 0.5, Eint 2",
        "let (a : float * int), e = (0.5, 1), Eint 2",
        "let a = 0.5 and e = Eint 2",
        "let f x = x and e = Eint 2",
        "let rec e = Eint 2",
        "let a :: e :: _ = [Eint 2; Eint 3]",
        "let Minus e = Minus (Eint 2)",
        "let { term = e } = record",
        'let[@warning "-8"] Some e = Some (Eint 2)',
        "let e = List.fold_left (+) 0 []",
        "let d = Twice e;; let e = Minus d",
        "module M = struct let e = Eint 2 end;; open M",
        "module M = struct let a, e = 1, Eint 2 end;; include M",
        "let ( + ) a b = a * b;; let e = Eint (2 + 3)",
        "let fst (a, b) = b;; let e = fst (e, Eint 2)",
        "let eval t r = eval (Minus t) r",
        "let eval t r = sem (Minus t) r (emptystore Undefined)",
        "let emptyEnv = fun _ -> Int 7",
        'let emptyEnv = ["x", Str "a"]',
    ],
)
def test_a_name_is_never_read_from_before_a_phrase_that_did_not_run(rebinding):
    outcome = run(f"let e = Eint 1;;\n{rebinding};;\neval e emptyEnv;;\nsem (Eint 9) EMPTY")
    assert outcome.output == "- : eval = Int 9\n"
    assert (outcome.errors[-1].kind, outcome.errors[-1].line) == ("phrase", 3)
    assert "line 2" in outcome.errors[-1].message


def test_a_lost_name_can_be_bound_again():
    assert run("let e = Foo;; let e = Eint 1;; sem e EMPTY").output == "- : eval = Int 1\n"


@pytest.mark.parametrize(
    ("before", "command", "output"),
    [
        ("", 'Assign(Den "n", Minus(Ebool true))', "- : eval = Int 3\n"),
        ("let rec semc c r s = s;;", 'Assign(Den "n", Minus(Ebool true))', ""),
        ("", "While(Ebool true, [])", ""),
    ],
)
def test_only_a_failure_that_ocaml_shares_keeps_the_earlier_binding(before, command, output):
    script = f'{before}{STATE}let s = semc ({command}) r s;; sem (Val(Den "n")) r s'
    assert run(script, fuel=10).output == output


def test_a_used_file_that_cannot_be_read_through_may_bind_anything(tmp_path):
    (tmp_path / "a.ml").write_text("let = 1;; let e = Eint 2")
    (tmp_path / "main.ml").write_text('let e = Eint 1;; #use "a.ml";; eval e []')
    done = terzetto_cli("run", tmp_path / "main.ml")
    assert done.stdout == ""
    assert "`e` cannot be used" in done.stderr


@pytest.mark.parametrize(
    "lost",
    [
        'let (_, t) = semden (Newloc(Estring "a")) r s',
        "let go e = semden e r s;; let again e = go e;; again (Newloc(Eint 0))",
    ],
)
def test_numbers_of_locations_after_a_phrase_that_might_have_allocated(lost):
    script = f"""{STATE}{lost};;
        let (r, s) = semdv ["m", Newloc(Eint 4)] r s;;
        applystore(s, 1);; applyenv(r, "m");;
        applystore(s, 0);; sem (Val(Den "m")) r s;;
        let (d, _) = semden (Newloc(Eint 0)) EMPTY"""
    outcome = run(script)
    assert outcome.output == "- : mval = Mint 3\n- : eval = Int 4\nval d : dval = Dloc 0\n"
    assert [error.line for error in outcome.errors] == [2, 4, 4]


def test_the_first_cause_is_carried_down_a_chain():
    error = run("let a = Foo 1;;\nlet b = Minus a;;\nlet c = [|b|];;\neval c []").errors[-1]
    assert "`let a = Foo 1` at line 1: the constructor `Foo`" in error.message


@pytest.mark.parametrize(
    "script",
    [
        "let go e = eval e [];; let v = go (Eint 1)",
        "let go e = eval e [];; let main () = go (Eint 1);; let () = main ()",
        "let go e = eval e [];; let _ = List.map go [Eint 1]",
        "let rec interp e = match e with Eint n -> n;; let v = interp (Eint 1)",
        "let v = Interpreter.run (Eint 1)",
        "let () = for i = 1 to 2 do test i done",
        "module Tests = struct let v = eval (Eint 1) [] end",
        "sem (Eint 1) (emptyenv Unbound)",
        "let v = eval (Eint 1)",
        "let expected = Int 1;; let f x = x;; let v = f (Eint 1)",
    ],
)
def test_a_file_whose_evaluations_were_all_skipped_fails(script):
    assert run(script).error.kind == "phrase"


@pytest.mark.parametrize("name", ["functional.ml", "imperative.ml"])
def test_an_interpreter_with_no_tests_does_not_fail(name):
    assert answers(text(name) + "\nlet table = Hashtbl.create 8") == []


@pytest.mark.parametrize(
    "last",
    [
        'let b = (["x", Newloc(Estring "a")], [], [])',
        'let b = (["x", Newloc(Efloat 0.5)], [], [])',
        "let d = [f 0.5];; let e = [];; let b = (d, e, e)",
        'let make n = (["x", Newloc(Eint n)], [], []);; let b = make 2',
        "let wrap x = x;; let b = wrap a",
    ],
)
def test_no_earlier_block_passes_for_the_program(last):
    script = f'let a = (["x", Newloc(Eint 1)], [], [Print [Text "ran"]]);; {last}'
    outcome = run(script)
    assert (outcome.output, outcome.error.kind) == ("", "phrase")
    with pytest.raises(terzetto.ProgramError):
        terzetto.convert(script, "ocaml", "imp")


@pytest.mark.parametrize(
    "own",
    [
        text("imp-own-sub-refuses-file.ml").splitlines()[0],
        "let e = Minus(Eint 1, Eint 2)",
        "let e = Int(1, true)",
        "let e = Unbound 3",
        'let e = Funval("x", Eint 1, [])',
        'type exp = Eint of string;; let e = Eint "1"',
        "type exp = Int of int | Sum of exp * exp;; let e = Int 1",
        "type exp = Eitn of int;; let e = Eitn 1",
        "module S = struct type 'a t = A | Eitn of int end;; let e = S.Eitn 1",
        "exception Eitn of int;; let e = Eitn 1",
        'let e = Dict ["k", Eint 1]',
        "let e = Min (Eint 1)",
        "let e = Head (Eint 1)",
    ],
)
def test_a_students_own_constructor_costs_only_its_phrase(own):
    outcome = run(f'{own}\n;; ([], [], [Print [Text "ran"]])')
    assert (outcome.output, [error.kind for error in outcome.errors]) == ("ran\n", ["phrase"])
    assert "did you mean" not in (outcome.error.hint or "")


def test_a_slip_still_gets_its_hint():
    assert run("eval (Eitn 1) []").error.hint == "did you mean `Eint`?"


def test_a_later_type_takes_a_constructor_back():
    script = "type exp = Int of int | Den of string and evT = Int of int;; Int 1"
    assert answers(script) == one("Int 1")


@pytest.mark.parametrize("name", ["imp-stale-after-refusal.ml", "fun-match-printer.ml"])
def test_diff_claims_no_agreement_on_phrases_that_did_not_run(name):
    done = terzetto_cli("diff", SCRIPTS / name)
    assert (done.returncode, done.stdout.count("undecided")) == (1, 2)
    assert "cannot be used" in done.stderr
    assert not terzetto.diff(text(name), language="ocaml").agree
