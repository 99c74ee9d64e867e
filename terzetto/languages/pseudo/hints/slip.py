"""A token that the parser did not expect, and what a hint may ask about its surroundings."""

from functools import cached_property
from typing import NamedTuple

from common.source import Span
from terzetto.languages.pseudo.cursor import Cursor
from terzetto.languages.scanning import END, Token


class Diagnosis(NamedTuple):
    """A hint, and perhaps a message and a place that are better than "expected …" at the token."""

    hint: str
    message: str | None = None
    place: Token | None = None


class Slip:
    """`taken` is the tokens of the latest declaration or command, before the one that was found."""

    def __init__(self, cursor: Cursor, expected: str) -> None:
        self.cursor, self.expected, self.peek = cursor, expected, cursor.peek
        self.found, self.previous, self.next = cursor.token, cursor.peek(-1), cursor.peek(1)
        self.taken = cursor.tokens[cursor.item_index : cursor.index]
        self.first = self.taken[0] if self.taken else self.found
        self.bracket = cursor.open_brackets[-1] if cursor.open_brackets else None

    def span(self, first: Token, last: Token | None = None) -> Span:
        return Span(self.cursor.source, first.start, (last or first).end)

    @cached_property
    def line(self) -> list[Token]:
        """`taken`, the token that was found, and the rest of its line up to a `;` or a brace."""
        tokens, distance = [*self.taken, self.found], 1
        while tokens[-1].kind not in (";", "{", "}", END) and not self.cursor.starts_line(distance):
            tokens.append(self.peek(distance))
            distance += 1
        return tokens

    def is_foreign(self, word: Token) -> bool:
        """Whether it is a word that the program does not declare as a name of its own."""
        return word.kind == "name" and word.text not in self.cursor.typed_names
