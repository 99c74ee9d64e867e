"""Students' toplevel scripts."""

import pytest

import terzetto
from tests.support import each_backend, terzetto_cli

EMPTY = "(emptyenv Unbound) (emptystore Undefined)"


def run(script, backend="iterative", **options):
    return terzetto.run(script.replace("EMPTY", EMPTY), backend, language="ocaml", **options)


def answers(script, backend="iterative", **options):
    outcome = run(script, backend, **options)
    assert not outcome.errors, outcome.error
    return outcome.output.splitlines()


def one(value):
    return [f"- : eval = {value}"]


@pytest.mark.parametrize(
    "script",
    [
        "sem (Eint 3) EMPTY",
        "let e = Eint 3\nsem e EMPTY",
        "let a = Eint 1 let b = Eint 2 and c = 0 let _ = sem (Sum(a, b)) EMPTY",
        "let (e: exp) = Eint 3 in let r : dval env = emptyenv Unbound in sem e r (emptystore Undefined)",
        "let (a, (_, b)) = 1, (0, 2);; sem (Eint (a + b)) EMPTY;;",
        "sem (Eint 3)\n  (emptyenv Unbound)\n  (emptystore Undefined);;",
        "sem(Eint(0x3), Funenv.emptyenv(Unbound), Funstore.emptystore(Undefined));;",
        "sem(Eint 3, emptyenv Unbound)",
        "let run = sem (Eint 3);; run EMPTY;;",
        "open Funenv;; open Funstore\nsem (Eint 3) EMPTY;;",
        "(* it's \"*)\" (* '\"' *) *) sem (Eint 3) EMPTY (* done *)",
        'eval (Appl(Fun(["a"; "b";], Diff(Den "a", Den "b")), [Eint 5] @ Eint 2 :: [])) (emptyenv Unbound)',
        'eval(Letrec("f", Fun("n", Mod(Den "n", CstInt 4)), Apply(Den "f", Div(CstInt 15, CstInt 2))), emptyenv Unbound)',
        'let emptyEnv = [("", UnBound); ("k", Int 3)];; eval (Den "k") emptyEnv',
        "# sem (Eint 3) EMPTY;; - : eval = Int 3\n#",
        '# let e = Eint 3;;\nval e : exp =\nEint\n 3\n# sem e EMPTY;;\nanything at all ( "\n- : eval = Int 3',
        "let e = Eint 3;;\nval e : exp = Eint 3\nsem e EMPTY;;\n- : eval = Int 3\n",
        "# let e = Eint 3;;\nCharacters 0-3:\n  sem (oops;;\n  ^^^\nWarning 5: unused.\n# sem e EMPTY;;",
        '#load "str.cma";; #trace sem;; sem (Eint 3) EMPTY;; #quit;; sem (Eint 4) EMPTY',
    ],
)
def test_ways_to_write_a_phrase(script):
    assert answers(script) == one("Int 3")


@pytest.mark.parametrize("block", ["(D, [], C)", "((D, []), C)", "(D, C)"])
@pytest.mark.parametrize("flat", [False, True])
def test_shapes_of_a_block(block, flat):
    block = block.replace("D", '["y", Newloc(Eint 7)]').replace(
        "C", '[Assign(Den "x", Val(Den "y"))]'
    )
    parts = block[1:-1] if flat else block
    for command in (f"Call(Proc([], {parts}), [])", f"Block({parts})"):
        assert run(f'(["x", Newloc(Eint 0)], [], [{command}])').variables == {"x": 7}
    start = 'let (r, s) = semdv ["x", Newloc(Eint 0)] EMPTY;;'
    for call in (f"semb {block} r s", f"semb({block}, r, s)"):
        assert answers(f"{start} applystore({call}, 0)") == ["- : mval = Mint 7"]


@each_backend
def test_answers_print_as_the_toplevels(backend):
    script = """
        let f = Fun(["x"], Den "x");;
        sem f EMPTY;;
        let (d, s) = semden (Newloc(Eint (-5))) EMPTY;;
        let m = applystore(s, 0);;
        let (r, s) = semdl ([], ["f", f; "p", Proc([], [], [])]) EMPTY;;
        applyenv(r, "f");; applyenv r "p";;
        semden (Eint 1) r s;; f;; 3;;
        Printf.printf "100%% %s%d\\n%!" "x" 1; print_string "a\\065"; print_endline "\\195\\169";;
    """
    assert answers(script, backend) == [
        "- : eval = Funval <fun>",
        "val d : dval = Dloc 0",
        "val m : mval = Mint (-5)",
        "- : dval = Dfunval <fun>",
        "- : dval = Dprocval <fun>",
        "100% x1",
        "aAé",
    ]


@each_backend
@pytest.mark.parametrize(("scoping", "value"), [("static", 1), ("dynamic", 2)])
def test_a_closure_from_an_earlier_phrase(backend, scoping, value):
    script = """
        let (r, s) = semdv ["x", Eint 1; "f", Fun([], Den "x")] EMPTY;;
        sem (Appl(Den "f", [])) (bind(r, "x", Dint 2)) s;;
    """
    assert answers(script, backend, scoping=scoping) == one(f"Int {value}")


@each_backend
def test_stores_made_from_one_empty_store_share_its_numbering(backend):
    script = """
        let r = emptyenv Unbound and s = emptystore Undefined;;
        let (a, _) = semden (Newloc(Eint 0)) r s;;
        let (b, _) = semden (Newloc(Eint 0)) r s;;
        let (c, _) = semden (Newloc(Eint 0)) EMPTY;;
    """
    assert [line[-6:] for line in answers(script, backend)] == ["Dloc 0", "Dloc 1", "Dloc 0"]


@each_backend
def test_a_script_keeps_the_locations_of_commands_but_not_of_expressions(backend):
    script = """
        let p = Proc(["a"], ["b", Newloc(Let("c", Newloc(Eint 2), Val(Den "c")))], [], []);;
        let s = semc (Call(p, [Newloc(Eint 1)])) EMPTY;;
        applystore(s, 0);; applystore(s, 1);; applystore(s, 2);;
    """
    assert [line[11:] for line in answers(script, backend)] == ["Mint 1", "Undefined", "Mint 2"]


INTERPRETER = """
module type ENV = sig type 't env val bind : 't env * string * 't -> 't env end
module Funenv = struct
  let emptyenv x = fun (_ : string) -> x;;
  let quote = '"'
end
open Funenv
exception Stuck of string
type 'a stack = { mutable items : 'a list } and loc = int
let (fresh, restart) = let n = ref (-1) in (fun () -> incr n; !n), (fun () -> n := -1)
let size = 100
let pending = make_stack (size, Expr1 (Eint 0))
let (values : eval stack) = make_stack (size, Novalue)
let try_it = fun e -> sem e
let counter = ref 0.5
let ( +++ ) a b = a
let helper = function [] -> 0 | _ -> 1
let rec sem e r s = match e with
| Eint n -> let m = n in
Int m
| _ -> begin for i = 1 to 2 do print_string "no" done; failwith "no" end
and semden e = sem e
"""


def test_a_whole_interpreter_is_skipped_with_one_note():
    script = INTERPRETER + f"let r = sem (Eint size) {EMPTY}"
    done = terzetto_cli("run", "-", "--language", "ocaml", input=script)
    assert (done.returncode, done.stdout) == (0, "val r : eval = Int 100\n")
    assert done.stderr.startswith("note: skipped 12 definitions")
    assert done.stderr.count("\n") == 1


@pytest.mark.parametrize(
    ("phrase", "kind", "message"),
    [
        ('sem (Filter(Estring "a")) EMPTY', "phrase", "the constructor `Filter` is not"),
        ("sem (Sum(Eint 1)) EMPTY", "phrase", "`Sum` takes 2 arguments, but got 1"),
        ("sem (Eint true) EMPTY", "phrase", "expected an integer, but `true` is a boolean"),
        ("sem (Eint 1) (emptystore Undefined) 3", "phrase", "expected an environment"),
        ("let r = sme (Eint 1) EMPTY", "phrase", "`sme` is unbound"),
        ("sem nothing EMPTY", "phrase", "`nothing` is unbound"),
        ("let f x = x;; sem (f 1) EMPTY", "phrase", "its definition at line 1 was skipped"),
        ("try sem (Eint 1) EMPTY with _ -> Novalue", "phrase", "this use of `try`"),
        ("assert (sem (Eint 1) EMPTY = Int 1)", "phrase", "beyond the course's notation"),
        ("sem (Val(Eint 1)) EMPTY", "not-a-variable", "`Val` needs a variable"),
        ('sem (Rec("f", Eint 1)) EMPTY', "syntax", "only a `Fun`"),
        ('semdr ["x", Eint 1] EMPTY', "syntax", "must be a `Fun` or a `Proc`"),
        ('#use "nowhere.ml"', "phrase", "cannot use nowhere.ml: there is no such file"),
    ],
)
def test_the_script_goes_on_after_a_failed_phrase(phrase, kind, message):
    outcome = run(f"{phrase};;\nsem (Eint 2) EMPTY;;")
    assert (outcome.output, outcome.error.kind, outcome.error.line) == (
        "- : eval = Int 2\n",
        kind,
        1,
    )
    assert message in outcome.error.message


@pytest.mark.parametrize(
    "fault",
    [
        "sem (Eint 1 EMPTY;;",
        "Eint 1);;",
        "[1);;",
        "(* open",
        '"open',
        "Sum(Eint 1,);;",
        "let = 1;;",
        "(" * 10**6,
    ],
    ids=lambda fault: fault[:20],
)
def test_nothing_runs_of_a_script_that_is_no_ocaml(fault):
    outcome = run(f"sem (Eint 2) EMPTY;;\n{fault}")
    assert (outcome.output, outcome.error.kind, outcome.error.line) == ("", "syntax", 2)


def test_a_program_is_its_last_block():
    script = """
        let first = (["a", Newloc(Eint 1)], [], []);;
        let (second : block) = (["b", Newloc(Eint 2)], [], []);;
        let unused = Eint 3;;
    """
    assert run(script).variables == {"b": 2}
    assert run("([], [], [Eint 1])").error.kind == "syntax"


def test_hints_speak_the_notation():
    error = run('(["x", Newloc(Eint 1); "y", Sum(Den "x", Eint 1)], [], [])').error
    assert (error.span.text, error.hint) == ('Den "x"', 'write `Val(Den "x")` for its content')


def test_names_cannot_build_a_term_past_the_limits():
    doubling = "let e = Eint 1;;" + "let e = Sum(e, e);;" * 60 + "sem (Eint 0) EMPTY"
    assert "parts in one term" in run(doubling).error.message
    deepening = "let e = Eint 1;;" + "let e = Minus e;;" * 5100 + "sem e EMPTY"
    assert "nesting limit" in run(deepening).error.message


def test_use_finds_files_beside_the_script_and_refuses_a_cycle(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "main.ml").write_text(f'#use "lib/a.ml"\nsem e {EMPTY};;')
    (tmp_path / "lib" / "a.ml").write_text(
        '#use "b.ml";;\n#use "b.ml";;\nlet e = Minus b;;', "utf-16"
    )
    (tmp_path / "lib" / "b.ml").write_text("let b = Eint 4")
    done = terzetto_cli("run", tmp_path / "main.ml")
    assert (done.returncode, done.stdout, done.stderr) == (0, "- : eval = Int (-4)\n", "")

    (tmp_path / "lib" / "b.ml").write_text('let b = Eint 4;;\n#use "../main.ml";;')
    done = terzetto_cli("run", tmp_path / "main.ml")
    assert (done.returncode, done.stdout) == (1, "- : eval = Int (-4)\n")
    assert "b.ml:2:1: error[phrase]: `#use` goes round in a cycle" in done.stderr


@pytest.mark.parametrize(
    "before",
    [
        "#!/usr/bin/env ocaml\n",
        "        OCaml version 4.14.1\nEnter #help;; for help.\n\n# ",
        "let l = [Int 1];;\nval l :\n  eval list = [Int 1]\n",
        "let a = 1 and b = 2;;\nval a : int = 1\nval b : int = 2\n  ",
        "Error: This expression has type int but an expression was expected of type\n    eval\n",
        "open Funenv\n  ",
        '(* \\" \\" \\" *) ',
        "let perche\u0301 = 1 and x’ = 2;; ignore (perché + x');;",
        "let e = 1;; let e = [|0|] in e;; ignore e;;",
    ],
)
def test_what_stands_before_a_phrase_does_not_disturb_it(before):
    assert answers(before + "sem (Eint (+3)) EMPTY;;") == one("Int 3")


@pytest.mark.parametrize("prompt", ["", "# "])
@pytest.mark.parametrize("text", ["### test 1) ###", "let's go", "eval di (x", "ciao"])
def test_pasted_output_is_not_taken_for_code(text, prompt):
    transcript = (
        f'{prompt}print_endline "{text}";;\n{text}\n- : unit = ()\n{prompt}sem (Eint 3) EMPTY;;'
    )
    assert answers(transcript) == [text, *one("Int 3")]


@pytest.mark.parametrize(
    ("script", "said"),
    [
        ("sem (Eq(Eint 1, Ebool true)) EMPTY", "`Eq` needs two integers or two booleans"),
        ("sem (Diff(Eint 1, Ebool true)) EMPTY", "`Diff` needs two integers"),
        ("sem (Minus(Ebool true)) EMPTY", "`Minus` needs an integer"),
        ("sem (Eint 1) emptyenv emptystore", "`emptystore` is a function that lacks an argument"),
        ("let v = try sem (Eint 1) EMPTY with _ -> Novalue;; v", "its phrase at line 1 failed"),
        ('(* 5" *) sem (Den "x") EMPTY', "the quote at line 1, column 5 starts a string"),
    ],
)
def test_errors_speak_of_the_script_as_it_is_written(script, said):
    error = run(script).errors[-1]
    assert said in f"{error.message} {error.hint}"


def test_a_script_that_fails_in_every_phrase_gets_only_so_many_name_hints():
    script = f'sem (Let("name", Eint 1, Minus(Den "nme"))) {EMPTY};;\n' * 60
    errors = terzetto_cli("run", "-", "--language", "ocaml", input=script).stderr
    assert (errors.count("error[no-value]"), errors.count("did you mean `name`")) == (60, 50)
