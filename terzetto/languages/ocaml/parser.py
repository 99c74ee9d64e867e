"""One phrase's tokens to a tree, for the part of OCaml that scripts are written in."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, repeat
from typing import NamedTuple

from common.errors import ProgramError
from common.host.integers import parse_integer
from common.source import Source, Span
from terzetto.languages.nesting import descend
from terzetto.languages.scanning import CURLED_DOUBLE, END, Parser, Token


class Form(NamedTuple):
    """An expression or a pattern.

    kind          value         parts
    constant      the constant
    name          the name
    constructor   the name      its argument, if it has one
    tuple, list                 the items
    apply                       the function, then the arguments
    operator      the symbol    left and right
    sequence                    the steps
    let                         pattern, expression, pattern, expression, …, body
    define                      the same, with no body
    """

    kind: str
    value: str | int
    parts: tuple[Form, ...]
    span: Span


def forms_in(forms: tuple[Form, ...]) -> Iterator[Form]:
    pending = list(forms)
    while pending:
        form = pending.pop()
        yield form
        pending += form.parts


class ForeignSyntax(Exception):
    """The phrase may be good OCaml, but this token is outside the notation."""

    def __init__(self, token: Token) -> None:
        self.token = token


# Each operator's precedence, and whether it groups to the right.
_OPERATORS = {
    **dict.fromkeys(("@", "^"), (1, True)),
    "::": (2, True),
    **dict.fromkeys(("+", "-"), (3, False)),
    **dict.fromkeys(("*", "/", "mod"), (4, False)),
}
_STARTS_AN_ATOM = (
    "name",
    "constructor",
    "integer",
    "string",
    "true",
    "false",
    "(",
    "[",
    "begin",
    "_",
)
_OUR_TOKENS = {
    *_OPERATORS,
    *_STARTS_AN_ATOM,
    ")",
    "]",
    "end",
    ",",
    ";",
    ":",
    "=",
    "let",
    "and",
    "in",
}

_ESCAPE = re.compile(
    r"\\(?:([0-9]{3})|x([0-9a-fA-F]{2})|o([0-7]{3})|u\{([0-9a-fA-F]{1,6})\}|\n[ \t]*|.)"
)
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", " ": " ", "\\": "\\", "'": "'", '"': '"'}


def parse_phrase(source: Source, tokens: list[Token]) -> Form:
    parser = _PhraseParser(source, tokens)
    try:
        form = descend(parser.sequence, lambda: parser.span_of(parser.token))
        parser.expect(END, "`;;`")
    except ProgramError:
        if parser.token.kind == "=" and parser.previous.kind != "let":  # as a comparison
            raise ForeignSyntax(parser.token) from None
        for at, token in enumerate(tokens):
            around = [each.kind for each in tokens[max(at - 1, 0) : at + 2 : 2]]
            is_a_value = token.kind in _OPERATORS and around == ["(", ")"]  # as in `fold (+)`
            if is_a_value or token.kind not in _OUR_TOKENS:
                raise ForeignSyntax(token) from None
        raise
    return form


def string_value(source: Source, token: Token) -> str:
    text = source.text[token.start : token.end]
    if text.startswith("{"):
        return text[2:-2]

    def unescape(escape: re.Match[str]) -> str:
        if escape.lastindex is None:
            letter = '"' if escape[0][1] in CURLED_DOUBLE else escape[0][1]
            return "" if letter == "\n" else _ESCAPED.get(letter, escape[0])
        code = int(escape[escape.lastindex], (10, 16, 8, 16)[escape.lastindex - 1])
        if escape.lastindex == 4:
            return chr(code) if code < 0xD800 or 0xE000 <= code < 0x110000 else "\ufffd"
        return bytes([code % 256]).decode("utf-8", "surrogateescape")

    # An OCaml string is bytes, so several escapes may make one character.
    unescaped = _ESCAPE.sub(unescape, text[1:-1])
    try:
        return unescaped.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    except UnicodeEncodeError:
        return unescaped


class _PhraseParser(Parser):
    opening = closing = ()  # the lexer has matched and counted the brackets

    def __init__(self, source: Source, tokens: list[Token]) -> None:
        end = Token(END, "", tokens[-1].end, tokens[-1].end)
        super().__init__(source, chain(tokens, repeat(end)))
        self.first = tokens[0]

    def form(self, kind: str, start: int, parts: list[Form], value: str | int = "") -> Form:
        return Form(kind, value, tuple(parts), self.span_from(start))

    def sequence(self) -> Form:
        start, steps = self.token.start, [self.expression()]
        while self.accept(";") and self.token.kind not in (END, ")", "end"):
            steps.append(self.expression())
        return steps[0] if len(steps) == 1 else self.form("sequence", start, steps)

    def expression(self) -> Form:
        if self.token.kind == "let":
            return self.let()
        start, items = self.token.start, [self.operators(1)]
        while self.accept(","):
            items.append(self.operators(1))
        return items[0] if len(items) == 1 else self.form("tuple", start, items)

    def let(self) -> Form:
        keyword, parts = self.advance(), []
        while True:
            parts.append(self.expression())
            self.skip_annotation()
            self.expect("=")
            parts.append(self.sequence())
            if not self.accept("and"):
                break
        if keyword is self.first and self.token.kind == END:
            return self.form("define", keyword.start, parts)
        self.expect("in")
        return self.form("let", keyword.start, [*parts, self.sequence()])

    def operators(self, loosest: int) -> Form:
        start, left = self.token.start, self.application()
        while self.token.kind in _OPERATORS and _OPERATORS[self.token.kind][0] >= loosest:
            level, to_the_right = _OPERATORS[self.token.kind]
            symbol = self.advance().kind
            right = self.operators(level if to_the_right else level + 1)
            left = self.form("operator", start, [left, right], symbol)
        return left

    def application(self) -> Form:
        start = self.token.start
        if self.token.kind == "let":
            return self.let()
        if self.token.kind in ("-", "+"):
            sign, zero = self.advance().kind, self.form("constant", start, [], 0)
            return self.form("operator", start, [zero, self.application()], sign)
        bare_constructor = self.token.kind == "constructor"
        head = self.atom()
        if bare_constructor and self.token.kind in _STARTS_AN_ATOM:
            head = self.form("constructor", start, [self.atom()], head.value)
        parts = [head]
        while self.token.kind in _STARTS_AN_ATOM:
            parts.append(self.atom())
        return head if len(parts) == 1 else self.form("apply", start, parts)

    def atom(self) -> Form:
        if self.token.kind not in _STARTS_AN_ATOM:
            raise self.unexpected("an expression")
        token = self.advance()
        match token.kind:
            case "name" | "_":
                return self.form("name", token.start, [], token.text)
            case "constructor":
                return self.form("constructor", token.start, [], token.text)
            case "integer":
                digits = token.text.replace("_", "")
                number = parse_integer(digits) if digits.isdigit() else int(digits, 0)
                return self.form("constant", token.start, [], number)
            case "string":
                return self.form("constant", token.start, [], string_value(self.source, token))
            case "true" | "false":
                return self.form("constant", token.start, [], token.kind == "true")
            case "[":
                items = []
                while self.token.kind != "]":
                    items.append(self.expression())
                    if not self.accept(";"):
                        break
                self.expect("]", "`;` or `]`")
                return self.form("list", token.start, items)
        closer = ")" if token.kind == "(" else "end"
        if self.accept(closer):
            return self.form("tuple", token.start, [])
        inside = self.sequence()
        while self.skip_annotation() and self.accept(","):  # as in `(r : env, s : store)`
            before = inside.parts if inside.kind == "tuple" else (inside,)
            inside = self.form("tuple", token.start, [*before, self.operators(1)])
        self.expect(closer)
        return (
            inside._replace(span=self.span_from(token.start)) if inside.kind == "tuple" else inside
        )

    def skip_annotation(self) -> bool:
        if not self.accept(":"):
            return False
        depth = 0
        while self.token.kind != END and (depth or self.token.kind not in ("=", ")", ",")):
            depth += (self.token.kind == "(") - (self.token.kind == ")")
            self.advance()
        return True
