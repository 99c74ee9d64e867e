"""Slow networks, caches and hosts, and what the site includes."""

import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def failure(visitor):
    return visitor.page.get_by_role("alert")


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
    expect(failure(newcomer)).to_contain_text("the server answered 503")
    newcomer.page.unroute("**/*.bin")
    assert newcomer.run() == "5\n"
    expect(newcomer.page.locator("#sentence")).to_contain_text("A machine starts")


def test_a_stalled_download_is_given_up(newcomer):
    newcomer.page.clock.install()
    newcomer.page.route("**/*.bin", lambda route: None)
    newcomer.page.goto(newcomer.site)
    newcomer.page.clock.fast_forward(31_000)
    expect(failure(newcomer)).to_contain_text("the download has stalled. Run or Check tries again.")


@pytest.mark.parametrize("gone", ["js", "css", "bin"])
def test_a_cached_page_of_an_earlier_release_renews_itself(newcomer, gone):
    page = newcomer.page
    current = page.request.get(newcomer.site).text()
    extension = "js" if gone == "bin" else gone
    name = re.search(rf"playground-\w+\.{extension}", current)[0]
    earlier = current.replace(name, f"earlier.{extension}")
    page.route(
        newcomer.site, lambda route: route.fulfill(body=earlier, content_type="text/html"), times=1
    )
    if gone == "bin":  # the script is cached too, but not the files that it asks for
        script = page.request.get(newcomer.site + name).text().replace('.bin"', '.gone"')
        page.route(
            "**/earlier.js",
            lambda route: route.fulfill(body=script, content_type="text/javascript"),
        )
    page.goto(newcomer.link(program="print 5;"), wait_until="commit")
    page.wait_for_selector(f"head [src='{name}'], head [href='{name}']", state="attached")
    expect(newcomer.program).to_have_text("print 5;")


def test_a_host_s_policy_that_forbids_python_is_named(newcomer):
    def with_policy(route):
        headers = {"Content-Security-Policy": "default-src 'self'", "Content-Type": "text/html"}
        route.fulfill(response=route.fetch(), headers=headers)

    newcomer.page.route(newcomer.site, with_policy)
    newcomer.page.goto(newcomer.site)
    expect(failure(newcomer)).to_contain_text("Content-Security-Policy, that must allow worker-src")
    newcomer.problems.clear()  # Chromium reports each refusal


def test_a_first_visit_transfers_at_most_8_mb(newcomer):
    answers = []
    newcomer.page.on("response", lambda answer: answers.append(answer))
    newcomer.open(program="print 1;")
    sizes = [int(each.headers["content-length"]) for each in answers if each.url.startswith("http")]
    assert 3e6 < sum(sizes) <= 8e6


def test_the_page_links_to_the_licence_texts(typist):
    address = typist.page.get_by_role("link", name="Licences").evaluate("link => link.href")
    text = typist.page.request.get(address).text()
    for words in (
        "PYTHON SOFTWARE FOUNDATION LICENSE VERSION 2",
        "Mozilla Public License Version 2.0",
        "Emscripten authors",
        "musl as a whole",
        "Julian R Seward",
        "Jean-loup Gailly",
        "Marijn Haverbeke",
    ):
        assert words in text
