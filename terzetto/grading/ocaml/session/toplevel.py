"""One `ocaml` process, with limits on its time, memory and output. `agent.ml` is the other end."""

from __future__ import annotations

import os
import selectors
import shutil
import subprocess
import threading
import time
from contextlib import suppress
from functools import partial
from importlib.resources import files
from itertools import pairwise
from pathlib import Path
from tempfile import mkdtemp
from typing import NamedTuple

from terzetto.differential.outside.interpreter import CannotTest
from terzetto.languages.ocaml.printer import quote
from terzetto.platforms import kill
from terzetto.scratch import Scratch, uninterrupted

# Kilobytes of memory, and half-kilobytes in any one file. A shell that lacks a limit goes on.
_LIMITS = "ulimit -d 1500000; ulimit -f 40000; ulimit -c 0"
_SECONDS_TO_START = 60
_READY = b"terzetto is ready\n"


class Reply(NamedTuple):
    """`status` is `ok`, `failed`, `hang`, `exited` or `died`. `text` is what OCaml printed."""

    status: str
    text: str


class Gone(CannotTest):
    """The process ended, or had to be ended."""


def require_ocaml() -> None:
    if not hasattr(os, "fork"):
        raise CannotTest("testing OCaml needs a Unix-like system; on Windows, use WSL")
    if shutil.which("ocaml") is None:
        raise CannotTest("`ocaml` cannot start: it is not installed, or not on the PATH")


def _chooses_keywords() -> bool:
    usage = subprocess.run(["ocaml", "-help"], stdin=subprocess.DEVNULL, capture_output=True)
    return b"-keywords" in usage.stdout + usage.stderr


class Toplevel:
    def __init__(self, folder: Path, scratch: Scratch, *, old_keywords: bool = False) -> None:
        """It runs in `folder`, and keeps its own files in `scratch`.

        With `old_keywords`, `effect` is a name, as it was before OCaml 5.3.
        """
        own = Path(mkdtemp(dir=scratch.path))
        agent = own / "agent.ml"
        agent.write_bytes(files(__package__).joinpath("agent.ml").read_bytes())
        words = ["ocaml", "-noinit", "-noprompt", "-w", "-a", "-alert", "-all", "-color", "never"]
        words += ["-keywords", "5.2"] if old_keywords and _chooses_keywords() else []
        settings = {
            "OCAMLRUNPARAM": "s=32k",  # a small young heap makes a fork cheap
            "TERM": "dumb",
            "TERZETTO_PHRASE": str(own / "phrase.ml"),
        }
        with uninterrupted():
            self._process = subprocess.Popen(
                ["sh", "-c", f'{{ {_LIMITS}; }} 2>/dev/null; exec "$@"', "sh", *words],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                bufsize=0,
                cwd=folder,
                env={**os.environ, **settings},
                start_new_session=True,
            )
            self.close = scratch.on_close(partial(_end, self._process))
        self._received = bytearray()
        self._lock = threading.Lock()
        self._copied = False  # whether a copy of the process is the one that listens
        try:
            self._send(_encoded(f"#use {quote(str(agent))};;\nexit 1;;\n"))
            while _READY not in self._received:
                self._receive(time.monotonic() + _SECONDS_TO_START)
            self._received = self._received.partition(_READY)[2]
            self.version = self._reply(_SECONDS_TO_START).text
        except Gone:
            said = " ".join(self._received.decode("utf-8", "replace").split())[-300:]
            need = "`ocaml` must be 4.13 or later, with its compiler-libs"
            raise CannotTest(f"{need}; it says: {said or 'nothing'}") from None

    def enter(self, phrase: str, seconds: float = 10) -> Reply:
        """As if it were typed."""
        return self._ask("enter", seconds, f"{phrase}\n;;\n")

    def attempt(self, phrase: str, seconds: float, *, fresh: bool) -> Reply:
        """In a copy of the process. Unless it must be `fresh`, the last copy will do again."""
        return self._ask("attempt", seconds, f"{phrase}\n;;\n", fresh=fresh)

    def compiles(self, expression: str) -> bool:
        return self.enter(f"let _ = fun () -> ({expression})").status == "ok"

    def split(self, text: str) -> list[tuple[int, int]] | None:
        """Where OCaml's parser finds each phrase, or None if it refuses the text."""
        reply = self._ask("split", 10, text)
        if reply.status != "ok":
            return None
        data, offsets = _encoded(text), [0]
        edges = [0, *map(int, reply.text.split())]
        for before, after in pairwise(edges):
            offsets.append(offsets[-1] + len(data[before:after].decode("utf-8", "replace")))
        return list(zip(offsets[1::2], offsets[2::2], strict=True))

    def _ask(self, verb: str, seconds: float, text: str, *, fresh: bool = True) -> Reply:
        data = _encoded(text)
        with self._lock:
            if self._copied and fresh:
                self._send(b"leave 0 0\n")
                self._reply(_SECONDS_TO_START)
            self._send(f"{verb} {seconds:.3f} {len(data)}\n".encode() + data)
            reply = self._reply(6 + 4 * seconds)  # the agent's own timers come first
            self._copied = verb == "attempt" and reply.status in ("ok", "failed")
            return reply

    def _send(self, data: bytes) -> None:
        assert self._process.stdin is not None
        try:
            while data:
                data = data[self._process.stdin.write(data) or 0 :]
        except (OSError, ValueError):
            raise Gone("`ocaml` has stopped") from None

    def _reply(self, seconds: float) -> Reply:
        deadline = time.monotonic() + seconds
        while True:
            header, complete, rest = self._received.partition(b"\n")
            status, _, length = header.partition(b" ")
            if complete and length.isdigit() and len(rest) >= int(length):
                self._received = rest[int(length) :]
                return Reply(
                    status.decode(), rest[: int(length)].decode("utf-8", "replace").strip()
                )
            self._receive(deadline)

    def _receive(self, deadline: float) -> None:
        pipe = self._process.stdout
        assert pipe is not None
        with selectors.DefaultSelector() as selector:
            selector.register(pipe, selectors.EVENT_READ)
            ready = selector.select(max(0, deadline - time.monotonic()))
        chunk = pipe.read(2**16) if ready else b""
        if not chunk:
            self.close()
            raise Gone("`ocaml` has stopped" if ready else "`ocaml` no longer answers")
        self._received += chunk


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "replace")


def _end(process: subprocess.Popen[bytes]) -> None:
    with process:
        assert process.stdin is not None
        process.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            process.wait(0.2)  # one that ends by itself has counted its children's time
        kill(process)
