"""Tokens, for every language's parser."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple

from common.errors import ProgramError
from common.source import Source, Span
from common.syntax import MAX_NESTING
from terzetto.text.diagnostics import brief
from terzetto.text.reading import plain

END = "end of text"

CURLED_DOUBLE = "“”„‟″«»"
CURLED_SINGLE = "‘’‚‛′"
# Any character beyond ASCII may be part of a name; `scan` then checks that it is a letter.
BEYOND_ASCII = rf"[^\x00-\x7f{CURLED_DOUBLE}{CURLED_SINGLE}]"
NAME = rf"(?:[A-Za-z_]|{BEYOND_ASCII})(?:[A-Za-z0-9_]+|{BEYOND_ASCII})*+"

ESCAPES = {'"': '"', "\\": "\\", "n": "\n", "t": "\t"}  # in `.imp` and in pseudocode


def unescaped(literal: Span, hint: str) -> str:
    """What a text in double quotes stands for. `hint` goes with an escape that is none."""
    source, start = literal.source, literal.start + 1

    def unescape(escape: re.Match[str]) -> str:
        letter = '"' if escape[1] in CURLED_DOUBLE else escape[1]
        if letter not in ESCAPES:
            span = Span(source, start + escape.start(), start + escape.end())
            raise ProgramError("syntax", f"`{escape[0]}` is no escape", span, hint)
        return ESCAPES[letter]

    return re.sub(r"\\(.)", unescape, source.text[start : literal.end - 1])


def quoted(quote: str = '"', *, multiline: bool = False) -> str:
    """A pattern for text in quotes, straight or curled, with backslash escapes.

    Text that a straight quote opens and closes may hold curled ones, and they stay.
    """
    quotes = quote + (CURLED_DOUBLE if quote == '"' else CURLED_SINGLE)
    escape, line_end = (r"\\[\s\S]", "") if multiline else (r"\\.", r"\n")
    straight = rf"{quote}(?:[^{quote}\\{line_end}]+|{escape})*+{quote}"
    curled = rf"[{quotes}](?:[^{quotes}\\{line_end}]+|{escape})*+[{quotes}]"
    return f"(?:{straight}|{curled})"


class Token(NamedTuple):
    """`text` has plain spaces and dashes, and is in NFC. The source holds it as it was typed."""

    kind: str
    text: str
    start: int
    end: int


def scan(
    source: Source, pattern: re.Pattern[str], keywords: Collection[str] = ()
) -> Iterator[Token]:
    """The tokens that the pattern's named groups find, one at a time, then END for ever.

    A group's name is the token's kind, except that `skip` is dropped, and a `symbol`, or a `name`
    that is a keyword, is its own kind. A character that nothing matches has the kind `stray`.
    """
    text = plain(source.text)
    position, last_end, length = 0, 0, len(text)
    while position < length:
        match = pattern.match(text, position)
        kind, end = (match.lastgroup or "skip", match.end()) if match else ("stray", position + 1)
        if kind != "skip":
            word = text[position:end]
            if kind == "name" and not word.isascii():
                word = word[: _identifier_length(word)]
                kind, word = ("name", word) if word else ("stray", text[position])
                end = position + len(word)
                word = unicodedata.normalize("NFC", word)
            if kind == "symbol" or (kind == "name" and word in keywords):
                kind = word
            yield tuple.__new__(Token, (kind, word, position, end))  # spares a Python call
            last_end = end
        position = end
    while True:
        yield Token(END, "", last_end, last_end)


def _identifier_length(word: str) -> int:
    for length, character in enumerate(word):
        if not (character.isascii() or (("_" if length else "") + character).isidentifier()):
            return length
    return len(word)


class Parser:
    """A cursor over tokens, for a recursive-descent parser to inherit."""

    opening: Collection[str] = frozenset("([{")
    closing: Collection[str] = frozenset(")]}")

    def __init__(self, source: Source, tokens: Iterator[Token]) -> None:
        self.source = source
        self._tokens = tokens
        self.token = next(tokens)
        self.previous = Token(END, "", self.token.start, self.token.start)
        self.open_brackets: list[Token] = []

    def advance(self) -> Token:
        token = self.previous = self.token
        if token.kind in self.opening:
            self.open_brackets.append(token)
            if len(self.open_brackets) > MAX_NESTING:
                raise too_deep(self.span_of(token))
        elif token.kind in self.closing and self.open_brackets:
            self.open_brackets.pop()
        self.token = next(self._tokens)
        return token

    def accept(self, kind: str) -> bool:
        if self.token.kind != kind:
            return False
        self.advance()
        return True

    def expect(self, kind: str, expected: str | None = None) -> Token:
        if self.token.kind != kind:
            raise self.unexpected(expected or f"`{kind}`")
        return self.advance()

    def span_of(self, token: Token) -> Span:
        return Span(self.source, token.start, token.end)

    def span_from(self, start: int) -> Span:
        """From an offset to the end of the last token taken."""
        end = self.previous.end
        return Span(self.source, start, end if end > start else start)

    def unexpected(self, expected: str) -> ProgramError:
        found = (
            "the text ends" if self.token.kind == END else f"found `{brief(self.token.text, 30)}`"
        )
        message = f"expected {expected}, but {found}"
        return ProgramError("syntax", message, self.span_of(self.token), self.hint(expected))

    def hint(self, expected: str) -> str | None:
        """The likely slip behind an unexpected token. A language adds its own."""
        if self.open_brackets and (self.token.kind == END or self.token.kind in self.closing):
            bracket = self.open_brackets[-1]
            if self.token.kind != {"(": ")", "[": "]", "{": "}"}.get(bracket.kind):
                return f"the `{bracket.text}` at {self.span_of(bracket).place} is still open"
        return None


def too_deep(span: Span) -> ProgramError:
    return ProgramError("syntax", f"the nesting limit of {MAX_NESTING:,} levels was reached", span)
