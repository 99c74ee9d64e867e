"""Windows and macOS, by simulation. `differential/test_commands.py` has their outside commands."""

import ctypes
import errno
import io
import os
import resource
import shutil
import subprocess
import sys
from unittest.mock import Mock

import pytest

import terzetto.cli
from common.host import memory
from terzetto import platforms
from terzetto.cli import options, prompting
from terzetto.differential.campaigns.workers import Processes
from terzetto.languages.imp.grammar import LECTURE
from tests.support import EXAMPLES, ROOT, required_tool, terzetto_cli


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(platforms, "on_windows", lambda: True)


@pytest.mark.slow
@pytest.mark.parametrize("page", ["cp1252", "cp437"])
@pytest.mark.parametrize(
    "arguments",
    [
        ("trace", EXAMPLES / "closures.imp"),
        ("trace", EXAMPLES / "blocks.imp", "--backend", "operational"),
        ("trace", EXAMPLES / "tail_calls.oz"),
        ("rule", "application"),
    ],
    ids=["machine", "derivation", "oz", "rule"],
)
def test_a_code_page_gets_no_escapes_for_our_symbols(arguments, page):
    narrow = terzetto_cli(*arguments, env={"PYTHONIOENCODING": page}).raw_stdout.decode(page)
    wide = terzetto_cli(*arguments).stdout
    assert "\\u" not in narrow and len(narrow) > 300
    assert len(narrow.splitlines()) == len(wide.splitlines())


def test_a_commands_children_are_killed_with_it(windows, monkeypatch):
    monkeypatch.setattr(subprocess, "run", run := Mock())
    platforms.kill(process := Mock(pid=77, poll=lambda: None))
    assert run.call_args.args[0] == ["taskkill", "/F", "/T", "/PID", "77"]
    process.kill.assert_called_once()


def test_a_replay_line_is_for_cmd(windows):
    words = ["C:\\a\\b.imp", "R&D\\", 'py "my file.py" {}', "50%x%", ""]
    assert (
        platforms.shell_line(words) == r'C:\a\b.imp "R&D\\" "py ""my file.py"" {}" "50"^%"x"^%"" ""'
    )
    assert platforms.null_device() == "NUL"


def test_input_ends_with_ctrl_z(windows, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", Mock(isatty=lambda: True, buffer=io.BytesIO()))
    assert list(options.input_words()) == []
    assert "Ctrl-Z" in capsys.readouterr().err


@pytest.mark.parametrize(("on_windows", "status"), [(True, 141), (False, 2)])
def test_an_invalid_argument_is_a_closed_pipe_there(monkeypatch, on_windows, status):
    monkeypatch.setattr(platforms, "on_windows", lambda: on_windows)
    monkeypatch.setattr(terzetto.cli, "_prepare_process", Mock())
    monkeypatch.setattr(
        terzetto.cli, "_dispatch", Mock(side_effect=OSError(errno.EINVAL, "Invalid"))
    )
    with pytest.raises(SystemExit, match=f"^{status}$"):
        terzetto.cli.main()


def test_there_are_at_most_61_workers(windows):
    assert Processes(128).width == 61


def test_the_repl_does_without_a_console(monkeypatch, capsys):
    monkeypatch.setattr(prompting, "PromptSession", Mock(side_effect=Exception("No console")))
    monkeypatch.setattr(prompting, "_history", Mock())
    monkeypatch.setattr(sys, "stdin", Mock(buffer=io.BufferedReader(io.BytesIO(b"1 + 2\n"))))
    assert prompting.user_of(interactive=True, grammar=LECTURE).entry("> ") == "1 + 2\n"
    assert capsys.readouterr().out == "> "


def test_spawned_workers_do_not_run_a_script_with_no_guard(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import terzetto, terzetto.platforms\n"
        "terzetto.platforms.start_method = lambda: 'spawn'\n"
        "print('started')\n"
        "report = terzetto.fuzz(count=50, jobs=2)\n"
        "print(report.programs, report.agree)\n"
    )
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, tmp_path / "mine.py"], env=environment, capture_output=True
    )
    assert (done.stdout, done.stderr) == (b"started\n50 True\n", b"")


@pytest.mark.slow
def test_make_says_which_python_it_needs_and_recovers(tmp_path):
    def make(python):
        words = [required_tool("make"), ".venv/.made", f"PYTHON={python}"]
        return subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)

    shutil.copy(ROOT / "Makefile", tmp_path)
    old = tmp_path / ".venv" / "bin" / "python"  # as a first try with an old Python leaves it
    old.parent.mkdir(parents=True)
    old.write_text("#!/bin/sh\nexit 1\n")
    old.chmod(0o755)
    (tmp_path / ".venv" / "pyvenv.cfg").touch()
    refused = make(old)
    assert refused.returncode != 0 and "needs Python 3.11 or later" in refused.stderr
    assert make(sys.executable).returncode == 0
    assert subprocess.run([old, "-m", "pip", "--version"], capture_output=True).returncode == 0


def test_memory_is_found_on_windows(monkeypatch):
    def status(fields):
        assert fields[0] == 64
        fields[1:3] = [8 << 30, 3 << 30]

    monkeypatch.setattr(ctypes, "windll", Mock(**{"kernel32.GlobalMemoryStatusEx": status}), raising=False)  # fmt: skip
    monkeypatch.setattr(memory, "sys", Mock(platform="win32", maxsize=sys.maxsize))
    monkeypatch.setattr(memory, "_installed", memory._installed.__wrapped__)
    assert (memory.total(), memory.spare()) == (8 << 30, 3 << 30)


def test_memory_is_found_with_no_proc_as_on_macos(monkeypatch):
    monkeypatch.setattr(memory, "_numbers", Mock(side_effect=FileNotFoundError))
    monkeypatch.setattr(memory, "total", lambda: 8 << 30)
    monkeypatch.setattr(subprocess, "run", Mock(return_value=Mock(stdout=b" 1048576\n")))
    for peak, spare in ((1 << 30, 8 << 30), (5 << 30, 7 << 30)):
        monkeypatch.setattr(resource, "getrusage", Mock(return_value=Mock(ru_maxrss=peak)))
        assert memory.spare() == spare
