"""An alarm that interrupts Python code that has no place of its own to check a limit."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType


@contextmanager
def processor_alarm(
    seconds: float | None, ring: Callable[[FrameType | None], None]
) -> Iterator[None]:
    """Call `ring` with the running frame, each time that so much processor time has passed.

    Only Unix has such an alarm, and only for the main thread. Elsewhere it never rings.
    """
    handler = None
    if seconds is not None and hasattr(signal, "setitimer") and sys.platform != "emscripten":
        with suppress(ValueError):  # this is not the main thread
            handler = signal.signal(signal.SIGVTALRM, lambda _, frame: ring(frame))
    if seconds is None or handler is None:
        yield
        return
    outer = signal.setitimer(signal.ITIMER_VIRTUAL, seconds, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, *outer)
        signal.signal(signal.SIGVTALRM, handler)
