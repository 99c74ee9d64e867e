"""Each kind of slip in a fragment gets an error at its place, and a hint that leads to the fix."""

import random

import pytest
from pygments.token import Error, Keyword

from common.errors import ProgramError
from terzetto.languages.pseudo.highlighting import PseudoLexer
from terzetto.languages.pseudo.tokens import tokens_of
from terzetto.text.reading import source_of
from tests.languages.pseudo.test_parser import EVERYTHING, tree


@pytest.mark.parametrize(
    ("text", "place", "said"),
    [
        ("{ f();\n}\n}", "}", "the `}` on line 2 has already closed the `{` on line 1"),
        ("void f() {\n  if (b) {\n    g();\n  h();\n}", "{", "missing before line 4"),
        ("{ f();", "{", "never closed"),
        ("if (b) { f();\nelse g();", "else", "add a `}` before this `else`"),
        ("if (b) f(); g(); else h();", "else", "put braces round"),
        ("{\nwrite(x));\n}", ")", "closes no `(`"),
        ("write(f(x);\nx = 1;", ";", "the `(` at line 1, column 6 is still open"),
        ("A[6} = 1;", "}", "close it with `]`"),
        ("write{2);", "{", "`write(…)`"),
        ("write (a + b) * 2;", "*", "in one pair of brackets"),
        ("write a, b;", ",", "in one pair of brackets"),
        ("f(a; b);", ";", "write `,` in place of `;`"),
        ("f(a b);", "b", "a `,` or an operator is missing"),
        ("x = 1 y = 2", "y", "a `;` or an operator is missing"),
        ("A([i]) = 3;", "[", "`A[i]`"),
        ("inx y = 2;", "inx", "did you mean `int`?"),
        ("whlie (x > 0) { }", "whlie", "did you mean `while`?"),
        ("If (x > 0) f();", "If", "write `if`"),
        ("Exception E;", "Exception", "write `exception`"),
        ("swap x, y;", "swap", "a call is written `swap(…)`"),
        ("or (i = 0; i < 3; i++) f();", "or", "`for`"),
        ("x: integer;", ":", "write `integer x` in place of `x: integer`"),
        ("var x = 1;", "var", "begins with its type"),
        ("int do = 1;", "do", "reserved word"),
        ("int[3] A;", "[", "the size follows the name"),
        ("int A[2][2];", "[", "one dimension"),
        ("int A[] = {};", "}", "at least one item"),
        ("if (b) int x;", "int", "put it in braces"),
        ("void f();", ";", "none is declared in advance"),
        ("procedure p(n: integer)\n  x = n;", "x", "body goes in braces"),
        ("void f(value name y) { }", "name", "two modes"),
        ("void f(name / need int y) { }", "/", "one mode"),
        ("void f(int valeu n) { }", "valeu", "did you mean `value`?"),
        ("void f(int a int b) { }", "int", "`,` is missing"),
        ("void f(int) { }", ")", "a name"),
        ("f();\n******\ng();", "*", "leaves a blank"),
        ("f()\n******\ng();", "*", "leaves a blank"),
        ("f(*, *);", "*", "leaves a blank"),
        ("f(???);", "?", "leaves a blank"),
        ("x = ...;", "...", "alone on its line"),
        ("for i = 1 to 3 do f();", "i", "`for (int i = 0; i < n; i++) …`"),
        ("for (;;) f();", ";", "all three parts"),
        ("do { } while (b);", "do", "no `do … while`"),
        ("switch (x) { case 1: f(); }", "case", "`if (…) … else if"),
        ("try { }; catch E { }", ";", "no `;` before `catch`"),
        ("try { } catch E { } finally { }", "finally", "no `finally`"),
        ("throw 5;", "5", "carries no value"),
        ("read x;", "x", "`read(x);`"),
        ("return 1;", "return", "outside any function"),
        ("x = y = 0;", "=", "gives no value"),
        ("x == 1;", "x == 1", "write `x = 1`"),
        ("x + 1;", "x + 1", "`write(x + 1)`"),
        ("x /= 2;", "=", "`x = x / …`"),
        ("x + +;", "+", "`++` with no space"),
        ("if (a <> b) f();", ">", "write `!=`"),
        ("if (a ≤ b) f();", "≤", "write `<=`"),
        ("if (a & b) f();", "&", "write `&&`"),
        ("x = b ? 1 : 2;", "?", "`if (…) … else …`"),
        ("x = 1.5;", ".", "whole"),
        ('write("x" + x);', "+", "an item of `write`"),
        ('write("a);', '"', "must end with a quote"),
        (r'write("a\q");', r"\q", "no escape"),
        ("/* a", "/*", "`*/`"),
        ("f(); (* a *)", "*", "a comment is written"),
        ("1 int x;\n2 x++;", "int", "line numbers"),
        ("Point p;", "Point", "classes and records are left out"),
        ("What does this program print?\nint x;", "What", "looks like a sentence"),
        ("float x;", "float", "the type `float` is left out"),
        ("void main(String[] args) { }", "String", "`main` takes no parameters"),
        ("int *p;", "*", "pointers are left out"),
        ("void f(int* p) { }", "*", "pointers are left out"),
        ("f(&x);", "&", "pointers are left out"),
        ("x = 1\n*p = 2", "*", "pointers are left out"),
        ("p->next = 0;", ">", "pointers are left out"),
        ("struct point { int x; };", "struct", "records, classes and their fields are left out"),
        ("write(p.x);", ".", "records, classes and their fields are left out"),
        ("write(A.length);", ".", "keep an array's size"),
        ("public class A { }", "class", "classes and objects are left out"),
        ("A a = new B();", "B", "classes and objects are left out"),
        ("System.out.println(x);", "System", "use `write` with no format"),
    ],
)
def test_a_slip_has_its_place_and_its_way_out(text, place, said):
    with pytest.raises(ProgramError) as raised:
        tree(text)
    error = raised.value
    assert (error.kind, error.span.text) == ("syntax", place)
    assert said in f"{error.message}; {error.hint}"


def test_any_damage_gives_a_tree_or_a_syntax_error_with_a_hint():
    chance, refused = random.Random(1), 0
    words = [token.text for token in tokens_of(source_of(EVERYTHING))]
    others = [*words, *"?.:&$\n'", "...", "class", "value-result", "throws", "then", "/*"]
    for _ in range(500):
        start = chance.randrange(len(words))
        damaged = words[: chance.choice((start + 2, len(words)))]
        damaged[start : start + chance.randrange(3)] = chance.sample(others, chance.randrange(3))
        try:
            tree(" ".join(damaged))
        except ProgramError as error:
            assert error.kind == "syntax" and error.hint, damaged
            refused += 1
    assert refused > 300


def test_the_lexer_knows_every_token_and_a_mode_only_where_it_is_one():
    assert Error not in dict(PseudoLexer().get_tokens(EVERYTHING))
    tokens = PseudoLexer().get_tokens(
        "int f(value - result int a, name b) { return value + name; }"
    )
    assert [text for kind, text in tokens if kind is Keyword.Pseudo] == ["value - result", "name"]
