"""The second tab, in Chromium."""

import pytest
from playwright.sync_api import expect

import terzetto

pytestmark = pytest.mark.slow

TOTAL = "def total(n):\n    return 0 if n == 0 else n + total(n - 1)\n"
THROUGH_C = """
def depth(t):
    return 1 + max(depth(c) for c in t) if t else 0

def nest(n):
    t = []
    for _ in range(n):
        t = [t]
    return t
"""


def listing(visitor, stage):
    lines = visitor.page.get_by_role("textbox", name=f"{stage} stage").locator(".cm-line")
    return "\n".join(lines.all_text_contents())


def results(visitor):
    return visitor.page.get_by_role("log", name="Results")


def test_the_four_stages_follow_an_edit_and_are_checked(regular):
    regular.open(program="print 1;")
    regular.page.get_by_role("tab", name="Derive").click()
    regular.page.get_by_role("textbox", name="Python").fill(TOTAL)
    regular.page.get_by_role("textbox", name="Expression").fill("total(50_000)")
    regular.settle()
    for stage in ("named", "cps", "defunctionalized", "iterative"):
        assert listing(regular, stage) == terzetto.derive(TOTAL, stage)
    regular.page.get_by_role("textbox", name="Expression").press("Enter")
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


@pytest.mark.parametrize(
    ("source", "expression", "said"),
    [
        (TOTAL, "fib(10)", "calls no function: it raises NameError"),
        ("def f(n):\n    return n + f(n - 1)\n", "f(3)", "Does it lack a base case?"),
        (THROUGH_C, "depth(nest(1000))", "recurses through C code"),
        ("def f(n):\n    return f(n - 1) if n else input()\n", "f(1)", "no input"),
    ],
)
def test_check_explains_why_it_has_no_verdict(regular, source, expression, said):
    regular.open(tab="derive", python=source, check=expression)
    regular.click("Check")
    expect(results(regular)).to_contain_text(said)
    expect(results(regular)).not_to_contain_text("agree")


def test_a_syntax_error_is_underlined(regular):
    regular.open(tab="derive", python="def f(n):\n    return n $ 1\n")
    expect(regular.page.locator(".cm-lintRange-error")).to_have_text("$")
    expect(regular.page.locator("#remarks")).to_contain_text("line 2")
