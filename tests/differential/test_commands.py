"""What a command must show before it is tested, and commands as Windows has them."""

import shlex
import shutil
import sys
from pathlib import Path

import pytest

import terzetto
from terzetto import platforms
from tests.differential import student
from tests.differential.test_outside import check, shell
from tests.support import terzetto_cli

PYTHON = shlex.join([sys.executable, "-S"])


@pytest.mark.parametrize("command", [["diff", "fails.imp"], ["fuzz"]], ids=str)
def test_a_command_that_runs_nothing_is_refused_with_its_standard_error(tmp_path, command):
    (tmp_path / "fails.imp").write_text("print 1/0;")
    done = terzetto_cli(*command, "--against", f"{PYTHON} nosuch.py {{}}", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "can't open file" in done.stderr


@pytest.mark.parametrize(
    ("script", "said"),
    [
        ("echo one >&2; echo two >&2; exit 4", r"status 4, and says: one \| two"),
        ("echo usage; exit 1", "says: usage"),
        ("false", "says nothing"),
    ],
)
def test_the_api_refuses_it_too(script, said):
    with pytest.raises(ValueError, match=said):
        terzetto.diff("print 1/0;", against=shell(script))
    with pytest.raises(ValueError, match=said):
        terzetto.fuzz(against=shell(script))


def test_a_command_that_is_merely_wrong_on_a_trivial_program_is_tested():
    report = terzetto.fuzz(count=1, against=shell("echo 7; echo why >&2"))
    assert report.notes == ["the command is wrong even on `var a = 1;`: why"]
    assert report.findings[0].results["outside"].detail == "exit status 0: why"


def test_a_command_that_fails_on_one_trivial_program_is_tested():
    against = shell('grep -q var "$1" && exit 1; echo 1')
    assert check("var b = 2;", against).fault == "spurious-error"


def on_windows(folder, reads, writes, errors="strict"):
    """The student's interpreter, with these encodings and CR LF."""
    path, source = folder / "mine.py", Path(student.__file__).read_text("utf-8")
    start = 'if __name__ == "__main__":\n'
    setting = (
        f"    sys.stdout.reconfigure(encoding={writes!r}, errors={errors!r}, newline='\\r\\n')\n"
    )
    source = source.replace(start, start + setting)
    path.write_text(source.replace('path, encoding="utf-8"', f"path, encoding={reads!r}"))
    return f"{PYTHON} {shlex.quote(str(path))} {{}}"


@pytest.mark.parametrize(
    ("writes", "errors", "letter"),
    [
        ("utf-8", "strict", "λ"),
        ("utf-8-sig", "strict", "λ"),
        ("cp1252", "strict", "é"),
        ("cp850", "replace", "é"),
        ("cp1251", "replace", "я"),
    ],
)
def test_a_right_command_may_write_cr_lf_and_a_code_page(tmp_path, writes, errors, letter):
    against = on_windows(tmp_path, "utf-8", writes, errors)
    outside = check(f'print "{letter}"; print 2;', against)
    assert (outside.fault, outside.answer.output) == (None, f"{letter}\n2\n")


@pytest.mark.parametrize("reads", ["utf-8", "cp1252"])
def test_a_command_is_not_asked_what_its_code_page_cannot_hold(tmp_path, reads):
    assert "`Ё`" in check('print "Ё";', on_windows(tmp_path, reads, "cp1252")).not_asked


@pytest.mark.slow
@pytest.mark.parametrize("reads", ["utf-8", "cp1252"])
def test_a_right_command_with_a_code_page_passes_a_campaign(tmp_path, reads):
    report = terzetto.fuzz(count=120, against=on_windows(tmp_path, reads, "cp1252"))
    assert report.agree
    assert report.skipped < report.runs / 2


def test_garbled_letters_are_still_a_fault(tmp_path):
    assert check('print "é";', on_windows(tmp_path, "latin-1", "utf-8")).fault == "output"


def test_a_function_may_write_cr_lf():
    assert check("print 1;", lambda *_: {"status": "ok", "output": "1\r\n"}).fault is None


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(platforms, "on_windows", lambda: True)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (r"C:\py\python.exe .\new\mine.py {}", [r"C:\py\python.exe", r".\new\mine.py", "{}"]),
        (r'"C:\Program Files\x" --in="{}" ""', [r"C:\Program Files\x", "--in={}", ""]),
        (r"\\host\it's\x 'a b\' {}", [r"\\host\it's\x", "a b\\", "{}"]),
    ],
)
def test_a_backslash_is_ordinary_on_windows(windows, command, words):
    assert platforms.split_command(command) == words


def test_a_command_with_a_backslash_runs_on_windows(windows, tmp_path):
    path = shutil.copy(student.__file__, tmp_path / "new\\mine.py")
    outside = check("print 3;", f'"{sys.executable}" -S {path} {{}}')
    assert (outside.fault, outside.answer.output) == (None, "3\n")
    with pytest.raises(ValueError, match="cannot be split"):
        check("print 3;", 'mine "{}')


def test_an_unhandled_exception_is_a_crash_on_windows(windows):
    assert platforms.crash_of(0xC000_0005) == "exception 0xC0000005"
    assert platforms.crash_of(1) is None
