"""The identifiers that the translation invents."""

import re
from collections.abc import Collection

TEMPORARY, RESULT = "U", "Result"


def is_invented(name: str) -> bool:
    """By its form, so that a program and its kernel text are treated alike."""
    return re.fullmatch(rf"({TEMPORARY}|{RESULT})[0-9]+", name) is not None


class Inventor:
    """Gives identifiers that the program does not use. Set `last` back to give them again."""

    def __init__(self, taken: Collection[str]) -> None:
        self.taken = taken
        self.last = 0

    def invent(self, stem: str = TEMPORARY) -> str:
        self.last += 1
        while f"{stem}{self.last}" in self.taken:
            self.last += 1
        return f"{stem}{self.last}"
