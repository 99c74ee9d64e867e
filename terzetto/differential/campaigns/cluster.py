"""A Dask cluster as workers. It is checked before it is used, and no wait on it is endless."""

from __future__ import annotations

import logging
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from typing import Any, NoReturn

from common.host.overriding import override
from terzetto.differential.campaigns.workers import Result, Work, Workers
from terzetto.differential.outside.interpreter import CannotTest
from terzetto.version import fingerprint

_SECONDS_TO_ANSWER = 10  # for the scheduler, and for a worker to come back
_SECONDS_BETWEEN_LOOKS = 1
_LOGS = ("distributed", "distributed.client", "tornado.application", "asyncio")
# As text, since a worker that lacks Terzetto could not unpickle a function of ours.
_ITS_DASK = '__import__("distributed").__version__'
_ITS_TERZETTO = """
__import__("importlib.util").util.find_spec("terzetto")
and getattr(__import__("terzetto.version").version, "fingerprint", lambda: "an earlier one")()
"""

_vetted: set[str] = set()  # in a worker: the campaigns that it has been found fit for


class Cluster(Workers):
    """Dask itself moves the work of a worker that dies, and gives up on what kills several.

    `vet` is run once in each worker, and raises CannotTest if that one would give false results.
    """

    def __init__(self, address: str, vet: Callable[[], None] | None) -> None:
        try:
            import distributed
        except ImportError:
            raise CannotTest("a scheduler needs Dask: install Terzetto's extra `cluster`") from None
        self.address = address
        self.dask: Any = distributed
        self.deaths = (CancelledError, distributed.KilledWorker)
        self.client: Any = None
        self._vet = vet
        self._levels = {log: log.level for log in map(logging.getLogger, _LOGS)}

    @override
    def start(self) -> None:
        for log in self._levels:  # they would show tracebacks, where we say it in one line
            log.setLevel(logging.CRITICAL + 1)
        try:
            with warnings.catch_warnings(action="ignore"):
                self.client = self.dask.Client(
                    self.address, timeout=_SECONDS_TO_ANSWER, set_as_default=False
                )
            self._require_workers()
            self._require_the_same_software()
            self._on_each_worker(_once, self.client.id, fingerprint(), self._vet)
        except Exception as error:  # Dask has no one class for these
            self._give_up("cannot be used", str(error) or "it does not answer")
        self.executor = self.client.get_executor(pure=False)

    def _give_up(self, what: str, cause: str) -> NoReturn:
        self._levels.clear()  # Dask goes on logging about it after it is closed
        self.stop()
        raise CannotTest(f"the cluster at {self.address} {what}: {cause}") from None

    def _on_each_worker(
        self, function: Callable[..., object], *arguments: object
    ) -> dict[str, Any]:
        """Less those that die meanwhile."""
        asking = self.client.run(function, *arguments, on_error="return", callback_timeout=60)
        for result in asking.values():
            if isinstance(result, Exception) and not isinstance(result, OSError):
                raise result
        return {name: result for name, result in asking.items() if not isinstance(result, OSError)}

    def _require_workers(self) -> None:
        deadline = time.monotonic() + _SECONDS_TO_ANSWER
        while True:
            threads = self.client.sync(
                self.client.scheduler.ncores, callback_timeout=_SECONDS_TO_ANSWER
            )
            self.width = sum(threads.values())
            if self.width:
                return
            if time.monotonic() > deadline:
                raise CannotTest("it has no worker")
            time.sleep(0.2)

    def _require_the_same_software(self) -> None:
        ours, workers = self.dask.__version__, self._on_each_worker(eval, _ITS_DASK)
        parts = {"the scheduler": self.client.run_on_scheduler(eval, _ITS_DASK)}
        for part, its in (
            parts | {f"the worker {each}": workers[each] for each in workers}
        ).items():
            if its != ours:
                raise CannotTest(f"{part} has Dask {its}, and this is {ours}")
        for name, its in self._on_each_worker(eval, f"({_ITS_TERZETTO})").items():
            if its is None:
                raise CannotTest(f"the worker {name} has no Terzetto; install it there")
            if its != fingerprint():
                raise CannotTest(_another_terzetto(f"the worker {name}", its, fingerprint()))

    @override
    def submit(self, work: Work[Result], batch: range) -> Future[list[Result]]:
        """A worker may join later, and is then vetted with its first batch."""
        vet = partial(_once, self.client.id, fingerprint(), self._vet)
        return self.executor.submit(_vetted_work, vet, work, batch)

    @override
    def awaited(self, future: Future[list[Result]], deadline: float | None) -> list[Result]:
        while True:
            look = time.monotonic() + _SECONDS_BETWEEN_LOOKS
            try:
                return super().awaited(future, min(look, deadline or look))
            except TimeoutError:
                if deadline is not None and deadline <= look:
                    raise
            try:
                self._require_workers()
            except Exception as error:
                known = isinstance(error, CannotTest)
                self._give_up("was lost", str(error) if known else "its scheduler does not answer")

    @override
    def stop(self) -> None:
        if self.client is not None:
            with suppress(Exception):
                self.client.close(timeout=2)
            self.client = None
        for log, level in self._levels.items():
            log.setLevel(level)


def _another_terzetto(who: str, its: str, ours: str) -> str:
    return f"{who} has another Terzetto: {its}, and this is {ours}"


def _once(campaign: str, ours: str, vet: Callable[[], None] | None) -> None:
    if campaign not in _vetted:
        if fingerprint() != ours:
            raise CannotTest(_another_terzetto("a worker", fingerprint(), ours))
        if vet is not None:
            vet()
        _vetted.add(campaign)


def _vetted_work(vet: Callable[[], None], work: Work[Result], batch: range) -> list[Result]:
    vet()
    return work(batch)
