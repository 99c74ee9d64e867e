"""Python names for a program's names. Ours all begin with `_`, and none of these does."""

import keyword
import unicodedata

# What a translation uses of Python's own.
_RESERVED = frozenset((*keyword.kwlist, "type", "int", "bool", "list"))
_LONGEST = 60


class Names:
    """Gives each binding a name that no other has, in its `def` or in those around that."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._tries: dict[str, int] = {}
        self._history: list[tuple[str, str, int]] = []

    def fresh(self, name: str) -> str:
        stem = _stem(name)
        before = tries = self._tries.get(stem, 0)
        while True:
            tries += 1
            python = stem if tries == 1 else f"{stem}_{tries}"
            if python not in self._taken and python not in _RESERVED:
                break
        self._taken.add(python)
        self._tries[stem] = tries
        self._history.append((python, stem, before))
        return python

    def mark(self) -> int:
        return len(self._history)

    def release(self, mark: int) -> None:
        """A `def` has ended, and the names given since the mark are free again."""
        while len(self._history) > mark:
            python, stem, self._tries[stem] = self._history.pop()
            self._taken.remove(python)


def _stem(name: str) -> str:
    """As Python compares it (NFKC), and only of letters that every version of Python knows."""
    if not (name.isascii() and name.isidentifier()):
        known = unicodedata.ucd_3_2_0.category
        name = "".join(
            letter if f"_{letter}".isidentifier() and known(letter)[0] in "LMN" else "_"
            for letter in unicodedata.normalize("NFKC", name[:_LONGEST])
        )
    name = name.lstrip("_")[:_LONGEST]
    return unicodedata.normalize("NFKC", name if name.isidentifier() else f"v{name}")
