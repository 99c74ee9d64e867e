"""What is on the screen at each size, the keyboard, and accessibility."""

import pytest
from playwright.sync_api import expect

from tests.study.browsing import resize
from tests.support import ROOT

pytestmark = pytest.mark.slow

FACT = "fun fact(n) =\n  if n == 0 then 1 else n * fact(n - 1);\nprint fact(3);"
STACKS = ["Continuation", "Values", "Denotables", "Environment", "Store", "Label"]


@pytest.mark.parametrize("size", [(1366, 768), (1366, 625), (1024, 768), (1920, 1080)], ids=str)
def test_the_full_view_shows_everything_once_with_six_columns(regular, size):
    resize(regular.page, *size)
    regular.open(program=FACT, step=50)
    page = regular.page
    for part in ("#program mark", ".is-current .frame", ".judgement >> nth=0", "tr.active th"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.9)
    expect(page.locator("mark")).to_have_text("n == 0")
    for name in STACKS:
        expect(page.get_by_role("columnheader", name=name)).to_be_in_viewport(ratio=0.9)
    edges = "rows => rows.map(row => [...row.cells].map(cell => cell.offsetLeft).join())"
    assert len(set(page.eval_on_selector_all("#machine tr", edges))) == 1
    regular.run()
    shown = page.inner_text("body")
    assert [shown.count(words) for words in ("fun fact(n) =\n", "Dynamic")] == [1, 1]
    expect(page.get_by_role("log")).to_have_text(["6"])


def test_the_output_is_that_of_the_step_again_once_the_reader_steps(regular):
    regular.open(program="print 1; print 2;", view="plain")
    assert regular.run() == "1\n2\n"
    for _ in range(2):
        regular.page.keyboard.press("ArrowRight")
    expect(regular.page.get_by_role("log")).to_have_text(["1"])


def test_the_editor_follows_the_step_and_a_line_s_number_goes_there(regular):
    regular.open(program="\ufeffprint 1;" + "\n" * 80 + 'print "😀", 7;', view="plain")
    page = regular.page
    page.keyboard.press("ArrowRight")
    expect(page.locator("mark")).to_have_text("print 1;")
    page.keyboard.press("ArrowRight")
    expect(page.locator("mark")).to_have_text('print "😀", 7;')
    expect(page.locator("mark")).to_be_in_viewport()
    step = regular.step.input_value()
    page.keyboard.press("Home")
    page.locator("#program .cm-gutterElement", has_text="81").click()
    assert 0 < int(regular.step.input_value()) <= int(step)
    regular.type("print")
    expect(page.locator("mark")).to_have_count(0)


@pytest.mark.parametrize("size", [(390, 700), (911, 512)], ids=str)
def test_on_a_small_screen_the_editor_stays_in_sight_while_stepping(regular, size):
    resize(regular.page, *size)
    regular.open(program=FACT, step=49)
    page = regular.page
    page.locator("#forward").click()
    for part in ("#run", "#stop", "#forward", "#sentence", "mark", ".is-current .frame"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.9)
    assert page.evaluate("document.documentElement.scrollWidth") == size[0]
    regular.run()
    expect(regular.output).to_be_in_viewport()
    if size[0] < 600:
        heights = "all => all.map(each => each.offsetHeight).filter(Boolean)"
        assert min(page.eval_on_selector_all("#bar button, #controls button", heights)) >= 40


def test_the_keys_step_after_any_control_but_not_in_the_editor(regular):
    regular.open(program=FACT, step=9)
    page, keyboard = regular.page, regular.page.keyboard
    regular.program.press("ArrowRight")
    expect(regular.step).to_have_value("9")
    regular.open_example("scoping.imp")
    regular.settle()
    for step, key in enumerate(("ArrowRight", "PageDown"), 1):
        keyboard.press(key)
        expect(regular.step).to_have_value(str(step))
    page.locator("#backend").press("PageDown")
    page.get_by_role("tab", name="Step").click()
    keyboard.press("ArrowRight")
    expect(regular.step).to_have_value("4")
    expect(page.locator("#backend")).to_have_value("iterative")
    regular.run()
    keyboard.press("End")
    expect(regular.step).to_have_value("62")
    keyboard.press("d")
    expect(page.locator("mark")).to_have_text("rate")
    keyboard.press("?")
    expect(page.locator("#manual")).to_be_visible()
    keyboard.press("Escape")


def test_the_examples_the_tabs_and_the_editor_work_by_keyboard(typist):
    page, keyboard = typist.page, typist.page.keyboard
    page.get_by_role("button", name="Examples").press("Enter")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        keyboard.press(key)
    expect(page.locator("#source-title")).to_contain_text("blocks.imp")
    page.get_by_role("tab", name="Step").press("ArrowRight")
    expect(page.get_by_role("tab", name="Derive", selected=True)).to_be_focused()
    keyboard.press("ArrowRight")
    expect(page.get_by_role("tab", name="Practice", selected=True)).to_be_focused()
    keyboard.press("ArrowRight")
    typist.type("skip;\n")
    keyboard.press("Tab")
    keyboard.type("skip;")
    assert typist.text() == "skip;\n  skip;"
    keyboard.press("Escape")
    keyboard.press("Tab")
    expect(page.get_by_role("textbox", name="Input")).to_be_focused()


def test_a_newcomer_gets_the_basics_and_can_read_the_syntax_while_typing(typist):
    expect(typist.program).to_contain_text("# Press Forward")
    typist.click("Syntax")
    typist.type("(+ 1 2)")
    summary = typist.page.get_by_role("textbox", name="Syntax summary")
    expect(summary).to_contain_text("proc reset(v)")
    typist.choose("Language", "varlang")
    expect(summary).to_contain_text("(let ((x 1)")


def test_a_reload_keeps_the_stride_the_panes_and_the_theme(newcomer):
    newcomer.open(program=FACT)
    page = newcomer.page
    for key in "bt":
        page.keyboard.press(key)
    newcomer.click("Hide Source")
    page.wait_for_url("**panes=**")
    page.reload()
    newcomer.settle()
    expect(page.locator("#stride")).to_have_value("statement")
    expect(newcomer.program).to_be_hidden()
    expect(page.locator("html")).to_have_css("color-scheme", "dark")


def violations(page):
    page.evaluate((ROOT / "playground/node_modules/axe-core/axe.min.js").read_text("utf-8"))
    found = page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
    return [
        (each["id"], node["target"], node["failureSummary"])
        for each in found
        for node in each["nodes"]
    ]


@pytest.mark.parametrize(("theme", "size"), [("light", (1366, 768)), ("dark", (390, 700))])
def test_axe_finds_no_violation(regular, theme, size):
    page = regular.page
    page.emulate_media(color_scheme=theme)
    regular.open(program=FACT + " print 1 / 0;", step=50)
    regular.run()
    page.keyboard.press("ArrowDown")
    assert violations(page) == []
    regular.type("print")
    regular.settle()
    assert violations(page) == []
    for name in ("Examples", "My programs", "Syntax"):
        regular.click(name)
        assert violations(page) == []
        page.keyboard.press("Escape")
    resize(regular.page, *size)
    regular.open(tab="derive", python="def f(n):\n    return f(n - 1) if n else 0\n")
    assert violations(page) == []
    regular.open(program=FACT, step=50, panes="source,output,machine")
    assert violations(page) == []
    page.emulate_media(color_scheme="light")


def test_axe_finds_none_on_the_offline_page_and_code_is_not_translated(regular, tmp_path):
    regular.open(program=FACT, step=50)
    with regular.page.expect_download() as download:
        regular.click("Download")
    download.value.save_as(tmp_path / "run.html")
    page = regular.page.context.new_page()
    page.goto((tmp_path / "run.html").as_uri())
    page.wait_for_selector("body:not([aria-busy])")
    assert violations(page) == []
    code = "code, pre, .term, .value, .equation, #environments"
    assert page.eval_on_selector_all(code, "all => all.filter(each => each.translate).length") == 0
    page.close()
