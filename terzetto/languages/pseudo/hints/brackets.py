"""Brackets and braces that do not pair up."""

from terzetto.languages.pseudo.hints.slip import Diagnosis, Slip
from terzetto.languages.scanning import END, Token

_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def brackets(slip: Slip) -> Diagnosis | None:
    found, opener = slip.found, slip.bracket
    if found.kind == "else" and not slip.taken and opener and _opens_a_branch(slip, opener):
        place = slip.span(opener).place
        return Diagnosis(f"the `{{` at {place} is still open: add a `}}` before this `else`")
    if found.kind not in (*_CLOSERS.values(), END):
        return None
    if opener is None:
        return None if found.kind == END else _stray(slip)
    closer, place = _CLOSERS[opener.kind], slip.span(opener).place
    if found.kind == closer:
        return None
    if opener.kind == "{" and found.kind == END:
        suspect = _unclosed_by_indentation(slip)
        where = f"the indentation suggests that it is missing before line {suspect}"
        hint = f"add a `}}`: {where}" if suspect else "add a `}` where its block ends"
        return Diagnosis(hint, "this `{` is never closed", opener)
    if opener.kind == "{" and opener not in slip.taken:  # a block's, and not a list's
        if _line(slip, opener) < _line(slip, found):
            return _stray(slip)
        opening = "(" if found.kind == ")" else "["
        return Diagnosis(
            f"remove it, or write `{opening}` in place of the `{{` at {place}",
            f"this `{found.text}` closes no `{opening}`",
        )
    return Diagnosis(f"the `{opener.text}` at {place} is still open: close it with `{closer}`")


def _opens_a_branch(slip: Slip, opener: Token) -> bool:
    """Whether this `{` follows the guard of an `if`."""
    tokens = slip.cursor.tokens
    before = reversed(tokens[: tokens.index(opener)])
    keywords = ("if", "else", "while", "for", "try", "catch", ";", "{", "}")
    return next((token.kind for token in before if token.kind in keywords), None) == "if"


def _stray(slip: Slip) -> Diagnosis:
    found = slip.found
    opening = next(each for each, closer in _CLOSERS.items() if closer == found.kind)
    hint = f"remove it, or add the `{opening}` that it was meant to close"
    if found.kind == "}" and (pairs := _brace_pairs(slip)):
        first, last = (_line(slip, brace) for brace in pairs[-1])
        hint += f"; the `}}` on line {last} has already closed the `{{` on line {first}"
    return Diagnosis(hint, f"this `{found.text}` closes no `{opening}`")


def _brace_pairs(slip: Slip) -> list[tuple[Token, Token]]:
    """Those before the slip, in the order in which they close."""
    opened, pairs = [], []
    for token in slip.cursor.tokens[: slip.cursor.index]:
        if token.kind == "{":
            opened.append(token)
        elif token.kind == "}" and opened:
            pairs.append((opened.pop(), token))
    return pairs


def _unclosed_by_indentation(slip: Slip) -> int | None:
    """The first line that begins with a `}` further left than the line of its `{` begins."""
    lines = slip.cursor.source.lines
    margins = [len(line) - len(line.lstrip()) for line in lines]
    for opener, closer in _brace_pairs(slip):
        first, last = _line(slip, opener) - 1, _line(slip, closer) - 1
        if slip.span(closer).column - 1 == margins[last] < margins[first]:
            inside = (n for n in range(first + 1, last) if lines[n].strip())
            return 1 + next((n for n in inside if margins[n] <= margins[first]), last)
    return None


def _line(slip: Slip, token: Token) -> int:
    return slip.span(token).line
