"""Programs that are hard on a translation to Python."""

import builtins
import keyword

from terzetto.compiler.runtime import checks, standalone
from terzetto.languages.imp.grammar import KEYWORDS

_OURS = [
    "main",
    "anonymous",
    "_",
    "__",
    "_1",
    "_2",
    "_ticks",
    "_depth",
    "_current",
    "_run",
    "_names0",
]
_OURS += ["_arguments", "_defined", "_next_location", "x", "x_2", "_x", "v", "v1", "__debug__"]
# Python takes the names of each group for one.
_ALIKE = ["ﬁ", "fi", "ｆｉ", "ª", "a", "𝐚", "ｉｆ", "ｔｙｐｅ", "_ｔicks", "Ｎone", "µ", "μ"]
_ODD = ["é", "变量", "𞤀", "℘", "a·b", "x" * 300, "x" * 301]
NAMES = [
    name
    for name in dict.fromkeys(
        [
            *keyword.kwlist,
            *keyword.softkwlist,
            *dir(builtins),
            *dir(checks),
            *dir(standalone),
            *_OURS,
            *_ALIKE,
            *_ODD,
        ]
    )
    if name not in KEYWORDS
]

_TEXTS = [
    r"\"); import os; (\"",
    "'''",
    r"\"\"\"",
    "{x}",
    "%s",
    r"\\",
    r"\\N{DASH}",
    r"\n\t",
    "# no",
    "\x0c\u2028\u202e",
]


def _each(shape, items):
    return "\n".join(shape.replace("@", str(item)) for item in items) + "\n"


def _list(shape, count):
    return ", ".join(shape.replace("@", str(item)) for item in range(count))


AWKWARD = {
    "names as variables": "".join(f"var {name} = {n};" for n, name in enumerate(NAMES))
    + "proc bump(q) {"
    + _each("@ := !@ * 2 + q;", NAMES)
    + "} bump(1);",
    "names in every role": "const one = if true then 1 else true; fun again(n) = if n < 1 then n else again(n - 1);"
    + _each(
        "{ fun @(@) = (fun () -> @ + one)() / 1; print @(again(3)); proc q(@) { print !@; } q(new 2); }",
        NAMES,
    ),
    "names that are not declared": _each("{ const q = @; }", NAMES) + "print ｔｙｐｅ + 1;",
    "texts": _each('print "@", 1;', _TEXTS) + 'var x = 0; read "\\"{0}\'", x; print !x;',
    "huge literals": f"const big = {'7' * 9000}; print big % 1000, -big / big; print big;",
    "divisions": _each("print @ / 3, @ % 3, @ / -3, @ % -3;", [-7, -6, 0, 6, 7]) + "print 1 % 0;",
    "both operands": "fun bad() = 1 / 0 == 1; print true or 1 < 2; print false and bad();",
    "comparisons do not chain": "print (1 < 2) == (2 < 3), (not true) == false, iszero(1 - 1) != true;",
    "an ended location": "var a = 0; { var b = 0; } const f = let x = new 1 in fun () -> !x; print f();",
    "a late refusal": "fun f(a) = a; fun g() = 1 / 0; print f(1, g());",
    "calls of calls": "fun f(n) = if n == 0 then 1 / n else f; print f(2)(1)(0);",
    "a name that changes role": "const x = 1; var y = 2; var x = 3; const z = y; const y = 4; z := 5;",
    "an assignment to nothing": "(new 1 / 0) := 1 + true;",
    "nothing": "",
}

LARGE = {
    "a long sum": "fun f() = 1; print " + " + ".join(["1", "f()"] * 2400) + ";",
    "many signs": "print " + "-" * 4900 + "1;",
    "many lets": "print " + "let x = 1 in " * 2000 + "x;",
    "many blocks": "fun f() = x;" + "{ var x = 1;" * 2000 + "print !x;" + "}" * 2000,
    "an else-if chain": "const n = 1999;"
    + " else ".join(f"if n == {k} {{ print {k}; }}" for k in range(2000)),
    "a chain of checked guards": "fun f(n) = "
    + "".join(f"if n * 1 == {k} then {k} else " for k in range(500))
    + "0; print f(499), f(true);",
    "a chain whose first branch needs temporaries": "if true { print 2 * 3 * 4; } else "
    + "if false { } else " * 100
    + "{ print 0; }",
    "many applications": "fun f() = f; const g = f" + "()" * 2000 + ";",
    "many arguments": f"fun f({_list('a@', 600)}) = (fun () -> a599)(); print f({_list('@', 600)}); print f({_list('@', 599)});",
    "many procedures": "var v = 0;"
    + _each("var v@ = 0; proc p@() { v@ := !v + @; }", range(600))
    + "p0(); p599();",
    "many functions in one place": "fun use(f) = f(1);"
    + _each("print use(fun (x) -> x + @);", range(30))
    + "print use(fun () -> 1);",
}

# A shape, a depth that compiles, and one that does not.
TOO_DEEP = {
    "loops": (lambda n: "var i = 0;" + "while !i < 1 {" * n + "i := 1;" + "}" * n, 15, 40),
    "branches": (lambda n: "if true {" * n + "print 2 * 3;" + "}" * n, 88, 4000),
    "functions": (lambda n: "print (" + "fun (x) -> " * n + "x)" + "(1)" * n + ";", 88, 1000),
    "conditionals": (
        lambda n: "print " + "if true then " * n + "1" + " else 2" * n + ";",
        88,
        4000,
    ),
    "chains in chains": (
        lambda n: ("if false { } else " * 30 + "if true {") * n + "print 1;" + "}" * n,
        8,
        100,
    ),
}
