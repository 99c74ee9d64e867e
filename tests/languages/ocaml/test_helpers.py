"""The slides' helper functions, and other ways to spell a script."""

import pytest

import terzetto
from tests.languages.ocaml.test_scripts import EMPTY, answers, one, run
from tests.support import each_backend, terzetto_cli

START = f"""let (r, s) = semdv ["x", Newloc(Eint 3); "k", Eint 10] {EMPTY};;
let add = Fun(["a"], Sum(Den "a", Den "k"));;
let set = Proc(["v"; "n"], [], [], [Assign(Den "v", Den "n")]);;
let down = Fun(["n"], Ifthenelse(Iszero(Den "n"), Den "k", Appl(Den "f", [Diff(Den "n", Eint 1)])));;
"""
CALLS = {
    "evaltomval (Int 1)": "mval = Mint 1",
    "mvaltoeval (applystore(s, 0))": "eval = Int 3",
    "mvaltoeval Undefined": "eval = Novalue",
    "evaltodval (Bool true)": "dval = Dbool true",
    "evaltodval Novalue": "dval = Unbound",
    "dvaltoeval (makefun(add, r))": "eval = Funval <fun>",
    "makeproc(set, r)": "dval = Dprocval <fun>",
    "applyfun(makefun(add, r), [Dint 1], s)": "eval = Int 11",
    'applyfun(evaltodval(makefunrec("f", down, r)), [Dint 2], s)': "eval = Int 10",
    "applystore(applyproc(makeproc(set, r), [Dloc 0; Dint 8], s), 0)": "mval = Mint 8",
    'applyenv(bindlist(r, ["a"; "b"], [Dint 1; Dint 2]), "b")': "dval = Dint 2",
    "let ([_; d], _) = semlist [Newloc(Eint 1); Newloc(Eint 2)] r s in d": "dval = Dloc 2",
    "plus(Int 2, Int 3)": "eval = Int 5",
    "diff (Int 2) (Int 3)": "eval = Int (-1)",
    "mult(Int 2, minus(Int 3))": "eval = Int (-6)",
    "equ(Int 2, Int 3)": "eval = Bool false",
    "et(Bool true, iszero(Int 1))": "eval = Bool false",
    "vel(Bool false, non(Bool false))": "eval = Bool true",
    'lookup (bind emptyEnv "y" (Int 4)) "y"': "eval = Int 4",
}
SCRIPT = START + ";;\n".join(CALLS)


@each_backend
def test_helpers_give_the_slides_results(backend):
    assert answers(SCRIPT, backend) == [f"- : {answer}" for answer in CALLS.values()]


def test_typecheck():
    script = 'Printf.printf "%b %b" (typecheck("int", Int 1)) (typecheck "int" (Bool true))'
    assert answers(script) == ["true false"]


def test_the_other_commands_take_helpers():
    assert terzetto.diff(SCRIPT, "static", language="ocaml").agree
    for command in ("scope", "trace"):
        done = terzetto_cli(command, "-", "--language", "ocaml", input=SCRIPT)
        assert done.returncode == 0, done.stderr
        assert command == "trace" or "·" not in done.stdout


@pytest.mark.parametrize(
    ("call", "kind"),
    [
        ("evaltomval Novalue", "no-value"),
        ("evaltomval (sem add r s)", "not-storable"),
        ("dvaltoeval (Dloc 0)", "not-expressible"),
        ("dvaltoeval (Int 0)", "phrase"),
        ("makefun(set, r)", "type"),
        ("applyfun(Dint 1, [], s)", "not-callable"),
        ("applyproc(makeproc(set, r), [], s)", "arity"),
        ('bindlist(r, ["a"], [])', "arity"),
        ("plus(Int 1, Bool true)", "type"),
        ('typecheck("set", Int 1)', "phrase"),
        ("let plus (a, b) = a;; plus(Int 1, Int 2)", "phrase"),
    ],
)
def test_helpers_refuse(call, kind):
    outcome = run(START + call)
    assert (outcome.output, outcome.error.kind, outcome.error.line) == ("", kind, 5)


@pytest.mark.parametrize(
    "script",
    [
        '[@@@ocaml.warning "-26"]\n[@@@warning "]"]\neval (Eint 3) []',
        "let[@inline] e = (Eint 3 [@a [1; 2]]) [@@b]\nlet _ = eval e []",
        "type t = A [@@deriving show]\nlet _ = eval (Eint 3) []",
        '# 3 "lexer.mll"\nlet _ = eval (Eint 3) []',
        'eval (If(Geq(Eint 1, CstInt 1), Plus(Eint 1, Mul(Eint 1, EInt 2)), Var "x")) empty_env',
        "eval (Sum(Eint 1, let two = Eint 2 in two)) emptyEnv",
        "let rec eval (e : exp) : evT = match e with _ -> Int 0;; eval (Eint 3)",
        "let rec eval e = function _ -> Int 0;; let go = eval (Eint 3);; go []",
        "let rec sem e r = match e with _ -> Int 0;; sem (Eint 3) (emptyenv Unbound)",
        "let plus (a, b) = a let rec eval e r = plus (e, r);; plus(Int 1, Int 2)",
        "let diff = Eint 3;; eval diff []",
    ],
)
def test_spellings_and_attributes(script):
    assert answers(script) == one("Int 3")
