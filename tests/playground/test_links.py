"""Links and embedding, in Chromium."""

import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

MARKUP = "</script><img src=x onerror=alert(1)><b id=planted>"


def test_a_link_reopens_its_program_options_and_step_elsewhere(regular, newcomer):
    program = (
        '# 100% è + & # = *a* 😀\nvar n = 0; read n; fun f() = !n;\n\tprint "a  b", f(); # end.'
    )
    regular.open(program=program, input="4\n5", backend="operational")
    regular.click("Dynamic")
    regular.click("Plain")
    regular.click("Machine")
    regular.choose("How far", "by call")
    regular.step.fill("12")
    regular.step.press("Enter")
    regular.click("Share")
    link = regular.page.get_by_role("textbox", name="Link").input_value()
    regular.page.keyboard.press("Escape")
    expect(regular.page).to_have_url(link)
    assert re.fullmatch(r"[\w%+=&.-]*\w", link.partition("#")[2])

    newcomer.page.goto(link)
    expect(newcomer.step).to_have_value("12")
    assert newcomer.text() == program
    values = [newcomer.page.input_value(f"#{id}") for id in ("input", "stride", "backend")]
    for switch in ("#plain", "#dynamic", "[data-key='show/machine']"):
        expect(newcomer.page.locator(switch)).to_have_attribute("aria-pressed", "true")
    assert values == ["4\n5", "call", "operational"]
    assert newcomer.page.text_content("#sentence") == regular.page.text_content("#sentence")


def test_a_link_reaches_a_step_beyond_the_first_recording(regular):
    regular.open(program="var i = 0; while !i < 300 { i := !i + 1; }", step=4000)
    expect(regular.step).to_have_value("4000")


def test_a_link_with_a_text_for_each_tab_opens_both(regular):
    regular.open(program="print 1;", python="x = 1", tab="derive")
    expect(regular.page.get_by_role("textbox", name="Python")).to_have_text("x = 1")
    regular.page.get_by_role("tab", name="Step").click()
    assert regular.text() == "print 1;"


@pytest.mark.parametrize(
    "fields",
    [
        {"program": f'# {MARKUP}\nprint "{MARKUP}";', "step": 99},
        {"program": MARKUP},
        {"program": "var n = 0; read n;", "input": "<b/id=planted>", "step": 99},
        {"program": f"{{Show '{MARKUP}'}}", "language": "oz"},
    ],
)
def test_text_from_a_link_stays_text(regular, fields):
    regular.open(**fields)
    assert "id=planted>" in regular.run()
    assert regular.text() == fields["program"]
    regular.click("Share")
    regular.page.keyboard.press("Escape")
    expect(regular.page.locator("img, #planted")).to_have_count(0)


@pytest.mark.parametrize("field", ["language", "scoping", "backend", "view", "step", "tab"])
def test_a_bad_option_is_named_and_the_program_still_opens(regular, field):
    regular.open(program="print 1;", **{field: "<b id=planted>"})
    expect(regular.page.get_by_role("alert")).to_contain_text(f"{field} cannot be “<b id=planted>”")
    assert regular.run() == "1\n"


def test_a_link_of_another_format_is_not_guessed_at(regular):
    regular.open(v=2, program="print 99;")
    expect(regular.page.get_by_role("alert")).to_contain_text("format 2")
    assert regular.text() != "print 99;"


def test_the_embedding_code_works_in_course_notes_and_saves_nothing(regular, newcomer):
    regular.open(program="print 6 * 7;", step=3)
    regular.click("Share")
    markup = regular.page.get_by_role("textbox", name="Embed").input_value()
    regular.page.keyboard.press("Escape")

    page, notes = newcomer.page, f"{newcomer.site}notes.html"
    body = f'<p style="height: 200vh">Notes</p>{markup}'
    page.route(notes, lambda route: route.fulfill(body=body, content_type="text/html"))
    page.goto(notes)
    frame = page.frame_locator("iframe")
    expect(frame.locator("#step")).to_have_value("3")
    assert page.evaluate("scrollY") == 0
    page.locator("iframe").scroll_into_view_if_needed()
    expect(frame.get_by_role("button", name="Examples")).to_be_hidden()
    frame.get_by_role("textbox", name="Program").fill("print 8;")
    frame.get_by_role("button", name="Run", exact=True).click()
    expect(frame.get_by_role("log", name="Printed by Run")).to_have_text("8")
    whole = frame.get_by_role("link", name="Open in the playground")
    expect(whole).to_have_attribute("href", newcomer.link(step=3, program="print 8;"))
    assert page.evaluate("localStorage.length") == 0
