import pytest

import terzetto
from tests.grading.ocaml_students import write_interpreter
from tests.grading.students import RIGHT, changed, glance, hand_in, renamed

ROLES = {
    "int",
    "bool",
    "name",
    "+",
    "-",
    "*",
    "==",
    "and",
    "not",
    "if",
    "let",
    "fun",
    "apply",
    "letrec",
}
NONSENSE = dict(zip(
    "Eint Ebool Den Sum Diff Prod Eq And Not Ifthenelse Let Letrec Fun Apply eval Int Bool emptyenv".split(),  # noqa: SIM905
    "K1 K2 K3 K4 K5 K6 K7 K8 K9 K10 K11 K12 K13 K14 go V1 V2 start".split(),  # noqa: SIM905
    strict=True,
))  # fmt: skip

# Each is a whole right interpreter, in ways that the example's is not.
LISTS_AND_TUPLES = """
module type ENV = sig
  type 'a t val empty : 'a -> 'a t val add : 'a t * string * 'a -> 'a t val find : 'a t * string -> 'a
end
module Env : ENV = struct
  type 'a t = string -> 'a
  let empty v _ = v let add (r, x, v) y = if x = y then v else r y let find (r, x) = r x
end
type exp = CstInt of int | CstTrue | CstFalse | Den of string | Plus of exp * exp
  | If of exp * exp * exp | Let of string * exp * exp
  | Fun of string list * exp | Appl of exp * exp list | Rec of string * exp
and eval = Num of int | Yes | No | Unbound | Funval of (eval list -> eval)
let rec sem (e, r) = match e with
  | CstInt n -> Num n | CstTrue -> Yes | CstFalse -> No | Den x -> Env.find (r, x)
  | Plus (a, b) -> (match sem (a, r), sem (b, r) with Num m, Num n -> Num (m + n))
  | If (g, a, b) -> (match sem (g, r) with Yes -> sem (a, r) | No -> sem (b, r))
  | Let (x, a, b) -> sem (b, Env.add (r, x, sem (a, r)))
  | Fun (xs, b) -> Funval (fun vs -> sem (b, List.fold_left2 (fun r x v -> Env.add (r, x, v)) r xs vs))
  | Rec (f, code) -> let rec me vs = match sem (code, Env.add (r, f, Funval me)) with Funval g -> g vs in Funval me
  | Appl (f, args) -> (match sem (f, r) with Funval g -> g (List.map (fun a -> sem (a, r)) args))
"""
ANNOTATED = """
type ty = TText | TBool | TInt | TFun of ty * ty
type op = Add | Subtract | Less
type constant = I of int | B of bool
type expr = Const of constant | Var of string | Binop of op * expr * expr | Prim of string * expr * expr
  | Bind of string * expr * expr | Lambda of string * ty * ty * expr | Call of expr * expr
module Names = Map.Make (String)
type value = VI of int | VB of bool | VF of string * ty * ty * expr * value Names.t
let has v t = match v, t with VI _, TInt | VB _, TBool -> v | VF (_, r, a, _, _), TFun (a', r') when (a, r) = (a', r') -> v
let rec run env = function
  | Const (I n) -> VI n | Const (B b) -> VB b | Var x -> Names.find x env
  | Binop (op, a, b) -> (match op, run env a, run env b with
    | Add, VI m, VI n -> VI (m + n) | Subtract, VI m, VI n -> VI (m - n) | Less, VI m, VI n -> VB (m < n))
  | Prim ("*", a, b) -> (match run env a, run env b with VI m, VI n -> VI (m * n))
  | Bind (x, a, b) -> run (Names.add x (run env a) env) b
  | Lambda (x, result, argument, body) -> VF (x, result, argument, body, env)
  | Call (f, a) -> (match run env f with VF (x, r, t, body, home) -> has (run (Names.add x (has (run env a) t) home) body) r)
"""
NO_ENVIRONMENT = """
type exp = Num of int | Minus of exp * exp | Times of exp * exp
let rec calc = function Num n -> n | Minus (a, b) -> calc a - calc b | Times (a, b) -> calc a * calc b
"""


def test_names_are_only_hints(tmp_path):
    report = glance(hand_in(tmp_path, renamed(RIGHT, **NONSENSE), None))
    assert (report.verdict, report.evaluator) == ("pass", "go e []")
    assert set(report.recognised) == ROLES
    assert (report.recognised["-"], report.recognised["letrec"]) == (
        ["K5 (a, b)"],
        ["K12 (f, x, a, b)"],
    )
    assert report.unrecognised == ["Items", "Map", "Total"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "evaluator", "forms"),
    [
        (LISTS_AND_TUPLES, "sem (e, Env.empty Unbound)", {"fun": "Fun (xs, a)", "rec": "Rec (f, fun)", "true": "CstTrue"}),
        (ANNOTATED, "run Names.empty e", {"fun": "Lambda (x, t, s, a)", "<": "Binop (Less, a, b)", "*": 'Prim ("*", a, b)', "bool": "Const (B b)"}),
        (NO_ENVIRONMENT, "calc e", {"-": "Minus (a, b)", "*": "Times (a, b)"}),
    ],
    ids=["lists and tuples", "annotated", "no environment"],
)  # fmt: skip
def test_a_right_interpreter_passes_in_any_dialect(tmp_path, source, evaluator, forms):
    report = terzetto.check(hand_in(tmp_path, source, None), count=120)
    assert (report.reason, report.findings, report.unrecognised) == (None, [], [])
    assert report.evaluator == evaluator
    assert {role: report.recognised[role][0] for role in forms} == forms
    assert report.programs > 120


def test_a_name_that_means_something_else_is_no_fault(tmp_path):
    source = changed(
        renamed(RIGHT, Diff="Sub", Not="Minus"),
        ("| Total of exp", "| Total of exp | Diff of exp * exp"),
        ("  | Map (f, a) ->", "  | Diff (a, b) -> Listed (items (eval a env) @ items (eval b env))\n  | Map (f, a) ->"),
    )  # fmt: skip
    report = glance(hand_in(tmp_path, source))
    assert (report.recognised["-"], report.recognised["not"]) == (["Sub (a, b)"], ["Minus a"])
    assert "Diff" in report.unrecognised
    assert "`Minus` is taken for `not`, whatever its name" in report.notes


def test_a_diff_of_lists_is_an_extension_though_nothing_subtracts(tmp_path):
    source = changed(
        RIGHT, ("Int (int a - int b)", "Listed (items (eval a env) @ items (eval b env))")
    )
    assert "Diff" in glance(hand_in(tmp_path, source)).unrecognised


@pytest.mark.parametrize("wrong", ["Int (int a + int b)", 'failwith "later"'])
def test_a_wrong_diff_is_not_taken_for_anything_else(tmp_path, wrong):
    report = glance(hand_in(tmp_path, changed(RIGHT, ("Int (int a - int b)", wrong))))
    assert (report.recognised["-"], report.recognised["+"]) == (["Diff (a, b)"], ["Sum (a, b)"])


def test_a_type_checker_after_the_interpreter_hides_nothing(tmp_path):
    checker = """
    type ty = Int | Bool | Unbound
    let emptyenv (_ : string) = Unbound
    let rec teval e (r : string -> ty) : ty = match e with Eint _ -> Int | Sum (a, _) -> teval a r | _ -> Bool"""
    report = glance(hand_in(tmp_path, RIGHT + checker, None))
    assert (report.verdict, report.evaluator, set(report.recognised)) == (
        "pass",
        "eval e []",
        ROLES,
    )


@pytest.mark.slow
def test_a_mapping_says_what_cannot_be_found(tmp_path):
    source = changed(renamed(RIGHT, Diff="Gap"), ("(int a - int b)", "(abs (int a - int b))"))
    entry = "type mode = Mode of float let entry (Mode _) e = eval e []"
    folder = hand_in(tmp_path, source + entry, None)
    assert "Gap" in glance(folder).unrecognised
    mapping = 'evaluator = "entry"\nstate = ["Mode 0.5"]\n[terms]\n"-" = "Gap (a, b)"\n"*" = ""\n'
    report = terzetto.check(hand_in(folder, None, None, terzetto_toml=mapping), count=1)
    assert [each.replay for each in report.findings] == [
        "entry (Mode 0.5) (Gap (Eint 0, Eint 1));;"
    ]
    assert "Prod" in report.unrecognised


@pytest.mark.parametrize(
    ("mapping", "complaint"),
    [
        ("evaluator = ", "line 1|end of document"),
        ("evaluatr = 'eval'", "`evaluatr` is unknown"),
        ("state = '[]'", "`state` must be a list of strings"),
        ("version = 2", "version 2 is unknown"),
        ("[terms]\nplus = 'Sum (a, b)'", "`plus` is unknown"),
        ("[terms]\n'+' = 'Sum (a, c)'", r"the holes of `\+` must be \(a, b\)"),
        ("[terms]\n'+' = 'Sum (a, b'", "must be a term"),
    ],
)
def test_a_bad_mapping_is_refused_with_its_cause(tmp_path, mapping, complaint):
    (tmp_path / "map.toml").write_text(mapping)
    with pytest.raises(ValueError, match=rf"map\.toml: .*(?:{complaint})"):
        glance(tmp_path, mapping=tmp_path / "map.toml")


def test_a_mapping_that_does_not_fit_leaves_the_submission_untested(tmp_path):
    report = glance(hand_in(tmp_path, terzetto_toml="[terms]\n'+' = 'Plus (a, b)'"))
    assert report.verdict == "untested"
    assert "`+` does not fit this submission: Unbound constructor" in report.reason


@pytest.mark.slow
def test_an_imperative_interpreter_with_names_of_its_own(tmp_path):
    path = write_interpreter(tmp_path, curried=False, change=("all (if bool (<sem|g|r|s>) then a else b) s", "all (if <sem|g|r|s> = Bool true then a else b) s"))  # fmt: skip
    names = {
        "Assign": "Put",
        "Cifthenelse": "Choose",
        "While": "Loop",
        "Val": "Get",
        "Newloc": "Cell",
    }
    path.write_text(renamed(path.read_text(), **names, semc="exec", semb="enter", semdv="declare"))
    report = terzetto.check(tmp_path, count=20)
    assert (report.language, report.unrecognised) == ("imperative", [])
    (finding,) = report.findings
    assert (finding.kind, finding.term) == (
        "swallowed-error",
        "Block ([], [], [Choose (Eint 0, [], [])])",
    )


def test_values_may_be_terms(tmp_path):
    interpreter = """
    type expr = Int of int | Name of string | Add of expr * expr | Let of string * expr * expr
    let rec eval_expr env = function
      | Int n -> Int n | Name x -> List.assoc x env
      | Add (a, b) -> (match eval_expr env a, eval_expr env b with Int m, Int n -> Int (m + n))
      | Let (x, a, b) -> eval_expr ((x, eval_expr env a) :: env) b
    """
    report = glance(hand_in(tmp_path, interpreter, None))
    assert (report.verdict, set(report.recognised)) == ("pass", {"int", "name", "+", "let"})
