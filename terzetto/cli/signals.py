"""How a command that starts other processes ends on SIGTERM and SIGHUP."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from terzetto.platforms import on_windows
from terzetto.scratch import close_all, ending_handlers

_SECONDS_TO_END = 10


@contextmanager
def ending_as_on_ctrl_c() -> Iterator[None]:
    """A signal that the caller has ignored, as `nohup` does, stays ignored."""
    numbers = [each for each, handler in ending_handlers().items() if handler == signal.SIG_DFL]
    came: list[int] = []
    report = sys.unraisablehook

    def interrupt(number: int, _: object) -> None:
        if not came:  # a second signal must not cut short the saving of the results
            came.append(number)
            _after(_SECONDS_TO_END, lambda: give_up(number))
            raise KeyboardInterrupt

    def give_up(number: int) -> None:
        """The output may be a pipe that nobody reads."""
        close_all()
        os._exit(128 + number)

    def send_again(dropped: sys.UnraisableHookArgs) -> None:
        """Python drops an exception that is raised while a `__del__` runs."""
        if dropped.exc_type is KeyboardInterrupt and not on_windows():  # there `os.kill` is final
            _after(0.05, lambda: os.kill(os.getpid(), came.pop() if came else signal.SIGINT))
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


def _after(seconds: float, action: Callable[[], None]) -> None:
    timer = threading.Timer(seconds, action)
    timer.daemon = True
    timer.start()
