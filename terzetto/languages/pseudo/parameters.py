"""A function's parameters. Papers write a parameter's mode, type and name in any order."""

from terzetto.chapters.returning.syntax import Formal
from terzetto.languages.pseudo.expressions import ExpressionParser
from terzetto.languages.pseudo.tokens import MODES, TYPES
from terzetto.languages.scanning import Token
from terzetto.text.diagnostics import spelling_hint


def parameters(parser: ExpressionParser) -> list[tuple[Token, Formal]]:
    """From the `(` to the `)`: each parameter's name, and how it is passed."""
    parser.expect("(")
    if parser.token.kind == "void" and parser.peek(1).kind == ")":
        parser.advance()
    found = [] if parser.token.kind == ")" else [_parameter(parser, Formal())]
    while found and (parser.accept(",") or parser.accept(";")):
        found.append(_parameter(parser, found[-1][1]))
    parser.expect(")", "`,` or `)`")
    return found


def _parameter(parser: ExpressionParser, before: Formal) -> tuple[Token, Formal]:
    words: list[Token] = []
    types: list[str] = []
    is_array = has_signature = False
    while True:
        kind = parser.token.kind
        if kind == "name":
            words.append(_word(parser))
        elif kind in TYPES and (not types or (kind == "function") != ("function" in types)):
            types.append(parser.advance().kind)
        elif kind == ":" and words and not types:
            parser.advance()
        elif kind == "[" and (words or types) and parser.previous.kind != "]":
            is_array = True
            if not parser.accept_empty_brackets():
                parser.index_in_brackets()  # a parameter's size is irrelevant
        elif kind == "(" and words and not has_signature:
            has_signature = True
            for _ in range(parser.after_brackets(0)):
                parser.advance()
        else:
            break
    if not words or parser.previous.kind == ":":
        raise parser.unexpected("a parameter" if not types else "a name")
    name, mode = _name_and_mode(parser, words)
    if not (mode or types or has_signature):
        return name, before._replace(is_array=is_array)
    is_function = has_signature or "function" in types
    return name, Formal(mode, is_function, is_array and not has_signature, (*types, "int")[0])


def _word(parser: ExpressionParser) -> Token:
    word = parser.advance()
    if (word.text, parser.token.kind, parser.peek(1).text) != ("value", "-", "result"):
        return word
    parser.advance()
    return Token("mode", "value-result", word.start, parser.advance().end)


def _name_and_mode(parser: ExpressionParser, words: list[Token]) -> tuple[Token, str | None]:
    """If every word could be a mode, the last is the name."""
    names = [word for word in words if word.text not in MODES]
    if len(names) > 1:
        from terzetto.languages.pseudo.hints.left_out import foreign_type

        first, second = names[:2]
        if foreign := foreign_type(first):
            raise parser.error(str(foreign.message), first, foreign.hint)
        hint = spelling_hint(first.text, (*MODES, *TYPES)) or (
            "write `int` for a type, or put a `,` between two parameters"
        )
        message = f"`{first.text}` is not a mode or a type, so `{second.text}` is a second name"
        raise parser.error(message, first, hint)
    names = names or [word for word in words if word.kind == "name"]
    if not names:
        raise parser.unexpected("a name")
    modes = [word for word in words if word is not names[-1]]
    if len(modes) > 1:
        message = f"this parameter has two modes, `{modes[0].text}` and `{modes[1].text}`"
        raise parser.error(message, modes[1], "keep one; for both copies, write `value-result`")
    return names[-1], MODES[modes[0].text] if modes else None
