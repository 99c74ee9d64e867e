"""Hints for text that does not parse."""

from collections.abc import Collection

from common.source import Source
from terzetto.languages.imp.hints.habits import Slip, habit_hint
from terzetto.languages.scanning import CURLED_DOUBLE, CURLED_SINGLE, END, Token

_BY_TOKEN = {
    **dict.fromkeys(("//", "/*"), "a comment starts with `#`"),
    "&&": "write `and`",
    "||": "write `or`",
    "<>": "write `!=`",
    **dict.fromkeys('"' + CURLED_DOUBLE, "text must end with a quote on the line where it starts"),
    **dict.fromkeys("'" + CURLED_SINGLE, "text goes in double quotes"),
}


def syntax_hint(slip: Slip) -> str | None:
    source, expected, keywords = slip.source, slip.expected, slip.grammar.keywords
    first, previous, found = slip.first, slip.previous, slip.found
    if found.text == "." and previous.kind == "integer":
        return "numbers are whole"
    if found.text in _BY_TOKEN and found.kind not in slip.grammar.infixes:
        return _BY_TOKEN[found.text]
    starts_something = found.kind in (END, "name", "}", "{") or found.kind in keywords
    line, column = source.position(previous.end)
    missing = f"a `;` is missing at line {line}, column {column}"
    ends_line = found.kind == END or source.position(found.start)[0] > line
    if expected == "`;`" and starts_something and ends_line and found.kind != "{":
        return missing  # before the guesses from names: `val` and `New` are good ones
    if first.kind == "print" and expected != "`;`" and _is_bracketed_print(source, first, found):
        return "`print` takes no brackets round its items"
    for token in (first, previous, found):
        if token.kind == "name" and token.text.lower() in keywords:
            return f"keywords are in lower case: write `{token.text.lower()}`"
    if habit := habit_hint(slip):
        return habit
    if found.kind == "=":
        return "assign with `:=`" if "`:=`" in expected else "compare with `==`"
    if found.kind == ":=" and expected == "`=`":
        return "a declaration takes `=`; `:=` assigns later"
    if found.kind == "!" and found is first:
        return "the target of `:=` takes no `!`"
    if found.kind == "!" and first.kind == "read" and previous.kind in ("read", ","):
        return "the target of `read` takes no `!`"
    if found.kind == ";" and previous.kind == "}":
        return "no `;` follows this `}`"
    if found.kind in keywords and expected == "a name":
        return f"`{found.text}` is a reserved word"
    if found.kind == "text" and expected == "an expression":
        return "text is not a value; it can only be an item of `print`, or the prompt of `read`"
    if expected == "an expression" and found.kind in keywords & {
        "rec",
        "not",
        *slip.grammar.prefixes,
    }:
        return f"as an operand, a `{found.text}` expression needs brackets"
    if expected == "`;`" and starts_something:
        return missing
    if first.kind == "name" and previous is first:
        return _misspelt_keyword(first.text, keywords)
    return None


def _is_bracketed_print(source: Source, keyword: Token, found: Token) -> bool:
    """`print("x", …)`, up to its first text or comma."""
    before = source.text[keyword.end : found.start].strip()
    if found.kind == "text":
        return before == "("
    return (
        found.kind == "," and before.startswith("(") and before.count("(") == before.count(")") + 1
    )


def _misspelt_keyword(word: str, keywords: Collection[str]) -> str | None:
    from difflib import get_close_matches

    close = get_close_matches(word[:20], sorted(keywords), n=1, cutoff=0.7)
    return f"did you mean `{close[0]}`?" if close else None
