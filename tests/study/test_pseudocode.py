"""Tracing, drawing and analysing pseudocode."""

import json
import re

import pytest

import terzetto
from common.source import Source
from common.switches import SEMANTICS
from terzetto.languages import language_named
from terzetto.running.limits import Limits
from terzetto.study.scopes import analyse
from terzetto.study.traces.correspondence import correspond
from terzetto.study.traces.recorder import MachineListener
from terzetto.study.traces.tracer import Subject
from tests.study.browsing import press, texts
from tests.study.test_diagram import arrows, rows, step_of
from tests.support import terzetto_cli

PSEUDO = {"language": "pseudo"}
SWAP = """int x = 1;
int A[3] = {7, 8};
void swap(reference int a, value-result int b) { int t = a; a = b; b = t; }
swap(x, A[1]);
write(x, A[1]); // 8 1
"""
TWICE = "int x = 1;\nvoid twice(int y) { int x = 100; write(y + y); }\ntwice(x++);\n"
THROW = """void g() { throw E; }
void f() {
  try { g(); } catch F { write(1); }
}
try { f(); } catch E { write(2); }
"""
EVERYTHING = """int x = 1; int A[2];
function adder(int n) { int add(int m) { for (i = 0; i < 2; i++) if (i > 0) return n + m; } return add; }
int apply(int f(int m), int v) { int n = 5; v += 1; return f(v); }
void fail(int a) { exception E; a = 3; { throw F; } }
void nothing() { }
write(apply(adder(x), A[x]), x++ + x);
try { try { nothing(); fail(x); } catch E { } } catch F { write(x, A[1]); }
fail(A[0]);
"""


def parsed(source):
    return language_named("pseudo").parse(Source(source))


def sentences(source, **options):
    return [state.sentence for state in terzetto.trace(source, **PSEUDO, **options)]


def test_under_every_semantics_the_derivation_is_the_recursive_back_ends_own():
    subject = Subject(parsed(EVERYTHING), "pseudo", Limits(), [])
    for switches in SEMANTICS:
        run = correspond(subject, switches, MachineListener())
        assert run.note is None, switches
        assert run.ending.errors[0].kind == "uncaught", switches
        results = {run.recording.values[each].text for each in run.results if each >= 0}
        assert "throw F" in results and any(each.startswith("return ") for each in results)


def test_each_way_of_passing_is_put_in_words():
    said = sentences(SWAP)
    assert "By reference, `a` is another name for `x`: both are `ℓ0`." in said
    assert "Copies `b` back: `ℓ2`, which the call located, now holds `1`." in said
    by_name = [each for each in sentences(TWICE, passing="name") if "caller's environment" in each]
    assert by_name == 2 * [
        "`y` is passed by name, so `x++` is evaluated again at each use, "
        "in the caller's environment `ρ1.2`."
    ]
    assert sum("first use only" in each for each in sentences(TWICE, passing="need")) == 1
    no_place = "`x++` is not a variable, so `y` is a new variable with `1`."
    assert any(each.startswith(no_place) for each in sentences(TWICE, passing="reference"))


def test_a_throw_tells_each_record_that_it_passes():
    said = sentences(THROW)
    start = said.index("Throws `E`, which now looks for a handler.")
    assert [re.sub(",.*", "", each) for each in said[start + 1 : start + 7]] == [
        "The call `g()` cannot catch `E`",
        "The block of line 3 cannot catch `E`",
        "The `try` of line 3 has no `catch` for this `E`",
        "The call `f()` cannot catch `E`",
        "The block of line 5 cannot catch `E`",
        "The `try` of line 5 catches `E`. Its handler runs.",
    ]


def test_a_call_that_changes_in_place_is_shown_as_it_is_now():
    seen = {str(each) for s in terzetto.trace(SWAP, **PSEUDO) for each in s.records[0].denotables}
    assert {"call of swap, at argument 2", "call of swap, to copy back to A[1]"} <= seen


@pytest.mark.parametrize("backend", ["operational", "denotational"])
def test_a_derivation_defines_all_that_it_names_and_concludes_every_jump(tmp_path, backend):
    path = tmp_path / "a.pseudo"
    path.write_text("int big[5000];\n" + EVERYTHING)
    text = terzetto_cli("trace", path, "--backend", backend, "--passing", "need").stdout
    assert set(re.findall(r"[ρσ][\d.]*\d", text)) == set(re.findall(r"where (\S+) =", text))
    assert re.search(r"└ . throw F, σ\d", text) and re.search(r"└ . return \d+, σ\d", text)
    assert "…[⟨ℓ0…ℓ4999⟩/ℓ5000]" in text and len(text.splitlines()) < 1000


def test_a_trace_states_the_switches_that_were_given(tmp_path):
    path = tmp_path / "a.pseudo"
    path.write_text(TWICE)
    start = json.loads(
        terzetto_cli("trace", path, "--json", "--passing", "name").stdout.splitlines()[0]
    )
    assert (start["scoping"], start["passing"]) == ("static", "name") and "order" not in start
    assert (
        "static scoping, passing name."
        in terzetto_cli("trace", path, "--latex", "--passing", "name").stdout
    )


def test_latex_has_a_sign_for_all_of_the_notation(tmp_path):
    path = tmp_path / "a.pseudo"
    path.write_text(SWAP)
    latex = terzetto_cli("trace", path, "--latex", "--passing", "name").stdout
    assert r"\langle \ell_{1}" in latex and "<U+" not in latex


def test_a_loop_that_declares_its_counter_leaves_no_free_name():
    scopes = analyse(parsed("for (i = 0; i < 2; i++) write(i);\nwrite(i);"))
    assert [(use.name, use.span.line) for use in scopes.free] == [("i", 2)]
    assert [len(each.uses) for each in scopes.definitions] == [3]


def test_scope_runs_under_the_given_switches_and_points_at_a_use(tmp_path):
    path = tmp_path / "a.pseudo"
    path.write_text("int x = 1;\nvoid w(int y) { }\nvoid f() { w(x); }\n{ int x = 2; f(); }")
    parting = json.loads(terzetto_cli("scope", path, "--json", "--passing", "reference").stdout)[
        "parting"
    ]
    assert (parting["name"], parting["span"]["line"], parting["span"]["column"]) == ("x", 3, 14)
    assert (
        json.loads(terzetto_cli("scope", path, "--json", "--passing", "name").stdout)["parting"]
        is None
    )


def test_rule_shows_the_chapters():
    assert "exceptions/iterative.py" in terzetto_cli("rule", "throw").stdout
    assert "variables/operational.py" in terzetto_cli("rule", "name", "--language", "pseudo").stdout
    assert "variables/" not in terzetto_cli("rule", "name").stdout


@pytest.mark.slow
def test_an_activation_is_one_box_with_both_links_and_an_alias_has_no_cell(show):
    page = show(SWAP, f"step={step_of(SWAP, 'Has run `b = t`', **PSEUDO)}", **PSEUDO)
    assert texts(page, "#diagram .name") == ["ρ3.1", "ρ1.3"]
    assert texts(page, "#diagram .note") == ["static link → ρ1.3, dynamic link ⇢ ρ1.3"]
    assert rows(page)[:3] == ["a ↦ ℓ0", "b ↦ ℓ5 1", "t ↦ ℓ6 1"]
    assert rows(page)[-3:] == ["[0] ↦ ℓ1 7", "[1] ↦ ℓ2 8", "[2] ↦ ℓ3 0"]
    assert texts(page, "#diagram .aside") == ["the cell of x", "to copy to A[1]"]
    assert arrows(page, "alias-arrow") == arrows(page, "dynamic-arrow") == ["ρ3.1 to ρ1.3"]
    press(page, "ArrowRight", "ArrowRight")
    assert "has returned, and copies back" in texts(page, "#diagram .note")
    assert "copied to A[1]" in texts(page, "#diagram .aside") and "[1] ↦ ℓ2 1" in rows(page)
    assert arrows(page, "copy-arrow") == ["ρ2 to array ⟨ℓ1…ℓ3⟩"]
    press(page, "ArrowRight")
    assert texts(page, "#diagram .name") == ["ρ1.3"]


@pytest.mark.slow
def test_an_argument_by_need_has_its_environment_until_it_is_used(show):
    options = {**PSEUDO, "passing": "need"}
    page = show(TWICE, f"step={step_of(TWICE, 'Calls', **options)}", **options)
    assert "y ↦ ⟪x++, ρ1.2⟫" in rows(page) and "ρ2 to ρ1.2" in arrows(page, "closure-arrow")
    assert texts(page, "#given") == ["passing need"]
    page.locator("#diagram .row", has_text="x++").click()
    assert "once, at its first use" in page.inner_text("#details")
    page = show(TWICE, f"step={step_of(TWICE, 'From now on', **options)}", **options)
    assert "y ↦ ℓ2 1" in rows(page)


@pytest.mark.slow
def test_what_a_variable_or_a_cell_holds_is_reached(show):
    source = """function counter() { int n = 0; int next() { return ++n; } return next; }
    int[] list = {1, {counter(), 0}}; int long[100]; list[1][0]();"""
    page = show(source, "step=1000", **PSEUDO)
    assert "n ↦ ℓ0 1" in rows(page) and page.locator("#diagram .is-array").count() == 3
    assert "the first 64 of 100 cells" in texts(page, "#diagram .note")


@pytest.mark.slow
def test_a_throw_shows_the_handlers_that_it_has_yet_to_try(show):
    page = show(THROW, f"step={step_of(THROW, 'Throws', **PSEUDO)}&view=plain", **PSEUDO)
    waiting = []
    for _ in range(7):
        waiting.append([each[:6] for each in texts(page, ".is-search .binding")])
        press(page, "ArrowRight")
    assert waiting == 3 * [["line 3", "line 5"]] + 3 * [["line 5"]] + [[]]


@pytest.mark.parametrize("stride", ["step", "call"])
@pytest.mark.slow
def test_every_step_can_be_drawn(show, stride):
    options = {**PSEUDO, "passing": "value-result", "order": "right"}
    page = show(EVERYTHING, f"stride={stride}", **options)
    drawn = page.evaluate("""() => {
        const [step, seen] = [document.querySelector("#step"), []];
        for (let last = -1; last !== step.value; document.querySelector("#forward").click()) {
            last = step.value;
            seen.push(document.querySelector(".terzetto").innerText);
        }
        return seen;
    }""")
    assert len(drawn) == (len(terzetto.trace(EVERYTHING, **options)) if stride == "step" else 14)
    assert not [each for each in drawn if re.search("undefined|NaN|null", each)]
