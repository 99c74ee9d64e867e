"""How a command that starts other processes ends on SIGTERM and SIGHUP."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import click

from terzetto.scratch import ENDING, close_all


@contextmanager
def ending_as_on_ctrl_c() -> Iterator[None]:
    """A signal that the caller has ignored, as `nohup` does, stays ignored."""
    numbers = [each for each in ENDING if signal.getsignal(each) == signal.SIG_DFL]
    came: list[int] = []
    report = sys.unraisablehook

    def interrupt(number: int, _: object) -> None:
        if not came:  # a second signal must not cut short the saving of the results
            came.append(number)
            raise KeyboardInterrupt

    def send_again(dropped: sys.UnraisableHookArgs) -> None:
        """Python drops an exception that is raised while a `__del__` runs."""
        if came and dropped.exc_type is KeyboardInterrupt:
            threading.Timer(0.05, lambda: os.kill(os.getpid(), came.pop())).start()
        else:
            report(dropped)

    try:
        sys.unraisablehook = send_again
        for each in numbers:
            signal.signal(each, interrupt)
        try:
            yield
        finally:
            close_all()
    except KeyboardInterrupt:
        if came:
            raise click.exceptions.Exit(128 + came[0]) from None
        raise
    finally:
        sys.unraisablehook = report
        for each in numbers:
            signal.signal(each, signal.SIG_DFL)
