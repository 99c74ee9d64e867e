"""A slip in an extension, shown at its own line of Python."""

from __future__ import annotations

import linecache
from collections.abc import Collection
from traceback import walk_tb
from typing import NamedTuple

from common.errors import ProgramError
from common.host.overriding import override
from common.source import Source, Span
from common.syntax import Node

KIND = "extension"

# The text of each file as it was loaded, since a worker may not have the file itself.
SOURCES: dict[str, Source] = {}


class ExtensionError(ProgramError, ValueError):
    """To the API it is a bad option if a file does not load, and an outcome if a rule fails."""

    never_ends = False

    @override
    def __str__(self) -> str:
        return f"{self.span.source.name}, line {self.line}: {self.message}"


class Jump(Exception):
    """How a recursive rule leaves constructs early. Uncaught, it ends the run with `error`."""

    def __init__(self, error: ProgramError) -> None:
        super().__init__(error)
        self.error = error


class Place(NamedTuple):
    """A line of a Python file."""

    path: str
    line: int

    @property
    def span(self) -> Span:
        source = SOURCES.get(self.path) or Source("".join(linecache.getlines(self.path)), self.path)
        line = max(1, min(self.line, len(source.lines)))
        start = sum(len(each) + 1 for each in source.lines[: line - 1])
        text = source.lines[line - 1]
        return Span(source, start + len(text) - len(text.lstrip()), start + len(text))

    def error(self, message: str, hint: str | None = None) -> ExtensionError:
        return ExtensionError(KIND, message, self.span, hint)


def deepest_place(error: BaseException, paths: Collection[str]) -> Place | None:
    """The last line of these files that was running when the exception was raised."""
    places = [Place(frame.f_code.co_filename, line) for frame, line in walk_tb(error.__traceback__)]
    return next((place for place in reversed(places) if place.path in paths), None)


def what_it_is(thing: object) -> str:
    """A wrong result, in a few words."""
    if thing is None or isinstance(thing, (bool, float)):
        return repr(thing)
    if isinstance(thing, (tuple, list)):
        return f"a {type(thing).__name__} of length {len(thing)}"
    what = "the construct" if isinstance(thing, Node) else "an object of the class"
    return f"{what} {type(thing).__name__}"


def in_words(error: BaseException) -> str:
    said = " ".join(str(error).split())[:300]
    return f"{type(error).__name__}: {said}" if said else type(error).__name__
