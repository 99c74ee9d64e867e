"""Program text, and places in it."""

from __future__ import annotations

from bisect import bisect_right
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple


class Source:
    """The text of one file, whose lines end in a line feed."""

    def __init__(self, text: str, name: str = "<program>") -> None:
        self.text = text
        self.name = name

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def _line_starts(self) -> list[int]:
        return list(accumulate((len(line) + 1 for line in self.lines), initial=0))

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, both from 1."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1


class Span(NamedTuple):
    """The characters from `start` up to, but without, `end`."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    @property
    def column(self) -> int:
        return self.source.position(self.start)[1]

    @property
    def end_line(self) -> int:
        return self.source.position(self.end)[0]

    @property
    def end_column(self) -> int:
        return self.source.position(self.end)[1]

    @property
    def place(self) -> str:
        return f"line {self.line}, column {self.column}"

    def as_dict(self) -> dict[str, int]:
        return {
            "line": self.line,
            "column": self.column,
            "end_line": self.end_line,
            "end_column": self.end_column,
        }

    def as_dict_with_file(self) -> dict[str, int | str]:
        return {"file": self.source.name, **self.as_dict()}

    def through(self, last: Span) -> Span:
        return Span(self.source, self.start, last.end)


# The span of a node that was built by hand, and so stands in no text.
NOWHERE = Span(Source(""), 0, 0)
