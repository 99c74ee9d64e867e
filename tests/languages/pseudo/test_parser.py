"""What the parser reads, where it says each node is, and that the printer's text reads back."""

import pytest

from common.binding import bound_names
from common.errors import ProgramError
from common.syntax import MAX_NESTING, Block, Section
from common.traversal import walk
from terzetto.languages.pseudo.parser import parse_block
from terzetto.languages.pseudo.printer import print_block
from terzetto.text.reading import source_of

EVERYTHING = r"""
exception E;
int x = 1, A[3] = {7}, B[] = {1, 2};
bool seen[2];
int f(reference int a, value int C[], int g(), name bool b) {
  for (int i = 0; i < 3; i++) a += -i;
  for (j = 0; j != 2; j = j + 1) { int k; read(k); }
  while (!b && (a > 1 || false)) if (a == 2) return; else if (a == 3) throw E; else ;
  return g() * (a - 1);
}
void h() { };;
try { f(x, new int[2], h, true); } catch E { write("a \"b\"\n", - -x, - --x, x-- - 1); } catch F { }
({1, 2}[0]) *= (new bool[1])[0];
"""


def tree(text):
    return parse_block(source_of(text))


def printed(text):
    return " ".join(print_block(tree(text)).split())


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("int x = 1\nx = 2\n{ x = 3 }\nwrite(x)", "int x = 1; x = 2; { x = 3; } write(x);"),
        ("x = 1 /* a\nb */ y = 2 // c", "x = 1; y = 2;"),
        ("x = y\n++z", "x = y; ++z;"),
        ("x = y\n(f)(1)", "x = y; f(1);"),
        ("x = y\n- 1", "x = y - 1;"),
        ("void f() { return\nx++ }\n;", "void f() { return; x++; }"),
        ("int f(void) { }; int g() { }", "int f() { } int g() { }"),
        ("if x then f() else g()", "if (x) { f(); } else { g(); }"),
        ("while x > 0 do x--", "while (x > 0) { x--; }"),
        ("if (x) { f() }; else g()", "if (x) { f(); } else { g(); }"),
        ("if (a) if (b) f(); else g();", "if (a) { if (b) { f(); } else { g(); } }"),
        ("if (b) ++x;", "if (b) { ++x; }"),
        ("if (b) (f)(1);", "if (b) { f(1); }"),
        ("if even(i) z - -;", "if (even(i)) { z--; }"),
        ("if (a < 0) and not (b) or c then ;", "if (a < 0 && !b || c) { ; }"),
        ("if f(a = 1) = b x := 2", "if (f(a == 1) == b) { x = 2; }"),
        ("for (i = 0, i < 5, i - -) f", "for (i = 0; i < 5; i--) { f(); }"),
        ("x - -\ny = 1", "x--; y = 1;"),
        ("x = a - - b;", "x = a - -b;"),
        ("...\nx = 1\n  . . . // more\n…", "x = 1;"),
        ("public static boolean f(integer n) throws E, F { }", "bool f(int n) { }"),
        ("procedure p\n{ }\np;", "void p() { } p();"),
        ("int f { }", "int f() { }"),
        ("int f\n{ }", "int f; { }"),
        ("f(x, y) { }", "void f(int x, int y) { }"),
        ("f(x, y)\n{ }", "f(x, y); { }"),
        ("print x + 1; write_integer(x); write -x", "write(x + 1); write(x); write(-x);"),
        (
            "int print; print++\nprint = 2; print ++print",
            "int print; print++; print = 2; write(++print);",
        ),
        ("void f() { read() } void read() { } f", "void f() { read(); } void read() { } f();"),
        (
            "try { throw new E() } catch (E e) { } catch (F) { }",
            "try { throw E; } catch E { } catch F { }",
        ),
        ("void main() { } int x;", "void main() { } int x; main();"),
        ("void main() { } x = 1;", "void main() { } x = 1;"),
        ("int[] a[3], b; int c[9] = a;", "int a[3]; int[] b; int[] c = a;"),
        ("x = 1 - (2 - 3) * -4 < 5 == (a || b);", "x = 1 - (2 - 3) * -4 < 5 == (a || b);"),
        ("x = ((1 - 2) - (3 * 4));", "x = 1 - 2 - 3 * 4;"),
        ("write(“é”, x − 1)", 'write("é", x - 1);'),
    ],
)
def test_what_papers_write_means_the_plain_form(written, meant):
    assert printed(written) == meant
    assert repr(tree(written)) == repr(tree(meant))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("val int a, ref int b, rif int c", "value int a, reference int b, reference int c"),
        ("var a: integer; nome int b, constant int c", "reference int a, name int b, const int c"),
        (
            "value - result int a, int need b, int c name",
            "value-result int a, need int b, name int c",
        ),
        ("int value, name result, int name need", "int value, name int result, name int need"),
        (
            "reference int y, z, A[], int w, v",
            "reference int y, reference int z, reference int A[], int w, int v",
        ),
        ("function f, g; int n", "function f, function g, int n"),
        ("int function g(value int n, int h()), k: int", "int g(), int k"),
        ("value int A[10], int[] B", "value int A[], int B[]"),
    ],
)
def test_a_parameter_s_words_come_in_any_order(written, meant):
    assert printed(f"void p({written}) {{ }}") == f"void p({meant}) {{ }}"


def test_only_adjacent_functions_are_one_group():
    sections = tree("void a() { }; void b() { } int x; void c() { } c(); void d() { }").sections
    assert [[each.name for each in s.recursive] for s in sections] == [["a", "b"], ["c"], ["d"]]


def test_the_printed_text_gives_the_same_tree():
    assert repr(tree(print_block(tree(EVERYTHING)))) == repr(tree(EVERYTHING))


def test_the_printer_keeps_apart_what_the_parser_would_join():
    f, g, main = tree("void f() { } void g() { } void main() { }").sections[0].recursive
    two_groups = Block((Section(recursive=(f,)), Section(recursive=(g,))))
    assert len(tree(print_block(two_groups)).sections) == 2
    assert "main();" not in printed(print_block(Block((Section(recursive=(main,)),))))


def test_each_node_and_binder_has_its_own_text():
    nodes = list(walk(tree(EVERYTHING)))
    texts = {(type(node).__name__, node.span.text) for node in nodes}
    assert texts >= {
        ("VariableDeclaration", "int x = 1"),
        ("ArrayDeclaration", "A[3] = {7}"),
        ("For", "for (int i = 0; i < 3; i++) a += -i;"),
        ("Discard", "i++"),
        ("Binary", "g() * (a - 1)"),
        ("Routine", "void h() { }"),
        ("Catch", "catch F { }"),
        ("Index", "(new bool[1])[0]"),
    }
    names = [(name, span.text) for node in nodes for name, span in bound_names(node)]
    assert len(names) == 12 and all(name == text for name, text in names)


@pytest.mark.parametrize(
    "text",
    [
        "{" * (MAX_NESTING + 1),
        "x = " + "!" * (MAX_NESTING + 1) + "b",
        "x = 1" + " + 1" * (MAX_NESTING + 1),
        "if (b) " * (MAX_NESTING + 1) + "f();",
    ],
    ids=["blocks", "prefixes", "sums", "branches"],
)
def test_the_nesting_limit_holds(text):
    with pytest.raises(ProgramError, match="nesting limit"):
        tree(text)
