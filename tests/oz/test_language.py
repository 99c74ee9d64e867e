import pytest

from tests.oz.running import kernel, lines, run, run_both, value
from tests.support import each_case


@each_case("oz")
def test_conformance(case):
    outcome = run_both(case["source"])
    assert (outcome.output, int(bool(outcome.errors))) == (case["output"], case["exit"])


EXPRESSIONS = {
    # Tokens.
    r"[&a & &\n &\101 &% 0x1F 017 0b101 ~0xa 0 09]": "[97 32 10 65 37 31 15 5 ~10 0 9]",
    "[1. ~2.5 1.5e3 1.0E~7 1.0e22 ~0.0]": "[1.0 ~2.5 1500.0 1.0e~7 1.0e22 ~0.0]",
    r"""["a\tb" "" "\x41\"" "%/*"]""": "[[97 9 98] nil [65 34] [37 47 42]]",
    r"['a' 'A' 'if' 'it\'s' '' '\n' '+' é lazy]": r"[a 'A' 'if' 'it\'s' '' '\n' '+' é lazy]",
    "“a”#‘B c’#(3 – 1)": "[97]#'B c'#2",
    "1 /* a /* nested */ comment */ + % another\n 2": "3",
    "local `a b`=1 Été=2 in `a b`+Été end": "3",
    "[[1 2] 3].1.2.1": "2",
    # Operators.
    "1+2*3-4 div 2": "5",
    "10-3-2": "5",
    "~ 2*~(1+2)": "6",
    "1+1#2|3#4|nil": "[2#2 3#4]",
    "1|nil==[1]": "true",
    "false andthen 1 div 0==0 orelse 1\\=2": "true",
    "[7 div ~2 7 mod ~2 1.0/0.0]": "[~3 1 inf]",
    "[1==1.0 a<b 2.0>=2.0 true==1 unit==unit f(_ a)==f(_ b)]": "[false true true false true false]",
    # Records, and how they print.
    "f(b:1 x 3:z a:2 y true:0)": "f(x y z a:2 b:1 true:0)",
    "move(from:a to:b).from#from": "a#'from'",
    "f(2:a 0:b ~1:c)#g(1:a 3:c)": "f(~1:c 0:b 2:a)#g(a 3:c)",
    "['|'(1 nil) '#'(a) '#'(a b) '|'(1 2 3) f() true(1)]": "[[1] '#'(a) a#b '|'(1 2 3) f true(1)]",
    "((1|2)|3)#(a#b)#[a|b]": "((1|2)|3)#(a#b)#[a|b]",
    "local L=f F=k in L(F:1 2) end": "f(2 k:1)",
    "local X=f(X) in X#X end": "(R1=f(R1))#(R2=f(R2))",
    "local X=1|2|X in 0|X end": "0|(R1=1|2|R1)",
    "local X=[a X] in X end": "R1=[a R1]",
    "[fun {$ X} X end proc {$} skip end Append Browse]": "[<P/2> <P/0> <P/3 Append> <P/1 Browse>]",
    # Patterns.
    "case [1 2] of [X] then a [] [X Y] then X+Y else c end": "3",
    "case f(1) of f(X) andthen X>1 then big [] f(X) then X end": "1",
    "case f(a:1 b:2) of f(c:_ ...) then c [] f(b:B ...) then B end": "2",
    "case f of f(...) then yes end": "yes",
    "local X=1 in case 2#1 of !X#_ then a [] X#!X then X end end": "2",
    "case 1#1#2 of X#_#X then a [] X#X#_ then b end": "b",
    "case [1 2] of L=_|(T=[_]) then L#T end": "[1 2]#[2]",
    'case "ab" of "a" then 1 [] &a|"b" then 2 end': "2",
    "case 1.0 of 1 then int [] 1.0 then float end": "float",
    "case a of b then 1 elsecase c of d then 2 elseof c then 3 end": "3",
    "case a of b then 1 elseif false then 2 else 3 end": "3",
    "local L=f F=k in case f(k:1) of L(F:2) then a [] L(F:X) then X end end": "1",
    "local L=f in case f(1 2) of L(_) then a [] L(X ...) then X end end": "1",
    # A pattern's variables must hide neither the target, the subject nor what `else` sees.
    "local X=case [1] of X|_ then X+1 end in X end": "2",
    "local X=5 in case [1 2] of [X] then X else X end end": "5",
    "local X=f(g(1)) in case X of f(X)=f(g(Y)) then X#Y end end": "g(1)#1",
    "local X=local X=1 in X+1 end in X end": "2",
    "local E=try raise 1 end catch E then E+1 end in E end": "2",
    "local U1=1 Result2=2 in {fun {$ U3} U1+Result2*U3 end 3} end": "7",
    "local Number=1 Value=2 List=f(nth:3) in if Number<Value then Number+List.nth end end": "4",
    "case 1#Max of Max#!Max then Max end": "1",
    # Declarations.
    "local A#B=1#2 [C _]=[3 4] f(k:D ...)=f(j:0 k:5) in [A B C D] end": "[1 2 3 5]",
    "local X in local !X=1 Y=2 in skip end X end": "1",
    "local local Hidden=1 in Seen=Hidden+1 end in Seen end": "2",
    "(X=2 in X*X)": "4",
    "if true then X=1 Y in Y=2 X+Y else 0 end": "3",
    # Procedures.
    "{fun {$ f(X) [Y] _ ?Z} X+Y+Z end f(1) [2] a 3}": "6",
    "{proc {$ $ X} X+1 end $ 1}": "2",
    "{proc {$ R} R=f(1 2) end f(_ $)}": "2",
    "local M=m(f:_) fun {M.f X} X+1 end in {M.f 1} end": "2",
    # Exceptions.
    "try raise a(1) end catch b then 0 [] a(X) then X end": "1",
    "try try raise a end catch b then 0 end catch a then 1 end": "1",
    "try 1|raise a end catch a then nil end": "nil",
    "try 1=2 catch failure(...) then failed end": "failed",
    "try 1 div 0 catch error(kernel(K ...) ...) then K end": "div0",
    "try {Nth nil 1} catch failure(...) then none end": "none",
    "local X in try 1 finally X=2 end#X end": "1#2",
    "local X in try try raise a end finally X=2 end catch E then E#X end end": "a#2",
    # Threads and laziness.
    "thread 1+2 end*thread 4 end": "12",
    "local X in thread {Delay 200} X=late end thread {Delay 100} {Wait X} end X end": "late",
    "{fun lazy {$} 1 div 0 end}": "_",
    "local fun lazy {Ints N} N|{Ints N+1} end S={Ints 1} in {Nth S 3}#S end": "3#(1|2|3|_)",
    "local X={ByNeed fun {$} 1 end} Y in X=Y Y+1 end": "2",
    "local Z in {fun lazy {$} Z+1 end}+{fun lazy {$} Z=1 3 end} end": "5",
    "local X Y in thread X=Y end X==Y end": "true",
    "local X in thread {WaitNeeded X} X=1 end {IsNeeded X}#X+1 end": "false#2",
}


@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_expression(expression):
    assert value(expression) == EXPRESSIONS[expression]


def test_binding_a_lazy_variable_needs_it():
    outcome = run_both("declare X={ByNeed fun {$} 3 end} X=2")
    assert [error.kind for error in outcome.errors] == ["failure"]


def test_case_waits_only_for_what_it_must_look_at():
    test = "declare X Y in {Show case %s of f(a _ c) then yes else no end}"
    assert lines(test % "f(a Y d)") == ["no"]
    assert run(test % "f(X Y d)").error.kind == "suspended"


def test_threads_take_turns_and_sleep_in_order():
    source = """declare Stop
        proc {Spin} if {IsDet Stop} then {Show stopped} else {Spin} end end
        thread {Delay 20} {Show second} Stop=unit end
        thread {Delay 10} {Show first} end
        {Spin}"""
    assert lines(source) == ["first", "second", "stopped"]


def test_a_later_section_wakes_an_earlier_one():
    assert lines("declare X {Show X+1} declare Y=1 in X=Y") == ["2"]


def test_a_section_is_fed_when_the_threads_before_it_have_ended():
    source = """declare fun lazy {Ints N} N|{Ints N+1} end X=thread {Nth {Ints 1} 2000} end
        declare {Show X}"""
    assert lines(source) == ["2000"]


@pytest.mark.parametrize("pause", ["skip", "{Delay 1000}"])
@pytest.mark.parametrize("ending", ["skip", "{Wait Stop}"])
def test_an_endless_thread_does_not_stop_the_next_section(monkeypatch, pause, ending):
    monkeypatch.setattr("terzetto.oz.machine.machine.GRACE", 2000)
    source = f"""declare Stop proc {{Spin}} if {{IsFree Stop}} then {pause} {{Spin}} end end
        thread {{Spin}} end {ending}
        declare !Stop=unit {{Show fed}}"""
    assert lines(source) == ["fed"]


def test_a_closure_keeps_the_variable_that_was_declared_again():
    assert lines("declare X=1 fun {F} X end declare X=2 {Show {F}#X}") == ["1#2"]


def test_a_bad_section_does_not_stop_the_next():
    source = """{Show 1} raise oops end {Show no}
        declare X {Wait X} {Show no}
        declare {Show no} {Missing}
        declare fun {Deep} 1+{Deep} end {Show {Deep}}
        declare {Show 2}"""
    outcome = run_both(source, max_depth=50)
    assert outcome.output == "1\n2\n"
    assert [error.kind for error in outcome.errors] == ["exception", "unbound", "depth"]


def test_browse_is_live_and_show_is_not():
    assert lines("declare X {Browse a(X)} {Show b(X)} X=1") == ["a(1)", "b(_)"]


def test_final_variables_are_the_declared_integers_and_booleans():
    assert run("declare A=1 B=true C=[1] D declare A=2").variables == {"A": 2, "B": True}


def test_functions_translate_in_the_order_of_the_lecture():
    source = "declare fun {Map Xs F} case Xs of X|Xr then {F X}|{Map Xr F} else nil end end"
    assert " ".join(kernel(source).split()) == (
        "declare Map in Map=proc {$ Xs F Result1} case Xs of X|Xr then "
        "local U2 in local U3 in Result1=U2|U3 {F X U2} {Map Xr F U3} end end "
        "else Result1=nil end end"
    )
    assert " ".join(kernel("declare P F X in {P 1+{F X}+2}").split()).endswith(
        "{F X U3} {Number.'+' 1 U3 U2} {Number.'+' U2 2 U1} {P U1} end end end"
    )


def test_nested_patterns_translate_to_text_that_grows_in_proportion():
    def size(clauses):
        tests = " [] ".join(f"f([{n}] g({n})) then {n}" for n in range(clauses))
        return len(kernel(f"declare fun {{F X}} case X of {tests} end end").split())

    assert size(40) < 2.1 * size(20)
