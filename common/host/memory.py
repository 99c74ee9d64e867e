"""How much memory there is, so that a run can end before the system ends it."""

import os
import sys
import time
from contextlib import suppress
from functools import cache

_RESERVE = 0.15  # of all the memory: for the error's report, and for growth between two checks
_LEAST_RESERVE = 2**26
_SECONDS_BETWEEN_CHECKS = 0.005
_GROUP = "/sys/fs/cgroup/memory"  # a container's limit, in either version of Linux's control groups
_GROUP_LIMITS = (f"{_GROUP}.max", f"{_GROUP}/memory.limit_in_bytes")


def total() -> int:
    """The most bytes that this process can have."""
    return min(_installed(), *_caps())


def spare() -> int:
    """How many more it can have now."""
    if sys.platform == "win32":
        return _windows_status()[1]
    with suppress(OSError, ValueError, IndexError):
        page = os.sysconf("SC_PAGE_SIZE")
        mapped, resident = (page * pages for pages in _numbers("/proc/self/statm")[:2])
        available = 1024 * _numbers("/proc/meminfo")[2]
        return min(available, _installed() - resident, min(_caps()) - mapped)
    return total() - _resident()


class Gauge:
    """Of one run."""

    def __init__(self) -> None:
        self._owed = 0
        self._checked = time.monotonic()  # a short run never checks
        self._first: int | None = None

    def set_aside(self, size: int) -> None:
        """For what will be needed after the run, such as a copy of its output."""
        self._owed += size
        if self.is_nearly_full():
            raise MemoryError

    def is_nearly_full(self) -> bool:
        """Only if the run has taken its share: a busy machine does not end a small one."""
        if time.monotonic() - self._checked < _SECONDS_BETWEEN_CHECKS:
            return False
        self._checked, left = time.monotonic(), spare()
        self._first = left if self._first is None else self._first
        reserve = max(_LEAST_RESERVE, min(total(), self._first) * _RESERVE)
        return left - self._owed < reserve and self._first - left > _LEAST_RESERVE / 4


def _caps() -> list[int]:
    """What `ulimit` has set."""
    caps = [sys.maxsize]
    if sys.platform != "win32":
        with suppress(ImportError):
            import resource

            kinds = (resource.RLIMIT_AS, resource.RLIMIT_DATA)
            caps += [resource.getrlimit(each)[0] for each in kinds]
    return [cap for cap in caps if cap > 0]


@cache
def _installed() -> int:
    if sys.platform == "win32":
        return _windows_status()[0]
    found = [sys.maxsize]
    with suppress(OSError, ValueError):
        found.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _GROUP_LIMITS:
        with suppress(OSError):
            found += _numbers(path)
    return min(each for each in found if each > 0)


def _numbers(path: str) -> list[int]:
    with open(path, "rb") as file:
        return [int(word) for word in file.read(200).split() if word.isdigit()]


def _resident() -> int:
    """macOS tells only the peak at once, so `ps` is asked when that is high."""
    with suppress(ImportError, OSError, ValueError):
        import resource
        import subprocess

        if resource.getrusage(resource.RUSAGE_SELF).ru_maxrss > total() / 2:
            asking = ["ps", "-o", "rss=", "-p", str(os.getpid())]
            return 1024 * int(subprocess.run(asking, capture_output=True).stdout)
    return 0


def _windows_status() -> tuple[int, int]:
    """The installed and the available memory. The structure's first field is its size."""
    import ctypes

    status = (ctypes.c_uint64 * 8)(64)
    ctypes.windll.kernel32.GlobalMemoryStatusEx(status)  # type: ignore[attr-defined]
    return status[1], status[2]
