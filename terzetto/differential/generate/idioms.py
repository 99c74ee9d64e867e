"""Idioms: arrangements that the language's rules speak of, and that chance seldom makes.

Each is a template (see `templates.py`) that runs to its end under static scoping.
"""

from functools import cache

from terzetto.differential.cases.profiles import Profile
from terzetto.differential.generate.templates import usable

_BITS = ("true", "false")
_OPERATORS = (
    "SHOW(NUM / NUM); SHOW(NUM % NUM); SHOW(-K / K); SHOW(K % -K); SHOW(-K % K); SHOW(K / -3);",
    "SHOW(-K / -3); SHOW(-K % -3); SHOW(-6 / 3); SHOW(-6 % 3); SHOW(0 / NUM); SHOW(0 % NUM);",
    "SHOW(BIG + BIG); SHOW(BIG - BIG); SHOW(BIG * NUM); SHOW(-BIG);",
    "SHOW(BIG * BIG); SHOW(BIG * BIG * BIG * BIG);",
    "SHOW(BIG / NUM); SHOW(BIG % K); SHOW(BIG * BIG / BIG); SHOW(BIG % BIG);",
    "const x = BIG; TELL(x == x + 1); TELL(x + 1 == 1 + x); TELL(iszero(x)); TELL(x == -x);",
    "const x = BIG; TELL(x < x + 1); TELL(x + 1 <= x); TELL(x > x - 1); TELL(x - 1 >= x);",
    "const x = BIG; TELL(x != x + 1); TELL(x + 1 != 1 + x); var a = x * x; SHOW(!a);",
    "const x = NUM; const y = NUM; TELL(x < y); TELL(x <= y); TELL(x > y); TELL(x >= y);",
    "const x = INT; TELL(x < x); TELL(x <= x); TELL(x > x); TELL(x >= x); TELL(x != x);",
    "TELL(not true); TELL(not false); TELL(iszero(K)); TELL(iszero(-K)); TELL(iszero(0));",
    "SHOW(0 * NUM); SHOW(NUM * 1); SHOW(NUM - 0); SHOW(0 - NUM); SHOW(-K * -K); SHOW(-0);",
    "SHOW(K / 1); SHOW(K / -1); SHOW(K % 1); SHOW(-1 / K); SHOW(-1 % K); TELL((K < K) == BIT);",
    *(
        "".join(f"TELL({a} {operator} {b});" for a in _BITS for b in _BITS)
        for operator in ("and", "or", "==", "!=")
    ),
)
_PRECEDENCE = (
    "SHOW(K - K - K); SHOW(K - K + K); SHOW(K + K * K); SHOW(K * K - K); SHOW(-K + K);",
    "SHOW(K * K / K); SHOW(900 / K / K); SHOW(90 / K * K); SHOW(K * K % K); SHOW(K % K * K);",
    "SHOW(K + K % K); SHOW(K - K / 2); SHOW(99 % K % K); SHOW(99 % K / 2); SHOW(99 / 2 % K);",
    "SHOW(K - (K - K)); SHOW((K + K) * K); SHOW(--K); SHOW(K - -K); SHOW(-(K + K));",
    f"SHOW(K{' - K' * 21}); SHOW({'1 - (' * 21}K{')' * 21});",
    "TELL(true or BIT and false); TELL(false and BIT or true); TELL(not BIT and BIT);",
    "TELL(not BIT or BIT); TELL(not not BIT); TELL(not K == K); TELL(K + 1 == K and BIT);",
    "SHOW(if BIT then K else K + K); SHOW(let x = K in K * x + x); SHOW((fun (x) -> x + x)(K));",
    "var a = K; fun f(x) = x + 1; SHOW(-!a); SHOW(!a * !a - !a); SHOW(-f(K)); SHOW(f(K) * K);",
    "if BIT { SHOW(1); } else if BIT { SHOW(2); } else if BIT { SHOW(3); } else { SHOW(4); }",
    "if BIT { if BIT { SHOW(1); } } else { SHOW(2); } if true { } else { DO(); } { } SHOW(3);",
)
_SCOPES = (
    "const x = K; const f = fun () -> x; { const x = K; SHOW(f()); SHOW(x); } SHOW(f());",
    "var a = K; const p = proc () { a := !a + K; }; { var a = K; p(); SHOW(!a); } SHOW(!a);",
    "const x = K; fun f() = x; fun g(x) = f(); SHOW(g(INT)); SHOW(let x = K in f()); SHOW(f());",
    "const x = K; proc p() { SHOW(x); } proc q(x) { p(); DO(); } q(K); p(); q(K);",
    "const x = K; const f = fun () -> x; const x = K; SHOW(f()); SHOW(x);",
    "var a = K; fun f() = !a; proc p() { a := K; } var a = K; p(); SHOW(f()); SHOW(!a);",
    "const x = K; const f = rec g(n) -> if n == 0 then x else g(n - 1); SHOW(let x = K in f(1));",
    "const x = K; proc p(q) { const x = K; q(); } { const x = K; p(proc () { SHOW(x); }); }",
    "const x = K; const h = fun (f, x) -> f(); SHOW(let x = K in h(fun () -> x, K));",
    "const x = K; const f = fun (x) -> fun (y) -> x - y; const g = f(K); const h = f(K);"
    " SHOW(g(1)); SHOW(h(2));",
    "const x = K; const f = let x = K in fun () -> x; SHOW(f()); SHOW(x);",
    "const x = K; SHOW((let x = x + 1 in x) + x); { const x = x + K; SHOW(x); } SHOW(x);",
    "var a = K; { var a = !a + 1; const x = !a; const y = x + 1; a := y; SHOW(!a); } SHOW(!a);",
    "const x = K; const y = K; const f = fun (x, y) -> x - y; SHOW(f(y, x)); SHOW(x);",
    "const x = K; const y = K; const p = proc (x, y) { SHOW(x - y); }; p(y, x); SHOW(x);",
    "const x = K; const p = proc (x) { const y = x; const x = K; SHOW(x + y); }; p(K); SHOW(x);",
    "const x = K; if BIT { const x = K; SHOW(x); } else { var x = K; } SHOW(x);",
    "const x = K; { SHOW(x); const x = K; SHOW(x); } SHOW(x);",
    "fun f() = K; { SHOW(f()); fun f() = K; SHOW(f()); } SHOW(f());",
    "const f = fun () -> K; { fun f() = K; SHOW(f()); } SHOW(f());",
    "const x = K; const f = fun () -> x; const p = proc () { const x = K; SHOW(f()); }; p();"
    " SHOW(f());",
    "const x = K; const t = true; { const x = 0; const t = false; SHOW(x); TELL(t); } SHOW(x);",
    "const x = K; { const y = K; { const x = y; { const y = K; { { SHOW(x - y); } } } SHOW(y); } }",
    "const f = fun (x, y, v, w, z) -> x - y * v + w * 2 - z; SHOW(f(K, K, K, K, K));",
    "const p = proc (x, y, v, w, z) { SHOW(x - y * v + w * 2 - z); }; p(K, K, K, K, K);",
    "const x = K; const X = K; const x_ = K; const xx = K; SHOW(x); SHOW(X - x_ + xx);",
)
_RECURSION = (
    "fun f(n) = if n == 0 then K else g(n - 1) + 1; fun g(n) = if n == 0 then K else f(n - 1) * 2;"
    " SHOW(f(3)); SHOW(g(1));",
    "proc p(n) { if not n == 0 { SHOW(n); q(n - 1); } } proc q(n) { p(n); SHOW(n); } p(2);",
    "proc p(n) { var a = n; if not iszero(n) { p(n - 1); } a := !a + K; SHOW(!a); } p(2);",
    "proc p(n, a) { var b = n; if not n == 0 { p(n - 1, b); } a := !a + !b; } var c = K;"
    " p(2, c); SHOW(!c);",
    "proc p(n, q) { if n == 0 { q(); } else { p(n - 1, proc () { SHOW(n); }); } } p(2, u);",
    "fun f(n) = if n == 0 then 1 else let a = new n in f(n - 1) * !a; SHOW(f(4));",
    "const f = rec g(n) -> if n == 0 then K else g(n - 1) + n; SHOW(f(3)); SHOW(f(12));",
    "fun f(n) = if n == 0 then 0 else if n == 1 then 1 else f(n - 1) + f(n - 2); SHOW(f(4));",
    "const f = rec g(n) -> if n == 0 then K else g(n - 1); SHOW(f(100));",
    "fun f(n) = if n == 0 then K else f(n - 1); { const g = f; fun f(n) = K; SHOW(g(1)); }",
    "proc p(n) { if n == 1 { p(0); } SHOW(n); } { const q = p; proc p(n) { SHOW(K); } q(1); }",
    "const f = rec g(n) -> if n == 0 then K else g(n - 1); const g = fun (n) -> K; SHOW(f(1));",
    "const f = rec g(n) -> if n == 0 then fun () -> K else g(n - 1); SHOW(f(2)());",
    "fun f() = g() + 1; fun g() = h() * 2; fun h() = k() - 3; fun k() = K; SHOW(f()); SHOW(h());",
    "const g = K; const f = rec g() -> K; SHOW(f()); SHOW(g);",
    "const f = fun (x) -> K; const f = fun (x) -> if x == 0 then K else f(0) + 1; SHOW(f(1));",
    "const f = fun () -> K; const h = fun () -> f(); fun g() = f(); fun f() = K; SHOW(g());"
    " SHOW(h());",
    "fun f() = K; fun g() = f(); const x = K; fun f() = K; SHOW(g()); SHOW(f());",
    "fun f() = K; fun g() = f(); DO(); fun f() = K; SHOW(g()); SHOW(f());",
    "proc p() { SHOW(f()); } fun f() = K; fun g() = h(p); fun h(q) = K; p(); SHOW(g());",
)
_EQUAL_NAMES = (
    "SHOW((fun (x, x) -> x)(K, K)); SHOW((fun (x, y, x) -> x - y)(K, K, K));",
    "const x = K; const p = proc (x, x) { SHOW(x); }; p(K, K); SHOW((fun (x, x) -> x)(K, K) + x);",
    "var a = K; var b = K; const p = proc (c, c) { c := K; }; p(a, b); SHOW(!a); SHOW(!b);",
    "SHOW((rec f(f) -> f + 1)(K)); SHOW((rec f(x, x) -> x)(K, K));",
    "fun f(f) = f + 1; proc p(p) { SHOW(p); } SHOW(f(K)); p(K);",
    "fun f() = K; fun g() = f(); fun f() = K; SHOW(f()); SHOW(g());",
    "proc p() { SHOW(K); } proc q() { p(); } proc p() { SHOW(K); } p(); q();",
    "proc f() { } fun f() = K; fun p() = K; proc p() { SHOW(f()); } p();",
    "var a = K; const b = a; var a = K; b := K; SHOW(!a); SHOW(!b);",
)
_VARIABLES = (
    "var a = K; const p = proc (b, c) { b := !b + K; c := !c * 2; SHOW(!a); }; p(a, a); SHOW(!a);",
    "var a = K; const p = proc (b) { b := K; SHOW(!a); a := K; SHOW(!b); }; p(a); SHOW(!a);",
    "var a = K; const p = proc (b) { b := !b + K; SHOW(!b); }; p(new !a); p(new !a); SHOW(!a);",
    "var a = K; const p = proc (x) { a := !a + 1; SHOW(x); SHOW(x); }; p(!a); p(!a + 1);",
    "const p = proc (a, b) { a := !a + !b; SHOW(!a); SHOW(!b); }; p(new K, new K);",
    "var a = K; const b = a; var c = !a; const x = !a; b := K; SHOW(!a); SHOW(!c); SHOW(x);",
    "var a = K; const f = fun () -> !a; SHOW(f()); a := K; SHOW(f()); SHOW(let b = a in !b);",
    "var a = K; const f = fun (b) -> fun () -> !b; const b = a; const g = f(a); a := K; SHOW(g());",
    "const p = proc () { var a = K; a := !a + 1; SHOW(!a); }; p(); p();",
    "var d = K; d := BIT; TELL(!d); d := 0; SHOW(!d); d := false; TELL(!d); d := 1; SHOW(!d);",
    "var a = 1; var d = true; var b = 0; var t = false; a := true; t := 0; TELL(!a); SHOW(!t);",
    "var a = K; (new K) := K; SHOW(!(new K)); (proc (b) { b := K; })(a); SHOW(!a);",
    "var a = K; { var b = K; DO(); } { var c = K; a := !a + !c; } var b = K; SHOW(!a + !b);",
    "var a = let b = new K in !b + 1; var c = (fun (b) -> !b)(new K); SHOW(!a); SHOW(!c);",
    # Which names are reported at the end, and in which order.
    "var c = K; var b = BIT; var a = K; var c = K; const h = b;",
    "const b = K; var a = K; var c = K; var b = K; const c = K;",
    "var a = K; var b = K; fun a() = K; var c = K; DO(); var a = K;",
    "var a = K; var b = K; proc b() { } { var c = K; } if true { var x = K; }",
)
_LOOPS = (
    "var i = 0; while not !i == 3 { var a = K; a := !a + !i; i := !i + 1; SHOW(!a); } SHOW(!i);",
    "var i = 0; const x = K; while not !i == 2 { const x = x + 1; SHOW(x); i := !i + 1; } SHOW(x);",
    "var d = true; while !d { const b = d; var d = true; b := false; DO(); } TELL(!d);",
    "var i = 2; fun f() = not iszero(!i); proc p() { i := !i - 1; } while f() { p(); SHOW(!i); }",
    "var i = 0; var a = 0; while not !i == 20 { i := !i + 1; a := !a + !i; } SHOW(!a);",
    "var i = 0; while not !i == 130 { i := !i + 1; } SHOW(!i);",
    "var d = true; while false { DO(); } if !d { d := false; } else { SHOW(K); } TELL(!d);",
)
_NO_VALUE = (
    "const x = u; const y = x; SHOW(let y = u in K); SHOW((fun (x) -> K)(u));",
    "const f = fun (x) -> x; const y = f(u); const p = proc (x) { SHOW(K); }; p(y); p(f(y));",
    "const x = if BIT then u else u; const y = let x = K in u; SHOW(K);",
    "const f = let a = new K in fun () -> !a; const x = f(); SHOW(let a = new K in K);",
    "const f = (fun (a) -> fun (x) -> if x == 0 then K else !a)(new K); const a = new K;"
    " SHOW(f(0)); const y = f(1);",
    "SHOW(let a = new K in (fun () -> !a)()); SHOW((fun (a) -> (fun (b) -> !b)(a) + !a)(new K));",
    "SHOW(let a = new K in (let b = new K in !b) + (let b = a in !b) + !a);",
    # What is not reached is not wrong.
    "SHOW(if true then K else 1 + true); SHOW(if false then !K else K); if false { u(); }",
    "SHOW(if true then K else 1 / 0); TELL(if false then K else BIT); while false { u := 1; }",
    "const f = fun () -> new u; const p = proc () { K := u; }; SHOW(let q = p in K);",
)
_INPUT_AND_OUTPUT = (
    "print TEXT; print TEXT, INT, TEXT; print TEXT, TEXT, BOOL, NUM;",
    'print ""; print "", ""; print "", K; print K, ""; print 0, 1, true, false, -0;',
    "var a = true; var b = K; read a; read b; SHOW(!a); SHOW(!b);",
    'var a = K; read "? ", a; SHOW(!a); read "n\\n", (new 0); read "\\t\\"\\\\", a; SHOW(!a);',
    "var a = K; proc p(b) { read b; SHOW(!a); } p(a); p(new K); { var a = K; read a; } SHOW(!a);",
    "var a = K; var i = 3; while !i > 0 { read a; SHOW(!a); i := !i - 1; }",
    "var a = K; if false { print K; read a; }",
)

IDIOMS = (
    *_OPERATORS,
    *_PRECEDENCE,
    *_SCOPES,
    *_RECURSION,
    *_EQUAL_NAMES,
    *_VARIABLES,
    *_LOOPS,
    *_NO_VALUE,
    *_INPUT_AND_OUTPUT,
)


@cache
def idioms_of(profile: Profile) -> list[str]:
    return [idiom for idiom in IDIOMS if usable(idiom, profile)] or ["DO();"]
