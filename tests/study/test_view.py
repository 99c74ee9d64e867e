"""`terzetto view` as a command. `test_page.py` drives the page itself."""

import json
import os
import re
import shutil
import subprocess
from unittest.mock import Mock

import pytest

import operational
import terzetto.study.page
from tests.study.tracing import AWKWARD_PROGRAM, ENDLESS, FACT, invoke
from tests.support import EXAMPLES, ROOT, command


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


@pytest.mark.parametrize(
    ("source", "runs"),
    [
        ("while true { skip; }", 1),
        ("print let x = 1 in x;", 1),
        (FACT, 2),
        ("proc p() { skip; } p();", 2),
    ],
)
def test_a_run_is_recorded_twice_only_if_the_scoping_can_matter(source, runs, monkeypatch):
    correspond = Mock(wraps=terzetto.study.page.correspond)
    monkeypatch.setattr(terzetto.study.page, "correspond", correspond)
    for scoping in ("static", "dynamic"):
        page = invoke("view", "-", "-o", "-", "--max-steps", 99, "--scoping", scoping, input=source)
        assert page.out.count('"layout":') == runs
    assert correspond.call_count == 2 * runs


def test_a_text_that_is_no_program_gives_no_page(tmp_path):
    assert invoke("view", "-", input="print (;").status == 2
    assert not list(tmp_path.iterdir())


def test_huge_integers_do_not_blow_up_the_page():
    source = "var x = 3; while true { x := !x * !x + 1; }"
    page = invoke("view", "-", "-o", "-", input=source).out
    assert source in page and page.endswith("</html>\n")
    assert len(page) < len(terzetto.trace("skip;").html()) + 50_000


def test_nor_is_the_file_behind_standard_input(tmp_path):
    (tmp_path / "p.txt").write_text(FACT)
    with open("p.txt") as source:
        environment = {**os.environ, "PYTHONPATH": str(ROOT)}
        arguments = command("view", "-", "-o", "p.txt")
        done = subprocess.run(arguments, stdin=source, env=environment, capture_output=True)
    assert (done.returncode, (tmp_path / "p.txt").read_text()) == (2, FACT)


def test_steps_that_push_very_much_end_the_trace_early():
    names = ", ".join(f"x{number}" for number in range(3000))
    source = f"fun f({names}) = 0; fun g() = f(g(){', 0' * 2999}); print g();"
    trace = terzetto.trace(source)
    assert trace.status == "stopped" and len(trace) < 2000


def test_back_ends_that_disagree_give_a_message(monkeypatch, tmp_path):
    def binary(node, env, store, run):
        return True

    monkeypatch.setattr(operational, "RULES", operational.RULES.replacing("binary", binary))
    done = invoke("view", "-", input=FACT)
    assert done.status == 1 and "the back ends disagree" in done.err
    assert not list(tmp_path.iterdir())


def test_oz_has_a_trace_of_its_own_but_no_page_or_derivation(tmp_path):
    program = tmp_path / "endless.oz"
    program.write_text("declare proc {Loop} {Loop} end {Loop}")
    for arguments in (("view", program), ("trace", program, "--latex")):
        refused = invoke(*arguments)
        assert refused.status == 2 and "does not apply to oz" in refused.err
    done = invoke("trace", program, "--json", "--max-steps", 9)
    assert len([json.loads(line) for line in done.out.splitlines()]) == 9
    assert done.status == 1 and "limit of 9" in done.err


def test_a_long_recording_shows_its_progress(monkeypatch):
    monkeypatch.setattr("terzetto.cli.view._STEPS_FOR_A_LOGGED_LINE", 10_000)
    done = invoke("view", "-", "--max-steps", 10_100, input=ENDLESS)
    assert done.err == "Recording under static scoping: 10,000 steps of at most 10,100\n"
    assert done.out.index("may not end") < done.out.index("--max-steps")
    assert invoke("view", "-", input=FACT).err == ""
