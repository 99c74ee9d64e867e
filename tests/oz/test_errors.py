import pytest

import terzetto
from common.errors import ProgramError
from terzetto.languages import NotApplicable
from tests.oz.running import kernel, run
from tests.support import terzetto_cli

# Each with its kind, the text that is marked, and words of its message or hint.
ERRORS = {
    "declare X=1 X=2": ("failure", "X=2", "`1` and `2` cannot be unified"),
    "{Show 1+2.0}": ("type", "1+2.0", "IntToFloat"),
    "{Show 1/2}": ("type", "1/2", "`div`"),
    "{Show 1 mod 0}": ("division-by-zero", "1 mod 0", "zero"),
    "{Show f(1).k}": ("feature", "f(1).k", "`f(1)` has no feature `k`"),
    "{Show {Max 1}}": ("arity", "{Max 1}", "takes 3 arguments, but is given 2"),
    "{3}": ("not-callable", "{3}", "no procedure"),
    "case a of b then skip end": ("match", "case a of b then skip end", "matches `a`"),
    "{Show if false then 1 end}": ("match", "if false then 1 end", "no `else`"),
    "try raise a end catch b then skip finally skip end": ("exception", "raise a end", "`a`"),
    "declare X Y {Show X+Y}": ("suspended", "X+Y", "waits for `X`"),
    "declare Tail {Show {Length 1|Tail}}": ("suspended", "{Length 1|Tail}", "waits for `Tail`"),
    "declare fun {F} _ end {Show {F}+1}": ("suspended", "{F}+1", "waits for `{F}`"),
    "{Show {Lenght nil}}": ("unbound", "Lenght", "did you mean `Length`"),
    "{List.tke nil 1 _}": ("unbound", "List.tke", "did you mean `List.take`"),
    "local X in skip end {Show X}": ("unbound", "X", "does not reach here"),
    "case 1#1 of Y#!Y then skip end": ("unbound", "!Y", "not declared"),
    "case X of a then skip [] b then skip end": ("unbound", "X", "not declared"),
    "{Show {Pow 3 100000000000}}": ("size", "{Pow 3 100000000000}", "--max-bits"),
    "{MakeTuple f 99999999999 _}": ("size", "{MakeTuple f 99999999999 _}", "limit"),
    "declare C={NewCell 0}": ("syntax", "NewCell", "cells"),
    "C={NewCell 0}": ("syntax", "NewCell", "cells"),
    "declare C in C:=1": ("syntax", ":=", "cells"),
    "class A end": ("syntax", "class", "classes"),
    "\\switch +threadedqueries": ("syntax", "\\switch", "directives"),
    "{Show [X suchthat X in 1..3]}": ("syntax", "suchthat", "list comprehensions"),
    "{Record.toDictionary f _}": ("syntax", "Record.toDictionary", "dictionaries"),
    "{OS.getEnv 'HOME' _}": ("syntax", "OS.getEnv", "the operating system"),
    '{ByteString.make "a" _}': ("syntax", "ByteString", "byte strings"),
    "fun {Min A B} A end": ("unbound", "Min", "is the library's, and is defined here with no"),
    "List=[1 2]": ("unbound", "List", "makes a new `List`"),
    "fun {Get X} X end": ("unbound", "Get", "`declare` or `local` introduces"),
    "fun {Lengths X} X end": ("unbound", "Lengths", "`declare` or `local` introduces"),
    "{Show {Nth [a] 2}}": ("failure", "{Nth [a] 2}", "it needs a position that the list has"),
    "{Show {List.take [a] ~1}}": ("failure", "{List.take [a] ~1}", "not negative"),
    '{StringToInt "1x" _}': ("type", '{StringToInt "1x" _}', '`"1x"` is not the text of an int'),
    "{MakeRecord f [a a] _}": ("type", "{MakeRecord f [a a] _}", "a feature twice"),
    "{Show {Value.failed oops}+1}": ("exception", "{Value.failed oops}+1", "`oops`"),
    "{Show not true}": ("syntax", "not", "{Not B}"),
    "{Show 1<=2}": ("syntax", "<=", "`=<`"),
    "if true and false then skip end": ("syntax", "and", "andthen"),
    "declare fun {F A B} A && B end": ("syntax", "&&", "andthen"),
    "declare N=1 if N=0 then skip end": ("failure", "N=0", "`==`"),
    "{Show {Nth [a] 0}}": ("match", "{Nth [a] 0}", "`{Nth [a] 0}` fails inside the library"),
    "{Show {Length 5}}": ("match", "{Length 5}", "inside the library, at `5`"),
    "{Show 1<2<3}": ("syntax", "<", "do not chain"),
    "{Show(1)}": ("syntax", "Show(1)", "put a space"),
    "{Show []}": ("syntax", "[]", "`nil`"),
    "declare fun {f X} X end": ("syntax", "f", "capital"),
    "declare fun {F X}\n if X then 1 else 2 end": ("syntax", "", "the `fun` at line 1"),
    "skip end": ("syntax", "end", "nothing is open"),
    "{Show 'a}": ("syntax", "'", "never closed"),
    "/* skip": ("syntax", "/*", "never closed"),
    '{Show "\\q"}': ("syntax", '"\\q"', "no escape"),
    "{Show f(a 1:b)}": ("syntax", "1", "twice"),
    "{Show 1.0e999}": ("syntax", "1.0e999", "too large"),
    "1+2": ("syntax", "1+2", "expected a statement"),
    "{Show skip}": ("syntax", "skip", "expected a value"),
    "{Show $}": ("syntax", "{Show $}", "`$`"),
    "case 1 of X+1 then skip end": ("syntax", "X+1", "no pattern"),
    "declare proc {P X X} skip end": ("syntax", "X", "twice"),
}


@pytest.mark.parametrize("source", ERRORS)
def test_error_names_its_cause_and_place(source):
    kind, marked, words = ERRORS[source]
    (error,) = run(source).errors
    assert (error.kind, error.span.text) == (kind, marked)
    assert words in f"{error.message} {error.hint}"


SLIPS = [
    "X=",
    "fun {F} if true then 1 end",
    "{Show 1}}",
    "proc {P N} local Y=N in Y+1 end end",
    "{Show it's}",
    '{Show "open}',
    '{Show "\\q"}',
    "/* open",
    "{Show 1.0e999}",
    "{Show ¤}",
    "X={F $ $}",
    "functor import QTk define skip end",
    "\\insert missing.oz",
    pytest.param("(" * 6000, id="too deep"),
]


@pytest.mark.parametrize("slip", SLIPS)
def test_a_syntax_error_costs_only_its_own_section(slip):
    source = f"""declare A=1 {{Show A}}
        declare {slip}
        declare {{Show 'B c'#"d"#A}}
        declare {{Show N#Y}}"""
    outcome = run(source)
    assert outcome.output == "1\n'B c'#[100]#1\n"
    assert [error.kind for error in outcome.errors] == ["syntax", "unbound"]
    assert outcome.errors[1].span.text == "N"


def test_a_string_may_still_hold_a_declare_line():
    assert run('{System.showInfo "a\ndeclare b"}').output == "a\ndeclare b\n"


@pytest.mark.parametrize("ending", ["{Application.exit 0}", "for do skip end"])
def test_a_syntax_error_is_reported_though_the_run_ends_before_it(ending):
    assert run(f"{ending} declare X=", fuel=100).errors[-1].kind == "syntax"


@pytest.mark.parametrize(
    "declaration",
    ["fun {Get} 1 end", "fun lazy {Get} 1 end", "A Get", "[A Get]=[1 2]", "class Get end"],
)
@pytest.mark.parametrize("slip", ["{Show @A}", "{Show (}", "1+2"])
def test_a_name_from_a_section_with_a_syntax_error_says_so(declaration, slip):
    for section in (f"{declaration} {slip}", f"{slip} {declaration}".replace("(}", "()}")):
        _, error = run(f"declare {section} declare {{Show Get}}").errors
        assert error.kind == "unbound" and "the section that declares it" in error.hint


def test_a_section_outside_the_subset_is_refused_alone():
    source = "{Show 1} declare local C in {Show @C} end declare {NewPort _ _} declare {Show 2}"
    outcome = run(source)
    assert outcome.output == "1\n2\n"
    assert [error.span.text for error in outcome.errors] == ["@", "NewPort"]
    with pytest.raises(ProgramError, match="cells"):
        kernel(source)


def test_a_name_from_a_refused_section_says_why_it_is_missing():
    errors = run("{Show F} declare F=1 {Show Typo} declare {Show F}").errors
    assert "does not reach here" in errors[0].hint
    assert errors[2].hint == "the section that declares it, at line 1, column 18, did not run"


def test_other_targets_and_commands_do_not_apply():
    with pytest.raises(NotApplicable, match="three back ends"):
        terzetto.convert("skip", "oz", "imp")
    with pytest.raises(NotApplicable, match="three back ends"):
        terzetto.diff("skip", language="oz")
    with pytest.raises(NotApplicable, match="only Oz"):
        terzetto.convert("skip;", "imp", "kernel")


def test_the_command_reports_a_suspended_section_and_notes_other_threads(tmp_path):
    path = tmp_path / "waits.OZ"
    path.write_text("declare X Y in\n{Browse f(X)}\nthread {Wait Y} end\n{Show X+1}\n")
    done = terzetto_cli("run", path)
    assert (done.stdout, done.returncode) == ("f(_)\n", 1)
    assert "waits.OZ:4:7: error[suspended]: `X+1` is suspended: it waits for `X`" in done.stderr
    assert "note: one thread has not ended" in done.stderr
