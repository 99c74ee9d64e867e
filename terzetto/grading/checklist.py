"""The small programs that every submission gets, however few random ones are asked for.

Each runs all that it holds, so one that is answered rightly is evidence for its features.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from random import Random

from common.switches import STATIC
from common.syntax import CONSTRUCTS
from common.traversal import walk
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import Profile
from terzetto.differential.cases.reference import reference_run
from terzetto.differential.cases.trees import block_of, statements
from terzetto.differential.generate.combinations import combinations_of
from terzetto.differential.generate.functional import expressions_to_check

_WAYS_TO_SHOW = ("print {};\n", "var r = {};\n", "var r = 0; if {} {{ r := 1; }}\n")

# An operator may look at the form of its operand, and not at its value.
_COMPOUND_OPERANDS = (
    *("not 1 == 2", "not not true", "let t = true in not t", "let x = 3 in -x", "iszero(1 + 1)"),
    *(f"let t = true in t {each} t" for each in ("and", "or")),
    *(f"1 == 1 {each} 1 == 2" for each in ("and", "or")),
    *(f"let x = 3 in x {each} (x + 1)" for each in ("+", "-", "*", "/", "==", "<")),
)

# Each leaves its result in the variable `r`, which starts at 0.
_COMMANDS = (
    *("r := 5;", "r := 5; r := !r + 2;", "var a = 3; r := !a; a := 4;", "skip; r := 1; skip;"),
    *("var a = 3; var b = 4; r := !a; a := !b; b := !r;", "var a = 3; const b = a; b := 4;"),
    *(f"if {guard} {{ r := 1; }} else {{ r := 2; }}" for guard in ("true", "false")),
    *(f"if !r {each} 0 {{ r := 1; }} else {{ r := 2; }}" for each in ("==", "<", "<=")),
    *("if true { r := 1; }", "if false { r := 1; }", "if true { r := 1; r := !r + 2; }"),
    *("while false { r := 1; }", "while !r == 0 { r := 1; }", "while not !r == 3 { r := !r + 1; }"),
    *(f"while !r {each} 3 {{ r := !r + 1; }}" for each in ("<", "<=", "!=")),
    "var i = 0; while not !i == 4 { i := !i + 1; r := !r + !i; }",
    "var i = 0; while not !i == 2 { var j = 0; while not !j == 2 { j := !j + 1; r := !r + 1; }"
    " i := !i + 1; }",
    *("const x = 3; r := x;", "{ r := 1; }", "{ var r = 3; r := 4; }", "{ var a = 3; r := !a; }"),
    "const x = 3; { const x = 4; r := x; } r := !r * 10 + x;",
    *("const p = proc () { r := 1; }; p();", "proc p() { r := !r + 1; } p(); p();"),
    *("const p = proc () { r := 1; };", "proc p() { var a = 1; a := !a + 1; r := !a; } p(); p();"),
    "const x = 3; const p = proc () { r := x; }; { const x = 4; p(); }",
    *("const p = proc (x) { r := x; }; p(3);", "proc p(x, y) { r := x - y; } p(7, 3);"),
    *("const p = proc (a) { a := 3; }; p(r);", "proc p(x) { r := 5; r := !r + x; } p(!r);"),
    "const p = proc (a, b) { a := 3; b := !b + 1; }; p(r, r);",
    "const p = proc (q) { q(); }; p(proc () { r := 3; });",
    "proc p(n) { if not n == 0 { r := !r + n; p(n - 1); } } p(3);",
    "fun f(n) = if n == 0 then 1 else g(n - 1); fun g(n) = if n == 0 then 2 else f(n - 1);"
    " r := f(3);",
    *("read r;", 'var a = 0; read "n? ", a; read r; r := !r - !a;'),
    *('print "r is", !r;', "print 1, true; print 2;"),
    # Each of these must fail.
    *("if 1 { r := 1; }", "while 0 { r := 1; }", "const x = 3; x := 4;", "u := 1;", "r := 1 / 0;"),
    *("{ var a = 3; } r := !a;", "const p = proc (x) { r := 1; }; p();", "const x = 3; x();"),
)
_INPUT = "3 10\n"
_COMBINATIONS_SEEN = 2000
_OF_A_CONSTRUCT = {False: 25, True: 8}  # by whether the program must fail


@cache
def of_expressions(profile: Profile, seed: int) -> list[Case]:
    """Each is shown in the first way that the profile has."""
    found = []
    for text in (*expressions_to_check(Random(seed)), *_COMPOUND_OPERANDS):
        cases = (Case(way.format(text)) for way in _WAYS_TO_SHOW)
        found.append(next((each for each in cases if not profile.lacks(each.block)), None))
    return [each for each in found if each is not None]


@cache
def of_commands(profile: Profile) -> list[Case]:
    ending = " print !r;\n" if profile.has("Print") else "\n"
    cases = (Case(f"var r = 0; {each}{ending}", _INPUT * ("read" in each)) for each in _COMMANDS)
    return [each for each in cases if not profile.lacks(each.block)]


def of_everything(profile: Profile, seed: int) -> list[Case]:
    """For a command, which takes whole programs and any extension's."""
    plain = profile._replace(extensions=None)
    cases = (*of_expressions(plain, seed), *of_commands(plain))
    return [
        *(replace(each, extensions=profile.extensions) for each in cases),
        *_added(profile, seed),
    ]


def _added(profile: Profile, seed: int) -> Iterator[Case]:
    """For each construct of an extension, some combinations that succeed and fewer that fail."""
    if profile.extensions is None:
        return
    combinations, taken = combinations_of(profile.extensions, seed), Counter[object]()
    for block in filter(None, map(combinations.at, range(_COMBINATIONS_SEEN))):
        # What it declares first, for its parts to use, may be outside the profile.
        block = block_of(each for each in statements(block) if not profile.lacks(block_of([each])))
        kind = next((type(each) for each in walk(block) if type(each) not in CONSTRUCTS), None)
        if kind and taken[kind, False] < _OF_A_CONSTRUCT[False] and not profile.lacks(block):
            case = Case.of(block, "", profile.extensions)
            fails = reference_run(case, STATIC, profile).error_kind is not None
            taken[kind, fails] += 1
            yield from [case] * (taken[kind, fails] <= _OF_A_CONSTRUCT[fails])
