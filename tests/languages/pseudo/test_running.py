"""A whole run of pseudocode: the hints for its errors, and the commands that refuse it."""

import pytest
from pygments.lexers import get_lexer_for_filename

import terzetto
from terzetto.languages.conversion import TARGETS
from terzetto.languages.pseudo.highlighting import PseudoLexer
from tests.languages.pseudo.test_parser import printed, tree
from tests.study.tracing import invoke
from tests.support import EXAMPLES, cases, each_backend


@pytest.mark.parametrize(
    ("source", "options", "kind", "said"),
    [
        ("int total; write(totl);", {}, "no-value", "did you mean `total`?"),
        ("int X; x = 1;", {}, "no-value", "did you mean `X`? If not, declare it first"),
        ("write(even(2));", {}, "no-value", "`int even(…) { … }`"),
        ('printf(1);', {}, "no-value", "use `write` with no format"),
        ("void foo() { } void g() { } f(1);", {}, "no-value", "that the program has: `foo`, `g`"),
        ("Exercise\nint x;", {}, "no-value", "remove it if it is not part of the program"),
        ("while (true) break;", {}, "no-value", "only its guard"),
        ("int x = write(1);", {}, "no-value", "is a command"),
        ("int x = x + 1;", {}, "no-value", "does not see its own variable"),
        ("void f() { write(x); } int x; f();", {}, "no-value", "before line 1, column 1"),
        ("void f() { g(); } int x; void g() { } f();", {}, "no-value", "nothing else stands between"),
        ("{ int x; } write(x);", {}, "no-value", "only in its own block"),
        ("for (i = 0; i < 2; i++) ; write(i);", {}, "no-value", "declare `int i;` before it"),
        ("void f() { write(n); } void g(int n) { f(); } g(1);", {}, "no-value", "`--scoping dynamic`"),
        ("function f() { int n; int g() { return n; } return g; } write(f()());", {"scoping": "dynamic"}, "no-value", "`--scoping static` would find it"),
        ("int f() { } write(f() + 1);", {}, "no-value", "`f` ended with no `return`"),
        ("void f() { } void g(void h()) { } g(f());", {}, "no-value", "write `f` in place of `f()`"),
        ("int A[2]; write(A(1));", {}, "not-callable", "write `A[1]` in place of `A(1)`"),
        ("procedure p\n  write(1);\np;", {}, "not-callable", "body goes in braces"),
        ("int x; x;", {}, "not-callable", "`write(x)`"),
        ("void g(int h()) { h(); } g(1);", {}, "not-callable", "pass it a function"),
        ("void f(int a) { } f;", {}, "arity", "one argument for each parameter"),
        ("int f() { f = 1; } f();", {}, "not-a-variable", "gives its result with `return`"),
        ("void f(name int y) { y++; } f(1);", {}, "not-a-variable", "passed by name"),
        ("void f(const int y) { y++; } f(1);", {}, "not-a-variable", "copy the `const` parameter"),
        ("1 = 2;", {}, "not-a-variable", "only a variable, a parameter or a cell"),
        ("int f() { return 1; } write(f);", {}, "type", "add brackets"),
        ("int A; A[0] = 1;", {}, "type", "`int A[10];`"),
        ("int[] A = new int[2][2];", {}, "index", "one dimension"),
        ("throw E;", {}, "uncaught", "`try { … } catch E { … }`"),
        ("try { throw Empty; } catch Emtpy { }", {}, "uncaught", "did you mean `Emtpy`?"),
        ("try { } catch E { } throw E;", {}, "uncaught", "only while the block after its `try` runs"),
        ("exception E; void f() { throw E; } { exception E; try { f(); } catch E { } }", {}, "uncaught", "makes a new one"),
    ],
)  # fmt: skip
@each_backend
def test_a_run_s_error_has_a_hint_that_leads_to_the_fix(source, options, kind, said, backend):
    error = terzetto.run(source, backend, language="pseudo", **options).error
    assert error.kind == kind and said in error.hint


def test_each_conformance_case_reads_back_from_the_printer():
    sources = {case["source"] for case in cases("pseudo") if case["error"] != "syntax"}
    assert sources
    for source in sources:
        assert repr(tree(printed(source))) == repr(tree(source))


@pytest.mark.parametrize("to", TARGETS)
def test_convert_refuses_in_words(to):
    done = invoke("convert", "-", "--language", "pseudo", "--to", to, input="write(1);")
    assert (done.status, done.out) == (2, "")
    assert "pseudocode cannot be converted" in done.err or "does not apply to pseudo" in done.err


def test_a_program_that_writes_nothing_shows_its_variables():
    assert invoke("run", "-", "--language", "pseudo", input="int x = 2, A[1]\nx++").out == "x = 3\n"
    assert invoke("run", "-", "--language", "pseudo", input="int x = 2\nprint x").out == "2\n"


def test_pygments_finds_the_lexer():
    assert type(get_lexer_for_filename("exam.pseudo")) is PseudoLexer


@pytest.mark.parametrize(
    ("example", "switches", "output"),
    [
        ("binding", {"scoping": "dynamic", "binding": "deep"}, "2\n"),
        ("passing", {"passing": "reference"}, "16 16 20\n16 20\n"),
        ("passing", {"passing": "result"}, "1 15 20\n1 20\n"),
        ("passing", {"passing": "value-result"}, "11 15 20\n11 20\n"),
        ("passing", {"passing": "name"}, "21 15 21\n15 21\n"),
        ("passing", {"passing": "need"}, "21 15 20\n15 20\n"),
        ("order", {"order": "right"}, "0 1 1\n"),
    ],
)
@each_backend
def test_each_switch_changes_the_answer_to_its_exercise(example, switches, output, backend):
    source = (EXAMPLES / f"switch_{example}.pseudo").read_text("utf-8")
    assert terzetto.run(source, backend, language="pseudo", **switches).output == output
