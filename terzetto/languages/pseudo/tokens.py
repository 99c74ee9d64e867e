"""The words and signs of pseudocode. Each spelling that papers use gets its plain one's kind."""

import re

from common.source import Source
from terzetto.languages.scanning import END, NAME, Token, quoted, scan

TYPES = ("int", "bool", "void", "function")
SYNONYMS = {
    "integer": "int",
    "boolean": "bool",
    "procedure": "void",
    "and": "&&",
    "or": "||",
    "not": "!",
    ":=": "=",
    "public": "static",
}
KEYWORDS = frozenset(
    (
        *TYPES,
        *filter(str.isalpha, SYNONYMS),
        *("if", "then", "else", "while", "do", "for", "return", "new", "true", "false"),
        *("exception", "throw", "throws", "try", "catch", "static"),
    )
)

# These words are not reserved: a program may use them as names.
WRITING = ("write", "print", "write_integer")
MODES = {
    **{mode: mode for mode in ("value", "reference", "result", "value-result", "name", "need")},
    **dict.fromkeys(("const", "constant"), "const"),
    **dict.fromkeys(("ref", "rif", "var"), "reference"),
    "val": "value",
    "nome": "name",
}

# The binary operators, the loosest first.
_ROWS = (("||",), ("&&",), ("==", "!="), ("<", "<=", ">", ">="), ("+", "-"), ("*", "/", "%"))
LEVELS = {sign: level for level, row in enumerate(_ROWS) for sign in row}
PREFIX, POSTFIX = len(_ROWS), len(_ROWS) + 1

COMMENT = r"//.*|/\*[\s\S]*?\*/"
ELLIPSIS = r"\. ?\. ?\.|…"
OPERATOR = r"\+\+|--|&&|\|\||[-+*=!<>:]=|[-+*/%=!<>]"
_PATTERN = re.compile(
    rf"(?P<skip>\s+|{COMMENT})|(?P<open_comment>/\*[\s\S]*)|(?P<ellipsis>{ELLIPSIS})"
    rf"|(?P<name>{NAME})|(?P<number>[0-9]+)|(?P<text>{quoted()})"
    rf"|(?P<symbol>{OPERATOR}|[][(){{}},;:])"
)


def tokens_of(source: Source) -> list[Token]:
    """The last one is END."""
    tokens: list[Token] = []
    for token in scan(source, _PATTERN, KEYWORDS):
        if tokens and tokens[-1].kind == "ellipsis" and _is_a_line(source, tokens, token):
            tokens.pop()
        if token.kind in (";", ")", "}", "else", END) and _kinds(tokens[-2:]) == ["-", "-"]:
            tokens[-2:] = [Token("--", "--", tokens[-2].start, tokens[-1].end)]  # split by a PDF
        tokens.append(
            token._replace(kind=SYNONYMS[token.kind]) if token.kind in SYNONYMS else token
        )
        if token.kind == END:
            break
    return tokens


def line_ends_between(source: Source, first: Token, second: Token) -> bool:
    return second.kind == END or source.text.find("\n", first.end, second.start) >= 0


def _is_a_line(source: Source, tokens: list[Token], following: Token) -> bool:
    """Whether the last of the tokens is alone on its line."""
    starts_line = len(tokens) == 1 or line_ends_between(source, tokens[-2], tokens[-1])
    return starts_line and line_ends_between(source, tokens[-1], following)


def _kinds(tokens: list[Token]) -> list[str]:
    return [token.kind for token in tokens]
