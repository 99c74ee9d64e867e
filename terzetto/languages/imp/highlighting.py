"""A Pygments lexer for `.imp`, registered under the names `terzetto` and `imp`."""

from typing import Any

from pygments.lexer import RegexLexer, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

from terzetto.languages.imp.grammar import LECTURE, Grammar
from terzetto.languages.scanning import NAME, quoted


def _rules(grammar: Grammar) -> dict[str, list[Any]]:
    return {
        "root": [
            (r"\s+", Text.Whitespace),
            (r"#.*", Comment.Single),
            (words(("true", "false"), suffix=r"\b"), Keyword.Constant),
            (words(sorted(grammar.keywords), suffix=r"\b"), Keyword),
            (rf"{NAME}(?=\()", Name.Function),
            (NAME, Name),
            (r"[0-9]+", Number.Integer),
            (quoted(), String.Double),
            (r"[(){},;]", Punctuation),
            (words(grammar.signs), Operator),
        ]
    }


class ImpLexer(RegexLexer):
    name = "Terzetto"
    aliases = ["terzetto", "imp"]  # noqa: RUF012
    filenames = ["*.imp"]  # noqa: RUF012
    tokens = _rules(LECTURE)


def lexer_for(grammar: Grammar) -> type[ImpLexer]:
    """One that knows an extension's keywords and signs too."""

    class Extended(ImpLexer):
        tokens = _rules(grammar)

    return Extended
