"""Where a parser stands among a file's tokens, and what it does at a syntax error."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from typing import cast

from common.errors import ProgramError
from common.host.overriding import override
from common.source import Source, Span
from terzetto.languages.scanning import END, Parser, Token
from terzetto.oz.kernel.names import Inventor
from terzetto.oz.kernel.spelling import FUNCTOR_KEYWORDS
from terzetto.oz.kernel.values import Name
from terzetto.oz.syntax import subset
from terzetto.oz.syntax.inserting import all_tokens
from terzetto.oz.syntax.lexer import ATOM, ERROR, NUMBER, STRING, VARIABLE, Lexeme, lexeme
from terzetto.oz.syntax.tree import Identifier, Literal, Phrase
from terzetto.text.diagnostics import brief

_ENDED_BY_END = {"local", "proc", "fun", "if", "case", "thread", "try", "raise", "for", "functor"}
_CONSTANTS = {ATOM, NUMBER, STRING, "true", "false", "unit"}
STARTS = {VARIABLE, "skip", "!!", *"([{~!$_", *_CONSTANTS, *_ENDED_BY_END}

_SLIPS = {
    "<=": "less than or equal is written `=<`",
    "!=": "not equal is written `\\=`",
    "-": "a negative number is written `~1`",
    ",": "arguments and elements are separated by spaces",
    ";": "statements are separated by spaces",
    "[]": "`[]` separates clauses; the empty list is `nil`",
}


class Cursor(Parser, ABC):
    opening = frozenset("([{") | _ENDED_BY_END
    closing = frozenset(")]}") | {"end"}

    def __init__(self, source: Source) -> None:
        self.lexemes = list(_with_functor_keywords(all_tokens(source)))
        self.position = 0
        self.reached: dict[Source, int] = {}  # in each file, the end of the last token taken
        super().__init__(source, chain(self.lexemes, repeat(self.lexemes[-1])))
        self.inventor = Inventor({each.text for each in self.lexemes if each.kind == VARIABLE})

    @abstractmethod
    def phrase(self) -> Phrase: ...

    @abstractmethod
    def body(self) -> Phrase: ...

    def phrases(self) -> list[Phrase]:
        phrases = []
        while self.token.kind in STARTS:
            phrases.append(self.phrase())
        return phrases

    @override
    def advance(self) -> Token:
        token = super().advance()
        self.reached[self.span_of(token).source] = token.end
        self.position += 1
        return token

    def accept_word(self, word: str) -> bool:
        """For a word that is a keyword only here."""
        return self.token.kind == ATOM and self.here.text == word and bool(self.advance())

    def ahead(self) -> Iterator[tuple[str, int]]:
        """The kinds of the tokens from here on, each with how many brackets are open after it."""
        depth = 0
        for position in range(self.position, len(self.lexemes)):
            kind = self.lexemes[position].kind
            depth += (kind in self.opening) - (kind in self.closing)
            yield kind, depth

    @override
    def span_of(self, token: Token) -> Span:
        return cast(Lexeme, token).span

    @property
    def here(self) -> Span:
        return self.span_of(self.token)

    def since(self, start: Span) -> Span:
        """Up to the last token taken from the same file."""
        return Span(start.source, start.start, max(start.start, self.reached.get(start.source, 0)))

    # Errors.

    @override
    def unexpected(self, expected: str) -> ProgramError:
        if self.token.kind == ERROR:
            return cast(Lexeme, self.token).error
        if self.token.kind in subset.REFUSED_TOKENS:
            return subset.refused_token(self.here, self.token.kind)
        self.token = lexeme(self.token.kind, self.here.text, self.here)
        return super().unexpected(expected)

    @override
    def hint(self, expected: str) -> str | None:
        kind = self.token.kind
        if kind in _SLIPS:
            return _SLIPS[kind]
        if not self.open_brackets:
            return "nothing is open here" if kind in self.closing else None
        if kind in (END, "declare", *self.closing) and expected[1:-1] in self.closing:
            opener = self.open_brackets[-1]
            return (
                f"the `{opener.text}` at {place_of(self.span_of(opener), self.here)} is still open"
            )
        return None

    def skip_section(self, first: int) -> dict[str, Span]:
        """Go on to the next `declare`. Gives what the section from `first` seems to declare."""
        while self.token.kind not in ("declare", END):
            self.open_brackets.clear()
            self.advance()
        self.open_brackets.clear()
        section = self.lexemes[first : self.position]
        return _likely_binders(section) if section[0].kind == "declare" else {}


def place_of(span: Span, seen_from: Span) -> str:
    same_file = span.source.name == seen_from.source.name
    return span.place if same_file else f"{span.place} of {span.source.name}"


def _with_functor_keywords(lexemes: Iterator[Lexeme]) -> Iterator[Lexeme]:
    """`define` and its like are keywords from `functor` to the end of the section."""
    in_functor = False
    for each in lexemes:
        in_functor = each.kind == "functor" or (in_functor and each.kind != "declare")
        is_keyword = in_functor and each.span.text in FUNCTOR_KEYWORDS
        yield lexeme(each.text, each.text, each.span) if is_keyword else each


def _likely_binders(section: Sequence[Lexeme]) -> dict[str, Span]:
    """Named procedures and classes, and the variables that stand bare before the `in`."""
    binders: dict[str, Span] = {}
    depth = 0
    for position, token in enumerate(section[1:], 1):
        if token.kind == "in" and not depth:
            break
        before = section[position - 1].kind
        is_named = before == "{" and section[position - 2].text in ("fun", "proc", "lazy")
        is_bare = not depth and before in ("declare", *STARTS, *Cursor.closing, "#", "|")
        if token.kind == VARIABLE and (is_named or is_bare or before in ("class", "functor")):
            binders.setdefault(token.text, token.span)
        depth += token.kind in ("{", "class", "lock", *_ENDED_BY_END)
        depth -= depth > 0 and token.kind in ("}", "end")
    return binders


def check_features(features: Sequence[Phrase]) -> None:
    seen = set()
    for feature in features:
        if isinstance(feature, Literal) and isinstance(feature.value, (int, str, Name)):
            if feature.value in seen:
                raise ProgramError("syntax", "this record has a feature twice", feature.span)
            seen.add(feature.value)
        elif not isinstance(feature, Identifier):
            message = f"`{brief(feature.span.text, 30)}` cannot be a feature"
            raise ProgramError("syntax", message, feature.span)
