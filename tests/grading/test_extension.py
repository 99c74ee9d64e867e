import pytest

import terzetto
from tests.grading import assignment
from tests.grading.students import RIGHT, bare, changed, glance, hand_in, pasted, renamed
from tests.support import ROOT

FAULTS = ROOT / "tests" / "faults" / "check"
WRONG_SETS = (FAULTS / "wrong-sets.ml").read_text("utf-8")

# Labels, a list type of its own, other names and orders, and every choice taken.
TYPED_SETS = changed(
    RIGHT,
    ("type exp =", "type ty = TBool | TInt\ntype exp ="),
    ("| Items of exp list | Map of exp * exp | Total of exp", "| Vuoto of ty | Of of items * ty | Add of exp * exp | Togli of exp * exp | Minus of exp * exp | Map of exp * exp | GetMin of exp\nand items = Nil | Cons of exp * items"),
    ("Listed of value list", "Listed of value list | Set of int * value list"),
    ("let rec eval", """let set l = match l with
  | Int _ :: _ -> List.iter (fun v -> ignore (number v)) l; Set (List.length l, l)
  | _ -> List.iter (fun v -> ignore (truth v)) l; Set (List.length l, l)
let members = function Set (_, l) -> l | _ -> failwith "no set"
let add v l = if List.mem v l then failwith "again" else v :: l
let rec eval"""),
    (RIGHT[RIGHT.index("  | Items parts") : RIGHT.index("and apply")], """  | Vuoto _ | Of (Nil, _) -> set []
  | Of (Cons (a, rest), t) -> eval (Add (a, Of (rest, t))) env
  | Add (a, s) -> set (add (eval a env) (members (eval s env)))
  | Togli (s, a) -> let v = eval a env in set (List.filter (( <> ) v) (members (eval s env)))
  | Minus (t, s) -> let l = members (eval t env) in set (List.filter (fun v -> not (List.mem v l)) (members (eval s env)))
  | Map (s, f) -> set (List.sort_uniq compare (List.map (apply (eval f env)) (members (eval s env))))
  | GetMin s -> List.fold_left min (List.hd (members (eval s env))) (members (eval s env))
"""),
)  # fmt: skip


@pytest.mark.slow
def test_the_faults_that_no_law_shows_are_found_with_the_definition():
    report = terzetto.check(FAULTS / "wrong-sets.ml", count=30, extensions="sets")
    assert [(each.features, each.kind) for each in report.findings] == [
        (("Union",), "spurious-error"),
        (("ForAll",), "value"),
        (("Map",), "value"),
    ]
    for finding in report.findings:
        assert pasted(FAULTS, finding.replay, "wrong-sets.ml") == bare(finding.got)
    assert {"Empty", "Insert", "Max"} <= set(report.having("pass"))
    assert "Filter" in report.having("untested")


@pytest.mark.slow
def test_operators_are_found_by_type_and_behaviour_and_choices_are_no_faults(tmp_path):
    report = terzetto.check(hand_in(tmp_path, TYPED_SETS, None), count=60, extensions="sets")
    assert (report.findings, report.unrecognised) == ([], [])
    assert {name: its for name, its in report.recognised.items() if name[0].isupper()} == {
        "SetOf": ["Of (members, TInt)"],
        "Empty": ["Vuoto TInt"],
        "Insert": ["Add (member, whole)"],
        "Remove": ["Togli (whole, member)"],
        "Difference": ["Minus (right, left)"],
        "Min": ["GetMin whole"],
        "Map": ["Map (whole, function)"],
    }
    assert "allowed: a member cannot be inserted again" in report.notes


@pytest.mark.slow
def test_a_set_that_only_map_lets_be_mixed_is_a_fault(tmp_path):
    source = changed(TYPED_SETS, ("f) -> set (List.sort", "f) -> Set (0, List.sort"))
    (finding,) = glance(hand_in(tmp_path, source, None), extensions="sets").findings
    assert finding.heading == "`Map` succeeds, though it should fail"


@pytest.mark.slow
def test_any_extension_will_do(tmp_path):
    source = changed(
        renamed(RIGHT, Total="Power"),
        ("Power of exp", "Power of exp * exp"),
        ("| Power a -> Int (List.fold_left (fun sum v -> sum + number v) 0 (items (eval a env)))", "| Power (a, b) -> Int (int a * int b)"),
    )  # fmt: skip
    report = glance(hand_in(tmp_path, source, None), extensions=["power", "repeat"])
    assert report.findings[0].heading == "`Power` gives a wrong result"
    assert report.having("fail") == ["Power"]
    assert report.features["Repeat"].status == "untested"


@pytest.mark.slow
def test_a_command_is_given_the_extensions_constructs(tmp_path):
    power = 'case "Power":\n            return evaluate(node["base"], env) * evaluate(node["exponent"], env)'
    assignment.hand_in(tmp_path, changed(assignment.SOLUTION, ('case "Let":', f'{power}\n        case "Let":')))  # fmt: skip
    without = "fun,proc,let,if,while,read,errors,<,<=,>,>=,!=,==,and,or,*,%,/,+,-"
    options = {"run": assignment.RUN, "format": "json", "count": 1, "without": without}
    report = terzetto.check(tmp_path, extensions="power", **options)
    assert [each.heading for each in report.findings] == ["`Power` gives a wrong result"]
    assert report.having("fail") == ["Power"]
