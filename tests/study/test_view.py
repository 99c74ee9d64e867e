"""`terzetto view` as a command. `test_page.py` drives the page itself."""

import re
import shutil

import pytest

from tests.study.tracing import AWKWARD_PROGRAM, ENDLESS, FACT, invoke
from tests.support import EXAMPLES


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_page_is_named_after_the_file_and_is_always_the_same(tmp_path):
    done = invoke("view", EXAMPLES / "scoping.imp")
    assert (done.status, done.out) == (0, "Wrote scoping.html. The run ends after 62 steps.\n")
    again = invoke("view", EXAMPLES / "scoping.imp", "--output", "-")
    assert again.out == (tmp_path / "scoping.html").read_text()


def test_the_page_refers_to_nothing_outside_itself():
    page = invoke("view", "-", "-o", "-", input=AWKWARD_PROGRAM).out
    assert re.findall(r'(?:href|src)="[^"]*"|https?:|@import|url\(', page) == ['href="data:,"']
    assert page.count("</script>") == 2 and "<!--" not in page


@pytest.mark.parametrize("output", [None, "p.html", "./p.html", "link.html"])
def test_the_source_is_never_overwritten(output, tmp_path):
    (tmp_path / "p.html").write_text(FACT)
    (tmp_path / "link.html").symlink_to("p.html")
    done = invoke("view", "p.html", "--language", "imp", *(["-o", output] if output else []))
    assert done.status == 2 and "would overwrite" in done.err
    assert (tmp_path / "p.html").read_text() == FACT


def test_nor_is_a_file_that_a_script_uses(tmp_path):
    shutil.copy(EXAMPLES / "toplevel.ml", "used.ml")
    (tmp_path / "main.ml").write_text('#use "used.ml";;')
    assert invoke("view", "main.ml", "-o", "used.ml").status == 2
    assert (tmp_path / "used.ml").read_text() == (EXAMPLES / "toplevel.ml").read_text()


def test_a_failing_or_endless_run_still_gives_a_page(tmp_path):
    failing = invoke("view", "-", input="print 1 / 0;")
    assert failing.status == 1 and failing.err.count("the divisor is zero") == 1
    assert (tmp_path / "trace.html").exists()
    endless = invoke("view", "-", "-o", "endless.html", "--max-steps", 100, input=ENDLESS)
    assert endless.status == 1 and "--max-steps raises it" in endless.out


def test_a_text_that_is_no_program_gives_no_page(tmp_path):
    assert invoke("view", "-", input="print (;").status == 2
    assert not list(tmp_path.iterdir())


def test_huge_integers_do_not_blow_up_the_page():
    source = "var x = 3; while true { x := !x * !x + 1; }"
    assert len(invoke("view", "-", "-o", "-", input=source).out) < 150_000
