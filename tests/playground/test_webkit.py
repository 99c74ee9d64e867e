"""Loading and stepping in WebKit, which is Safari's engine.

Playwright drives only its own builds of WebKit and Firefox, so Selenium drives Debian's.
"""

import os
import subprocess
from urllib.parse import urlencode

import pytest
from selenium import webdriver
from selenium.common import TimeoutException
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

import terzetto
from tests.playground.visitor import PATIENCE, SETTLED
from tests.support import required_tool

# Selenium's driver for WebKit sets off a warning of its own.
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:setting remote_server_addr")]


@pytest.fixture(scope="module")
def webkit():
    driver, xvfb = required_tool("WebKitWebDriver"), required_tool("Xvfb")
    words = [xvfb, "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as screen:
        try:
            environment = {**os.environ, "DISPLAY": f":{screen.stdout.readline().strip()}"}
            service = webdriver.WebKitGTKService(driver, env=environment)
            with webdriver.WebKitGTK(
                options=webdriver.WebKitGTKOptions(), service=service
            ) as browser:
                browser.set_window_size(1366, 800)
                yield browser
        finally:
            screen.terminate()


def find(browser, selector):
    wait = WebDriverWait(browser, 3 * PATIENCE / 1000)  # WebKit starts Python more slowly
    try:
        return wait.until(lambda _: browser.find_element("css selector", selector))
    except TimeoutException:
        pytest.fail(f"no {selector} in:\n{browser.find_element('tag name', 'body').text!r}")


def text(browser, selector):
    return find(browser, selector).get_property("textContent")


def test_a_link_loads_steps_and_runs(webkit, site):
    program = "const x = 1; fun f() = x; const x = 2; print f();"
    webkit.get(f"{site}#{urlencode({'v': 1, 'program': program, 'step': 18})}")
    find(webkit, "#records tr")
    find(webkit, "#forward").click()
    webdriver.ActionChains(webkit).send_keys(Keys.ARROW_RIGHT).perform()
    assert terzetto.trace(program)[20].sentence.replace("`", "") in text(webkit, "#sentence")
    assert text(webkit, "#program mark") == "x"
    assert text(webkit, ".found .binding") == "x ↦ 1"
    assert find(webkit, "#diagram .paper").value_of_css_property("fill") == "rgb(255, 255, 255)"
    find(webkit, "#run").click()
    assert text(webkit, "#printed:not([aria-busy], :empty)") == "1\n"


def test_a_typed_program_recurses_deeply_and_is_kept(webkit, site):
    program = "fun sum(n) = if n == 0 then 0 else n + sum(n - 1); print sum(500);"
    webkit.get(f"{site}#{urlencode({'v': 1, 'program': program, 'backend': 'operational'})}")
    find(webkit, SETTLED)  # an edit would end a slow recording, and Python would start again
    find(webkit, "#program .cm-content").click()
    webdriver.ActionChains(webkit).send_keys(Keys.END, Keys.LEFT, Keys.LEFT, "0").perform()
    find(webkit, SETTLED)
    find(webkit, "#run").click()
    assert text(webkit, "#printed:not([aria-busy], :empty)") == "12502500\n"
    webkit.get(site)
    assert text(webkit, "#program .cm-content") == program.replace("500", "5000")
