"""Typing, running, stepping and stopping, in Chromium."""

import pytest
from playwright.sync_api import expect

import terzetto
from playground.catalog import catalog
from tests.playground.visitor import ENDLESS
from tests.support import EXAMPLES

pytestmark = pytest.mark.slow

CATALOG = catalog(EXAMPLES)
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
    regular.choose("Scoping", "dynamic")
    assert regular.run() == "2\n7\n"
    regular.page.locator("#panes #static").click()
    assert regular.run() == "1\n7\n"


@pytest.mark.parametrize("backend", CATALOG["backends"])
def test_endless_recursion_ends_at_the_depth_limit(regular, backend):
    """Newer Pyodides die here, when Python frees the frames."""
    regular.open(program="fun f(n) = 1 + f(n + 1); print f(0);")
    regular.choose("Back end", backend)
    regular.click("Run")
    expect(regular.output).to_contain_text("error[depth]")


def test_every_example_prints_what_it_does_natively(regular):
    regular.open()
    for name, example in CATALOG["examples"].items():
        regular.choose("Examples", name)
        assert regular.text() == example["program"]
        native = terzetto.run(
            example["program"], language=example["language"], input=example["input"]
        )
        regular.click("Run")
        expect(regular.output).not_to_have_attribute("aria-busy", "true")
        assert regular.output.text_content().startswith(native.output), name
        assert "Python could not" not in regular.page.locator("#run-panel").inner_text(), name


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
    regular.page.locator("#last").click()
    expect(regular.page.locator("#panes #story")).to_contain_text("may not end")
    expect(regular.page.locator("#panes #story")).not_to_contain_text("--max-steps")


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


def test_the_editor_and_stop_work_while_python_loads(newcomer):
    held = []
    newcomer.page.route("**/*.bin", lambda route: held.append(route))
    newcomer.page.goto(newcomer.site)
    newcomer.type("print 5;")
    newcomer.click("Run")
    newcomer.click("Stop")
    expect(newcomer.output).to_have_text("Stopped.")
    newcomer.click("Run")
    expect(newcomer.page.locator("#status")).to_contain_text("Loading Python")
    for route in held:
        route.continue_()
    expect(newcomer.output).to_have_text("5")


def test_a_failed_download_is_named_and_tried_again(newcomer):
    newcomer.page.route("**/*.bin", lambda route: route.fulfill(status=503))
    newcomer.open(program="print 5;")
    expect(newcomer.page.locator("#status")).to_contain_text("the server answered 503")
    newcomer.page.unroute("**/*.bin")
    assert newcomer.run() == "5\n"
    expect(newcomer.step).to_have_value("0")


def test_a_first_visit_transfers_at_most_8_mb(newcomer):
    answers = []
    newcomer.page.on("response", lambda answer: answers.append(answer))
    newcomer.open(program="print 1;")
    sizes = [int(each.headers["content-length"]) for each in answers if each.url.startswith("http")]
    assert 3e6 < sum(sizes) <= 8e6


@pytest.mark.parametrize(("width", "height"), [(390, 750), (911, 512)])
def test_on_a_small_screen_a_link_opens_on_its_step(regular, width, height):
    regular.page.set_viewport_size({"width": width, "height": height})
    regular.open(program=SCOPED, step=9)
    for part in ("#run", "#stop", "#forward", "#sentence"):
        expect(regular.page.locator(part)).to_be_in_viewport(ratio=1)
    assert regular.page.evaluate("document.documentElement.scrollWidth") == width
    regular.click("Editor")
    expect(regular.program).to_be_in_viewport()
    regular.page.locator("#forward").click()
    expect(regular.page.locator("#environments-pane")).to_be_in_viewport()
    regular.run()
    expect(regular.output).to_be_in_viewport()


def test_arrow_keys_step_unless_text_is_being_edited(regular):
    regular.open(program=SCOPED, step=9)
    regular.program.press("ArrowRight")
    expect(regular.step).to_have_value("9")
    regular.run()
    regular.page.keyboard.press("ArrowRight")
    regular.page.keyboard.press("ArrowRight")
    expect(regular.step).to_have_value("11")
