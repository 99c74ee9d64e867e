"""Running a program that is not ours: with no shell, for a limited time, with limited output."""

from __future__ import annotations

import subprocess
import threading
from collections.abc import Mapping, Sequence
from typing import IO, NamedTuple

from terzetto.platforms import decoded, kill, reap
from terzetto.scratch import Scratch, uninterrupted

OUTPUT_CAP = 2**20
_COMPLAINT_KEPT = 2**16
_PIPE_GRACE = 1.0  # seconds; a process that left its group may hold a pipe open for ever


class CannotStart(Exception):
    """The message names the program and the cause."""


class Finished(NamedTuple):
    """`status` is negative for a signal. `stopped` is `hang` or `flood` if we ended it."""

    status: int
    output: str
    complaint: str  # the end of its standard error
    stopped: str | None


def run_process(
    words: Sequence[str],
    scratch: Scratch,
    input: bytes,
    timeout: float,
    cap: int,
    folder: str | None,
    encoding: str,
    environment: Mapping[str, str] | None = None,
) -> Finished:
    (scratch.path / "in").write_bytes(input)
    with open(scratch.path / "in", "rb") as stdin, uninterrupted():
        try:
            process = subprocess.Popen(
                words,
                stdin=stdin,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                bufsize=0,
                cwd=folder,
                env=environment,
                start_new_session=True,
            )
        except OSError as error:
            raise CannotStart(f"`{words[0]}` cannot start: {error.strerror or error}") from None
        end = scratch.on_close(lambda: _end(process))
    output, complaint = bytearray(), bytearray()
    reasons: list[str] = []

    def stop(reason: str) -> None:
        reasons.append(reason)
        kill(process)

    def drain(pipe: IO[bytes], kept: bytearray) -> None:
        with pipe:
            while chunk := pipe.read(2**16):
                kept += chunk
                if kept is complaint:
                    del kept[:-_COMPLAINT_KEPT]
                elif len(kept) > cap:
                    return stop("flood")

    pipes = ((process.stdout, output), (process.stderr, complaint))
    readers = [threading.Thread(target=drain, args=pair, daemon=True) for pair in pipes]
    timer = threading.Timer(timeout, stop, ["hang"])
    try:
        for thread in (*readers, timer):
            thread.start()
        process.wait()
    finally:
        timer.cancel()
        end()
        process.wait()
    for reader in readers:
        reader.join(_PIPE_GRACE)
    written, said = (decoded(bytes(each), encoding) for each in (output, complaint))
    return Finished(process.returncode, written, said, reasons[0] if reasons else None)


def _end(process: subprocess.Popen[bytes]) -> None:
    kill(process)
    reap(process)
