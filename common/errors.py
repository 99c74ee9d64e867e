"""The one exception for all that a program can do wrong."""

from __future__ import annotations

from typing import Any

from common.host.overriding import override
from common.source import Span
from common.values import NoValue


class ProgramError(Exception):
    """A rule refused, a limit was reached, or the text is no program.

    `span` is the construct at fault. `missing` is the no value that it met, if that was the cause.
    `calls` are the calls and applications that were under way, outermost first.
    `notes` are other places that bear on it, which a front end may add afterwards.
    """

    def __init__(
        self,
        kind: str,
        message: str,
        span: Span,
        hint: str | None = None,
        missing: NoValue | None = None,
    ) -> None:
        super().__init__(kind, message, span)
        self.kind = kind
        self.message = message
        self.span = span
        self.hint = hint
        self.missing = missing
        self.calls: tuple[Span, ...] = ()
        self.notes: tuple[tuple[Span, str], ...] = ()

    @override
    def __str__(self) -> str:
        return f"{self.span.place}: {self.message}"

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    def as_dict(self) -> dict[str, Any]:
        return {"kind": self.kind, "message": self.message, **self.span.as_dict()}
