import operator
import random

import pytest

import terzetto
from terzetto.study.scopes import analyse
from tests.languages.support import agreed, converted, parse, syntax_error
from tests.support import each_backend

SESSION = """\
Welcome to SWI-Prolog (threaded, 64 bits)
For online help and background, visit the manual

1 ?- [‘my semantics.pl’].
% my semantics.pl compiled 0.01 sec, 1,024 bytes
true.

2 ?- ((var(k) seq get(k) seq
|    put(mult(k, 2))),s) -->> V.
Enter integer value for k: 21.
mult(k, 2) is 42
V = push([bind(21, k)], s).

?- ((block(var(t)) seq put(t)),s) --> V.
false.

?- consult('again.pl').
yes
| ?- (var(a) seq var(b), s0) -->> State
?- (skip,s) -->> _.
State = env([bind(0, b),
             bind(0, a)], s0) .

?- halt.
?-
"""


def test_a_pasted_session_runs_without_its_answers():
    outcome = agreed("block", SESSION, "4.\n")
    assert outcome.output.splitlines() == [
        "Enter integer value for k: mult(k,2) is 8",
        "V = env([bind(4, k)], s).",
        "false.",
        "State = env([bind(0, b), bind(0, a)], s0).",
        "true.",
    ]
    assert [(error.kind, error.line) for error in outcome.errors] == [("no-value", 14)]


@pytest.mark.parametrize(
    ("source", "output"),
    [
        ("(var(a) seq skip) seq (put(a)).", "a is 0\nV = env([bind(0, a)], s).\n"),
        ("seq(seq(var(a), skip) seq skip, put(a))", "a is 0\nV = env([bind(0, a)], s).\n"),
        ("put(1). put(2).", "1 is 1\nV = s.\n2 is 2\nV = s.\n"),
        ("((skip),s) -->> V.\nV = s.\n", "V = s.\n"),
        ("put(add( (007), /* a */ -0))", "add(7,0) is 7\nV = s.\n"),
        ("put(and(and(le(1,2),or(true,false)),not(false)))", "le(1,2)and(true or false)and(not false) is true\nV = s.\n"),
        ("put(not(or(not(true),eq(1,-1))))", "not not true or eq(1,-1) is true\nV = s.\n"),
        ("put(\ntrue\n) seq put(–4)", "true is true\n-4 is -4\nV = s.\n"),
        ("var(seq) seq var(add) seq assign(add,add(seq,1))", "V = env([bind(1, add), bind(0, seq)], s).\n"),
        ("var(b) seq assign(b,le(1,2)) seq if(b,put(not(b)),skip)", "not b is false\nV = env([bind(true, b)], s).\n"),
    ],
)  # fmt: skip
def test_output(source, output):
    assert agreed("block", source).output == output


def test_variables_are_the_visible_ones():
    source = "var(k) seq var(m) seq assign(k,8) seq var(k) seq assign(k,3) seq block(var(t))"
    assert list(agreed("block", source).variables.items()) == [("k", 3), ("m", 0)]


@pytest.mark.parametrize(
    ("source", "kind", "where", "words"),
    [
        ("assign(y,1)", "no-value", "y", "declare it first, with `var(y)`"),
        ("get(y) seq var(y)", "no-value", "y", "declare it first"),
        ("block(var(y)) seq put(y)", "no-value", "y", "ended with its `block`"),
        ("var(total) seq put(totl)", "no-value", "totl", "did you mean `total`?"),
        ("put(mult(2,true))", "type", "mult(2,true)", "`mult` needs two integers"),
        ("put(eq(true,true))", "type", "eq(true,true)", "`eq` needs two integers"),
        ("put(and(false,1))", "type", "and(false,1)", "`and` needs two booleans"),
        ("put(not(1))", "type", "not(1)", "`not` needs a boolean"),
        ("whiledo(1,skip)", "guard", "whiledo(1,skip)", "`eq(A,A)`"),
        ("whiledo(true,skip)", "fuel", "whiledo(true,skip)", "--fuel"),
    ],
)
def test_a_failure_speaks_the_block_language(source, kind, where, words):
    outcome = agreed("block", source, fuel=10)
    error, said = outcome.error, f"{outcome.error.message} {outcome.error.hint}"
    assert (outcome.output, error.kind, error.span.text) == ("false.\n", kind, where)
    assert words in said
    assert "!" not in said and ":=" not in said


@pytest.mark.parametrize(
    ("source", "column", "words"),
    [
        ("", 1, "a command or a query"),
        ("?- [a].", 8, "a command or a query"),
        ("?- [a", 6, "files to consult"),
        ("if(true,var(a),skip)", 9, "wrap it in `block`"),
        ("whiledo(false,skip seq (seq(skip,var(a))))", 34, "wrap it in `block`"),
        ("var(A)", 5, "a small letter"),
        ("var(true)", 5, "the name of a variable"),
        ("var(a) put(a)", 8, "a `seq` may be missing"),
        ("var(a); put(a)", 7, "`seq` joins"),
        ("if(true,skip)", 13, "if(B,C,C)"),
        ("put(add(1))", 10, "add(A,A)"),
        ("put(div(4,2))", 5, "`div` is no operator"),
        ("put(1.5)", 5, "only integers"),
        ("block(skip.", 11, "still open"),
        ("(skip,s) -->> v.", 15, "with a capital"),
        ("(skip,env([],s)) -->> V.", 10, "the empty state"),
        ("(skip,s).", 9, "`-->>`"),
        ("skip.\nX = 3.", 1, "found `X = 3.`"),
        ("?- skip seq\na is 3\nskip.", 1, "found `a is 3`"),
        ("skip /* a", 6, "never closed"),
        pytest.param("seq(skip," * 5001, 45_004, "nesting limit", id="deep"),
    ],
)
def test_syntax_error(source, column, words):
    error = syntax_error("block", source)
    assert error.column == column
    assert words in f"{error.message} {error.hint}"


def test_scope_shows_the_hole_that_a_block_makes():
    scopes = analyse(parse("block", "var(a) seq block(var(a) seq put(a)) seq assign(a,b)"))
    outer, inner = scopes.definitions
    assert outer.hidden_by == [inner]
    assert [use.definition for use in scopes.uses] == [inner, outer, None]


@pytest.mark.slow
@each_backend
def test_ten_thousand_commands(backend):
    commands = []
    for number in range(1000):
        commands += [f"var(v{number})", *[f"assign(v{number},add(v{number},1))"] * 9]
    nested = "".join(f"seq({each}," for each in commands[:4990]) + "skip" + ")" * 4990
    outcome = terzetto.run(" seq ".join([nested, *commands[4990:]]), backend, language="block")
    assert outcome.variables == {f"v{number}": 9 for number in range(1000)}


@pytest.mark.parametrize(
    "source",
    ["put(eq(true,true))", "var(a) seq var(b) seq assign(a,true) seq assign(b,a) seq put(eq(b,a))"],
)
def test_a_conversion_refuses_to_compare_booleans_too(source):
    assert converted("block", source).error.kind == "type"


def test_convert_says_why_it_cannot():
    assert "several queries" in converted("block", "skip. skip.").message
    assert "nesting limit" in converted("block", "block(" * 4999 + "put(-1)" + ")" * 4999).message


# Against a reference evaluator

OPERATORS = {
    "add": (int, operator.add),
    "sub": (int, operator.sub),
    "mult": (int, operator.mul),
    "eq": (int, operator.eq),
    "le": (int, operator.le),
    "and": (bool, operator.and_),
    "or": (bool, operator.or_),
    "not": (bool, operator.not_),
}
NAMES = ["a", "a", "b", "b", "while"]


def expression(rng, depth, kind):
    kind = rng.choice([int, bool]) if rng.random() < 0.03 else kind
    if depth == 0 or rng.random() < 0.3:
        return rng.choice(["true", "false"] if kind is bool else [*NAMES[:4], "-2", "1", "7"])
    functor = rng.choice(["add", "sub", "mult"] if kind is int else list(OPERATORS)[3:])
    operands = range(1 if functor == "not" else 2)
    return functor, *[expression(rng, depth - 1, OPERATORS[functor][0]) for _ in operands]


def command(rng, depth, may_declare=True):
    functors = ["assign", "assign", "put", "get", "skip"] + ["var"] * 2 * may_declare
    functor = rng.choice(functors + ["seq", "infix", "infix", "block", "if", "whiledo"] * depth)
    match functor:
        case "skip":
            return functor
        case "var" | "get":
            return functor, rng.choice(NAMES)
        case "assign":
            return functor, rng.choice(NAMES), expression(rng, 2, int)
        case "put":
            return functor, expression(rng, 2, rng.choice([int, bool]))
        case "block":
            return functor, command(rng, depth - 1)
        case "seq" | "infix":
            return functor, *[command(rng, depth - 1, may_declare) for _ in range(2)]
    branches = [command(rng, depth - 1, False) for _ in range(2 if functor == "if" else 1)]
    return functor, expression(rng, 2, bool), *branches


def text(term):
    if isinstance(term, str):
        return term
    functor, *parts = term
    if functor == "infix":
        return " seq ".join(map(text, parts))
    return f"{functor}({','.join(map(text, parts))})"


def as_prolog(term, enclosed=False):
    match term:
        case "not", operand:
            written = f"not {as_prolog(operand)}"
        case "and" | "or" as infix, left, right:
            left, right = as_prolog(left), as_prolog(right, enclosed=True)
            gap = "" if left.endswith(")") else " "
            written = left + gap + infix + (gap if right.startswith("(") else " ") + right
        case _:
            return text(term)
    return f"({written})" if enclosed else written


class Failed(Exception):
    pass


class Reference:
    """The state is one list of [name, value], newest first."""

    def __init__(self, input, fuel):
        self.state, self.output, self.input, self.fuel = [], "", input, fuel

    def check(self, condition):
        if not condition:
            raise Failed

    def binding(self, name):
        found = [binding for binding in self.state if binding[0] == name]
        self.check(found)
        return found[0]

    def value(self, term, kind=None):
        if isinstance(term, tuple):
            takes, operation = OPERATORS[term[0]]
            value = operation(*[self.value(operand, takes) for operand in term[1:]])
        elif term in ("true", "false"):
            value = term == "true"
        else:
            value = self.binding(term)[1] if term.isalpha() else int(term)
        self.check(kind in (None, type(value)))
        return value

    def run(self, term):
        match term:
            case "var", name:
                self.state = [[name, 0], *self.state]
            case "assign", name, value:
                self.binding(name)[1] = self.value(value)
            case "put", value:
                self.output += f"{as_prolog(value)} is {self.value(value)}\n".lower()
            case "get", name:
                binding = self.binding(name)
                self.output += f"Enter integer value for {name}: "
                self.check(self.input)
                binding[1] = self.input.pop(0)
            case "block", body:
                outer = self.state
                self.run(body)
                self.state = outer
            case "seq" | "infix", first, second:
                self.run(first)
                self.run(second)
            case "if", guard, then, otherwise:
                self.run(then if self.value(guard, bool) else otherwise)
            case "whiledo", guard, body:
                while self.value(guard, bool):
                    self.check(self.fuel)
                    self.fuel -= 1
                    self.run(body)

    def answer(self, term):
        try:
            self.run(term)
        except Failed:
            return "false.\n"
        binds = ", ".join(f"bind({value}, {name})".lower() for name, value in self.state)
        return f"V = env([{binds}], s).\n"


def test_random_programs_match_the_reference_and_their_conversions():
    rng, failures = random.Random(6), 0
    for _ in range(300):
        term = "infix", ("var", "a"), ("var", "b"), command(rng, 3), command(rng, 3)
        reference = Reference([5, -3, 2], fuel=6)
        answer = reference.answer(("seq", ("seq", *term[1:3]), ("seq", *term[3:])))
        outcome = agreed("block", text(term), "5. -3 2.", fuel=6)
        assert outcome.output == reference.output + answer, text(term)
        failures += answer == "false.\n"

        translation = converted("block", text(term), input="5. -3 2.", fuel=6)
        assert (translation.status, translation.output) == (outcome.status, reference.output)
        values = [list((each.variables or {}).values()) for each in (translation, outcome)]
        assert values[0] == values[1], text(term)
    assert 30 < failures < 200
