"""Where a campaign's batches run: in this process, or on this machine's cores."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from itertools import islice
from multiprocessing.connection import wait
from types import ModuleType
from typing import NamedTuple, NoReturn, TypeVar

from common.host.overriding import override
from terzetto import platforms
from terzetto.scratch import ENDING, close_all, uninterrupted

Result = TypeVar("Result")
Work = Callable[[range], list[Result]]

_TRIES_ALONE = 2
# Python misses a signal that comes just as it starts to wait for a lock, so it is sent again.
_SECONDS_BETWEEN_SIGNALS = 0.2


class Lost(NamedTuple):
    """A program that ended each worker that took it."""

    position: int


class Workers(ABC):
    """An `Executor` that can be replaced when one of its workers dies."""

    width: int
    executor: Executor
    deaths: tuple[type[BaseException], ...] = (BrokenExecutor, CancelledError)

    @abstractmethod
    def start(self) -> None: ...

    @abstractmethod
    def stop(self) -> None:
        """At once, whatever is running."""

    def submit(self, work: Work[Result], batch: range) -> Future[list[Result]]:
        return self.executor.submit(work, batch)

    def awaited(self, future: Future[list[Result]], deadline: float | None) -> list[Result]:
        return future.result(None if deadline is None else min(deadline - time.monotonic(), 1e6))

    def results(
        self, work: Work[Result], batches: Iterator[range], deadline: float | None
    ) -> Generator[Result | Lost, None, None]:
        """One for each index, in order, however the work was shared out. May raise TimeoutError."""
        waiting: deque[range] = deque()
        running: deque[Future[list[Result]]] = deque()
        self.start()
        try:
            while True:
                waiting += islice(batches, 2 * self.width - len(waiting))
                if not waiting:
                    return
                try:
                    running += [self.submit(work, each) for each in list(waiting)[len(running) :]]
                    done = self.awaited(running.popleft(), deadline)
                except self.deaths:
                    running.clear()
                    self._restart()
                    yield from (self._alone(work, index) for index in waiting.popleft())
                else:
                    waiting.popleft()
                    yield from done
        finally:
            self.stop()

    def _alone(self, work: Work[Result], index: int) -> Result | Lost:
        """With nothing else running, so that a death can be laid at this program's door."""
        for _ in range(_TRIES_ALONE):
            with suppress(*self.deaths):
                return self.awaited(self.submit(work, range(index, index + 1)), None)[0]
            self._restart()
        return Lost(index)

    def _restart(self) -> None:
        self.stop()
        self.start()


def in_this_process(work: Work[Result], batches: Iterator[range]) -> Generator[Result, None, None]:
    for batch in batches:
        yield from work(batch)


def usable_cores() -> int:
    if multiprocessing.current_process().daemon:  # it may have no children
        return 1
    return platforms.cores()


class Processes(Workers):
    executor: ProcessPoolExecutor

    def __init__(self, jobs: int) -> None:
        self.width = min(jobs, platforms.most_workers())

    @override
    def start(self) -> None:
        context = multiprocessing.get_context(platforms.start_method())
        self.executor = ProcessPoolExecutor(self.width, context, _prepare_worker)

    @override
    def submit(self, work: Work[Result], batch: range) -> Future[list[Result]]:
        # The pool starts its workers as it is given work. They inherit the blocked signals, so
        # none is lost or handled as the parent's before a worker has its own handlers.
        with _without_main(), platforms.signals_blocked(ENDING):
            return self.executor.submit(work, batch)

    @override
    def stop(self) -> None:
        # The pool has a method for this only from Python 3.14.
        processes = list((self.executor._processes or {}).values())
        with uninterrupted():
            for process in processes:
                process.terminate()
            # Or the pool would wait for ever for the rest of a result that was half sent.
            if (results := self.executor._result_queue) is not None:
                results._writer.close()  # type: ignore[attr-defined]
        for process in processes:
            while not wait([process.sentinel], _SECONDS_BETWEEN_SIGNALS):
                process.terminate()
        self.executor.shutdown(cancel_futures=True)


@contextmanager
def _without_main() -> Iterator[None]:
    """A spawned worker would run the user's script again, and needs nothing from it."""
    main = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _prepare_worker() -> None:
    def end(*_: object) -> NoReturn:
        close_all()
        os._exit(1)

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            while True:
                os.kill(os.getpid(), signal.SIGTERM)
                time.sleep(_SECONDS_BETWEEN_SIGNALS)

    for each in ENDING:  # the parent decides; SIG_IGN would be inherited
        signal.signal(each, end if each == signal.SIGTERM else lambda *_: None)
    threading.Thread(target=end_with_parent, daemon=True).start()
    platforms.unblock_signals(ENDING)
