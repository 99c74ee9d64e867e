import random

import pytest

import terzetto
from terzetto.study.scopes import analyse
from tests.languages.support import agreed, converted, parse, syntax_error
from tests.support import each_backend


def printed(variables):
    return "".join(f"{name} = {value}\n" for name, value in variables.items())


@pytest.mark.parametrize(
    ("source", "variables"),
    [
        ("A + (A := 5)", {"RESULT": 5, "A": 5}),
        ("(A := 5) + A", {"RESULT": 10, "A": 5}),
        ("(A := 1) + (A := 2) * (A := 3)", {"RESULT": 7, "A": 3}),
        ("A := A + 1", {"RESULT": 1, "A": 1}),
        ("7; RESULT", {"RESULT": 0}),
        ("RESULT := 4; RESULT * 2;", {"RESULT": 8}),
        ("a := 1; A := 2; result := a", {"RESULT": 1, "a": 1, "A": 2, "result": 1}),
        ("2 * -3 - -(B)", {"RESULT": -6, "B": 0}),
        ("UNUSED; É := 3\xa0− 1", {"RESULT": 2, "UNUSED": 0, "É": 2}),
    ],
)
def test_environment(source, variables):
    outcome = agreed("exp", source)
    assert (outcome.output, outcome.variables) == (printed(variables), variables)


def test_integers_are_unbounded():
    assert agreed("exp", f"{'9' * 5000} + 1").output == f"RESULT = 1{'0' * 5000}\n"


def test_an_unused_product_meets_the_size_limit_too():
    outcome = agreed("exp", "A := 300; A * A; 1", max_bits=16)
    assert (outcome.output, outcome.error.kind, outcome.error.span.text) == ("", "size", "A * A")


@pytest.mark.parametrize(
    ("source", "column", "words"),
    [
        ("", 1, "the text ends"),
        ("1;;2", 3, "found `;`"),
        ("A = 1", 3, "`A := 1`"),
        ("A := 1 B := 2", 8, "a `;` may be missing"),
        ("2 * A := 2", 7, "needs brackets"),
        ("(A) := 2", 5, "only a name"),
        ("--3", 2, "`-(-A)`"),
        ("A / 2", 3, "no division"),
        ("(A := 1", 8, "still open"),
        pytest.param("(" * 5001, 5001, "nesting limit", id="deep"),
    ],
)
def test_syntax_error(source, column, words):
    error = syntax_error("exp", source)
    assert error.column == column
    assert words in f"{error.message} {error.hint}"


def test_scope_defines_a_name_where_it_is_created():
    scopes = analyse(parse("exp", "B := A + (A := 5); B"))
    places = [(each.name, each.span.column) for each in scopes.definitions]
    assert places == [("RESULT", 1), ("B", 1), ("A", 6)]
    assert not scopes.free


@pytest.mark.slow
@each_backend
def test_ten_thousand_assignments(backend):
    source = ";".join(f"V{number + 1} := V{number} + 1" for number in range(10_000))
    variables = terzetto.run(source, backend, language="exp").variables
    assert variables == {"RESULT": 10_000} | {f"V{number}": number for number in range(10_001)}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "result"),
    [
        ("A := " * 6000 + "3", 3),
        ("1" + " - 1" * 6000, -5999),
        ("A + (A := 1 + " * 3000 + "0" + ")" * 3000, 3000),
    ],
    ids=["chained assignments", "a long sum", "deep brackets"],
)
def test_long_expressions_run_and_convert(source, result):
    outcome = terzetto.run(source, "denotational", language="exp")
    assert outcome.variables["RESULT"] == result
    assert converted("exp", source).output == outcome.output


def test_a_conversion_prints_the_names_as_they_were_written():
    source = "operand_1 := 2; if := operand_1 + (operand_1 := 5)"
    assert converted("exp", source).output == "RESULT = 7\noperand_1 = 5\nif = 7\n"


# Against a reference evaluator


def generate(rng, depth):
    choice = rng.random()
    if depth == 0 or choice < 0.1:
        return rng.choice(["A", "B", "C", "RESULT", "2", "3", "10"])
    if choice < 0.45:
        return ":=", rng.choice(["A", "B", "D", "RESULT"]), generate(rng, depth - 1)
    if choice < 0.5:
        return "-", generate(rng, depth - 1)
    return rng.choice("+-*"), generate(rng, depth - 1), generate(rng, depth - 1)


def text(term, loosest=0):
    """With no bracket that is not needed."""
    if isinstance(term, str):
        return term
    if len(term) == 2:
        level, written = 3, "-" + text(term[1], 4)
    else:
        level = {":=": 0, "+": 1, "-": 1, "*": 2}[term[0]]
        written = f"{text(term[1], level)} {term[0]} {text(term[2], level and level + 1)}"
    return written if level >= loosest else f"({written})"


def value(term, env):
    match term:
        case str():
            return int(term) if term.isdigit() else env.setdefault(term, 0)
        case ":=", name, right:
            env[name] = value(right, env)
            return env[name]
        case "-", operand:
            return -value(operand, env)
    a, b = value(term[1], env), value(term[2], env)
    return {"+": a + b, "-": a - b, "*": a * b}[term[0]]


def test_random_programs_match_the_reference_and_their_conversions():
    rng = random.Random(6)
    for _ in range(300):
        terms = [generate(rng, 5) for _ in range(rng.randint(1, 3))]
        source, env = "; ".join(map(text, terms)), {"RESULT": 0}
        env["RESULT"] = [value(term, env) for term in terms][-1]
        assert agreed("exp", source).output == printed(env), source
        assert converted("exp", source).output == printed(env), source
