"""The example extensions, in every command that takes them."""

import json
import re
import subprocess
import sys

import pytest

import terzetto
from tests.extensions.support import (
    OUTPUT,
    PAIRS,
    PROGRAM,
    THREE,
    WITH_THREE,
    edited,
    text_of,
    without,
)
from tests.study.tracing import invoke
from tests.support import BACKENDS, ROOT, each_backend, each_scoping, terzetto_cli


@pytest.mark.parametrize("name", ["repeat", "for_loop", "power", "loop_break"])
def test_an_example_is_short(name):
    assert len(text_of(name).splitlines()) <= 100


@each_scoping
@pytest.mark.parametrize("backend", [*BACKENDS, "compiled"])
def test_run(backend, scoping):
    outcome = terzetto.run(PROGRAM, backend, scoping, extensions=THREE)
    assert (outcome.output, outcome.variables, outcome.ticks) == (OUTPUT, {"n": 0}, 26)


@pytest.mark.parametrize(
    ("expression", "value"),
    [("2 ^ 10", 1024), ("2 ^ 3 ^ 2", 512), ("(2 ^ 3) ^ 2", 64), ("2 * 3 ^ 2", 18), ("2 ^ -1", 0)],
)
def test_an_operator_keeps_its_value_compiled_and_printed(expression, value):
    source = f"print {expression};\n"
    assert terzetto.run(source, "compiled", extensions="power").output == f"{value}\n"
    assert terzetto.convert(source, to="imp", extensions="power") == source


def test_only_the_option_extends_the_language():
    assert terzetto.run(PROGRAM, extensions=THREE).status == "ok"
    assert terzetto.run(PROGRAM).error.kind == "syntax"
    assert terzetto.run("var to = 1; var until = 2;").variables == {"to": 1, "until": 2}
    with pytest.raises(ValueError, match="does not apply to varlang"):
        terzetto.run("1", language="varlang", extensions="power")


def test_diff_hears_the_translation_and_the_compiler():
    done = invoke("diff", "-", "--compiled", *WITH_THREE, input=PROGRAM)
    assert done.status == 0
    assert "static: all three, the translation and the compiler agree" in done.out


def test_the_counter_is_a_constant_and_the_hint_says_so():
    error = terzetto.run("for i = 1 to 2 { i := 5; }", extensions="for_loop").error
    assert (error.kind, "`i` is a constant of `for" in error.hint) == ("not-a-variable", True)


def test_a_syntax_error_shows_the_form():
    error = terzetto.run("repeat { skip; } while true;", extensions="repeat").error
    assert error.hint == "it is written `repeat { … } until …;`"


def test_scope_knows_what_a_construct_binds():
    source = "const i = 7; fun f() = i; for i = i to 7 { print i, f(); }"
    report = json.loads(invoke("scope", "-", "--json", "--with", "for_loop", input=source).out)
    uses = {use["span"]["column"]: use["definition"]["column"] for use in report["uses"]}
    assert (report["free"], uses) == ([], {24: 7, 35: 7, 50: 31, 53: 18})
    assert report["parting"]["dynamic"]["definition"]["column"] == 31


def test_the_trace_shows_the_real_stacks():
    trace = terzetto.trace("for i = 4 to 5 { skip; }", extensions="for_loop")
    inside = [state for state in trace if state.rule == "skip"]
    assert [state.records[0].values for state in inside] == [[5, 5], [5, 6]]
    assert [state.records[1].environment[0].bindings for state in inside] == [{"i": 4}, {"i": 5}]
    assert trace[-1].sentence.endswith("pops `5` and `6` from the values.")


@each_backend
@pytest.mark.parametrize("form", [(), ("--json",), ("--latex",)])
def test_trace(backend, form):
    done = invoke("trace", "-", "--backend", backend, *form, *WITH_THREE, input=PROGRAM)
    assert (done.status, done.err) == (0, "")
    assert "power" in done.out


def test_view_ties_the_three_styles():
    done = invoke("view", "-", "-o", "-", *WITH_THREE, input=PROGRAM)
    assert (done.status, done.err) == (0, "")


def test_view_of_rules_that_agree_by_other_premises(tmp_path):
    old = "        if truth:\n            return store\n"
    text = text_of("repeat").replace(
        old, "        return store if truth else semc(node, env, store, run)\n"
    )
    (tmp_path / "again.py").write_text(text, "utf-8")
    source = "var n = 0; repeat { n := !n + 1; } until !n > 2;"
    done = invoke("view", "-", "-o", "-", "--with", tmp_path / "again.py", input=source)
    assert done.status == 0
    assert "the machine's steps stand for" in done.err and "disagree" not in done.err


def test_rule_shows_each_style():
    text = invoke("rule", "^", "--with", "power").out
    assert [text.count(f"@{style}(Power)") for style in (*BACKENDS, "translation")] == [1] * 4
    assert "for_loop" in invoke("rule", "--with", "for_loop").out


def test_convert(tmp_path):
    assert '"type": "ForLoop", "counter": "i"' in terzetto.convert(
        PROGRAM, to="json", extensions=THREE
    )
    ocaml = terzetto.convert(PROGRAM, extensions=THREE)
    assert terzetto.run(ocaml, language="ocaml").output == OUTPUT
    module = terzetto.convert(PROGRAM, to="python", extensions=THREE)
    assert subprocess.check_output([sys.executable, "-c", module], text=True) == OUTPUT
    with pytest.raises(terzetto.ProgramError, match="`power` has no translation"):
        terzetto.convert("print 2 ^ 2;", extensions=without(tmp_path, "power", "translation"))


def test_with_no_translation_the_compiler_hands_over(tmp_path):
    path = without(tmp_path, "power", "translation")
    (comparison,) = terzetto.diff(
        "print 2 ^ 10;", "static", compiled=True, extensions=path
    ).comparisons
    assert (comparison.fell_back, comparison.outcomes["compiled"].output) == (True, "1024\n")


def test_repl():
    entries = "for i = 1 to 2 {\nprint i ^ 3;\n}\n:backend denotational\n2 ^ 5\n"
    assert terzetto_cli("repl", *WITH_THREE, input=entries).stdout == "1\n8\n32\n"


def test_a_style_that_is_left_out(tmp_path):
    path, source = without(tmp_path, "repeat", "iterative"), "repeat { print 1; } until true;"
    done = invoke("run", "-", "--with", path, input=source)
    assert (done.status, done.out) == (2, "")
    assert "`repeat` has no iterative rule yet" in done.err
    assert terzetto.run("print 1;", extensions=path).output == "1\n"
    done = invoke("diff", "-", "--with", path, input=source)
    assert done.status == 0 and "The iterative back end is left out" in done.out
    assert (
        "the denotational back end, the operational back end and the translation agree" in done.out
    )
    done = invoke("fuzz", "--with", path, "--count", 20, "--jobs", 1)
    assert done.status == 0 and "`repeat` has no iterative rule yet" in done.out
    assert "among the rules written so far" in done.out.splitlines()[-1]
    done = invoke("fuzz", "--with", path, "--with", "sets", "--count", 1, "--jobs", 1)
    assert "never ran" in done.out and "`repeat` has no iterative rule yet" in done.out
    assert done.out.splitlines()[-1] == "No disagreement in what was tested."


def test_one_style_alone_agrees_with_nothing(tmp_path):
    path = without(tmp_path, "repeat", "iterative", "denotational", "translation")
    assert (
        terzetto.diff("repeat { } until true;", extensions=path).comparisons[0].verdict
        == "undecided"
    )
    report = terzetto.fuzz(5, extensions=path, jobs=1)
    assert not report.agree and "needs two rules" in report.untested[-1]


def test_a_declaration_and_a_kind_of_value():
    source = "split a, b = [1, [2, 3]]; fun f() = a; { split a, c = [5, 6]; b := [f(), !c]; } print !b == [1, 6];"
    outcome = terzetto.run(source, extensions=PAIRS)
    assert (outcome.output, outcome.as_dict()["variables"]) == ("true\n", {"b": "[1, 6]"})
    assert terzetto.diff(source, compiled=True, extensions=PAIRS).agree
    assert terzetto.trace(source, extensions=PAIRS)[-1].records[0].store == {"ℓ0": "[1, 6]"}
    for command in (("view", "-o", "-"), ("trace", "--backend", "operational"), ("scope",)):
        done = invoke(*command, "-", "--with", PAIRS, input=source)
        assert (done.status, done.err) == (0, "")
    assert "dynamic: the integer 5, bound at 1:48" in done.out


def test_a_jump_leaves_blocks_and_calls(tmp_path):
    source = "proc p() { var k = 1; break; } loop { var a = 2; p(); } var b = 3; print !b; break;"
    (comparison,) = terzetto.diff(source, "static", extensions="loop_break").comparisons
    outcome = comparison.outcomes["iterative"]
    assert (comparison.verdict, outcome.output, outcome.error.kind) == ("agree", "3\n", "uncaught")
    for command in (
        ("view", "-o", "-"),
        ("trace",),
        ("trace", "--latex"),
        ("trace", "--json", "--backend", "denotational"),
    ):
        done = invoke(*command, "-", "--with", "loop_break", input=source.removesuffix("break;"))
        assert done.status == 0, done.err
    path, _ = edited(
        tmp_path,
        "loop_break",
        "    except Breaking:\n        store.end_above(height)\n",
        "    except Breaking:\n",
    )
    (comparison,) = terzetto.diff(
        "loop { var a = 2; break; }", "static", extensions=path
    ).comparisons
    assert comparison.difference.what == "locations"


def test_a_replaced_rule(tmp_path):
    path = tmp_path / "noisy.py"
    path.write_text(
        "from terzetto.extensions import *\n"
        "@operational('skip')\n"
        "def skip(node, env, store, run):\n"
        "    run.write('skipped')\n"
        "    return operational.original('skip')(node, env, store, run)\n"
    )
    outcomes = terzetto.diff("skip;", "static", extensions=path).comparisons[0].outcomes
    assert [outcome.output for outcome in outcomes.values()] == ["", "skipped", ""]


def test_the_manuals_extensions(tmp_path):
    page = (ROOT / "docs" / "extending.md").read_text("utf-8")
    naming, pairs, translation = re.findall(r"(?s)```python\n(.*?)```\n", page)
    (tmp_path / "naming.py").write_text(naming + translation, "utf-8")
    (tmp_path / "pairs.py").write_text(pairs, "utf-8")
    assert terzetto.fuzz(120, extensions=tmp_path / "naming.py", jobs=1).agree
    both = [tmp_path / "naming.py", tmp_path / "pairs.py"]
    source = "with p = [1, true] { print p, p == p; }"
    assert terzetto.run(source, "operational", extensions=both).output == "[1, true] true\n"
