import csv
import json
import os
import re
import signal
import subprocess
import tempfile
import time
from html.parser import HTMLParser

import pytest

import terzetto
from terzetto.grading.ocaml.session.loading import Session
from terzetto.grading.report import CheckReport, Feature, Finding
from terzetto.grading.sheets import as_csv
from tests.grading.students import FAULTY, changed, hand_in
from tests.support import ROOT, command, terzetto_cli

MARKUP = "<script>alert(1)</script>\\027[2J"


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


@pytest.mark.slow
def test_a_class(tmp_path):
    names = ["=cmd|calc", "<b>two", "right", "broken", "absent"]
    hand_in(tmp_path / names[0], changed(FAULTY, ("apply other", f'failwith "{MARKUP}"')))
    hand_in(tmp_path / names[1], FAULTY)
    hand_in(tmp_path / "right")
    hand_in(tmp_path / "broken", "let rec eval =")
    options = ["--count", 5, "--jobs", 2, "--csv", "class.csv", "--output", "class.html"]
    done = terzetto_cli("check", *names, *options, "--json", cwd=tmp_path)
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    verdicts = ["fail", "fail", "pass", "untested", "untested"]
    assert done.returncode == 1
    assert [(each["version"], each["submission"], each["verdict"]) for each in lines] == [
        (1, *pair) for pair in zip(names, verdicts, strict=True)
    ]
    assert set(lines[0]["findings"][0]) >= {"kind", "term", "expected", "got", "misconception"}
    assert lines[4]["reason"] == "there is no such file or folder"

    with (tmp_path / "class.csv").open(encoding="utf-8-sig", newline="") as sheet:
        rows = list(csv.DictReader(sheet))
    assert [row["submission"] for row in rows] == ["'=cmd|calc", *names[1:]]
    assert [row["verdict"] for row in rows] == verdicts
    page = Page((tmp_path / "class.html").read_text("utf-8"))
    assert not page.tags & {"script", "b"}
    assert MARKUP in page.text
    assert "a closure run in the wrong environment (2)" in page.text
    assert [(row["Map"], row["scope"], row["score"]) for row in rows[2:4]] == [
        ("laws", "pass", "0.875"),
        ("", "", ""),
    ]
    assert "pass in part" in page.text

    done = terzetto_cli("check", "right", "broken", "--count", 5, cwd=tmp_path)
    assert re.match(
        r"right +pass in part +0.88 +by laws alone: Items, Map, Total\nbroken +untested +it does not compile",
        done.stdout,
    )
    assert terzetto_cli("check", "right", "--count", 5, cwd=tmp_path).returncode == 0


def test_the_readme_shows_the_examples_finding():
    readme = (ROOT / "README.md").read_text("utf-8")
    shown = re.search(r"(?s)\$ terzetto check examples/submission\n(.*?)```", readme)[1]
    done = terzetto_cli("check", "examples/submission", "--count", 5, cwd=ROOT)
    assert done.returncode == 1
    assert set(shown.splitlines()) - {"…"} <= set(done.stdout.splitlines())
    assert "Finding 1" in shown


@pytest.mark.parametrize(
    "target",
    ["missing/class.csv", ".", "interpreter.ml", "tests.ml/a.csv", "x" * 300],
    ids=lambda it: it[:20],
)
def test_a_bad_place_for_the_results_is_refused_before_the_work(tmp_path, target):
    done = terzetto_cli("check", ".", "--csv", target, cwd=hand_in(tmp_path))
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith(f"terzetto: {target}: ")


@pytest.mark.parametrize(
    "option", [{"count": 0}, {"seed": "1"}, {"scoping": "both"}, {"timeout": 0}]
)
def test_a_bad_option_raises(tmp_path, option):
    with pytest.raises(ValueError, match=next(iter(option))):
        terzetto.check(tmp_path, **option)


def cells(text, separator):
    return [cell for row in csv.reader(text[1:].splitlines(), delimiter=separator) for cell in row]


@pytest.mark.parametrize("written", ",;")
@pytest.mark.parametrize("read", ",;")
def test_no_cell_is_a_formula_whichever_separator_is_expected(written, read):
    got = 'Failure "negative;=1+1;no, +2;"@a,"-b"\n=3'
    report = CheckReport("=a", findings=[Finding("value", "-1", " +1", got, "")])
    found = cells(as_csv([report], written), read)
    assert "1+1" in "".join(found)
    assert not [cell for cell in found if cell.lstrip(' "').startswith(tuple("=+-@"))]


def test_a_sheet_with_semicolons_has_decimal_commas():
    features = {"scope": Feature("pass", "", 1, 1), "loops": Feature("untested", "")}
    text = as_csv([CheckReport("a", features=features)], ";")
    (row,) = csv.DictReader(text[1:].splitlines(), delimiter=";")
    assert [row[name] for name in ("score", "complete", "loops")] == ["0,5", "no", "untested"]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "jobs"), [("SIGTERM", 1), ("SIGHUP", 2)])
def test_a_signal_keeps_the_results_and_cleans_up(tmp_path, name, jobs):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    hand_in(tmp_path / "quick", "let x = 1", None)
    hand_in(tmp_path / "long")
    words = command("check", "quick", "long", "--count", 10**7, "--jobs", jobs, "--csv", "c.csv")
    environment = {**os.environ, "TMPDIR": str(scratch), "PYTHONPATH": str(ROOT)}
    number = getattr(signal, name)
    with subprocess.Popen(
        words,
        cwd=tmp_path,
        env=environment,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stdout.readline().startswith(b"quick")
            while not list(scratch.glob("*/*/phrase.ml")) and process.poll() is None:
                time.sleep(0.05)
            process.send_signal(number)
            assert process.wait(60) == 128 + number
        finally:
            process.kill()
    assert "quick" in (tmp_path / "c.csv").read_text("utf-8")
    assert list(scratch.iterdir()) == []


def test_ctrl_c_while_a_submission_loads_ends_ocaml_before_its_folder_goes(tmp_path, monkeypatch):
    processes, running = [], []
    cleanup = tempfile.TemporaryDirectory.cleanup

    def interrupted(session, name):
        processes.append(session.toplevel._process)
        raise KeyboardInterrupt

    def watched(folder):
        running.extend(each for each in processes if each.poll() is None)
        cleanup(folder)

    monkeypatch.setattr(Session, "load", interrupted)
    monkeypatch.setattr(tempfile.TemporaryDirectory, "cleanup", watched)
    with pytest.raises(KeyboardInterrupt):
        terzetto.check(hand_in(tmp_path / "student"))
    assert [each.poll() is None for each in processes] == [False]
    assert running == []
