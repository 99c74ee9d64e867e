"""A progress bar on standard error, if that is a terminal."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from terzetto.text.diagnostics import brief

if TYPE_CHECKING:
    from rich.progress import Progress

_SECONDS_BETWEEN_REDRAWS = 0.1


class Bar:
    def __init__(self, progress: Progress | None) -> None:
        self._progress = progress
        self._drawn = 0.0
        self._doing = ""

    def show(self, completed: int, doing: str) -> None:
        due = time.monotonic() - self._drawn > _SECONDS_BETWEEN_REDRAWS or doing != self._doing
        if self._progress is not None and due:
            (task,) = self._progress.task_ids
            self._progress.update(task, completed=completed, description=brief(doing), refresh=True)
            self._drawn, self._doing = time.monotonic(), doing

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Off the screen, while something else is printed."""
        if self._progress is not None:
            self._progress.stop()
        yield
        if self._progress is not None:
            self._progress.start()


@contextmanager
def progress_bar(total: int | None) -> Iterator[Bar]:
    if not sys.stderr.isatty():
        yield Bar(None)
        return
    from rich import progress as rich
    from rich.console import Console

    doing = rich.TextColumn("{task.description}", markup=False)
    columns = (rich.BarColumn(), rich.MofNCompleteColumn(), rich.TimeElapsedColumn(), doing)
    # It redraws when told, since a thread of its own would be unsafe when workers are forked.
    with rich.Progress(
        *columns, console=Console(stderr=True), auto_refresh=False, transient=True
    ) as progress:
        progress.add_task("starting", total=total)
        yield Bar(progress)
