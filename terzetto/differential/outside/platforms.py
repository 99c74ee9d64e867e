"""All that differs between systems in starting a command and in reading what it writes."""

from __future__ import annotations

import locale
import os
import re
import shlex
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress

# Windows has one for programs and one for the console, in each part of the world.
_CODE_PAGES = ("cp1252", "cp850", "cp437", "cp1250", "cp852", "cp1251", "cp866", "cp1253", "cp932")
_WINDOWS_WORD = re.compile(r"""'([^']*)'(?!\S)|((?:"[^"]*"|[^\s"])+)|(")""")
_WINDOWS_CRASHES = range(0xC000_0000, 0xD000_0000)  # statuses of an unhandled exception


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
    return subprocess.list2cmdline(words) if on_windows() else shlex.join(words)


def code_pages() -> tuple[str, ...]:
    return locale.getencoding(), *_CODE_PAGES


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


def kill(process: subprocess.Popen[bytes]) -> None:
    """With all that it started, except on Windows."""
    with suppress(OSError):
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)
