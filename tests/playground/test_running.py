"""Typing, running, stepping and stopping, in Chromium."""

import re

import pytest
from playwright.sync_api import expect

import terzetto
from tests.playground.visitor import ENDLESS
from tests.support import BACKENDS, EXAMPLES
from tests.test_examples import stated

pytestmark = pytest.mark.slow

SCOPED = "const x = 1; fun f() = x; print let x = 2 in f();"


def test_type_run_and_step(regular):
    regular.open()
    program = "fun double(x) = x + x; print double(21);"
    regular.type(program)
    assert regular.run() == "42\n"
    expect(regular.program.locator(".keyword")).to_have_text(["fun", "print"])
    regular.step.fill("5")
    regular.step.press("Enter")
    regular.page.locator("#forward").click()
    step = int(regular.step.input_value())
    assert step > 5
    sentence = terzetto.trace(program)[step].sentence.replace("`", "")
    expect(regular.page.locator("#sentence")).to_contain_text(sentence)


def test_the_steps_follow_an_edit_and_keep_their_place(regular):
    regular.open(program="print 1;", step=2)
    regular.type("print 1 + 2 + 3;")
    regular.settle()
    last = len(terzetto.trace("print 1 + 2 + 3;")) - 1
    expect(regular.page.locator("#total")).to_contain_text(str(last))
    expect(regular.step).to_have_value("2")
    expect(regular.program).to_be_focused()


@pytest.mark.parametrize(
    ("program", "marked", "message"),
    [
        ("# 😀\nprint 1 + @;", "@", "Line 2"),
        ("print 1;\nprint 2", "2", "`;`"),
        ("print 7 / (1 - 1);", "7 / (1 - 1)", "zero"),
    ],
)
def test_an_error_is_underlined_until_it_is_mended(regular, program, marked, message):
    regular.open(program=program)
    underlined = regular.page.locator(".cm-lintRange-error")
    assert "".join(underlined.all_text_contents()) == marked
    expect(regular.page.locator("#problem")).to_contain_text(message)
    assert "error[" in regular.run()
    regular.type("print 1;")
    regular.settle()
    expect(underlined).to_have_count(0)
    expect(regular.page.locator("#problem")).to_be_hidden()


def test_the_scoping_and_the_input_are_used(regular):
    regular.open(program=f"{SCOPED} var n = 0; read n; print !n;")
    regular.page.get_by_role("textbox", name="Input").fill("7")
    assert regular.run() == "1\n7\n"
    regular.click("Dynamic")
    expect(regular.output).to_have_text("2 7")
    regular.click("Static")
    expect(regular.output).to_have_text("1 7")


def test_an_error_follows_the_scoping(regular):
    regular.open(program="fun f() = y; print let y = 1 in f() + 1;")
    expect(regular.page.locator("#problem")).to_contain_text("`y` is not declared")
    regular.click("Dynamic")
    expect(regular.page.locator("#problem")).to_be_hidden()


def test_a_missing_semicolon_is_marked_where_it_belongs_and_the_message_goes_there(regular):
    regular.open(program="var x = 1\n\n# next\nprint !x;")
    expect(regular.page.locator(".cm-lintRange-error")).to_have_text("1")
    regular.page.locator("#problem").click()
    regular.page.keyboard.type(";")
    assert regular.run() == "1\n"


@pytest.mark.parametrize("input", ["", "3, 4", "1\n2\n3\nx"])
def test_a_bad_input_points_to_the_field_which_is_all_in_sight(regular, input):
    regular.open(program="var n = 0; while true { read n; }", input=input)
    assert "Input has" in regular.run()
    regular.page.locator("#problem").click()
    field = regular.page.get_by_role("textbox", name="Input")
    expect(field).to_be_focused()
    assert field.evaluate("field => field.scrollHeight <= field.clientHeight")


@pytest.mark.parametrize("backend", [*BACKENDS, "compiled"])
def test_endless_recursion_ends_at_the_depth_limit(regular, backend):
    """Unless the worker limits recursion in C, Python dies here as it frees the frames."""
    regular.open(program="fun f(n) = 1 + f(n + 1); print f(0);")
    regular.choose("Back end", backend)
    regular.click("Run")
    expect(regular.output).to_contain_text("error[depth]")
    regular.settle()
    expect(regular.output).to_contain_text("reaches a base case")
    assert not re.search("--max|could not", regular.page.inner_text("main"))


def test_every_entry_of_the_menu_gives_what_its_file_states(regular):
    regular.open()
    names = regular.page.locator("#examples .choice code").all_text_contents()
    assert {path.name for path in EXAMPLES.glob("*.*")} < set(names)
    for name in names:
        regular.open_example(name)
        if name.endswith(".py"):
            regular.click("Check")
            expect(regular.page.locator("#checked")).to_contain_text("All agree")
            continue
        printed, text = regular.run(), (EXAMPLES / name).read_text("utf-8")
        output = "".join(regular.output.locator(".output").all_text_contents())
        assert output.splitlines() == stated(text, "prints", "static"), name
        assert re.findall(r"error\[(.*?)\]", printed) == stated(text, "fails", "static"), name
        shown = regular.page.inner_text("main")
        assert not re.search("could not|cannot be read|may not end", shown), name


def test_opening_an_example_ends_a_run(regular):
    regular.open(program="while true { skip; }")
    regular.click("Run")
    expect(regular.output).to_have_attribute("aria-busy", "true")
    regular.open_example("gcd.imp")
    regular.settle()
    expect(regular.page.locator("[aria-busy]")).to_have_count(0)
    assert regular.run() == "a? b? gcd: 12\n"


def test_another_language_brings_its_example_but_keeps_one_s_own_text(regular):
    regular.open()
    regular.open_example("gcd.imp")
    regular.choose("Language", "varlang")
    assert regular.run() == "30\n4.5\n"
    regular.type("A := 2")
    regular.choose("Language", "exp")
    assert regular.run() == "RESULT = 2\nA = 2\n"
    regular.click("Open an example of exp")
    expect(regular.program).to_contain_text("WIDTH")


def test_the_panes_keep_nothing_of_an_earlier_run(regular):
    regular.open(program=SCOPED, step=5)
    first = regular.page.inner_text("#panes")
    regular.open(program="let x = 1;;", language="ocaml")
    expect(regular.page.locator("#sentence")).to_contain_text("no machine starts")
    regular.open(program="{Show 1}", language="oz")
    regular.open(program="print 1 / 0;", step=99, scoping="dynamic", view="plain")
    regular.open(program=SCOPED, step=5)
    assert regular.page.inner_text("#panes") == first


def test_oz_shows_its_output_and_its_trace(regular):
    regular.open(language="oz", program="local X in X = 6 * 7 {Show X} end")
    assert regular.run() == "42\n"
    expect(regular.page.get_by_role("region", name="Trace")).to_contain_text("x=42")
    expect(regular.page.get_by_role("combobox", name="Back end")).to_be_disabled()


def test_stop_ends_an_endless_loop_and_loses_nothing_even_offline(regular):
    regular.open(program=ENDLESS)
    regular.page.context.set_offline(True)
    for _ in range(2):
        regular.click("Run")
        expect(regular.output).to_have_text("before")
        regular.click("Stop")
        expect(regular.output).to_have_text("before Stopped.")
        assert regular.text() == ENDLESS
    regular.type("print 3;")
    assert regular.run() == "3\n"
    regular.page.context.set_offline(False)


def test_an_edit_does_not_wait_for_a_run_that_floods_the_output(regular):
    regular.open(program="while true { print 1; }")
    regular.click("Run")
    expect(regular.output).to_contain_text("too much output")
    regular.type("print 1 / 0;")
    expect(regular.page.locator("#problem")).to_contain_text("zero")
    assert "division-by-zero" in regular.run()


def test_more_of_a_long_run_is_recorded_when_asked(regular):
    regular.open(program=ENDLESS)
    expect(regular.page.locator("#cut")).to_contain_text("first 3,000 steps")
    regular.click("Record more")
    expect(regular.page.locator("#cut")).to_contain_text("first 30,000 steps")
    regular.step.fill("10000")
    regular.step.press("Enter")
    regular.click("Dynamic")
    expect(regular.step).to_have_value("10000")
    regular.page.locator("#last").click()
    expect(regular.page.locator("#story")).not_to_contain_text("--max-steps")


def test_the_download_is_the_offline_page_at_the_same_step(regular, tmp_path):
    regular.open(program=SCOPED, step=9, scoping="dynamic", view="plain")
    with regular.page.expect_download() as download:
        regular.click("Download")
    download.value.save_as(tmp_path / "run.html")
    page = regular.page.context.new_page()
    page.goto((tmp_path / "run.html").as_uri())
    expect(page.locator("#step")).to_have_value("9")
    expect(page.locator("#dynamic")).to_have_attribute("aria-pressed", "true")
    expect(page.locator("#plain")).to_have_attribute("aria-pressed", "true")
    assert page.text_content("#sentence") == regular.page.text_content("#sentence")
    page.close()


def test_pseudocode_has_three_more_switches_which_a_link_keeps(regular):
    program = "int x = 1; void twice(int y) { write(y + y); } twice(x++);"
    regular.open(language="pseudo", program=program, passing="name")
    assert regular.run() == "3\n"
    assert "void" in regular.program.locator(".keyword").all_text_contents()
    regular.choose("Passing", "need")
    expect(regular.output).to_have_text("2\n")
    expect(regular.page).to_have_url(re.compile("passing=need"))
    regular.choose("Language", "imp")
    regular.type("print 1;")
    assert regular.run() == "1\n"
    expect(regular.page.get_by_role("group", name="Semantics")).to_be_hidden()
