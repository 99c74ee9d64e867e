"""The site, built afresh and served under a path, and the system's Chromium to open it."""

import os
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from playground.building import build, can_build, served
from tests.playground.visitor import PATIENCE, Visitor
from tests.support import required_tool


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    if not can_build():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("`make site` has not been run")
    root = tmp_path_factory.mktemp("host")
    build(root / "a course" / "play")
    with served(root) as address:
        yield f"{address}a%20course/play/"


@pytest.fixture(scope="module")
def browser():
    chromium = required_tool("chromium", "chromium-browser")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)
    expect.set_options(timeout=None)


@contextmanager
def visiting(browser, site):
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(PATIENCE)
    yield Visitor(context.new_page(), site)
    context.close()


@pytest.fixture
def newcomer(browser, site):
    """A browser that has not been here before."""
    with visiting(browser, site) as visitor:
        yield visitor
        assert not visitor.problems


@pytest.fixture
def typist(newcomer):
    """A newcomer whose Python never comes. Typing and keeping a program need none."""
    newcomer.page.context.route("**/*.bin", lambda route: route.abort())
    newcomer.page.goto(newcomer.site)
    return newcomer


@pytest.fixture(scope="module")
def lasting(browser, site):
    with visiting(browser, site) as visitor:
        yield visitor


@pytest.fixture
def regular(lasting):
    """One tab for many tests, since Python takes seconds to start."""
    lasting.problems.clear()
    lasting.page.set_viewport_size({"width": 1366, "height": 768})
    yield lasting
    assert not lasting.problems
