"""Where a campaign's batches run: in this process, on this machine's cores, or on a cluster."""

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
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple, NoReturn, TypeVar

from common.overriding import override
from terzetto.differential.outside.interpreter import CannotTest

Result = TypeVar("Result")
Work = Callable[[range], list[Result]]

_TRIES_ALONE = 2
_SECONDS_TO_CONNECT = 10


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
                    seconds = None if deadline is None else min(deadline - time.monotonic(), 1e6)
                    done = running.popleft().result(seconds)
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
                return self.submit(work, range(index, index + 1)).result()[0]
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
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


class Processes(Workers):
    executor: ProcessPoolExecutor

    def __init__(self, jobs: int) -> None:
        self.width = jobs

    @override
    def start(self) -> None:
        # A fork does not run the user's script again, so that needs no `__main__` guard.
        context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self.executor = ProcessPoolExecutor(self.width, context, _prepare_worker)

    @override
    def submit(self, work: Work[Result], batch: range) -> Future[list[Result]]:
        return self.executor.submit(_until_terminated, work, batch)

    @override
    def stop(self) -> None:
        # The pool has a method for this only from Python 3.14.
        for process in list((self.executor._processes or {}).values()):
            process.terminate()
        self.executor.shutdown(cancel_futures=True)


class _Terminated(BaseException):
    pass


def _prepare_worker() -> None:
    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os.kill(os.getpid(), signal.SIGTERM)

    signal.signal(signal.SIGINT, lambda *_: None)  # the parent decides; SIG_IGN would be inherited
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=end_with_parent, daemon=True).start()


def _until_terminated(work: Work[Result], batch: range) -> list[Result]:
    """If the worker is terminated, it first ends the command that it runs and removes its files."""

    def unwind(*_: object) -> NoReturn:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        raise _Terminated

    try:
        signal.signal(signal.SIGTERM, unwind)
        try:
            return work(batch)
        finally:
            if signal.signal(signal.SIGTERM, signal.SIG_DFL) is not unwind:
                os._exit(1)
    except _Terminated:
        os._exit(1)


class Cluster(Workers):
    """Dask itself moves the work of a worker that dies, and gives up on what kills several."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise CannotTest("a scheduler needs Dask: install Terzetto's extra `cluster`") from None
        self.address = address
        self.dask: Any = distributed
        self.deaths = (*self.deaths, distributed.KilledWorker)
        self.client: Any = None

    @override
    def start(self) -> None:
        try:
            self.client = self.dask.Client(
                self.address, timeout=_SECONDS_TO_CONNECT, set_as_default=False
            )
            self.client.wait_for_workers(1, timeout=_SECONDS_TO_CONNECT)
            self.width = max(1, sum(self.client.nthreads().values()))
        except Exception as error:  # Dask has no one class for these
            self.stop()
            raise CannotTest(f"the scheduler at {self.address} cannot be used: {error}") from None
        self.executor = self.client.get_executor(pure=False)

    @override
    def stop(self) -> None:
        if self.client is not None:
            self.client.close()
            self.client = None
