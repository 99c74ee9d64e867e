"""The table of answers, and the Practice tab."""

import re

import pytest
from playwright.sync_api import expect

import terzetto
from tests.playground.test_screen import violations
from tests.study.browsing import resize

pytestmark = pytest.mark.slow

TWICE = "int x = 1;\nvoid twice(int y) { write(y + y); }\ntwice(x++);\nwrite(x);"


def shown_question(page):
    page.wait_for_selector("#practice-panel:not([aria-busy]) .keyword")
    return "\n".join(page.locator("#question .cm-line").all_text_contents()) + "\n"


def predict(visitor, words):
    visitor.page.get_by_role("textbox", name="It prints").fill(words)
    visitor.page.keyboard.press("Enter")
    return visitor.page.locator("#verdict")


def test_the_table_is_one_click_away_and_a_row_opens_its_steps(regular):
    page = regular.page
    regular.open(language="pseudo", program=TWICE)
    regular.click("Answers")
    expect(page.locator("#answer-rows code")).to_have_text(["2 2", "0 2", "3 3"])
    assert violations(page) == []
    regular.click("Steps that print 3 3")
    expect(page.get_by_role("combobox", name="Passing")).to_have_value("name")
    regular.settle()
    page.locator("#last").click()
    expect(page.locator("#output")).to_have_text("3\n3\n")
    regular.open(program="print 1 +;")
    regular.click("Answers")
    expect(page.locator("#answers-status")).to_contain_text("cannot be read. Line 1")
    page.keyboard.press("Escape")


@pytest.mark.parametrize(("topic", "width"), [("passing", 1366), ("exceptions", 390)])
def test_a_wrong_prediction_leads_to_the_step_that_explains_it(regular, topic, width):
    page = regular.page
    resize(page, width, 700)
    first, second = (terzetto.quiz(topic, seed=seed)[0] for seed in (3, 4))
    regular.open(tab="practice", topic=topic, seed=3)
    assert shown_question(page) == first.source
    expect(page.locator("#prompt")).to_have_text(first.prompt)

    given = " ".join(first.wrong[0].output.split())
    found = terzetto.answers(first.source, given=given, **first.semantics._asdict()).explanation
    expect(predict(regular, given)).to_contain_text(found.why.replace("`", ""))
    assert violations(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    regular.click("Show the step")
    regular.settle()
    expect(regular.step).to_have_value(str(found.departure.step))
    expect(page.locator("#offered")).to_have_text(found.departure.sentence.replace("`", ""))

    regular.click("Back to the question")
    expect(predict(regular, first.output)).to_contain_text("Right")
    expect(predict(regular, "123456")).to_contain_text("does not come from another semantics")
    regular.settle()  # by now the next one is made, so showing it asks Python for nothing
    page.evaluate("document.querySelector('#next-question').click()")
    assert page.inner_text("#prompt") == second.prompt
    assert shown_question(page) == second.source
    expect(page).to_have_url(re.compile(r"seed=4.*question="))


def test_a_link_can_hold_a_question_of_one_s_own(regular):
    regular.open(tab="practice", question=TWICE, passing="name")
    expect(regular.page.locator("#prompt")).to_contain_text("static scoping, passing by name?")
    expect(predict(regular, "2 2")).to_contain_text("with passing by value")
    regular.open(tab="practice", question="int x = ;")
    expect(predict(regular, "1")).to_contain_text("cannot be read")
