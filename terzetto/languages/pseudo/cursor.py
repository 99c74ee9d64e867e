"""A parser's position among the tokens. Pseudocode needs to look ahead, and to see line ends."""

from functools import cached_property
from itertools import chain, pairwise, repeat

from common.errors import ProgramError
from common.host.overriding import override
from common.source import Source, Span
from terzetto.languages.pseudo.tokens import TYPES, line_ends_between, tokens_of
from terzetto.languages.scanning import END, Parser, Token


class Cursor(Parser):
    def __init__(self, source: Source) -> None:
        self.tokens = tokens_of(source)
        self.index = 0
        self.item_index = 0  # where the latest declaration or command began
        super().__init__(source, chain(self.tokens, repeat(self.tokens[-1])))

    @override
    def advance(self) -> Token:
        self.index += 1
        return super().advance()

    def peek(self, distance: int) -> Token:
        """The token that far ahead, or behind. Past either end of the text, it is END."""
        index = self.index + distance
        return self.tokens[index if 0 <= index < len(self.tokens) else -1]

    def starts_line(self, distance: int = 0) -> bool:
        if self.index + distance == 0:
            return True
        return line_ends_between(self.source, self.peek(distance - 1), self.peek(distance))

    def after_brackets(self, distance: int) -> int:
        """The distance to what follows the `)` that closes the `(` at this distance."""
        depth = 0
        while (kind := self.peek(distance).kind) != END:
            depth += (kind == "(") - (kind == ")")
            distance += 1
            if depth == 0:
                break
        return distance

    @cached_property
    def typed_names(self) -> set[str]:
        """The names that follow a type anywhere in the text."""
        return {name.text for before, name in pairwise(self.tokens) if before.kind in TYPES}

    def at_command_end(self) -> bool:
        return self.token.kind in (";", "}", "else") or self.starts_line()

    def finish(self, start: int) -> Span:
        """Take the `;`, which may be left out wherever nothing could continue the command."""
        if not self.at_command_end():
            raise self.unexpected("`;`")
        self.accept(";")
        return self.span_from(start)

    def name(self) -> Token:
        return self.expect("name", "a name")

    def error(self, message: str, place: Token | Span, hint: str) -> ProgramError:
        span = self.span_of(place) if isinstance(place, Token) else place
        return ProgramError("syntax", message, span, hint)
