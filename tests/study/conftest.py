"""The system's Chromium, for the tests of the page."""

import itertools

import pytest
from playwright.sync_api import sync_playwright

import terzetto
from tests.support import required_tool


@pytest.fixture(scope="module")
def tab():
    chromium = required_tool("chromium", "chromium-browser")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser.new_page()
        browser.close()


@pytest.fixture
def show(tab, tmp_path):
    """Opens a program's page. The test fails if the page has an error or asks for anything."""
    numbers, problems = itertools.count(), []
    listeners = {
        "pageerror": lambda error: problems.append(error),
        "request": lambda request: request.is_navigation_request() or problems.append(request.url),
    }

    def open_page(source, address="", **options):
        path = tmp_path / f"{next(numbers)}.html"
        path.write_text(terzetto.trace(source, **options).html())
        tab.goto(f"{path.as_uri()}#{address}")
        tab.wait_for_selector("body:not([aria-busy])")
        return tab

    tab.set_viewport_size({"width": 1366, "height": 768})
    tab.emulate_media(media="screen", color_scheme="light")
    for event, listener in listeners.items():
        tab.on(event, listener)
    yield open_page
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not problems
