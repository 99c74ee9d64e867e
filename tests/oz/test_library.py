import pytest

from terzetto.oz.kernel.values import Builtin, Closure
from terzetto.oz.library import LIBRARY
from tests.oz.running import lines, run, value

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
    '[{IsString "a"} {IsChar 300} {IsBool unit} {IsName true} {IsProcedure Map} {IsDet _}]': (
        "[true false false true true false]"
    ),
    "[{Not true} {And true false} {Or true false} {NewName}=={NewName}]": "[false false true false]",
    '{StringToAtom "A"}#{AtomToString a}#{StringToInt "~12"}#{IntToString ~1}': "'A'#[97]#~12#[126 49]",
    '{String.tokens "a b" & }#{Char.toUpper &a}#{Char.isDigit &1}': "[[97] [98]]#65#true",
    '{VirtualString.toAtom a#~1#nil#(2.5#"b")}': "'a-12.5b'",
    "{Procedure.apply Max [1 2 $]}#{Procedure.arity Map}": "2#3",
    "local L=List in {L.length [1]} end": "1",
    "{ForThread 1 4 1 Number.'*' 1}": "24",
}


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


@pytest.mark.parametrize("argument", ["~1", "1.5", "a", "[1 a]", "f(k:X)", "X", "Max", "_"])
def test_no_procedure_lets_a_python_exception_out(argument):
    sections = [
        f"declare X=1|X {{{name} {f'{argument} ' * (procedure.arity - 1)} {last}}}"
        for name in LIBRARY.names()
        if isinstance(procedure := LIBRARY.find(name), (Builtin, Closure)) and procedure.arity
        for last in ("_", argument)
        if argument != "X" or isinstance(procedure, Builtin)
    ]
    outcome = run("\n".join([*sections, "declare {Show last}"]), fuel=20_000)
    assert outcome.output.endswith("last\n")
    assert not {"syntax", "unbound"} & {error.kind for error in outcome.errors}
