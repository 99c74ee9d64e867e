"""Each mutant does what its sentence says, since quizzes and findings quote that sentence.

A row is a mutant, a program, and the result that a believer of the sentence would predict.
"""

import pytest

from common.source import Source
from common.switches import Switches
from terzetto.differential.mutants import MUTANTS, PSEUDOCODE_MUTANTS
from terzetto.languages import language_named
from terzetto.questions.readings import Reading
from terzetto.running.limits import Limits

LECTURE = {
    "division-rounds-down": ("print -7 / 2;", "-4"),
    "remainder-has-the-divisors-sign": ("print -7 % 2;", "1"),
    "division-through-floats": ("print 9007199254740993 / 1;", "9007199254740992"),
    "remainder-by-zero-is-the-dividend": ("print 7 % 0;", "7"),
    "sums-wrap-at-64-bits": ("print 9223372036854775807 + 1;", "-9223372036854775808"),
    "booleans-add-up": ("print true + true;", "2"),
    "zero-times-anything": ("print 0 * true;", "0"),
    "no-value-counts-as-zero": ("print 3 - x;", "3"),
    "differences-are-absolute": ("print 1 - 3;", "2"),
    "true-equals-one": ("print true == 1;", "true"),
    "functions-can-be-compared": ("fun f() = 1; print f != f;", "false"),
    "at-most-is-strict": ("print 1 <= 1, 1 <= 2;", "false true"),
    "booleans-are-ordered": ("print true > false;", "true"),
    "or-is-exclusive": ("print true or true;", "false"),
    "not-takes-integers": ("print not 0, not 2;", "true false"),
    "negatives-are-zero": ("print iszero(-1);", "true"),
    "rec-hides-its-parameter": ("print (rec f(f) -> f + 1)(1);", "[type]"),
    "the-first-equal-parameter-wins": ("fun f(x, x) = x; print f(1, 2);", "1"),
    "functions-capture-the-store": ("var x = 1; fun f() = !x; x := 2; print f();", "1"),
    "functions-are-always-static": (
        "const x = 1; fun f() = x; print let x = 2 in f();",
        "1",
        "dynamic",
    ),
    "procedures-keep-no-environment": (
        "const x = 1; proc p() { print x; } { const x = 2; p(); }",
        "2",
    ),
    "or-short-circuits": ("print true or 1 / 0 == 0;", "true"),
    "guards-are-truthy": ("print if 5 then 1 else 2;", "1"),
    "let-evaluates-what-it-binds": ("var x = 1; print let y = x in !y;", "[not-expressible]"),
    "ended-locations-hold-zero": ("print (let x = new 5 in fun () -> !x)();", "0"),
    "variables-hold-functions": ("var f = fun () -> 1; print 2;", "2"),
    "each-new-has-one-location": (
        "proc p(n) { var x = n; if n > 0 { p(n - 1); } print !x; } p(1);",
        "0 0",
    ),
    "procedures-are-expressible": ("(if true then proc () { print 1; } else 0)();", "1"),
    "assigning-to-a-constant-is-ignored": ("const x = 1; x := 2; print x;", "1"),
    "the-guard-is-checked-once": ("var g = true; while !g { g := 0; } print 1;", "1"),
    "the-fixed-point-unfolds-once": ("var i = 0; while !i < 3 { i := !i + 1; } print !i;", "1"),
    "commands-compose-backwards": ("print 1; print 2;", "2 1"),
    "empty-texts-take-no-place": ('print 1, "", 2;', "1 2"),
    "constants-are-recursive": (
        "const f = fun (n) -> if n == 0 then 7 else f(0); print f(1);",
        "7",
    ),
    "groups-need-no-fixed-point": (
        "fun f(n) = if n == 0 then 7 else f(0); print f(1);",
        "[no-value]",
    ),
    "the-group-comes-first": ("const x = 1; fun f() = x; print f();", "[no-value]"),
    "declarations-are-hoisted": ("{ print x; const x = 1; }", "1"),
    "variables-need-no-bang": ("var x = 1; print x + 1;", "2"),
    "unbound-names-fail-at-once": ("print let y = x in 1;", "[no-value]"),
    "and-short-circuits": ("print false and 1 / 0 == 0;", "false"),
    "constants-have-a-content": ("const x = 1; print !x;", "1"),
    "both-branches-are-evaluated": ("print if true then 1 else 1 / 0;", "[division-by-zero]"),
    "let-hides-its-name-too-soon": ("const x = 1; print let x = x + 1 in x;", "[no-value]"),
    "functions-keep-no-environment": ("const x = 1; fun f() = x; print let x = 2 in f();", "2"),
    "closures-start-empty": ("const x = 1; print (fun () -> x)();", "[no-value]"),
    "rec-keeps-no-environment": (
        "const x = 1; const f = rec f() -> x; print let x = 2 in f();",
        "2",
    ),
    "rec-is-always-static": (
        "const x = 1; const f = rec f() -> x; print let x = 2 in f();",
        "1",
        "dynamic",
    ),
    "rec-does-not-see-itself": ("print (rec f(n) -> if n == 0 then 7 else f(0))(1);", "[no-value]"),
    "extra-arguments-are-dropped": ("fun f(x) = x; print f(1, 2);", "1"),
    "procedures-are-always-static": (
        "const x = 1; const p = proc () { print x; }; { const x = 2; p(); }",
        "1",
        "dynamic",
    ),
    "new-of-a-content-shares": ("var x = 1; var y = !x; y := 2; print !x;", "2"),
    "variables-keep-their-type": ("var x = 1; x := true;", "[type]"),
    "variables-are-passed-by-value": ("var x = 1; proc p(y) { y := 2; } p(x); print !x;", "1"),
    "variables-are-copied-in-and-out": (
        "var x = 1; proc p(y) { y := 2; print !x; } p(x); print !x;",
        "1 2",
    ),
    "else-tests-the-guard-again": ("var g = true; if !g { g := false; } else { print 1; }", "1"),
    "loops-run-at-least-once": ("while false { print 1; }", "1"),
    "print-writes-as-it-goes": ("print 1, 1 / 0;", "1[division-by-zero]"),
    "the-prompt-comes-first": ('const x = 1; read "?", x;', "?[not-a-variable]"),
    "bad-input-reads-as-zero": ("var x = 1; read x; print !x;", "0"),
    "declarations-are-parallel": ("const x = 1; { const x = 2; const y = x; print y; }", "1"),
    "groups-see-only-backwards": ("fun f() = g(); fun g() = 1; print f();", "[no-value]"),
    "the-first-of-a-group-wins": ("fun f() = 1; fun f() = 2; print f();", "1"),
    "blocks-restore-the-store": ("var x = 1; { const y = 2; x := y; } print !x;", "1"),
    "late-declarations-are-local": ("var a = 1; skip; var b = 2;", "a=1"),
    "variables-are-listed-by-name": ("var b = 1; var a = 2;", "a=2 b=1"),
    "denoting-skips-the-operands": ("const x = 1 + 2; print x;", "IndexError"),
    "arguments-go-right-to-left": ("fun f(a, b) = 0; print f(1 / 0, 1 + true);", "[type]"),
    "the-value-comes-before-the-target": ("const x = 1; x := 1 / 0;", "[division-by-zero]"),
    "operands-go-right-to-left": ("print 1 / 0 + (1 + true);", "[type]"),
    "let-keeps-its-location": ("print (let x = new 5 in fun () -> !x)();", "5"),
    "arguments-keep-their-locations": ("fun f(x) = fun () -> !x; print f(new 5)();", "5"),
    "a-bad-guard-is-a-type-error": ("print if 1 then 2 else 3;", "[type]"),
    "a-hundred-records-are-enough": (
        "fun f(n) = if n == 0 then 0 else f(n - 1); print f(50); print f(101);",
        "0[depth]",
    ),
    "twenty-items-are-enough": (f"print 1{' + 1' * 5}; print 1{' + 1' * 30};", "6[depth]"),
    "operands-are-popped-in-order": ("print 5 - 3;", "-2"),
    "arguments-are-popped-in-order": ("proc p(a, b) { print a; } p(1, 2);", "2"),
    "let-leaves-its-binding": ("const x = 1; print (let x = 2 in 0) + x;", "2"),
    "blocks-leave-their-bindings": ("var x = 1; { var x = 2; } print !x;", "2"),
    "the-caller-is-the-program": (
        "const x = 1; proc p() { print x; } proc q(x) { p(); } q(2);",
        "1",
        "dynamic",
    ),
    "groups-are-always-static": (
        "const x = 1; fun f() = x; print let x = 2 in f();",
        "1",
        "dynamic",
    ),
    "declaring-again-assigns": ("var x = 1; { var x = 2; } print !x;", "2"),
    "the-body-is-pushed-twice": ("var i = 0; while !i < 3 { i := !i + 1; } print !i;", "4"),
    "every-test-of-a-guard-ticks": ("var i = 0; while !i < 1000 { i := !i + 1; }", "[fuel]"),
    "items-are-popped-in-order": ("print 1, 2;", "2 1"),
}

TWICE = "int x = 1; void f(MODE int y) { write(y, y); } f(x++);"
PSEUDOCODE = {
    "name-argument-in-the-callee": (
        "int x = 1; void f(name int y) { int x = 2; write(y); } f(x);",
        "2",
    ),
    "name-is-need": (TWICE.replace("MODE", "name"), "1 1"),
    "need-is-name": (TWICE.replace("MODE", "need"), "1 2"),
    "need-is-value": ("int x = 1; void f(need int y) { x = 2; write(y); } f(x);", "1"),
    "name-is-reference": (
        "int a[] = {5, 6}; int i = 0; void f(name int y) { i = 1; write(y); } f(a[i]);",
        "5",
    ),
    "value-result-is-reference": (
        "int x = 1; void f(value-result int y) { y = 2; write(x); } f(x);",
        "2",
    ),
    "result-copies-in": ("int x = 7; void f(result int y) { write(y); } f(x);", "7"),
    "const-may-change": ("void f(const int y) { y = 2; write(y); } f(1);", "2"),
    "arguments-ignore-the-order": (
        "int x = 1; void f(int a, int b) { write(a, b); } f(x++, x++);",
        "1 2",
        *("static", "deep", "value", "right"),
    ),
    "copy-back-after-a-throw": (
        "int x = 1; void f(value-result int y) { y = 2; throw E; } try { f(x); } catch E { }"
        "write(x);",
        "2",
    ),
    "declaration-assigns-the-outer-variable": ("int x = 1; { int x = 2; } write(x);", "2"),
    "deep-binding-is-shallow": (
        "int x = 1; int f() { return x; } void g(int h()) { int x = 2; write(h()); } g(f);",
        "2",
        *("dynamic", "deep"),
    ),
    "binding-at-the-last-use": (
        "int x = 1; int f() { return x; } void g(int h()) { int x = 2; write(h()); } g(f);",
        "2",
    ),
    "declarations-never-stop-running": (
        "function make(int n) { int f() { return n; } return f; }"
        "function first = make(1); make(2); write(first());",
        "2",
        *("static", "shallow"),
    ),
    "handler-returns-to-the-throw": ("try { throw E; write(2); } catch E { write(1); }", "1 2"),
    "first-catch-takes-everything": (
        "try { throw B; } catch A { write(1); } catch B { write(2); }",
        "1",
    ),
    "handler-chosen-statically": (
        "try { void f() { throw E; } try { f(); } catch E { write(1); } } catch E { write(2); }",
        "2",
    ),
    "handler-runs-inside-its-try": (
        "try { throw A; } catch A { throw B; } catch B { write(2); }",
        "2",
    ),
    "exceptions-go-by-their-spelling": (
        "exception E; try { exception E; throw E; } catch E { write(1); }",
        "1",
    ),
    "return-leaves-only-its-block": (
        "int f() { { int y = 1; return y; } return 2; } write(f());",
        "2",
    ),
    "initialising-copies-an-array": ("int a[] = {1}; int b[] = a; b[0] = 2; write(a[0]);", "1"),
    "compound-assignment-locates-twice": ("int a[3]; int i = 0; a[i++] += 5; write(i);", "2"),
    "postfix-gives-the-new-value": ("int x = 1; write(x++);", "2"),
    "both-operands-are-evaluated": ("int x = 1; write(false && x++ > 0, x);", "false 2"),
}
BELIEFS = LECTURE | PSEUDOCODE


def result(reading, program):
    """The output, or else the final variables, and then the kind of any error."""
    try:
        outcome = reading.run(program, Limits(fuel=1000), ["word"])
    except IndexError:
        return "IndexError"
    variables = " ".join(f"{name}={value}" for name, value in (outcome.variables or {}).items())
    error = f"[{outcome.error.kind}]" if outcome.error else ""
    return (outcome.output.strip().replace("\n", " ") or variables) + error


@pytest.mark.parametrize("mutant", [*MUTANTS, *PSEUDOCODE_MUTANTS], ids=lambda each: each.name)
def test_a_mutant_acts_as_its_sentence_says(mutant):
    text, believed, *chosen = BELIEFS[mutant.name]
    program = language_named(mutant.language).parse(Source(text))
    switches = Switches(*chosen or ["static"])
    assert result(Reading(switches, mutant), program) == believed
    assert result(Reading(switches), program) != believed
