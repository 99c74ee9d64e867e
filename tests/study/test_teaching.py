"""The page for a beginner, in a small room, on paper, and with what it does not know."""

import re

import pytest

import terzetto
from iterative.labels import Label
from terzetto.running.engine import rules_of
from terzetto.study.page.glossary import GLOSSARY
from terzetto.study.page.packing import pack
from terzetto.study.traces.tables import Rows
from tests.study.browsing import press, resize, study, texts
from tests.study.tracing import FACT
from tests.support import EXAMPLES

pytestmark = pytest.mark.slow

CLIPPING = """all => all.filter(each => each.checkVisibility() && !each.matches("h2")
    && (each.scrollWidth > each.clientWidth + 1 || each.scrollHeight > each.clientHeight + 1)
).map(each => each.id || each.className)"""


def stops(page, key):
    """Each step, with what it marks, that the key leads to from here."""
    seen = [(press(page), texts(page, "mark")[0])]
    while press(page, key) != seen[-1][0]:
        seen.append((press(page), texts(page, "mark")[0]))
    return seen


def shown(page):
    return page.eval_on_selector_all(
        "section:visible", "all => all.map(each => each.id.slice(0, -5))"
    )


def test_a_loop_by_statement_and_back(show):
    page = show(study("loop"))
    page.select_option("#stride", "statement")
    forward = stops(page, "ArrowRight")
    a_round = ["while !i < 3 {", "print !i;", "i := !i + 1;"]
    expected = ["var i = 0;", *a_round * 3, a_round[0], 'print "done";']
    assert [mark for _, mark in forward[1:-1]] == expected
    assert stops(page, "ArrowLeft") == forward[::-1]
    press(page, "b", "b")
    assert page.input_value("#stride") == "step" and stops(page, "o") == forward


def test_by_call_and_back(show):
    page = show(study("exam-scope"))
    page.select_option("#stride", "call")
    forward = stops(page, "ArrowRight")
    assert [mark for _, mark in forward[1:]] == [
        "test();",
        *["show();"] * 2,
        "test();",
        *["show();"] * 2,
    ]
    assert stops(page, "ArrowLeft") == forward[::-1]


def test_over_enters_no_call_in_either_direction(show):
    page = show(study("exam-scope"), "view=plain")
    forward = stops(page, "o")
    assert [mark for _, mark in forward[3:-1]] == ["test();", "show();"]
    assert stops(page, "Shift+O") == forward[::-1]


def test_the_plain_view_has_three_panes_and_no_word_of_stacks(show):
    page = show(study("loop"))
    page.click("#plain")
    assert shown(page) == ["source", "output", "environments"] and page.url.endswith("&view=plain")
    press(page, *["ArrowRight"] * 4)
    assert page.inner_text("#sentence").endswith("Next: i := !i + 1;")
    assert texts(page, "#output .pushed") == ["0\n"]
    press(page, "ArrowRight")
    assert texts(page, ".cell.is-new + .content") == ["1"] and not texts(page, "#output .pushed")


def test_any_pane_can_be_enlarged_and_hidden(show):
    page = show(FACT, "step=50")
    panes = shown(page)
    assert len(panes) == 6
    for pane in panes:
        page.click(f"[data-key='enlarge/{pane}']")
        assert shown(page) == [pane]
        assert page.locator(f"#{pane}-pane").bounding_box()["height"] > 500
        press(page, "Escape")
        page.click(f"[data-key='hide/{pane}']")
        assert shown(page) == [each for each in panes if each != pane]
        page.click(f"[data-key='show/{pane}']")
    assert shown(page) == panes


def test_each_label_and_semantic_function_is_explained(show):
    functions = {function for function, _ in rules_of("operational").entries()}
    assert set(GLOSSARY) == functions | {"semd"} | set(Label) - {Label.END}
    page = show(study("loop"), "step=19")
    assert {"Com1 one command to run", "Coml a list of commands (l for list)"} <= set(
        texts(page, "#machine-key li")
    )
    assert "semcl runs a list of commands" in texts(page, "#derivation-key li")
    assert page.get_attribute("#records abbr:has(i)", "title") == GLOSSARY["Coml"]


def test_go_heeds_the_line_the_rule_and_the_step(show):
    page = show(study("loop"))
    page.fill("#line", "4")
    page.click("#go")
    assert texts(page, "mark") == ["i := !i + 1;"]
    page.select_option("#rule", "content")
    for _ in range(2):
        page.click("#go")
        assert texts(page, "mark") == ["!i"] and texts(page, ".here .number") == ["4"]
    page.fill("#step", "7")
    page.click("#go")
    assert press(page) == 7
    page.fill("#line", "1")
    page.click("#go")
    assert "applies the rule content on line 1" in page.inner_text("#notices")


def test_eight_lines_of_output_are_all_in_sight(show):
    page = show(study("eight-lines"), "step=999")
    assert len(texts(page, "#output span")) == 8
    assert page.eval_on_selector_all("#output", CLIPPING) == []


@pytest.mark.parametrize("size", [(390, 664), (911, 430), (1366, 650), (1920, 1080)])
def test_the_controls_stay_in_sight_with_the_state(show, tab, size):
    resize(tab, size[0], size[1])
    page = show(study("closure-env"), "step=39")
    assert page.eval_on_selector_all("html, #controls", CLIPPING) == []
    for selector in ("#back", "#forward", "#stride", "#sentence", "mark", ".found", "#timeline"):
        assert page.eval_on_selector(
            selector,
            """each => {
                const {x, y, width, height} = each.getBoundingClientRect();
                return each.contains(document.elementFromPoint(x + width / 2, y + height / 2));
            }""",
        ), selector


def test_in_a_small_room_the_wide_panes_take_turns(show, tab):
    page = show(FACT, "step=50")
    resize(tab, 390, 664)
    page.wait_for_selector("[data-room=narrow]")
    page.click("[data-key='show/machine']")
    assert shown(page) == ["source", "output", "machine"]
    assert page.eval_on_selector("#machine", "pane => pane.scrollWidth <= pane.clientWidth")
    assert press(page, "l", "2", "Enter") == 76


def test_printing_clips_nothing(show, tab):
    page = show(study("bubble") + "skip;\n" * 60, "step=140")
    assert page.eval_on_selector_all(".scroll", CLIPPING)
    tab.emulate_media(media="print")
    resize(tab, 700, 1000)
    assert page.eval_on_selector_all("body, main, section, .scroll, #story", CLIPPING) == []
    assert len(shown(page)) == 6 and not page.is_visible("#forward")


def sentences(page):
    """Each that Forward leads to."""
    return page.evaluate(
        """() => {
        const said = [], byId = id => document.getElementById(id);
        while (byId("forward").getAttribute("aria-disabled") === "false") {
            byId("forward").click();
            said.push(byId("sentence").textContent.replace(/^Step \\d+\\. /, ""));
        }
        return said;
        }"""
    )


def test_by_statement_stops_where_a_function_finds_a_name_outside_itself(show):
    page = show((EXAMPLES / "closures.imp").read_text("utf-8"), "view=plain")
    looks = [each for each in sentences(page) if each.startswith("Looks up")]
    assert looks == ["Looks up n in ρ4, and finds 1.", "Looks up n in ρ5, and finds 10."]


def test_by_statement_stops_where_the_scopings_first_differ(show):
    page = show(study("exam-scope"), "view=plain")
    difference = press(page, "d")
    assert press(page, "ArrowLeft") < difference == press(page, "ArrowRight")


def test_plain_sentences_hold_nothing_of_the_machine_s_lists(show):
    said = sentences(show("var i = 0; var j = 1; if true { }", "view=plain&stride=step"))
    assert {"Next: var i = 0;", "Has declared var i = 0;"} <= set(said)
    assert not [each for each in said if "(nothing)" in each]
    script = (EXAMPLES / "toplevel.ml").read_text("utf-8")
    assert "Nothing has run yet." not in sentences(show(script, "view=plain", language="ocaml"))


def test_a_rule_a_label_and_a_value_of_an_extension_are_shown(show, monkeypatch):
    """The page knows none of them by name, and has no sentence or equation for them."""
    new_names = {"binary": "triple", "Expr2": "Expr4", "function": "generator", "integer": "set"}

    def with_new_names(tables):
        def renamed(table):
            fields = table.fields if isinstance(table, Rows) else table
            column = table.column if isinstance(table, Rows) else table.get
            return {f: [new_names.get(cell, cell) for cell in column(f)] for f in fields}

        return pack({name: renamed(table) for name, table in tables.items()})

    monkeypatch.setattr("terzetto.study.page.pack", with_new_names)
    page = show(FACT, "step=50")
    assert texts(page, "#sentence") == ["triple Takes the item Expr4 n == 0."]
    assert texts(page, "#records .pushed") == ["false"]
    assert "gives no equation" in page.inner_text("#details")
    page.click("#records tr:nth-child(2) .item")
    assert "Expr4 n * fact(n - 1)" in page.inner_text("#details")
    page.click("#diagram .pressable")
    assert page.inner_text("#details-title").startswith("Generator")
    for keys in (["Home"], ["Home", "p"]):
        press(page, *keys)
        assert not [each for each in sentences(page) if "undefined" in each]


def test_an_extension_s_steps_have_the_sentences_that_the_api_gives(show):
    source = "var i = 0; repeat { i := !i + 1; } until !i == 2; print 2 ^ !i;"
    extensions = [EXAMPLES / "extensions" / f"{name}.py" for name in ("repeat", "power")]
    states = list(terzetto.trace(source, extensions=extensions))[1:]
    said = sentences(show(source, extensions=extensions))
    assert said == [f"Rule {each.rule}:  {each.sentence.replace('`', '')}" for each in states]


def test_the_page_needs_nothing_that_safari_16_lacks(show):
    page = show(FACT, "step=50")
    assert not re.search(r"light-dark\(#|checkVisibility", page.content())
    nested = """[...document.styleSheets].flatMap(sheet => [...sheet.cssRules])
        .filter(rule => rule.selectorText && rule.cssRules.length).map(rule => rule.selectorText)"""
    assert page.evaluate(nested) == []
