"""The text of each definition that was loaded, to tell which names it mentions."""

from __future__ import annotations

import re
from collections.abc import Iterable

from terzetto.grading.ocaml.session.loading import Session

_START = re.compile(
    r"(?m);;|^(?:let|type)\b(?!\s+(?:rec\s+)?[a-z])|(^|\b)(?:let\s+rec|let|and)\s+([a-z_][\w']*)"
)
_STRING = re.compile(r'"(?:[^"\\]|\\[\s\S])*"')


class Definitions:
    """It reads text and no syntax tree, so it is a good guess: it may see a mention too many."""

    def __init__(self, session: Session) -> None:
        functions: set[str] = set()
        others: set[str] = set()
        for value in session.values:
            is_a_function = value.type.name == "->"
            (functions if is_a_function else others).add(value.name.rpartition(".")[2])
        self._words: dict[str, set[str]] = {}
        for file in session.loaded:
            code = _STRING.sub("", session.folder.code(file))
            starts = [
                each
                for each in _START.finditer(code)
                if each[2] is None
                or each[2] in functions
                or (each[2] in others and code[each.start() - 1 : each.start()] in ("\n", ""))
            ]
            for start, after in zip(starts, [*starts[1:], None], strict=False):
                text = code[start.end() : after.start() if after else None]
                if start[2] in functions:
                    self._words.setdefault(start[2], set()).update(re.findall(r"[\w']+", text))

    def words(self, function: str) -> set[str]:
        return self._words.get(function, set())

    def reached(self, functions: Iterable[str]) -> set[str]:
        """The words in these functions, in those that they mention, and so on."""
        pending, found = list(functions), set[str]()
        while pending:
            new = self.words(pending.pop()) - found
            found |= new
            pending += new
        return found
