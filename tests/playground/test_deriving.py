"""The second tab, in Chromium."""

import pytest
from playwright.sync_api import expect

import terzetto

pytestmark = pytest.mark.slow

TOTAL = "def total(n):\n    return 0 if n == 0 else n + total(n - 1)\n"


def listing(visitor, stage):
    lines = visitor.page.get_by_role("textbox", name=f"{stage} stage").locator(".cm-line")
    return "\n".join(lines.all_text_contents())


def results(visitor):
    return visitor.page.get_by_role("region", name="Results")


def test_the_four_stages_follow_an_edit_and_are_checked(regular):
    regular.open(program="print 1;")
    regular.page.get_by_role("tab", name="Derive").click()
    regular.page.get_by_role("textbox", name="Python").fill(TOTAL)
    regular.page.get_by_role("textbox", name="Expression").fill("total(50_000)")
    regular.settle()
    for stage in ("named", "cps", "defunctionalized", "iterative"):
        assert listing(regular, stage) == terzetto.derive(TOTAL, stage)
    regular.click("Check")
    expect(results(regular)).to_contain_text("All agree")
    rows = [line.split() for line in results(regular).text_content().splitlines()]
    assert rows[1] == ["original", "50,001", "1250025000"]
    assert rows[5][0] == "iterative"
    assert int(rows[5][1]) < 5
    regular.page.get_by_role("tab", name="Step").click()
    assert regular.text() == "print 1;"


def test_python_from_a_link_is_executed_only_by_check(regular):
    """If it were executed on opening, no stage would ever show."""
    source = f"{TOTAL}# <b id=planted>\nwhile True:\n    pass\n"
    regular.open(tab="derive", python=source, check="total(1)")
    assert listing(regular, "named") == terzetto.derive(source, "named")
    expect(regular.page.locator("#planted")).to_have_count(0)
    expect(results(regular)).to_be_empty()
    regular.click("Check")
    expect(regular.page.locator("#status")).to_have_text("Working…")
    regular.click("Stop")
    expect(results(regular)).to_contain_text("Stopped.")


def test_a_syntax_error_is_underlined(regular):
    regular.open(tab="derive", python="def f(n):\n    return n $ 1\n")
    expect(regular.page.locator(".cm-lintRange-error")).to_have_text("$")
    expect(regular.page.locator("#remarks")).to_contain_text("line 2")
