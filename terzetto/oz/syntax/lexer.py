"""Oz's tokens, and what its atoms, strings and numbers stand for."""

import math
import re
from collections.abc import Iterator

from common.errors import ProgramError
from common.source import Source, Span
from terzetto.languages.scanning import END, NAME, Token, quoted, scan
from terzetto.oz.kernel.spelling import KEYWORDS, integer_of, is_character
from terzetto.text.diagnostics import brief

VARIABLE, ATOM, NUMBER, STRING = "variable", "atom", "number", "string"
INSERT, ERROR = "insert", "error"

_ESCAPES = dict(zip("abfnrtv\\'\"`&", "\a\b\f\n\r\t\v\\'\"`&", strict=True))
_ESCAPE = r"\\(?:[0-7]{3}|[xX][0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[\s\S])"
_COMMENT_DEPTH = 12


def _comment(depth: int) -> str:
    inner = f"|{_comment(depth - 1)}" if depth > 1 else ""
    return rf"/\*(?:[^*/]+|\*(?!/)|/(?!\*){inner})*+\*/"


def _quotation(mark: str) -> str:
    """One that runs over a `declare` line, and stops in the middle of a phrase, was left open."""
    whole = quoted(mark, multiline=True)
    over_a_section = rf"{mark}(?:[^{mark}\\\n]+|\\[\s\S]|\n(?![ \t]*declare\b))*+\n"
    return rf"(?!{over_a_section}){whole}|{whole}(?![^\s)\]}}\#])"


_TOKEN = re.compile(
    rf"""(?P<skip>[\s?]+|%.*|{_comment(_COMMENT_DEPTH)})
    |(?P<number>(?<=[^.]\.)[0-9]+  # in X.1.2, these are two features
        |~?(?:0[xX][0-9a-fA-F]+|0[bB][01]+|[0-9]+(?:\.(?!\.)[0-9]*(?:[eE]~?[0-9]+)?)?)
        |&(?:{_ESCAPE}|[\s\S]))
    |(?P<string>{_quotation('"')})
    |(?P<atom>{_quotation("'")})
    |(?P<variable>`(?:[^`\\\n]|\\.)*+`)
    |(?P<unclosed>(?:/\*|["'`])(?:\S+|\s(?!declare\b))*+)
    |(?P<symbol>\.\.\.?|\[\]|:::?|:=|<-|<=|!!|!=|(?:==|\\=|=<|>=|[<>=]):?|[-+*/~|\#.,^@!$_:;()\[\]{{}}])
    |(?P<insert>\\insert\b[ \t]*(?:{quoted("'")}|{quoted('"')}|[\w/~.-]*))
    |(?P<directive>\\[a-z]+)
    |(?P<name>{NAME})""",
    re.VERBOSE,
)


class Lexeme(Token):
    """A token that knows its file. One of the kind ERROR has the `error` that it is."""

    span: Span
    error: ProgramError


def lexeme(kind: str, text: str, span: Span) -> Lexeme:
    made = Lexeme(kind, text, span.start, span.end)
    made.span = span
    return made


def erroneous(error: ProgramError) -> Lexeme:
    made = lexeme(ERROR, "", error.span)
    made.error = error.with_traceback(None)
    return made


def tokens(source: Source) -> Iterator[Lexeme]:
    """Up to and with END. An atom, a string or a file's name comes without quotes or escapes."""
    for token in scan(source, _TOKEN, KEYWORDS):
        try:
            yield _read(token.kind, token.text, Span(source, token.start, token.end))
        except ProgramError as error:
            yield erroneous(error)
        if token.kind == END:
            return


def _read(kind: str, text: str, span: Span) -> Lexeme:
    if kind == "name":
        kind = VARIABLE if text[0].isupper() else ATOM
    elif kind in (ATOM, STRING):
        text = _unescaped(span.text[1:-1], span)
    elif kind == VARIABLE and not text.isprintable():
        raise ProgramError("syntax", "a variable cannot hold a control character", span)
    elif kind == "unclosed":
        what, width = ("comment", 2) if text.startswith("/*") else ("quotation", 1)
        hint = f"comments nest, {_COMMENT_DEPTH} deep at most" if what == "comment" else None
        opener = span._replace(end=span.start + width)
        raise ProgramError("syntax", f"this {what} is never closed", opener, hint)
    elif kind == INSERT:
        text = span.text.removeprefix("\\insert").strip()
        if not re.fullmatch(r"[\w/~.-]*", text):
            text = text[1:-1].replace("\\\\", "\\").replace("\\'", "'")
    elif kind == "directive":
        kind = "\\directive"
    return lexeme(kind, text, span)


def number_of(span: Span) -> int | float:
    text = span.text.replace("~", "-").lower()
    if text[0] == "&":
        return ord(_unescaped(span.text[1:], span))
    if "." in text:
        if math.isinf(float(text)):
            raise ProgramError("syntax", "this number is too large for a float", span)
        return float(text)
    return integer_of(text)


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
