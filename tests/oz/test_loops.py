import pytest

from tests.oz.running import lines, run, run_both, value

STATEMENTS = {
    "for X in [a b] do {Show X} end": "a b",
    "for I in 1..3 do {Show I} end": "1 2 3",
    "for I in 5..1;~2 do J=I*I in {Show J} end": "25 9 1",
    "for I in 1;I<9;I*2 do {Show I} end": "1 2 4 8",
    "for K#V in [a#1 b#2 c#3] I in 0..1 do {Show K#V+I} end": "a#1 b#3",
    "local I=2 in for I in I..I+1 do {Show I} end end": "2 3",
    "for I in (1;I<3;I+1) J in (5;J+1) do {Show I#J} end": "1#5 2#6",
    "for I in (0+1)..(2) X in ([a b c]) do {Show I#X} end": "1#a 2#b",
    "for A#B in 0#1;A<3;B#A+B do {Show A} end": "0 1 1 2",
    "for break:B do {Show a} {B} {Show b} end": "a",
    "for I in 1..4 continue:C do if {IsOdd I} then {C} end {Show I} end": "2 4",
    "for X in [1 2 3 1] while:X<3 do {Show X} end": "1 2",
    "for I in 1;I+1 until:I==2 continue:C do {Show I} {C} end": "1 2",
    "for I in 1..3 break:B do for J in 1..3 break:C do {Show I#J} {if I==2 then B else C end} end end": (
        "1#1 2#1"
    ),
    "for X from fun {$} if {OS.rand} mod 1==0 then raise done end else 1 end end do skip end {Show a}": (
        "a"
    ),
    "for X from fun {$} a end I in 1..2 do {Show X#I} end": "a#1 a#2",
}


@pytest.mark.parametrize("loop", STATEMENTS)
def test_statement(loop):
    assert lines(loop) == STATEMENTS[loop].split()


VALUES = {
    "for I in 1..2 collect:C do for J in [a b] do {C I#J} end end": "[1#a 1#b 2#a 2#b]",
    "for X in nil collect:C do {C X} end": "nil",
    "for I in 1..2 collect:C append:A prepend:P do {C I} {A [a b]} {P [~I 0]} end": (
        "[~2 0 ~1 0 1 a b 2 a b]"
    ),
    "for Xs in [[1] [2 3]] collect:C do {ForAll Xs C} end": "[1 2 3]",
    "for I in 1;I+1 collect:C break:B do if I>2 then {B} end {C I} end": "[1 2]",
    "for I in 1..9 count:C do {C {IsOdd I}} end": "5",
    "for I in 1..4 sum:S do {S I} end#for I in 1..4 multiply:M do {M I} end": "10#24",
    "for I in nil add:S default:7 do {S I} end": "0",
    "for I in [2 9 4] maximize:M do {M I} end#for A in [b a] min:M do {M A} end": "9#a",
    "for I in nil maximize:M default:none do {M I} end": "none",
    "for I in 1..9 return:R do if I*I>9 then {R I} end end": "4",
    "for I in 1..2 return:R default:none do skip end": "none",
    "for I in 1..2 return:R break:B default:none do {B} end": "none",
    "for I in 1..3 collect:C return:R do {C I} if I==2 then {R early} end end": "early",
    "for I in 1..2 return:R do {Show for return:S do {R outer} end} end": "outer",
    "{List.take for I in 1;I+1 yield:Y yieldAppend:A do {Y I} {A [a]} end 3}": "[1 a 2]",
    "local S=for lazy I in 1..9 collect:C do {C I} end in {Nth S 2}#S end": "2#(1|2|_)",
    "{Length for I in 1..3 yield:Y do {Y I} end}": "3",
    "local For=1 Best=2 in for I in nil max:M default:For+Best do skip end end": "3",
}


@pytest.mark.parametrize("loop", VALUES)
def test_value(loop):
    assert value(loop) == VALUES[loop]


ERRORS = {
    "{Show for I in nil return:R do skip end}": ("exception", "ends without a value"),
    "{Show for I in nil max:M do skip end}": ("exception", "ends without a value"),
    "{Show for I in [a] sum:S do {S I} end}": ("type", "is given `0` and `a`"),
    "for X from fun {$} 1 div 0 end do skip end": ("division-by-zero", "zero"),
    "{Show for I in nil do skip end}": ("syntax", "this loop has none"),
    "for collect:C do skip end": ("syntax", "expected a statement"),
    "for gather:C do skip end": ("syntax", "`gather` is not a feature"),
    "for co:C do skip end": ("syntax", "one of collect, count, continue"),
    "for break:B break:C do skip end": ("syntax", "`break` twice"),
    "for break:1 do skip end": ("syntax", "needs a new variable"),
    "{Show for sum:S collect:C do skip end}": ("syntax", "`sum` and `collect`"),
    "{Show for lazy prepend:P do skip end}": ("syntax", "lazy loop cannot have `prepend`"),
}


@pytest.mark.parametrize("source", ERRORS)
def test_error(source):
    (error,), (kind, words) = run(source).errors, ERRORS[source]
    assert error.kind == kind and words in f"{error.message} {error.hint}"
    assert error.span.source.text == source


def test_features_keep_the_loop_flat():
    source = "{Show for I in 1..500 sum:S continue:C break:B while:true do {S I} {C} end}"
    assert run_both(source, max_depth=10).output == "125250\n"
