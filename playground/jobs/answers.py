"""How a job tells the page what was written, and where an error is."""

import re
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from common.errors import ProgramError
from terzetto.text.diagnostics import inert

Answer = dict[str, Any]
Send = Callable[[str, str], object]  # a kind (`output`, `error`, `note`, `progress`) and a text

MOST_ERRORS = 50  # a script can fail in every phrase
_MOST_PIECES, _MOST_CHARACTERS = 5_000, 200_000
_LAST_PIECES, _LONGEST_LAST_PIECE = 20, 2_000


class Console:
    """Passes on the start of what is written, and later its end. A flood would freeze the page."""

    def __init__(self, send: Send) -> None:
        self.send = send
        self.pieces = self.characters = 0
        self.held: deque[tuple[str, str]] = deque(maxlen=_LAST_PIECES)

    def write(self, text: str, kind: str = "output") -> None:
        self.pieces += 1
        self.characters += len(text)
        if self.pieces <= _MOST_PIECES and self.characters <= _MOST_CHARACTERS:
            self.send(kind, text)
            return
        if not self.held:
            self.send("note", "… There is too much output to show. Only its end will follow.\n")
        is_long = len(text) > _LONGEST_LAST_PIECE
        self.held.append((kind, f"…{text[-_LONGEST_LAST_PIECE:]}" if is_long else text))

    def close(self) -> None:
        for kind, text in self.held:
            self.send(kind, text)


def underlines(errors: Sequence[ProgramError], text: str) -> list[Answer]:
    """Places as the editor counts them: in UTF-16, and with any byte-order mark."""
    mark = int(text.startswith("\ufeff"))

    def place(offset: int) -> int:
        return len(text[: mark + offset].encode("utf-16-le", "surrogatepass")) // 2

    found = []
    for error in errors[:MOST_ERRORS]:
        is_here = error.span.source.text == text[mark:]  # and not in Oz's library
        start, end = _stretch(error) if is_here else (0, 0)
        message = inert(f"{error.message}; hint: {error.hint}" if error.hint else error.message)
        found.append(
            {"from": place(start), "to": place(end), "kind": error.kind, "message": message}
        )
    return found


def _stretch(error: ProgramError) -> tuple[int, int]:
    """The parser notices a missing token at the next one, but it is marked where it belongs."""
    missing = re.search(r"is missing at line (\d+), column (\d+)", error.hint or "")
    if error.kind != "syntax" or not missing:
        return error.span.start, error.span.end
    line, column = map(int, missing.groups())
    offset = sum(len(each) + 1 for each in error.span.source.lines[: line - 1]) + column - 1
    return offset, offset
