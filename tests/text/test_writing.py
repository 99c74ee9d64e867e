"""No command loses a file."""

import gzip
import os
import re
import resource
import signal
import stat
import subprocess
from pathlib import Path

import pytest

import terzetto
from tests.study.tracing import invoke
from tests.support import ROOT, command

RELEASED_PAGE = gzip.decompress((ROOT / "tests" / "faults" / "page-version-1.html.gz").read_bytes())
PAGE = Path("notes.html")


@pytest.fixture(autouse=True)
def with_a_program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("notes.imp").write_text("print 2;")


def own_page():
    return invoke("view", "-", "-o", "-", input="print 3;").out.encode()


@pytest.mark.parametrize(
    "there",
    [
        lambda: b"<h1>My notes</h1>",
        lambda: b"",
        lambda: own_page().replace(b"</body>", b"<p>My remark</p></body>"),
        lambda: RELEASED_PAGE.replace(b"</body>", b"<p>My remark</p></body>"),
    ],
    ids=["by hand", "empty", "edited", "released and edited"],
)
def test_view_replaces_anothers_page_only_when_it_is_named(there):
    PAGE.write_bytes(there())
    refused = invoke("view", "notes.imp")
    assert (refused.status, PAGE.read_bytes()) == (2, there())
    assert "notes.html" in refused.err and "--output" in refused.err
    assert invoke("view", "notes.imp", "-o", PAGE).status == 0
    assert b"print 2;" in PAGE.read_bytes()


@pytest.mark.parametrize(
    "there", [own_page, lambda: RELEASED_PAGE, lambda: RELEASED_PAGE.replace(b"\n", b"\r\n")]
)
def test_view_replaces_its_own_page(there):
    PAGE.write_bytes(there())
    assert invoke("view", "notes.imp").status == 0
    assert b"print 2;" in PAGE.read_bytes()


def test_a_failed_write_leaves_the_old_page_and_nothing_else():
    def small_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    PAGE.write_bytes(RELEASED_PAGE)
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(
        command("view", "notes.imp"), env=environment, preexec_fn=small_disk, capture_output=True
    )
    assert done.returncode == 2
    assert done.stderr == b"terzetto: notes.html: it cannot be written: File too large\n"
    assert (PAGE.read_bytes(), sorted(os.listdir())) == (RELEASED_PAGE, ["notes.html", "notes.imp"])


def test_a_link_and_permissions_outlive_the_write():
    real = Path("real.html")
    real.write_text("old")
    real.chmod(0o640)
    PAGE.symlink_to(real)
    assert invoke("view", "notes.imp", "-o", PAGE).status == 0
    assert PAGE.is_symlink() and b"print 2;" in real.read_bytes()
    assert stat.S_IMODE(real.stat().st_mode) == 0o640


@pytest.mark.parametrize("suffix", [".imp", ".txt"])
def test_fuzz_keeps_edits_to_a_finding(suffix):
    def saved():
        def mute(source, scoping, input):
            return {"status": "ok", "output": ""}

        return Path(
            terzetto.fuzz(count=20, against=mute, stop_after=1, save="kept").findings[0].path
        )

    first = saved()
    source = first.read_text()
    assert saved() == first
    first.with_suffix(suffix).write_text("# my notes")
    second = saved()
    assert first.with_suffix(suffix).read_text() == "# my notes"
    assert (second.name, second.read_text(), saved()) == (f"{first.stem}-2.imp", source, second)


# These write only into a temporary folder of our own, or append to the REPL's history.
SCRATCH_WRITERS = {
    "terzetto/cli/prompting.py",
    "terzetto/differential/outside/command.py",
    "terzetto/grading/handins/copying.py",
    "terzetto/grading/ocaml/session/toplevel.py",
    "terzetto/processes.py",
}


def test_every_file_of_a_user_s_goes_through_the_one_writer():
    writes = r"""\.write_(text|bytes)\(|\bopen\((.*, )?(mode=)?["'][wax]b?\+?["']|click\.File\("""
    writers = {
        path.relative_to(ROOT).as_posix()
        for path in ROOT.glob("terzetto/**/*.py")
        if re.search(writes, path.read_text("utf-8"))
    }
    assert writers == {"terzetto/text/writing.py", *SCRATCH_WRITERS}
