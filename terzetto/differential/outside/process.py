"""Running a program that is not ours: with no shell, for a limited time, with limited output."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple

from terzetto.differential.outside.interpreter import CannotTest

OUTPUT_CAP = 2**20
_COMPLAINT_KEPT = 2**16
_PIPE_GRACE = 1.0  # seconds; a process that left its group may hold a pipe open for ever


class Finished(NamedTuple):
    """`status` is negative for a signal. `stopped` is `hang` or `flood` if we ended it."""

    status: int
    output: str
    complaint: str  # the end of its standard error
    stopped: str | None


def run_process(
    words: Sequence[str],
    input: Path | None,
    timeout: float,
    *,
    cap: int | None = OUTPUT_CAP,
    folder: str | None = None,
) -> Finished:
    """With no `cap`, what it writes to standard output is dropped."""
    with open(input or os.devnull, "rb") as stdin:
        try:
            process = subprocess.Popen(
                words,
                stdin=stdin,
                stdout=subprocess.PIPE if cap else subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                bufsize=0,
                cwd=folder,
                start_new_session=True,
            )
        except OSError as error:
            raise CannotTest(f"`{words[0]}` cannot start: {error.strerror or error}") from None
    output, complaint = bytearray(), bytearray()
    reasons: list[str] = []

    def stop(reason: str) -> None:
        reasons.append(reason)
        _kill(process)

    def drain(pipe: IO[bytes], kept: bytearray) -> None:
        with pipe:
            while chunk := pipe.read(2**16):
                kept += chunk
                if kept is complaint:
                    del kept[:-_COMPLAINT_KEPT]
                elif cap and len(kept) > cap:
                    return stop("flood")

    pipes = [pair for pair in ((process.stdout, output), (process.stderr, complaint)) if pair[0]]
    readers = [threading.Thread(target=drain, args=pair, daemon=True) for pair in pipes]
    timer = threading.Timer(timeout, stop, ["hang"])
    try:
        for thread in (*readers, timer):
            thread.start()
        process.wait()
    finally:
        timer.cancel()
        _kill(process)
        process.wait()
    for reader in readers:
        reader.join(_PIPE_GRACE)
    written, said = (bytes(each).decode("utf-8", "replace") for each in (output, complaint))
    written = written.replace(os.linesep, "\n")
    return Finished(process.returncode, written, said, reasons[0] if reasons else None)


def signal_name(number: int) -> str:
    with suppress(ValueError):
        return signal.Signals(number).name
    return f"signal {number}"


def _kill(process: subprocess.Popen[bytes]) -> None:
    """With all that it started."""
    with suppress(OSError):
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)
