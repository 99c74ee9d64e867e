"""Following a hint must help."""

import pytest

import terzetto
from terzetto.languages.imp.hints import rerun
from tests.languages.hinting import mended, slips_in
from tests.study.tracing import invoke
from tests.support import BACKENDS, EXAMPLES, ROOT

FAULTS = ROOT / "tests" / "faults"
SLIPS = FAULTS / "slips"
PROGRAMS = [*sorted(EXAMPLES.glob("*.imp")), FAULTS / "study/ack.imp", FAULTS / "study/bubble.imp"]


def error_of(source, **options):
    return terzetto.run(source, **options).error


def notes(source, **options):
    return [(span.text, text) for span, text in error_of(source, **options).notes]


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)
def test_each_slip_in_an_example_is_mended_by_its_hints(path):
    source = path.read_text("utf-8").replace("30000", "30")
    options = {"input": "84 36", "fuel": 1000}
    right = terzetto.run(source, **options)
    allowed = right.error and right.error.line
    mistakes = 0
    for kind, slipped in slips_in(source):
        program, outcome = mended(slipped, allowed, **options)
        mistakes += program != slipped
        if program != slipped and kind != "no new":  # to share or to copy: the hint offers both
            assert outcome.output == right.output, program
    assert mistakes >= 3


@pytest.mark.parametrize("backend", [*BACKENDS, "compiled"])
@pytest.mark.parametrize(
    ("name", "output"),
    [
        ("ack-variables", "9\n"),
        ("assign-parameter", "3\n2\n1\n"),
        ("const-recursion", "6\n"),
        ("if-then", "1\n"),
        ("no-short-circuit", "false\n"),
        ("no-short-circuit-recursion", "true\n"),
        ("plus-equals", ""),
        ("split-group", "1\n"),
        ("text-plus", "x =  1\n"),
        ("while-do", ""),
    ],
)
def test_a_student_s_slip_is_mended(name, output, backend):
    source = (SLIPS / f"{name}.imp").read_text("utf-8")
    program, outcome = mended(source, backend=backend, max_depth=50)
    assert program != source and outcome.output == output


@pytest.mark.parametrize(
    ("source", "edited"),
    [
        ("fun f(n) = n + 1; fun g(k) = f(k); var x = 1; print g(x);", "print g(!x);"),
        ("fun f(n) = n + 1; proc p(k) { k := f(k); } var x = 1; p(x);", "k := f(!k);"),
        ("proc inc(v) { v := v + 1; } var x = 1; inc(x);", "v := !v + 1;"),
        ("fun adder(n) = fun (m) -> n + m; var x = 1; const a = adder(x); print a(1);", "r(!x)"),
        ("fun f(n) = n; print f(new 3);", "print f(3);"),
        ("fun f(n) = !n * !n; print f(3);", "= n * n;"),
        ("proc get(v) { read v; } proc p(w) { get(w); } var x = 0; p(!x);", "; p(x);"),
        ("proc down(n) { n := 0; } const k = 3; down(k); print k;", "down(new k);"),
        ("print let f = fun (n) -> if n == 0 then 0 else f(n - 1) in f(2);", "= rec f (n)"),
        ("const a = fun (n) -> b(n); const b = fun (n) -> n; print a(1);", "fun b(n) = n;"),
        ("fun a() = b(); fun c() = 1; var x = c(); fun b() = 2; print a();", "2; var x = c();"),
        ("print !x; var x = 1;", "var x = 1; print"),
        ("var x = 1; if !(!x == 2) { skip; }", "if not (!x == 2)"),
        ("var x = 6; x *= 1 + 2; x /= 2; --x;", "x := !x * (1 + 2); x := !x / 2; x := !x - 1;"),
        ("var x = 1; if (!x > 0) x := 2; else x := 3;", "{ x := 2; } else { x := 3; }"),
        ("var x = 1; if !x > 0 then x := 2 else x := 3;", "{ x := 2; } else { x := 3; }"),
        ("var a, b: integer = 2;", "var a = 0; var b = 2;"),
        ("fun f(int x, y: int) { x mod y } print f(5, 3);", "fun f(x, y) = x % y; print"),
        ("const f = fun (x) { return x; }; print f(1);", "fun (x) -> x; print"),
        ("const f = fun (x) => x; fun g(x) -> x;", "fun (x) -> x; fun g(x) = x;"),
        ('var n = 1; print "a" + !n + "b";', '"a" , !n , "b"'),
        ('var n = 1; print "n" !n;', '"n" , !n'),
        ("fun f(n): int = n;", "fun f(n) = n;"),
        ("print 1 === 1;", "1 == 1"),
        ("print not (false and 1 / 0 == 0) or 1 / 0 == 0;", "(if false then 1 / 0 == 0 else"),
    ],
)
def test_the_edit_is_made_at_the_right_end(source, edited):
    assert edited in mended(source, input="7")[0]


def test_a_value_is_followed_through_a_long_chain_of_names():
    chain = "".join(f"const x{n + 1} = x{n};" for n in range(2000))
    assert "const x1 = !x0;" in mended(f"var x0 = 1; {chain} print x2000;")[0]


def test_under_dynamic_scoping_the_trail_goes_through_the_callers():
    source = "const n = 1; fun f() = n + 1; fun g(n) = f(); var x = 1; print g(x);"
    assert mended(source, scoping="dynamic")[0].endswith("print g(!x);")


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ((SLIPS / "array.imp").read_text(), "no arrays"),
        ("int a[3];", "no arrays"),
        ("var a: array[1..3] of integer;", "no arrays"),
        ("program Hello;", "no heading"),
        ("var x = 1; print x++;", "there is no `++`"),
        ("var a = {1, 2};", "no arrays"),
        ("var a = 0; a[0] := 1;", "no arrays"),
        ((SLIPS / "counter-braces.imp").read_text(), "for commands, declare a `proc`"),
        ("fun f(x):\n  return x", "one expression"),
        ("def f(x):\n  return x", "`fun f(x) = …;`"),
        ("int main() { }", "`fun f(x) = …;`"),
        ("fun f(x) = return (x); print f(1);", "there is no `return`"),
        ("proc p() = print 1;", "a procedure's body is `{ … }`"),
        ("while true:\n  skip", "in braces, with no `:`"),
        ("if true then begin skip; end", "in braces, with no `then`"),
        ("print if true { 1 } else { 2 };", "`if … then … else …`"),
        ("print true ? 1 : 2;", "`if … then … else …`"),
        ("do { skip; } while true;", "the only loop"),
        ("while true { break; }", "only its guard ends a loop"),
        ("System.out.println(1);", "write with `print"),
        ('printf("%d", 1);', "write with `print"),
        ("writeln(1);", "write with `print"),
        ("print 2 ** 3;", "no operator for powers"),
        ("print 2 ^ 3;", "`--with power`"),
        ("for (i = 0; i < 3; i++) { }", "`--with for_loop`"),
        ("repeat { skip; } until true;", "`--with repeat`"),
        ("var a = [1, 2];", "`--with arrays`"),
        ("var a = array(3);", "`--with arrays`"),
        ("try { skip; } catch E { }", "`--with exceptions`"),
        ("proc p() { throw E; }", "`--with exceptions`"),
        ("raise(1);", "`--with exceptions`"),
        ("proc p(ref x) { }", "modes, write the program as pseudocode"),
        ("proc p(a, var x) { }", "modes, write the program as pseudocode"),
        ("fun f(name int x) = x;", "modes, write the program as pseudocode"),
        ("proc p(value-result x) { }", "modes, write the program as pseudocode"),
        ((SLIPS / "counter-braces.imp").read_text(), "keeps its own, write the program as pseudo"),
        ((EXAMPLES / "lifetimes.imp").read_text(), "keeps its own, write the program as pseudo"),
        ("total := 1;", "`var total = 0;`"),
        ("var x = !x;", "a `var` is not recursive"),
        ("proc p() { var t = 1; } print !t;", "local to its procedure"),
        ("fun f(a) = g(); fun g() = a; print f(1);", "a parameter is seen only in its own body"),
        ((EXAMPLES / "lifetimes.imp").read_text(), "declare a `var`"),
    ],
)
def test_where_no_one_edit_will_do_the_hint_gives_the_way(source, said):
    assert said in error_of(source).hint


def test_dynamic_scoping_is_named_when_it_lost_a_name():
    source = (EXAMPLES / "pairs.imp").read_text("utf-8")
    assert "under dynamic scoping" in error_of(source, scoping="dynamic").hint


def test_a_name_of_the_program_s_own_is_no_foreign_word():
    assert error_of("proc repeat(n) { } repeat(1 +);").hint is None
    assert error_of("var val = 0; val := * 2;").hint is None


@pytest.mark.parametrize(
    ("source", "origin"),
    [
        ("fun f(a) = 1 + a; fun g(b) = f(b); print g(true);", "true"),
        ("const k = 1 + 1; proc p(c) { if c { } } p(k);", "1 + 1"),
        ("var b = false; print !b * 2;", "false"),
        ("fun apply(f) = f(1); print apply(2 + 3);", "2 + 3"),
        ("fun f(a, b) = 0; print f(1);", "fun f(a, b) = 0"),
        ("fun f(n, d) = if n == 0 then 1 / d else f(n - 1, d); print f(900, 2 - 2);", "2 - 2"),
    ],
)
def test_a_refused_value_is_traced_to_where_it_came_from(source, origin):
    assert [place for place, text in notes(source) if "comes from here" in text] == [origin]


def test_a_variable_that_is_assigned_is_not_traced_to_its_first_value():
    assert notes("var d = 1; d := 0; print 1 / !d;") == []


def test_an_operator_s_error_shows_the_operator_and_the_wrong_operand():
    path = SLIPS / "multi-line.imp"
    assert invoke("run", path).err.splitlines()[3:] == [
        f"{path}:4:5: note: the right operand of `+` is the boolean true",
        "   4 |   + true",
        "     |     ^^^^",
    ]
    assert error_of(path.read_text()).as_dict()["line"] == 1
    assert notes("print (false) # a - b\n  −\n  1;") == [
        ("−", "it is this `-`"),
        ("false", "the left operand of `-` is the boolean false"),
    ]
    assert notes("print 1\n / (2 - 2);") == [("2 - 2", "the right operand of `/` is zero")]
    assert notes("print 1\n + lost;") == [("lost", "the right operand of `+` is no value")]


@pytest.mark.parametrize(
    ("source", "options", "decided"),
    [
        ("print true and 1 / 0 == 0;", {}, False),
        ("print 1 / 0 == 0 and false;", {}, False),
        ("fun f(d) = 1 / d == 0; print true or f(0);", {}, True),
        ("fun f(d) = d == 5 or 1 / d == 0; print f(5), f(0);", {}, False),
        ("const f = false and (fun () -> true)(); print 1 / 0;", {}, False),
        ("var d = 1; read d; print !d == 0 or 1 / !d == 0;", {"input": "0"}, True),
        ("fun all(n) = n == 0 or all(n - 1); print all(3);", {"fuel": 9}, True),
        ("fun all(n) = n == 0 or all(n - 1); print all(3);", {"max_depth": 900}, True),
        ("fun all(n) = n == 0 or all(n + 1); print all(3);", {"max_depth": 900}, False),
        ("var x = 1; print false and x > 0;", {}, True),
    ],
)
def test_both_sides_are_blamed_only_if_the_left_had_decided(source, options, decided, monkeypatch):
    monkeypatch.setattr(rerun, "MOST_TICKS", 100)
    said = [text for _, text in notes(source, **options) if "both sides" in text]
    assert ["though its left side was" in text for text in said] == [True] * decided


def test_a_failure_beyond_the_second_run_gets_a_hint_that_claims_less(monkeypatch):
    monkeypatch.setattr(rerun, "MOST_TICKS", 100)
    source = "var i = 200; while !i >= 0 { print !i == 0 or 1 / !i == 0; i := !i - 1; }"
    assert notes(source) == [
        ("or", "both sides of `or` are evaluated, even when its left side is true")
    ]


@pytest.mark.parametrize(
    ("source", "noted"),
    [
        ((SLIPS / "not-done.imp").read_text(), True),
        ("var i = 0; var found = false; while !found and !i < 3 { found := !i == 2; }", True),
        ("var done = false; proc end() { done := true; } while (!done) { end(); }", True),
        ("var done = 1 > 2; while !done { done := true; }", True),
        ("var done = true; done := false; while !done { done := 1 < 2; }", True),
        ("proc p(done) { while !done { done := true; } } p(new false);", True),
        ((FAULTS / "study/bubble.imp").read_text(), False),
        ("var done = false; while not !done { done := true; }", False),
        ("var more = 1 > 2; while !more { more := false; }", False),
        ("var more = false; more := 1 > 2; while !more { more := 1 > 2; }", False),
        ("var done = false; if false { while !done { done := true; } }", False),
        ("var i = 0; var b = true; while !b and !i > 0 { b := true; }", False),
    ],
)
def test_a_loop_that_reads_as_c_and_never_runs_gets_a_note(source, noted):
    done = invoke("run", "-", input=source)
    assert done.status == 0 and "never ran" not in done.out
    assert ("never ran" in done.err and "write `not !" in done.err) if noted else not done.err


@pytest.mark.parametrize(
    "use",
    ["(if true then a else b) := 3;", "read (let c = 1 in a);", "print !(if true then a else b);"],
)
def test_a_chosen_target_is_not_told_to_take_its_content(use):
    hint = terzetto.run(f"var a = 1; var b = 2; {use}").error.hint
    assert "cannot give a variable" in hint and "!a" not in hint
