"""Wherever a signal lands, no temporary file and no child process is left behind."""

import gc
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time

import click
import pytest

import terzetto
from terzetto.cli import check, signals
from terzetto.cli.signals import ending_as_on_ctrl_c
from terzetto.differential.campaigns import workers
from terzetto.processes import run_process
from terzetto.scratch import ENDING, Scratch
from tests.support import EXAMPLES, ROOT, command, required_tool

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")

SENT = None  # an event, which a forked worker inherits

# It says that it runs, and then waits. It is both an interpreter and a file for `derive`.
WAITER = """\
import os, time
def wait(n):
    with open(os.environ["STARTED"], "a") as file:
        print(os.getpid(), file=file)
    time.sleep(60)
    return n and 1 + wait(n - 1)
if __name__ == "__main__":
    wait(0)
"""


@pytest.fixture(autouse=True)
def sigterm_is_handled_and_never_ends_the_tests(monkeypatch):
    monkeypatch.setattr(signals, "_SECONDS_TO_END", 10**6)
    found = signal.signal(signal.SIGTERM, signal.SIG_DFL)
    yield
    signal.signal(signal.SIGTERM, found)


def interrupt_after(monkeypatch, owner, name):
    """Press Ctrl-C as this function returns. What it returned is in the list."""
    function, results = getattr(owner, name), []

    def interrupted(*arguments, **options):
        results.append(function(*arguments, **options))
        signal.raise_signal(signal.SIGINT)
        return results[-1]

    monkeypatch.setattr(owner, name, interrupted)
    return results


def is_running(number):
    try:
        os.kill(number, 0)
    except ProcessLookupError:
        return False
    return True


def test_ctrl_c_as_a_folder_is_made_leaves_nothing(tmp_path, monkeypatch):
    interrupt_after(monkeypatch, tempfile, "mkdtemp")
    with pytest.raises(KeyboardInterrupt), ending_as_on_ctrl_c():
        Scratch(tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_ctrl_c_as_a_process_starts_ends_it(tmp_path, monkeypatch):
    started = interrupt_after(monkeypatch, subprocess, "Popen")
    with pytest.raises(KeyboardInterrupt), Scratch(tmp_path) as scratch:
        run_process(["sleep", "60"], scratch, b"", 60, 100, None, "utf-8")
    with started[0] as process:
        assert not is_running(process.pid)


def test_ctrl_c_does_not_cut_the_removal_short(tmp_path, monkeypatch):
    with pytest.raises(KeyboardInterrupt), Scratch(tmp_path) as scratch:
        for name in "abc":
            (scratch.path / name).touch()
        interrupt_after(monkeypatch, os, "unlink")
    assert list(tmp_path.iterdir()) == []


def test_a_file_that_is_written_during_the_removal_goes_too(tmp_path, monkeypatch):
    def late_write(path, *_, **__):
        monkeypatch.undo()
        (scratch.path / "late").touch()

    with Scratch(tmp_path) as scratch:
        monkeypatch.setattr(shutil, "rmtree", late_write)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("name", "ending"), [("SIGTERM", click.exceptions.Exit), ("SIGINT", KeyboardInterrupt)]
)
def test_a_signal_that_lands_in_a_finalizer_still_ends_the_command(name, ending):
    class Signalling:
        def __del__(self):
            signal.raise_signal(getattr(signal, name))

    with pytest.raises(ending), ending_as_on_ctrl_c():
        Signalling()
        time.sleep(30)


def test_a_command_that_cannot_write_its_report_still_ends(tmp_path):
    script = """if True:
        import signal, time
        from terzetto.cli import signals
        from terzetto.scratch import Scratch
        signals._SECONDS_TO_END = 0.1
        with signals.ending_as_on_ctrl_c(), Scratch():
            try:
                signal.raise_signal(signal.SIGTERM)
            finally:
                time.sleep(100)
    """
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=environment, timeout=60)
    assert (done.returncode, list(tmp_path.iterdir())) == (143, [])


def test_ctrl_c_while_the_results_are_saved_loses_none(tmp_path, monkeypatch):
    def interrupted(_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupted)
    files = ["--csv", str(tmp_path / "a.csv"), "--output", str(tmp_path / "a.html")]
    with pytest.raises(click.Abort):
        words = [str(EXAMPLES / "assignment"), "--run", "false {}", *files]
        check.command.main(words, standalone_mode=False)
    assert sorted(each.name for each in tmp_path.iterdir()) == ["a.csv", "a.html"]


def test_ocaml_ends_with_the_call_that_started_it(tmp_path, monkeypatch):
    required_tool("ocaml")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    gc.disable()
    try:
        terzetto.diff("print 1;", against_ocaml=EXAMPLES / "submission")
        assert list(tmp_path.iterdir()) == []
    finally:
        gc.enable()


def test_a_second_signal_lets_the_results_be_saved():
    saved = []
    with pytest.raises(click.exceptions.Exit), ending_as_on_ctrl_c():
        try:
            signal.raise_signal(signal.SIGTERM)
        finally:
            signal.raise_signal(signal.SIGTERM)
            saved.append("results")
    assert saved == ["results"]


def leave_a_folder_open(batch):
    return [(Scratch().path, signal.pthread_sigmask(signal.SIG_BLOCK, ()) & {*ENDING})]


def test_a_stopped_worker_removes_its_own_folders_and_not_its_parents():
    with Scratch() as ours:
        ((theirs, blocked),) = workers.Processes(2).results(
            leave_a_folder_open, iter([range(1)]), None
        )
        assert (ours.path.exists(), theirs.exists(), blocked) == (True, False, set())


def send_half_a_result(batch):
    frame = sys._getframe()
    while "result_queue" not in frame.f_locals:
        frame = frame.f_back
    os.write(frame.f_locals["result_queue"]._writer.fileno(), (1000).to_bytes(4, "big"))
    SENT.set()
    time.sleep(100)


def miss_a_signal(batch):
    handler = signal.signal(signal.SIGTERM, lambda *_: signal.signal(signal.SIGTERM, handler))
    SENT.set()
    time.sleep(100)


@pytest.mark.parametrize("work", [send_half_a_result, miss_a_signal])
@pytest.mark.skipif(sys.platform != "linux", reason="the worker must inherit an event")
def test_a_worker_can_be_stopped_at_a_bad_moment(monkeypatch, work):
    monkeypatch.setitem(globals(), "SENT", multiprocessing.get_context("fork").Event())
    pool = workers.Processes(1)
    pool.start()
    pool.submit(work, range(1))
    assert SENT.wait(60)
    stopping = threading.Thread(target=pool.stop, daemon=True)
    stopping.start()
    stopping.join(60)
    assert not stopping.is_alive()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
@pytest.mark.parametrize(
    "words",
    [
        ["diff", "a/program.imp", "--against"],
        ["fuzz", "--jobs", 2, "--against"],
        ["check", "a", "b", "--jobs", 1, "--run"],
        ["check", "a", "b", "--jobs", 2, "--run"],
        ["derive", "waiter.py", "--check", "wait(1)"],
    ],
    ids=["diff", "fuzz", "check", "check-in-workers", "derive"],
)
def test_a_signal_leaves_no_file_and_no_process(tmp_path, words, name):
    scratch, started, waiter = (tmp_path / each for each in ("scratch", "started", "waiter.py"))
    for folder in (scratch, tmp_path / "a", tmp_path / "b"):
        folder.mkdir()
    for folder in "ab":
        (tmp_path / folder / "program.imp").write_text("print 1;")
    waiter.write_text(WAITER)
    started.touch()
    against = [] if words[0] == "derive" else [f"'{sys.executable}' '{waiter}' {{}}"]
    places = {"TMPDIR": str(scratch), "STARTED": str(started), "PYTHONPATH": str(ROOT)}
    number = getattr(signal, name)
    with subprocess.Popen(
        command(*words, *against, "--timeout", 60),
        cwd=tmp_path,
        env={**os.environ, **places},
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as process:
        try:
            while not started.read_text() and process.poll() is None:
                time.sleep(0.02)
            process.send_signal(number)
            assert process.wait(50) == 128 + number
        finally:
            process.kill()
    assert list(scratch.iterdir()) == []
    assert not [number for number in started.read_text().split() if is_running(int(number))]
