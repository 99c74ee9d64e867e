"""Nothing that was typed is lost: the reader's programs, other tabs, and files."""

import json

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def return_to(visitor, address):
    visitor.page.goto("about:blank")
    visitor.page.goto(address)


def test_examples_and_their_options_push_out_no_program(newcomer):
    newcomer.page.goto(newcomer.site)
    newcomer.type("print 1;")
    newcomer.page.get_by_role("tab", name="Derive").click()
    for name in newcomer.page.locator("#examples .choice code").all_text_contents()[:11]:
        newcomer.open_example(name)
        newcomer.click("Dynamic")
        newcomer.choose("Back end", "compiled")
    assert newcomer.own_programs() == ["print 1;"]
    return_to(newcomer, newcomer.site)
    expect(newcomer.program).to_have_text("print 1;")


def test_there_is_no_limit_on_programs_and_a_deletion_can_be_undone(typist):
    for number in range(12):
        typist.click("New")
        typist.page.keyboard.type(f"p{number}")
    assert typist.own_programs() == [f"p{number}" for number in reversed(range(12))]
    typist.click("My programs")
    typist.click("Delete p3")
    typist.click("Undo")
    typist.click("Delete p4")
    typist.page.get_by_role("button", name="p3 imp").click()
    expect(typist.program).to_have_text("p3")
    assert "p4" not in typist.own_programs()
    typist.page.go_back()
    expect(typist.program).to_have_text("p11")


def test_a_second_tab_never_overwrites_the_first(typist):
    typist.type("first")
    other = typist.in_another_tab()
    other.page.goto(typist.site)
    expect(other.program).to_have_text("first")
    other.type("second")
    assert other.own_programs() == ["second", "first"]
    typist.type("third")
    for visitor, text in ((other, "second"), (typist, "third")):
        visitor.page.reload()
        expect(visitor.program).to_have_text(text)


def test_a_later_visit_goes_on_with_the_same_program(typist):
    typist.type("first")
    return_to(typist, typist.site)
    typist.type("second")
    assert typist.own_programs() == ["second"]


def test_the_edited_copy_of_a_link_opens_or_is_offered(typist):
    typist.type("print 1;")
    link = typist.link(program="print 2;")
    return_to(typist, link)
    typist.type("print 3;")
    return_to(typist, typist.site)
    expect(typist.program).to_have_text("print 3;")
    return_to(typist, link)
    expect(typist.program).to_have_text("print 2;")
    typist.click("Open it")
    expect(typist.program).to_have_text("print 3;")
    assert typist.own_programs() == ["print 3;", "print 1;"]


def test_the_drafts_of_the_released_playground_all_open(typist):
    fib = "def fib(n):\n    if n < 2:\n        return n\n    return fib(n - 1) + fib(n - 2)\n"
    options = {"language": "exp", "backend": "compiled", "input": "4"}
    works = [
        {"tab": "derive", "program": "A := 1", "python": fib, "check": "fib(10)", **options},
        {"tab": "run", "program": "print 2;", "python": "x = 3", "check": "x"},
    ]
    drafts = [
        {"id": f"d{n}", "saves": 2, "isFromLink": bool(n), "work": work}
        for n, work in enumerate(works)
    ]
    store = "text => localStorage.setItem(`terzetto-drafts-1:${location.pathname}`, text)"
    typist.page.evaluate(store, json.dumps({"version": 1, "drafts": drafts}))
    return_to(typist, typist.site)
    expect(typist.program).to_have_text("A := 1")
    assert {id: typist.page.input_value(f"#{id}") for id in options} == options
    assert sorted(typist.own_programs()) == ["A := 1", "print 2;", "x = 3"]


@pytest.mark.parametrize("stored", ["{", '{"version": 2, "work": null}'])
def test_a_damaged_program_hides_no_other(typist, stored):
    typist.type("whole")
    damage = "text => localStorage.setItem(`terzetto-program:${location.pathname}:x`, text)"
    typist.page.evaluate(damage, stored)
    return_to(typist, typist.site)
    assert typist.own_programs() == ["whole"]


def test_a_browser_that_keeps_nothing_says_so(typist):
    typist.page.evaluate("() => { Storage.prototype.setItem = () => { throw Error('full'); }; }")
    typist.type("print 1;")
    expect(typist.page.locator("#complaint")).to_contain_text("did not keep your program")


def open_file(visitor, name, data):
    with visitor.page.expect_file_chooser() as chooser:
        visitor.click("Open")
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": data})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_opened_in_its_language_and_saved_again(typist, encoding):
    typist.type("print 1;")
    open_file(typist, "Sum.VL", "// più\r\n(+ 1 2)\r\n".encode(encoding))
    expect(typist.page.locator("#language")).to_have_value("varlang")
    with typist.page.expect_download() as saving:
        typist.click("Save")
    assert saving.value.suggested_filename == "Sum.vl"
    assert saving.value.path().read_bytes() == "// più\n(+ 1 2)\n".encode()
    assert typist.own_programs() == ["// più (+ 1 2)", "print 1;"]


def test_python_opens_in_derive_and_a_binary_file_is_refused(typist):
    typist.type("print 1;")
    open_file(typist, "photo.png", b"\x89PNG\0\0")
    expect(typist.page.locator("#complaint")).to_contain_text("photo.png was not opened")
    assert typist.text() == "print 1;"
    open_file(typist, "mine.py", b"x = 1")
    expect(typist.page.get_by_role("textbox", name="Python")).to_have_text("x = 1")
