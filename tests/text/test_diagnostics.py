import pytest

import terzetto
from terzetto.languages import language_named
from terzetto.text.diagnostics import render
from terzetto.text.reading import source_of
from tests.support import each_backend


def report(source, backend="iterative", **options):
    error = terzetto.run(source, backend, **options).error
    program = None if error.kind == "syntax" else language_named("imp").parse(source_of(source))
    return render(error, program)


@each_backend
def test_a_whole_report(backend):
    source = "var x = 1;\nfun f(n) = n + x;\nproc p() {\n\tprint f(2);\n}\np();\n"
    assert report(source, backend).splitlines() == [
        "<program>:2:16: error[not-expressible]: "
        "`x` is a variable, which cannot be the value of an expression",
        "   2 | fun f(n) = n + x;",
        "     |                ^",
        "  in f(2) at <program>:4:8",
        "  in p(); at <program>:6:1",
        "hint: write `!x` for its content",
    ]


@pytest.mark.parametrize(
    ("source", "hint"),
    [
        ("var x = 1; x = 2;", "assign with `:=`"),
        ("var x = 1; if !x = 2 { }", "compare with `==`"),
        ("var x := 1;", "a declaration takes `=`"),
        ("var x = 1; !x := 2;", "takes no `!`"),
        ("print 1\nprint 2;", "a `;` is missing at line 1, column 8"),
        ("var x = 1\nx := 2;", "a `;` is missing at line 1, column 10"),
        ("{ print 1 }", "a `;` is missing"),
        ("print 1", "a `;` is missing"),
        ("var val = 1;\nval := 2\nprint !val;", "a `;` is missing"),
        ("var New = 1; print !New\nskip;", "a `;` is missing"),
        ('print("x", 1);', "takes no brackets"),
        ("print((1), 2);", "takes no brackets"),
        ("if !true { }", "write `not`"),
        ("// it's a comment\nskip;", "a comment starts with `#`"),
        ("print 1; // one", "a comment starts with `#`"),
        ("print 1 // one\n;", "a comment starts with `#`"),
        ("While true { }", "write `while`"),
        ("var i = 0; While !i < 3 { }", "write `while`"),
        ("While (true) { }", "write `while`"),
        ("if true { } Else { }", "write `else`"),
        ("whlie true { }", "did you mean `while`?"),
        ("Print(1);", "did you mean `print`?"),
        ("print True;", "did you mean `true`?"),
        ("var total = 0; totl := 1;", "did you mean `total`?"),
        ("{ var y = 0; } y := 1;", "`y` is declared at line 1, column 7, but is not in scope"),
        ("fun f() = 1; f();", "a function gives a result"),
        ("proc p() { } print p();", "call it as a command: `p(…);`"),
        ("print true && false;", "write `and`"),
        ("print 1 + if true then 1 else 2;", "needs brackets"),
        ('print "open;', "must end with a quote"),
        ('print "\\q";', "the escapes are"),
        ("var while = 1;", "`while` is a reserved word"),
        ("proc p() { return 1; }", "there is no `return`"),
        ("while true {\n skip;\n", "the `{` at line 1, column 12 is still open"),
    ],
)
def test_hints_for_the_usual_slips(source, hint):
    last = report(source).splitlines()[-1]
    assert last.startswith("hint: ")
    assert hint in last


@each_backend
@pytest.mark.parametrize(
    ("source", "span"),
    [
        ("print 1 + (2 * true) + 3;", "2 * true"),
        ("print (1) + true;", "(1) + true"),
        ("print if 1 then 2 else 3;", "if 1 then 2 else 3"),
        ("skip; while 1 {\n} skip;", "while 1 {\n}"),
        ("skip; var f = fun () -> 1;", "var f = fun () -> 1;"),
        ("const k = 1; print 1 + !k;", "!k"),
        ("fun f() = 1; print 2 * f(1);", "f(1)"),
    ],
)
def test_the_span_is_the_construct_whose_rule_refused(backend, source, span):
    assert terzetto.run(source, backend).error.span.text == span


def test_no_value_points_to_its_origin():
    lines = report("const lost = nope;\n\nprint lost + 1;").splitlines()
    assert lines[0].endswith("but `nope` is not declared (line 1, column 14)")
    assert lines[3:6] == [
        "<program>:1:14: note: the missing value comes from here",
        "   1 | const lost = nope;",
        "     |              ^^^^",
    ]
    ended = report("const f = let c = new 5 in fun () -> !c;\nprint f();")
    assert "location 0 has ended with the expression that made it (line 1, column 38)" in ended


def test_long_lists_of_calls_are_folded():
    assert "  in f() at <program>:1:11 (99 times)" in report(
        "fun f() = f(); print f();", max_depth=100
    )
    lines = report("fun f() = g(); fun g() = f(); print f();", max_depth=100).splitlines()
    assert "  … 92 more calls …" in lines
    assert len(lines) == 12


def test_marks_line_up_and_escape_codes_stay_text():
    _, line, marks = report('print "漢\x1b[2J", 1 / 0;').splitlines()
    assert line == '   1 | print "漢\\x1b[2J", 1 / 0;'
    assert marks == "     | " + " " * 19 + "^^^^^"


def test_a_long_line_is_cut_around_the_span():
    _, line, marks = report("print " + "1, " * 5000 + "1 / 0" + ", 1" * 5000 + ";").splitlines()
    assert len(line) < 120
    assert line[marks.index("^") :].startswith("1 / 0")


def test_a_command_in_a_finished_body_gives_no_hint():
    assert "hint" not in report("if true { func(); } else 1;")
