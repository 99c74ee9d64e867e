"""All that differs between systems. What is for Windows and macOS is tested only by simulation."""

from __future__ import annotations

import codecs
import errno
import io
import locale
import os
import re
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

# Windows has one for programs and one for the console, in each part of the world.
_CODE_PAGES = ("cp1252", "cp850", "cp437", "cp1250", "cp852", "cp1251", "cp866", "cp1253", "cp932")
_WINDOWS_WORD = re.compile(r"""'([^']*)'(?!\S)|((?:"[^"]*"|[^\s"])+)|(")""")
_WINDOWS_CRASHES = range(0xC000_0000, 0xD000_0000)  # statuses of an unhandled exception
# One character for one, so that columns stay in line.
_IN_ASCII = dict.fromkeys(range(0x2500, 0x2580), ord("+")) | str.maketrans(
    "│┃─━ρσℓφλ′″‴↦→⇓⟹⟦⟧⟨⟩⟪⟫…·ᵈ₀₁₂₃₄₅₆₇₈₉", "||--rslf\\'\"`=>V>[]<><>~.d0123456789"
)


def on_windows() -> bool:
    return sys.platform == "win32"


def split_command(command: str) -> list[str]:
    """On Windows a backslash is part of a path, and so is an apostrophe inside a word."""
    if not on_windows():
        return shlex.split(command)
    words = _WINDOWS_WORD.findall(command)
    if any(unclosed for _, _, unclosed in words):
        raise ValueError("No closing quotation")
    return [single or other.replace('"', "") for single, other, _ in words]


def shell_line(words: Sequence[str]) -> str:
    """For `sh`, or on Windows for `cmd`."""
    return " ".join(map(_for_cmd, words)) if on_windows() else shlex.join(words)


def _for_cmd(word: str) -> str:
    """`cmd` takes `&` and its like as text only in quotes, and `%` only outside them."""
    if re.fullmatch(r"[\w./\\:-]+", word):
        return word
    pieces = (re.sub(r'(\\*)("|$)', r"\1\1\2\2", piece) for piece in word.split("%"))
    return "^%".join(f'"{piece}"' for piece in pieces)


def null_device() -> str:
    return "NUL" if on_windows() else "/dev/null"


def end_of_input_keys() -> str:
    return "Ctrl-Z and Enter" if on_windows() else "Ctrl-D"


def is_closed_pipe(error: OSError) -> bool:
    """Windows reports a write to one as an invalid argument."""
    invalid = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (on_windows() and invalid)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def most_workers() -> int:
    """Windows cannot wait on more processes at once."""
    return 61 if on_windows() else sys.maxsize


def start_method() -> str:
    """Windows cannot fork, and on macOS it is unsafe."""
    return "fork" if sys.platform == "linux" else "spawn"


def code_pages() -> tuple[str, ...]:
    return locale.getencoding(), *_CODE_PAGES


def fall_back_to_ascii() -> None:
    """Where the code page lacks a symbol of ours. Any other character is still an escape."""

    def in_ascii(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        lacking = error.object[error.start : error.end].translate(_IN_ASCII)
        return lacking.encode("ascii", "backslashreplace").decode(), error.end

    codecs.register_error("terzetto-ascii", in_ascii)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="terzetto-ascii")


def with_line_feeds(text: str) -> str:
    """No program can write a carriage return, so one before a line feed is the system's."""
    return text.replace("\r\n", "\n")


def decoded(written: bytes, encoding: str) -> str:
    return with_line_feeds(written.decode(encoding, "replace").removeprefix("\ufeff"))


def crash_of(status: int) -> str | None:
    """What killed a process that ended with this status, if anything did."""
    if on_windows():
        return f"exception 0x{status:X}" if status in _WINDOWS_CRASHES else None
    return signal_name(-status) if status < 0 else None


def signal_name(number: int) -> str:
    with suppress(ValueError):
        return signal.Signals(number).name
    return f"signal {number}"


@contextmanager
def signals_blocked(numbers: Iterable[int]) -> Iterator[None]:
    """In this thread, and in what it starts meanwhile. Windows cannot block signals."""
    if on_windows():
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, numbers)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def unblock_signals(numbers: Iterable[int]) -> None:
    if not on_windows():
        signal.pthread_sigmask(signal.SIG_UNBLOCK, numbers)


def reap(process: subprocess.Popen[bytes]) -> None:
    """Wait for a killed process, but only briefly, since we may not have been allowed to kill it.

    `Popen.wait` will not do: it holds a lock, and a signal's handler may have interrupted it.
    """
    if process.returncode is None and not on_windows():
        deadline = time.monotonic() + 5
        with suppress(ChildProcessError):
            while not os.waitpid(process.pid, os.WNOHANG)[0] and time.monotonic() < deadline:
                time.sleep(0.001)


def kill(process: subprocess.Popen[bytes]) -> None:
    """With all that it started. Windows knows of those only while it is alive."""
    if not on_windows():
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    elif process.poll() is None:
        with suppress(OSError):
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
        with suppress(OSError):
            process.kill()
