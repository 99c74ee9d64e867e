"""What a run borrows from Python and gives back: room to recurse, and a patient collector."""

import gc
import sys
from _thread import allocate_lock
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from common.host import memory

Result = TypeVar("Result")

_LARGEST_LIMIT = 2**31 - 1
_BYTES_OF_A_FRAME = 300  # of a rule, with what it holds and room to spare
# New objects between collections, and collections between second looks at the survivors.
_PATIENCE = (25_000, 100)

# The limit belongs to the process, so runs in several threads must share it.
_lock = allocate_lock()
_limits: list[int] = []  # the limit that was found, then one for each borrower


def recurse(action: Callable[[], Result], frames: int) -> Result:
    """Call `action`, letting it go this many frames deep.

    That is safe for plain Python calls, which take no C stack. It is not safe for recursion
    through `map`, a generator, `functools.partial`, `__call__` or a call with `*arguments`.
    """
    # Since 3.13, CPython crashes if it has no memory for a frame.
    frames = min(frames, memory.total() // _BYTES_OF_A_FRAME)
    with _recursion_limit(frames), fewer_collections():
        return _in_one_chunk(action)


@contextmanager
def fewer_collections() -> Iterator[None]:
    """By default Python goes over a large tree or a deep stack many times while it is built.

    Collection cannot stop altogether: a recursive group and its environment form a cycle.
    """
    found = gc.get_threshold()
    eager = 0 < found[0] < _PATIENCE[0]
    try:
        if eager:
            gc.set_threshold(*_PATIENCE)
        yield
    finally:
        if eager:
            gc.set_threshold(*found)


def _in_one_chunk(action: Callable[[], Result]) -> Result:
    return action()


# CPython keeps frames in 16 KB chunks, and frees a chunk as soon as it is empty. A recursion that
# goes to and fro across the edge of one spends most of its time in the kernel. A frame of just
# over 1 MB makes CPython take a chunk of 2 MB, and the frames that follow use the rest.
_in_one_chunk.__code__ = _in_one_chunk.__code__.replace(co_stacksize=2**17)


@contextmanager
def _recursion_limit(frames: int) -> Iterator[None]:
    frames = min(frames, _LARGEST_LIMIT)
    with _lock:
        if not _limits:
            _limits.append(sys.getrecursionlimit())
        _limits.append(frames)
        sys.setrecursionlimit(max(_limits))
    try:
        yield
    finally:
        with _lock:
            del _limits[_limits.index(frames, 1)]
            sys.setrecursionlimit(max(_limits))
            if len(_limits) == 1:
                _limits.clear()
