import math
import random
from functools import reduce

import pytest

import terzetto
from common.errors import ProgramError
from terzetto.languages.varlang.doubles import Double
from terzetto.study.scopes import analyse
from terzetto.text.diagnostics import render
from tests.languages.support import agreed, converted, parse, syntax_error
from tests.support import each_backend


@pytest.mark.parametrize(
    ("source", "printed"),
    [
        ("(* -1 0)", "0"),
        ("(/ 1 (* -1 0))", "-Infinity"),
        ("(/ 1 (+ -0.0 -0.0))", "Infinity"),
        ("(/ 1 -00)", "Infinity"),
        ("(/ -1 -0.0)", "Infinity"),
        ("(/ 0 0)", "NaN"),
        ("(/ (/ 0 0) 0)", "NaN"),
        ("(- (/ 1 0) (/ 1 0))", "NaN"),
        ("2147483647", "2147483647"),
        ("2147483648", "2.147483648E9"),
        ("-2147483648", "-2147483648"),
        ("-2147483649", "-2.147483649E9"),
        ("10000000", "10000000"),
        ("9999999.5", "9999999.5"),
        ("10000000.5", "1.00000005E7"),
        ("10000000000", "1.0E10"),
        ("0.001", "0.001"),
        ("0.0009", "9.0E-4"),
        ("(/ -1 8000)", "-1.25E-4"),
        ("(+ 0.1 0.2)", "0.30000000000000004"),
        pytest.param("9" * 5000, "Infinity", id="huge"),
        pytest.param("0." + "0" * 323 + "5", "4.9E-324", id="least"),
        ("(let ((x 1) (x 2)) x)", "2"),
        ("(let ((n 7)) (let ((n 1) (m n)) (- m n)))", "6"),
        ("(let ((lets 1) (if 2) (größe 3) ($ 4)) (+ lets if größe $))", "10"),
        ("(\xa0− 5\u2003–2)", "7"),
    ],
)
def test_value(source, printed):
    assert agreed("varlang", source).output == printed + "\n"


def test_each_program_starts_afresh_and_a_failure_stops_only_its_own():
    outcome = agreed("varlang", "(let ((a 1)) a)\na\n(+ 1 2) 4")
    assert outcome.output == "1\n3\n4\n"
    assert [(error.kind, error.line) for error in outcome.errors] == [("no-value", 2)]


def test_a_pasted_session_runs_without_its_answers():
    session = (
        "$ (- 2 8)\n\n−6\n$ q\nNo binding found for name: q\n$ (/ 1 8000)\n1.25E-4\n(+ 1 1)\n$ "
    )
    outcome = agreed("varlang", session)
    assert (outcome.output, len(outcome.errors)) == ("-6\n1.25E-4\n2\n", 1)
    assert agreed("varlang", "$").error.kind == "no-value"


@pytest.mark.parametrize(
    ("source", "name", "hint"),
    [
        ("(let ((unused gone)) 1)", "gone", "bind it with `(let ((gone …)) …)`"),
        ("(let ((p 4) (q p)) 1)", "p", "in parallel"),
        ("(let ((total 4) (q 1)) (+ q totl))", "totl", "did you mean `total`?"),
        ("(+ (let ((w 1)) w) w)", "w", "bound at line 1, column 11"),
    ],
)
def test_an_unbound_name_fails_where_it_is_evaluated(source, name, hint):
    error = agreed("varlang", source).error
    assert (error.message, error.span.text) == (f"no binding found for `{name}`", name)
    assert hint in error.hint
    assert len(render(error).splitlines()) == 4  # the place, the line, the marks, the hint


@pytest.mark.parametrize(
    ("source", "column", "words"),
    [
        ("", 1, "expected an expression"),
        ("(let ((a 2) (b 3) (* a b)))", 20, "must close the bindings"),
        ("(let (a 2) a)", 7, "brackets of its own"),
        ("(let () 1)", 7, "a binding"),
        ("(let ((a 2)))", 13, "the body"),
        ("(let ((a 2)) a a)", 16, "one expression"),
        ("(let ((a 2 3)) a)", 12, "one name and one expression"),
        ("(1 + 2)", 2, "`+`, `-`, `*`, `/` or `let`"),
        ("1 + 2", 3, "the operator comes first"),
        ("(* 2)", 1, "two operands or more"),
        ("-x", 2, "(- 0 x)"),
        ("(+ 1 1e5)", 6, "no exponent"),
        ("(+ 1 .5)", 6, "a digit on each side"),
        ("(+ 1 2", 7, "still open"),
        ("(+ 1 2))", 8, "found `)`"),
        ("1 /* 2", 3, "never closed"),
    ],
)
def test_syntax_error(source, column, words):
    error = syntax_error("varlang", source)
    assert error.column == column
    assert words in f"{error.message} {error.hint}"


@pytest.mark.parametrize("other", ["", " (k 5)"], ids=["one name", "two names"])
def test_scope_shows_free_names_bound_names_and_the_hole(other):
    inner = f"(let ((a (* a 3)){other}) (- a b c))"
    scopes = analyse(parse("varlang", f"(let ((a 4) (b 2)) {inner})"))
    outer_a, b, inner_a = scopes.definitions[:3]
    assert outer_a.scope.text == b.scope.text == inner
    assert [hole.scope.text for hole in outer_a.hidden_by] == ["(- a b c)"]
    assert [(use.name, use.definition) for use in scopes.uses] == [
        ("a", outer_a),
        ("a", inner_a),
        ("b", b),
        ("c", None),
    ]


@each_backend
def test_a_long_operator_folds_from_the_left(backend):
    operands = [f"0.{number}" for number in range(1, 10_001)]
    outcome = terzetto.run(f"(- {' '.join(operands)})", backend, language="varlang")
    assert float(outcome.output) == reduce(lambda a, b: a - b, map(float, operands))


@each_backend
def test_lets_nest_as_deep_as_brackets_may(backend):
    source = "(let ((a 0)) " + "(let ((a (+ a 1)) (b 0)) " * 4995 + "a" + ")" * 4996
    assert terzetto.run(source, backend, language="varlang").output == "4995\n"


@pytest.mark.parametrize(
    "source",
    ["(+ 1 " * 5001 + "1" + ")" * 5001, "(+ " * 1000 + "1" + (" 1" * 30 + ")") * 1000],
    ids=["brackets", "first operands"],
)
def test_nesting_limit(source):
    assert "nesting limit" in syntax_error("varlang", source).message


@pytest.mark.parametrize(
    ("source", "where", "why"),
    [
        ("(* 2.5 4)", "2.5", "the double 2.5"),
        ("(* (/ 1 2) 2)", "(/ 1 2)", "the double 0.5"),
        ("(/ 1 0)", "(/ 1 0)", "the double Infinity"),
        ("(- 9007199254740993 9007199254740992)", "9007199254740993", "rounded"),
        ("(- (+ 9007199254740992 1) 9007199254740992)", "(+ 9007199254740992 1)", "rounded"),
        ("1 (* 65536 65536)", "(* 65536 65536)", "4.294967296E9"),
        ("(let ((a b)) 1)", "b", "no binding"),
    ],
)
def test_convert_says_why_integers_will_not_do(source, where, why):
    error = converted("varlang", source)
    assert error.span.text == where
    assert why in error.message


def test_convert_keeps_whole_numbers_names_and_long_operators():
    source = f"(let ((if 6.0) ($ -3)) (/ if $)) (let ((so_far 1)) (+{' so_far' * 100}))"
    assert converted("varlang", source).output == "-2\n100\n"


def test_convert_refuses_what_would_nest_too_deep():
    source = "(let ((a 1) (b 0)) " * 2600 + "a" + ")" * 2600
    assert "nesting limit" in converted("varlang", source).message


# Against a reference evaluator


def generate(rng, depth):
    choice = rng.random()
    if depth == 0 or choice < 0.15:
        return rng.choice(["a", "b", "c", "0", "1", "2", "-3", "6", "12", "0.1", "3000000000"])
    if choice < 0.55:
        bindings = [(rng.choice("abc"), generate(rng, depth - 1)) for _ in range(rng.randint(1, 3))]
        return "let", bindings, generate(rng, depth - 1)
    if choice < 0.6:
        return rng.choice("+-"), *[generate(rng, rng.random() < 0.03) for _ in range(70)]
    return rng.choice("+-*/"), *[generate(rng, depth - 1) for _ in range(rng.randint(2, 3))]


def text(term):
    return term if isinstance(term, str) else f"({' '.join(map(text, term))})"


def value(term, env):
    if isinstance(term, str):
        return env[term] if term.isalpha() else float(term)
    if term[0] == "let":
        return value(term[2], env | {name: value(bound, env) for name, bound in term[1]})
    result, *operands = [value(operand, env) for operand in term[1:]]
    for operand in operands:
        if term[0] == "/" and operand == 0:
            sign = math.copysign(1, result) * math.copysign(1, operand)
            result = math.nan if result == 0 or math.isnan(result) else sign * math.inf
        elif term[0] == "/":
            result /= operand
        else:
            result = {"+": result + operand + 0, "-": result - operand, "*": result * operand}[
                term[0]
            ]
    return result


def test_random_programs_match_the_reference_and_their_conversions():
    rng, failures, conversions = random.Random(6), 0, 0
    for _ in range(300):
        term = "let", [("a", "5"), ("b", "-2"), (rng.choice("ccd"), "4")], generate(rng, 3)
        outcome = agreed("varlang", text(term))
        try:
            assert outcome.output == f"{Double(value(term, {}))}\n", text(term)
        except KeyError as unbound:
            failures += 1
            assert (outcome.output, outcome.error.span.text) == ("", unbound.args[0])
        translation = converted("varlang", text(term))
        if not isinstance(translation, ProgramError):
            conversions += 1
            assert (translation.status, translation.output) == ("ok", outcome.output), text(term)
    assert 30 < failures < 200 and conversions > 30


def test_a_printed_double_reads_back_as_itself():
    rng = random.Random(6)
    for _ in range(3000):
        number = math.ldexp(rng.uniform(-1, 1), rng.choice([rng.randint(-1070, 1023), 20, -9]))
        printed = str(Double(number))
        assert float(printed) == number
        assert ("E" in printed) == (not 1e-3 <= abs(number) < 1e7)
