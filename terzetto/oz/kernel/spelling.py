"""How atoms, strings and integers are spelt, so that what is written reads back."""

import re
import unicodedata

from common.host.integers import parse_integer

KEYWORDS = frozenset(
    {"andthen", "case", "catch", "declare", "div", "do", "else", "elsecase", "elseif", "elseof"}
    | {"end", "false", "finally", "for", "fun", "functor", "if", "in", "local", "mod", "of"}
    | {"orelse", "proc", "raise", "skip", "then", "thread", "true", "try", "unit"}
    | {"choice", "class", "cond", "dis", "fail", "lock", "not", "or", "self"}  # outside the subset
)
FUNCTOR_KEYWORDS = frozenset({"define", "export", "import", "prepare", "require"})

# The others mean something only in a class or a functor. Elsewhere they read as atoms.
_RESERVED = KEYWORDS | FUNCTOR_KEYWORDS | {"at", "attr", "feat", "from", "meth", "prop"}


def integer_of(text: str) -> int:
    """From a numeral in lower case, with `-` for its sign. A leading 0 makes it octal."""
    if re.fullmatch("-?0[0-7]+", text):
        return int(text, 8)
    return int(text, 0) if "x" in text or "b" in text else parse_integer(text)


def is_character(code: object) -> bool:
    return type(code) is int and 0 <= code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF


def is_plain_atom(text: str) -> bool:
    """Whether it reads back without quotes."""
    if not (text[:1].islower() and text.isidentifier() and text.isprintable()):
        return False
    return text not in _RESERVED and unicodedata.is_normalized("NFC", text)


def quote(text: str, mark: str) -> str:
    def spelt(character: str) -> str:
        if character in (mark, "\\"):
            return "\\" + character
        return character if character.isprintable() else character.encode("unicode_escape").decode()

    return mark + "".join(map(spelt, text)) + mark
