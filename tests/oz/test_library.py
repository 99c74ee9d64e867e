import subprocess
import sys

import pytest

from terzetto.oz.kernel.values import Builtin, Closure
from terzetto.oz.library import LIBRARY
from tests.oz.running import lines, run, value
from tests.support import ROOT

CALLS = {
    "{Append [1] [2]}#{Reverse [1 2]}#{Length [a b]}#{Nth [a b] 2}": "[1 2]#[2 1]#2#b",
    "{Map [1 2] IntToFloat}#{Filter [1 2 3] IsOdd}": "[1.0 2.0]#[1 3]",
    "{FoldL [1 2 3] Number.'-' 0}#{FoldR [1 2 3] Number.'-' 0}": "~6#2",
    "[{Member b [a b]} {All [1 2] IsOdd} {Some [1 2] IsOdd}]": "[true false true]",
    "{Flatten [[1 [2]] nil [[3]] 4]}#{MakeList 2}": "[1 2 3 4]#[_ _]",
    "{Sort [3 1 2 5 4] Value.'<'}#{Sort nil Value.'<'}": "[1 2 3 4 5]#nil",
    "{Sort [1#b 0#c 1#a] fun {$ A B} A.1=<B.1 end}": "[0#c 1#b 1#a]",
    "{Merge [1 3] [2] Value.'<'}": "[1 2 3]",
    "{List.take [1 2] 5}#{List.drop [1 2] 1}#{List.last [1 2]}": "[1 2]#[2]#2",
    "{List.number 5 1 ~2}#{List.zip [1 2] [3 4] Max}": "[5 3 1]#[3 4]",
    "{List.takeWhile [1 2 3] IsOdd}#{List.dropWhile [1 2 3] IsOdd}": "[1]#[2 3]",
    "local A B in {List.partition [1 2 3] IsOdd A B} A#B end": "[1 3]#[2]",
    "local A B in {List.takeDrop [1 2 3] 1 A B} A#B end": "[1]#[2 3]",
    "{List.subtract [a b a] a}#{List.isPrefix [1] [1 2]}#{List.sub [1 3] [1 2]}": "[b a]#true#false",
    "{List.mapInd [a b] fun {$ I X} I#X end}": "[1#a 2#b]",
    "{List.filterInd [a b c] fun {$ I _} I\\=2 end}": "[a c]",
    "{List.foldLInd [5 6] fun {$ I Z X} I*X|Z end nil}": "[12 5]",
    "{List.foldRInd [5 6] fun {$ I X Z} I*X|Z end nil}": "[5 12]",
    "{List.toTuple f [a]}#{List.toRecord f [k#1]}#{Record.toListInd f(a k:b)}": (
        "f(a)#f(k:1)#[1#a k#b]"
    ),
    "{Label f(1)}#{Label a}#{Arity f(b:1 a:2 3)}#{Width f(1 2)}#{Arity a}": "f#a#[1 a b]#2#nil",
    "{Adjoin f(a:1 b:2) g(b:3)}#{AdjoinAt f k 1}#{AdjoinList f(a:1) [a#2]}": (
        "g(a:1 b:3)#f(k:1)#f(a:2)"
    ),
    "{MakeTuple f 2}#{MakeRecord f [k]}#{Record.subtract f(k:1) k}": "f(_ _)#f(k:_)#f",
    "{Record.map f(1 k:2) Number.'~'}#{Record.filter f(1 2) IsEven}": "f(~1 k:~2)#f(2:2)",
    "{Record.foldL f(1 k:2) Number.'+' 0}#{Tuple.append a(1) b(2)}": "3#b(1 2)",
    "{HasFeature f(k:1) k}#{CondSelect f k 0}#{Value.'.' f(7) 1}": "true#0#7",
    "[{Abs ~2} {Min a b} {Pow 2 70} {Pow ~1 3} {Pow 0 0} {Pow 4.0 0.5}]": (
        "[2 a 1180591620717411303424 ~1 1 2.0]"
    ),
    "[{Float.toInt 2.5} {FloatToInt 3.5} {Round ~1.6} {Floor 1.5} {Ceil 1.5}]": "[2 4 ~2.0 1.0 2.0]",
    "[{Sqrt 4.0} {Sqrt ~1.0} {Log 0.0} {Exp 1000.0} {Cos 0.0}]": "[2.0 nan ~inf inf 1.0]",
    "{Map [IsList IsTuple IsRecord IsAtom IsLiteral IsNumber] fun {$ P} {P 1|2} end}": (
        "[false true true false false false]"
    ),
    '[{IsString "a"} {IsChar ~1} {IsBool unit} {IsName true} {IsProcedure Map} {IsDet _}]': (
        "[true false false true true false]"
    ),
    "[{Not true} {And true false} {Or true false} {NewName}=={NewName}]": "[false false true false]",
    '{StringToAtom "A"}#{AtomToString a}#{StringToInt "~12"}#{IntToString ~1}': "'A'#[97]#~12#[126 49]",
    '{String.tokens "a b" & }#{Char.toUpper &a}#{Char.isDigit &1}': "[[97] [98]]#65#true",
    '{VirtualString.toAtom a#~1#nil#(2.5#"b")}': "'a-12.5b'",
    "{Procedure.apply Max [1 2 $]}#{Procedure.arity Map}": "2#3",
    "local L=List in {L.length [1]} end": "1",
    "{ForThread 1 4 1 Number.'*' 1}": "24",
    "[{Flatten [[a|b] [[c] d|e]]} {Flatten [a]|b} {Flatten a}]": "[[a|b c d|e] [a]|b a]",
    "{List.withTail 2 t}#{List.takeWhileInd [5 5 5] fun {$ I _} I<3 end}": "(_|_|t)#[5 5]",
    "{List.dropWhileInd [a b c] fun {$ I _} I<3 end}": "[c]",
    "{List.partitionInd [a b c] fun {$ I _} {IsOdd I} end _}": "[b]",
    "{List.foldLTailInd [a b] fun {$ I Z T} I#T|Z end nil}": "[2#[b] 1#[a b]]",
    "{List.foldRTailInd [a b] fun {$ I T Z} I#T|Z end nil}": "[1#[a b] 2#[b]]",
    "{FoldRTail [a b] fun {$ T Z} T|Z end nil}#{AllTail [a] IsList}": "[[a b] [b]]#true",
    "{List.someInd a|b|_ fun {$ I _} I==2 end}#{List.allInd a|_ fun {$ _ _} false end}": (
        "true#false"
    ),
    "{Record.dropWhile f(2 3 k:4) IsEven}#{Record.takeWhileInd f(a k:b) fun {$ F _} F==1 end}": (
        "f(2:3 k:4)#f(a)"
    ),
    "{Record.allInd f(1 2) Value.'=='}#{Record.someInd f(2 k:j) Value.'=='}": "true#false",
    "{Record.zip f(1 2 k:3) g(5 k:7) Number.'+'}#{Record.waitOr f(_ k:1)}": "f(6 k:10)#k",
    "local R={Record.mapInd f(_ _) fun {$ I _} if I==1 then 5 else R.1+1 end end} in R end": (
        "f(5 6)"
    ),
    "{Loop.multiForThread [1#2#1 4#3#~1] fun {$ Z Is} Is|Z end nil}": "[[2 3] [2 4] [1 3] [1 4]]",
    '{Map ["~0x1F" "-0B11" "00" \'12\' 1#2] StringToInt}': "[~31 ~3 0 12 12]",
    '{Map ["" "0x" "1.0" "+1" "09" f(1)] String.isInt}': "[false false false false false false]",
    '{Map [".5" "1e~1" "+2" "~inf" 3] StringToFloat}': "[0.5 0.1 2.0 ~inf 3.0]",
    '{Map ["." "1e" "-" "1_0" "1 "] String.isFloat}': "[false false false false false]",
    "{Map [2.5 ~0.5 0.49999999999999994] Round}#{Ceil ~0.5}": "[3.0 ~1.0 0.0]#~0.0",
    "[{Float.'mod' ~5.5 2.0} {Float.sinh ~1.0e9} {Float.atanh 1.0} {Float.acosh 0.0}]": (
        "[~1.5 ~inf inf nan]"
    ),
    "[{And false _} {Or false 3} Bool.'true' Unit.'unit' {Int.'-1' 3} {Label List}]": (
        "[false 3 true unit 2 list]"
    ),
    "{Map [&A &é &1 &\\n &× &λ ~1] Char.type}": "[upper lower digit space punct other other]",
    "[{IsChar 300} {Char.isXDigit &F} {Char.isPrint &\\n} {Char.isGraph & } {Char.toAtom 0}]": (
        "[true true false false '']"
    ),
    "{VirtualString.toAtom {VirtualString.changeSign ~1#'~'#~1.0e~7 m}}": "'m1~m1.0em7'",
    "{Exception.error a}#{Exception.failure b}": "error(a debug:unit)#failure(debug:failure(info:[b]))",
    "local X=f(1) in [{System.eq X X} {System.eq X f(1)} {System.printName Map}] end": (
        "[true false 'Map']"
    ),
    "{Record.waitOr f({Alarm 2000} {Alarm 1000})}#{Time.time}": "2#1",
    # Failed values and futures.
    "local F={Value.failed e} in try {Number.'+' 1 2 F} no catch E then E end end": "e",
    "try {Number.'+' 1 2 !!(thread 4 end)} no catch failure(...) then waited end": "waited",
    "local F={Value.failed e} in [{Value.status F} {IsFailed F} {IsDet F} {IsFree F} F] end": (
        "[failed true false false <Failed e>]"
    ),
    "local X in thread X={Value.failed e} end try X+1 catch E then E end end": "e",
    "local F={Value.failed e} in {Value.waitQuiet F} try f(F)=f(1) catch E then E end end": "e",
    "local X={Value.failed X} in X end": "<Failed ,,,>",
    "local X={ByNeedFuture fun {$} 1 end} in {IsFuture X}#{IsNeeded X}#X+1 end": "true#false#2",
    "local X={ByNeedFuture fun {$} raise e end end} in try {Wait X} no catch E then E end end": "e",
    "try {ByNeedFuture fun {$} 1 end}=2 catch failure(...) then waited end": "waited",
    "local R X={ByNeedDot R k} in R=f(k:1) X+1 end#{IsFailed {ByNeedDot f k}}": "2#true",
    "local X Y=!!X in thread Y=1 end {Delay 1} {IsFree X}#{IsNeeded X}#(X=1) end": "true#true#1",
    "local X in thread {Value.waitQuiet X} end {Delay 1} {IsNeeded X} end": "false",
    "local X={ByNeed fun {$} 1 end} in {Value.makeNeeded X} {Delay 1} {IsDet X} end": "true",
}

RAISED = {
    '{StringToInt "a"}': "error(kernel(stringNoInt [97]) ...)",
    '{StringToFloat "a"}': "error(kernel(stringNoFloat [97]) ...)",
    "{List.toRecord f [a#1 a#2]}": "error(kernel(recordConstruction f [a#1 a#2]) ...)",
    "a.f(b)": "error(kernel(type _ _ _ _ _) ...)",
    "{Not 1}": "error(kernel(boolCaseType ...) ...)",
    "{List.takeDropWhile a IsOdd _}": "error(kernel(noElse ...) ...)",
    "{Nth [a] 0}": "error(kernel(noElse ...) ...)",
    "{List.drop [a] ~1}": "failure(...)",
    "{Pow 2 ~1}": "failure(...)",
}


@pytest.mark.parametrize("call", RAISED)
def test_exception(call):
    assert value(f"try {call} catch {RAISED[call]} then caught end") == "caught"


def test_a_program_reads_only_the_prelude_that_it_names():
    probe = """import terzetto, terzetto.oz.library as library
terzetto.run("{Show {Length nil}}", language="oz")
print(library._defined_by.cache_info().currsize)"""
    assert subprocess.check_output([sys.executable, "-c", probe], cwd=ROOT).split() == [b"1"]


@pytest.mark.parametrize("call", CALLS)
def test_call(call):
    assert value(call) == CALLS[call]


def test_output_procedures():
    source = """{System.printInfo "n = "#1} {System.showInfo ''} {Print 'A'} {Inspect "a"}
        {ForAll [x] Show} {For 1 2 1 Show} {List.forAllInd [y] proc {$ I X} {Show I#X} end}"""
    assert lines(source) == ["n = 1", "'A'[97]", "x", "1", "2", "1#y"]


def test_list_procedures_wait_for_a_stream_and_force_only_what_they_use():
    source = """declare Xs fun lazy {Ints N} {Show N} N|{Ints N+1} end
        thread {Show {Length Xs}} end
        Xs={List.take {Ints 7} 2}"""
    assert lines(source) == ["7", "8", "2"]


def test_an_error_in_the_library_is_reported_at_the_call():
    error = run("declare fun {F} 1+{Length foo} end\n{Show {F}}").error
    assert (error.kind, error.span.text) == ("match", "{Length foo}")
    assert [call.text for call in error.calls] == ["{F}"]
    assert "expects a list" in error.hint


@pytest.mark.slow
@pytest.mark.parametrize("argument", ["~1", "1.5", "a", "[1 a]", "f(k:X)", "X", "Max", "_"])
def test_no_procedure_lets_a_python_exception_out(argument):
    sections = [
        f"declare X=1|X {{{name} {f'{argument} ' * (procedure.arity - 1)} {last}}}"
        for name in LIBRARY.names()
        if isinstance(procedure := LIBRARY.find(name), (Builtin, Closure)) and procedure.arity
        for last in ("_", argument)
        if name != "Application.exit"
        if argument != "X" or isinstance(procedure, Builtin)
    ]
    outcome = run("\n".join([*sections, "declare {Show last}"]), fuel=20_000)
    assert outcome.output.endswith("last\n")
    assert not {"syntax", "unbound"} & {error.kind for error in outcome.errors}
