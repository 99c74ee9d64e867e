"""Temporary folders and the processes that work in them, which must not outlast us."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

# The signals that ask a process to end. Windows has no SIGHUP.
ENDING = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]
_TRIES_TO_REMOVE = 3

# Each open folder, with the process that made it: a forked worker must leave its parent's alone.
_open: dict[Scratch, int] = {}


class Scratch:
    """A temporary folder. Closing it first ends its processes, which might write there again."""

    def __init__(self, within: Path | None = None) -> None:
        self._endings: list[Callable[[], None]] = []
        with uninterrupted():
            self._folder = TemporaryDirectory(
                prefix="terzetto-", dir=within, ignore_cleanup_errors=True
            )
            self.path = Path(self._folder.name)
            _open[self] = os.getpid()

    def __enter__(self) -> Scratch:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def on_close(self, end: Callable[[], None]) -> Callable[[], None]:
        """Have `end` called once: on closing, or sooner through the function that is returned."""
        self._endings.append(uninterrupted()(cache(end)))
        return self._endings[-1]

    def close(self) -> None:
        with uninterrupted():
            if _open.get(self) != os.getpid():
                return
            del _open[self]
            for end in self._endings:
                end()
            for _ in range(_TRIES_TO_REMOVE):  # a killed process may finish one last write
                self._folder.cleanup()


def close_all() -> None:
    """For a process that is ending. A signal may have come just outside a `with`."""
    with uninterrupted():
        for scratch in reversed([*_open]):
            scratch.close()


def ending_handlers() -> dict[signal.Signals, object]:
    """Those that this thread may replace. Only the main thread may."""
    is_main = threading.current_thread() is threading.main_thread()
    return {each: signal.getsignal(each) for each in ENDING if is_main}


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and its like. Blocking them would not do, since a child inherits that."""
    handlers = {each: handler for each, handler in ending_handlers().items() if callable(handler)}
    came: list[int] = []
    try:
        for each in handlers:
            signal.signal(each, lambda number, _: came.append(number))
        yield
    finally:
        for each, handler in handlers.items():
            signal.signal(each, handler)
        for number in came:
            signal.raise_signal(number)
