"""What a script loses with a phrase that is skipped or refused, and the first cause of each loss.

OCaml would have run that phrase, so nothing that it might have changed may be used as it was.
"""

from __future__ import annotations

from typing import NamedTuple

from common.errors import ProgramError
from common.source import Span
from common.store import Store
from terzetto.text.diagnostics import brief


class Cause(NamedTuple):
    """A phrase, and why it did not run, though no earlier one is to blame."""

    phrase: Span
    reason: str

    def seen_from(self, here: Span) -> str:
        return f"`{brief(self.phrase.text, 40)}` at {line_of(self.phrase, here)}: {self.reason}"


class Loss(NamedTuple):
    """The phrase that should have bound a name."""

    phrase: Span
    skipped: bool
    cause: Cause

    def refusal(self, name: str, use: Span) -> Dependent:
        line = line_of(self.phrase, use)
        fate = (
            f"its definition at {line} was skipped"
            if self.skipped
            else f"its phrase at {line} failed"
        )
        direct = self.cause.phrase == self.phrase
        why = f": {self.cause.reason}" if direct else f", because of {self.cause.seen_from(use)}"
        return Dependent(f"`{name}` cannot be used: {fate}{why}", use, self.cause)


class Dependent(ProgramError):
    """A phrase is refused because an earlier one did not run."""

    def __init__(self, message: str, span: Span, cause: Cause) -> None:
        super().__init__("phrase", message, span)
        self.cause = cause


class Numbering:
    """The locations of the stores made from one `emptystore`.

    A phrase that did not run might have allocated, which would shift every later number.
    """

    def __init__(self) -> None:
        self._certain = 0
        self._doubt: Cause | None = None

    def saw(self, store: Store) -> None:
        if self._doubt is None:
            self._certain = max(self._certain, max(store.cells, default=-1) + 1)

    def doubt(self, cause: Cause) -> None:
        self._doubt = self._doubt or cause

    def require_certain(self, number: int, use: Span) -> None:
        if self._doubt is not None and number >= self._certain:
            message = "this location's number depends on a phrase that did not run, because of "
            raise Dependent(message + self._doubt.seen_from(use), use, self._doubt)


def line_of(there: Span, here: Span) -> str:
    return f"line {there.line}" + (
        "" if there.source is here.source else f" of {there.source.name}"
    )
