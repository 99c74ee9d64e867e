"""The two parsers, their printers, and `convert`."""

import json
import subprocess
from random import Random

import lark
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import terzetto
from common.run import Run
from common.syntax import Block, Declaration, Literal, Section
from terzetto.languages.conversion import PRINTERS
from terzetto.languages.imp.grammar import KEYWORDS
from terzetto.running.engine import Engine
from tests.languages.strategies import programs, soups
from tests.support import ROOT, SCOPINGS, cases, required_tool, terzetto_cli

IMP_WORDS = [
    *sorted(KEYWORDS),
    *"xf1(){},;=!-+*<",
    '"t"',
    ":=",
    "->",
    "==",
    "x",
    ";",
    "(",
    ")",
    "f()",
]
OCAML_WORDS = [
    *"()[],;=_1#", ";;", "\n", "let", "in", "and", "x", '"x"', "(*", "*)", "- :", "Eint", "Den", "Fun",
    "Proc", "Block", "Letrec", "Dloc", "sem", "semb", "semdl", "bind", "printf", "[]", "([], [], [])",
    "(emptyenv Unbound)", "(emptystore Undefined)", "#use", "type", "rec", ":", "@", "-", "begin", "end",
]  # fmt: skip


def meaning(outcome, *, variables=True):
    kind = outcome.error and outcome.error.kind
    return outcome.output, outcome.ticks, kind, repr(outcome.variables) if variables else None


@settings(max_examples=60)
@given(programs)
def test_printing_then_parsing_keeps_the_meaning(block):
    texts = {language: PRINTERS[language](block) for language in ("imp", "ocaml")}
    for scoping in SCOPINGS:
        output = []
        engine = Engine("operational", Run(scoping, fuel=20, input=["1", "2"], write=output.append))
        try:
            engine.variables = engine.run_block(block)
        except terzetto.ProgramError as error:
            engine.fail(error)
        for language, text in texts.items():
            whole = language == "imp" or len(block.sections) == 1
            outcome = terzetto.run(text, "operational", scoping, language, "1 2", fuel=20)
            expected = engine.outcome("".join(output))
            assert meaning(outcome, variables=whole) == meaning(expected, variables=whole)


@settings(max_examples=60)
@given(programs)
def test_parts_that_never_run_are_kept_too(block):
    """Most random programs fail early, so the text must also be a fixed point."""
    text = terzetto.convert(PRINTERS["imp"](block), to="imp")
    assert terzetto.convert(text, to="json") == terzetto.convert(PRINTERS["imp"](block), to="json")
    term = PRINTERS["ocaml"](block)
    assert terzetto.convert(term, "ocaml", "ocaml") == term


@pytest.mark.parametrize("case", cases("rules", "course", "dynamic"), ids=lambda case: case["name"])
def test_converted_conformance_cases_behave_alike(case):
    options = {"fuel": 3000, **case["options"]}
    original = terzetto.run(case["source"], **options)
    if original.error and original.error.kind == "syntax":
        with pytest.raises(terzetto.ProgramError):
            terzetto.convert(case["source"])
        return
    one_block = (
        len(json.loads(terzetto.convert(case["source"], to="json"))["program"]["sections"]) == 1
    )
    term = terzetto.convert(case["source"], to="ocaml")
    for text, language in ((term, "ocaml"), (terzetto.convert(term, "ocaml", "imp"), "imp")):
        outcome = terzetto.run(text, language=language, **options)
        assert meaning(outcome, variables=one_block) == meaning(original, variables=one_block)


@settings(max_examples=400)
@given(
    st.tuples(st.just("imp"), soups(IMP_WORDS))
    | st.tuples(st.just("ocaml"), soups(OCAML_WORDS))
    | st.tuples(st.sampled_from(["imp", "ocaml"]), st.text())
)
def test_any_text_gives_an_outcome_and_errors_have_a_position(sample):
    language, text = sample
    for error in terzetto.run(text, language=language, fuel=20).errors:
        assert 1 <= error.line <= text.count("\n") + text.count("\r") + 1
        assert error.column >= 1


@pytest.fixture(scope="module")
def grammar():
    text = (ROOT / "terzetto" / "languages" / "imp" / "grammar.lark").read_text()
    return lark.Lark(text, parser="lalr", lexer="basic")


@settings(max_examples=60)
@given(programs, st.integers(0, 2**32))
def test_the_parser_accepts_what_the_grammar_does(grammar, block, seed):
    random = Random(seed)
    words = [token.value for token in grammar.lex(PRINTERS["imp"](block))]
    for _ in range(8):
        changed, at = list(words), random.randint(0, len(words))
        changed[at : at + random.randint(0, 1)] = random.choices(IMP_WORDS, k=random.randint(0, 2))
        text = " ".join(changed)
        try:
            accepted = grammar.parse(text) is not None
        except lark.UnexpectedInput:
            accepted = False
        error = terzetto.run(text, fuel=0).error
        assert accepted == (error is None or error.kind != "syntax"), text


def test_the_json_tree():
    tree = json.loads(terzetto.convert('var x = 1; print "x", !x;', to="json"))
    one, x = {"type": "Literal", "value": 1}, {"type": "Name", "name": "x"}
    section = {
        "type": "Section",
        "declarations": [
            {"type": "Declaration", "name": "x", "bound": {"type": "New", "initial": one}}
        ],
        "recursive": [],
        "commands": [{"type": "Print", "items": ["x", {"type": "Content", "variable": x}]}],
    }
    assert tree == {"version": 1, "program": {"type": "Block", "sections": [section]}}


@pytest.mark.slow
@pytest.mark.parametrize(
    "source",
    [
        "print " + "+".join("1" * 4999) + ";",
        "const n = 0;" + " else ".join(["if n == 1 { }"] * 4900) + " else { print 1; }",
        "{ var x = 1;" * 4900 + "print !x;" + "}" * 4900,
        "var x = 0;" + "const k = 1; x := !x + k;" * 6000 + "print !x;",
    ],
    ids=["sum", "chain", "blocks", "late declarations"],
)
def test_deep_and_long_programs_convert(source):
    term = terzetto.convert(source, to="ocaml")
    back = terzetto.convert(term, "ocaml", "imp")
    assert terzetto.run(back).output == terzetto.run(source).output != ""
    assert terzetto.convert(source, to="json").endswith("]}]}}\n")


def test_names_that_imp_cannot_spell_are_replaced():
    term = """([("x'", Eint 1); ("x_", Eint 2); ("while", Eint 3); ("1\\nprint 0;", Eint 4)], [],
        [Print [Value(Den "x'"); Value(Den "x_"); Value(Den "while"); Value(Den "1\\nprint 0;")]])"""
    assert terzetto.run(terzetto.convert(term, "ocaml", "imp")).output == "1 2 3 4\n"


def test_the_command():
    done = terzetto_cli("convert", "-", "--to", "ocaml", input="var x = 1;")
    assert terzetto.run(done.stdout, language="ocaml").variables == {"x": 1}
    assert terzetto_cli("convert", "-", "--to", "imp", input="var x").returncode == 2


LECTURE_TYPE = """
type exp =
  | Eint of int | Ebool of bool | Den of string | Val of exp | Newloc of exp
  | Minus of exp | Not of exp | Iszero of exp
  | Sum of exp * exp | Diff of exp * exp | Prod of exp * exp
  | Eq of exp * exp | And of exp * exp | Or of exp * exp
  | Ifthenelse of exp * exp * exp | Let of string * exp * exp | Rec of string * exp
  | Fun of string list * exp | Appl of exp * exp list | Proc of string list * block
and com =
  | Assign of exp * exp | Call of exp * exp list | Block of block
  | Cifthenelse of exp * com list * com list | While of exp * com list
and block = (string * exp) list * (string * exp) list * com list;;
"""


def test_real_ocaml_accepts_the_terms(tmp_path):
    name = 'a"\\ *) é\n\x1b'
    terms = [terzetto.convert(case["source"]) for case in cases("course")]
    terms.append(PRINTERS["ocaml"](Block((Section((Declaration(name, Literal(-1)),)),))))
    script = tmp_path / "terms.ml"
    phrases = "".join(f"let (last : block) = {term};;\n" for term in terms)
    show_name = "let (plain, _, _) = last in print_string (fst (List.hd plain));;"
    script.write_text(LECTURE_TYPE + phrases + show_name, "utf-8")
    done = subprocess.run([required_tool("ocaml"), script], capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stdout) == (0, name), done.stderr
