"""Slips: one template (see `templates.py`) for each way in which a rule can refuse.

Nothing looks at a slip's result. So an interpreter that lets it pass, with whatever value, runs to
the end, where the language says that it must fail.
"""

from typing import NamedTuple


class Slip(NamedTuple):
    text: str
    input: str | None = None  # None if any will do


# Where a slip is made. An error must get out of each of these, and keep the output so far.
SETTINGS = (
    "SLIP();",
    "SLIP();",
    "SLIP(); SHOW(K);",
    "SHOW(K); SLIP();",
    "const k = proc () { SHOW(K); SLIP(); }; k();",
    "var k = true; while !k { k := false; SLIP(); }",
    "if true { SLIP(); }",
)

_ON_INTEGERS = ("+", "-", "*", "/", "%", "<", "<=", ">", ">=")
_NO_INTEGERS = ("BIT {} K", "K {} true", "BIT {} true", "u {} K", "K {} u")
_NO_BOOLEANS = ("1 {} BIT", "true {} 1", "false {} 0", "1 {} 0", "true {} u", "false {} u")
_UNLIKE = ("1 {} true", "false {} 0", "u {} u", "K {} u", "let f = fun () -> K in f {} f")

_EXPRESSIONS = (
    *(form.format(operator) for operator in _ON_INTEGERS for form in _NO_INTEGERS),
    *(form.format(operator) for operator in ("and", "or") for form in _NO_BOOLEANS),
    *(form.format(operator) for operator in ("==", "!=") for form in _UNLIKE),
    *("-BIT", "-u", "iszero(BIT)", "iszero(u)", "not 0", "not K", "not u", "not not K", "--BIT"),
    *("K / 0", "K % 0", "0 / 0", "0 % 0", "0 * u", "0 * BIT", "(fun () -> K) + K"),
    *("false and 1 + true == 2", "true or 1 + true == 2", "false and 1 / 0 == 0"),
    *("if 0 then K else K", "if 1 then K else K", "if u then K else K"),
    *("!K", "!u", "let x = K in !x", "!!(new K)", "(fun (x) -> !x)(K)"),
    *("new fun () -> K", "new u", "new new K", "new proc () { }"),
    *("if true then new K else K", "let x = K in new x", "if true then proc () { } else K"),
    *("(fun () -> new K)()", "(fun () -> proc () { })()", "(fun (a) -> a)(new K)"),
    *("let a = new K in a", "let p = proc () { } in p", "let a = new K in a + 1"),
    *("K()", "u(K)", "(proc () { })()", "let p = proc () { } in p()"),
    *("let a = new K in a()", "(fun () -> K)()()", "new (let a = new K in fun () -> !a)()"),
    *("(fun (x) -> K)()", "(fun (x) -> x)(K, K)", "(fun (x, y) -> x)(K)", "(fun () -> K)(K)"),
    *("(rec f(x) -> K)()", "(rec f(x) -> x)(K, K)", "(fun (x, x) -> x)(K)"),
    *("let x = 1 + true in K", "(fun (x) -> K)(1 + true)", "(let k = K in k) + k"),
    *("(let a = new K in fun () -> !a)() + 1", "(fun (k) -> fun () -> !k)(new K)() + 1"),
)
_COMMANDS = (
    *("if 0 { }", "if 1 { }", "if u { }", "while 0 { }", "while u { }"),
    "var d = true; while !d { d := 0; }",
    "var d = 1; while !d { d := false; }",
    *("const x = K; x := K;", "u := K;", "const p = proc (x) { x := K; }; p(K);"),
    "var a = K; const p = proc (x) { x := K; }; p(!a);",
    "var a = K; (if true then a else a) := K;",
    "var a = K; const x = !(let b = a in b);",
    "var a = K; const b = if true then a else a;",
    *("var a = K; a := fun () -> K;", "var a = K; a := u;", "var a = K; a := new K;"),
    *("var a = K; var b = a;", "var a = K; var b = K; b := a;", "var d = true; if d { }"),
    *("u();", "const x = K; x();", "const f = fun () -> K; f();", "var a = K; a();"),
    "const p = proc () { }; (if true then p else p)();",
    *("const p = proc (x) { }; p();", "const p = proc (x) { }; p(K, K);"),
    *("proc p() { } p(K);", "proc p(x, y) { } p(K);", "const p = proc (x) { }; p(1 + true);"),
    # Names that are not yet, or no longer, in scope.
    *("{ var v = K; } v := K;", "if true { const v = K; } SHOW(v);", "{ proc v() { } } v();"),
    *("const p = proc (v) { }; p(K); SHOW(v);", "const p = proc () { var v = K; }; p(); v := K;"),
    *("const x = v + 1; const v = K;", "const x = v(); fun v() = K;", "v(); proc v() { }"),
    "const f = rec v() -> K; SHOW(v());",
    "fun f() = v(); const x = K; fun v() = K; SHOW(f());",
    "const v = fun (n) -> if n == 0 then K else v(0); SHOW(v(1));",
    "const v = proc (n) { if n == 1 { v(0); } }; v(1);",
    "const f = fun () -> v; const v = K; SHOW(f());",
    "const x = K; { const x = u; SHOW(x); }",
    # An ended location stays ended, whatever is allocated next.
    "const f = let a = new K in fun () -> !a; var b = K; SHOW(f());",
    "const f = (fun (a) -> fun () -> !a)(new K); SHOW(let b = new K in f());",
    "var b = K; b := (let a = new K in fun () -> !a)();",
    "const x = (fun (a, b) -> fun () -> !a)(new K, new K)() + 1;",
    "const x = (fun (a, b) -> fun () -> !b)(new K, new K)() + 1;",
    # Of two errors, the one that the order of a rule's steps comes to first.
    *("K := 1 + true;", "u := !K;", "u(1 + true);", "(1 + true)(!K);", "print u, 1 + true;"),
    *("const x = (1 + true) * !K;", "const x = (1 + true)(!K);", "const x = K(!K, 1 + true);"),
    # Nothing of a `print` is written unless all is; a prompt comes between the two checks.
    *("print fun () -> K;", "print u;", "var a = K; print a;", "proc p() { } print p;"),
    *("print K, u;", "print TEXT, K, 1 / 0;"),
    *('const x = K; read "? ", x;', "read u;"),
)
_BAD_INPUT = ("", " \n", "x", "1.5", "1..", "--1", "+", ".", "1_0", "0x1", "1e1", "1x", "true", "٣")

SLIPS = (
    *(Slip(f"const z = {expression};") for expression in _EXPRESSIONS),
    *(Slip(commands) for commands in _COMMANDS),
    *(Slip('var a = K; read "? ", a;', input) for input in _BAD_INPUT),
    Slip("var a = K; read a; SHOW(!a); read a;", "1\n"),
)
