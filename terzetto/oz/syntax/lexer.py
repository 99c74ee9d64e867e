"""Oz's tokens, and what its atoms, strings and numbers stand for."""

import math
import re
from collections.abc import Iterator

from common.errors import ProgramError
from common.integers import parse_integer
from common.source import Source, Span
from terzetto.languages.scanning import NAME, Token, quoted, scan
from terzetto.oz.kernel.spelling import KEYWORDS, is_character
from terzetto.text.diagnostics import brief

VARIABLE, ATOM, NUMBER, STRING = "variable", "atom", "number", "string"

_ESCAPES = dict(zip("abfnrtv\\'\"`&", "\a\b\f\n\r\t\v\\'\"`&", strict=True))
_ESCAPE = r"\\(?:[0-7]{3}|[xX][0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[\s\S])"
_COMMENT_DEPTH = 12


def _comment(depth: int) -> str:
    inner = f"|{_comment(depth - 1)}" if depth > 1 else ""
    return rf"/\*(?:[^*/]+|\*(?!/)|/(?!\*){inner})*+\*/"


_TOKEN = re.compile(
    rf"""(?P<skip>[\s?]+|%.*|{_comment(_COMMENT_DEPTH)})
    |(?P<number>(?<=[^.]\.)[0-9]+  # in X.1.2, these are two features
        |~?(?:0[xX][0-9a-fA-F]+|0[bB][01]+|[0-9]+(?:\.(?!\.)[0-9]*(?:[eE]~?[0-9]+)?)?)
        |&(?:{_ESCAPE}|[\s\S]))
    |(?P<string>{quoted('"', multiline=True)})
    |(?P<atom>{quoted("'", multiline=True)})
    |(?P<variable>`(?:[^`\\\n]|\\.)*+`)
    |(?P<unclosed>/\*|["'`])
    |(?P<symbol>\.\.\.?|\[\]|:::?|:=|<-|<=|!!|!=|(?:==|\\=|=<|>=|[<>=]):?|[-+*/~|\#.,^@!$_:;()\[\]{{}}])
    |(?P<directive>\\[a-z]+)
    |(?P<name>{NAME})""",
    re.VERBOSE,
)


def tokens(source: Source) -> Iterator[Token]:
    """The text of an atom or a string is what it stands for, without quotes or escapes."""
    for token in scan(source, _TOKEN, KEYWORDS):
        kind, text = token.kind, token.text
        span = Span(source, token.start, token.end)
        if kind == "name":
            kind = VARIABLE if text[0].isupper() else ATOM
        elif kind in (ATOM, STRING):
            text = _unescaped(span.text[1:-1], span)
        elif kind == VARIABLE and not text.isprintable():
            raise ProgramError("syntax", "a variable cannot hold a control character", span)
        elif kind == "unclosed":
            what = "comment" if text == "/*" else "quotation"
            hint = f"comments nest, {_COMMENT_DEPTH} deep at most" if text == "/*" else None
            raise ProgramError("syntax", f"this {what} is never closed", span, hint)
        elif kind == "directive":
            kind = "\\directive"
        yield Token(kind, text, token.start, token.end)


def number_of(span: Span) -> int | float:
    text = span.text.replace("~", "-").lower()
    if text[0] == "&":
        return ord(_unescaped(span.text[1:], span))
    if "." in text:
        if math.isinf(float(text)):
            raise ProgramError("syntax", "this number is too large for a float", span)
        return float(text)
    if re.fullmatch("-?0[0-7]+", text):
        return int(text, 8)
    return int(text, 0) if "x" in text or "b" in text else parse_integer(text)


def _unescaped(text: str, span: Span) -> str:
    def character(escape: re.Match[str]) -> str:
        body = escape[0][1:]
        if len(body) > 1:
            code = int(body, 8) if body[0].isdigit() else int(body[1:], 16)
            if is_character(code):
                return chr(code)
        elif body in _ESCAPES:
            return _ESCAPES[body]
        hint = r"a backslash itself is written `\\`"
        raise ProgramError("syntax", f"`{brief(escape[0])}` is no escape", span, hint)

    return re.sub(_ESCAPE, character, text)
