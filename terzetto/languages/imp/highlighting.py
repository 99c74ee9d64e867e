"""A Pygments lexer for `.imp`, registered under the names `terzetto` and `imp`."""

from pygments.lexer import RegexLexer, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

from terzetto.languages.imp.tokens import KEYWORDS
from terzetto.languages.scanning import NAME, quoted


class ImpLexer(RegexLexer):
    name = "Terzetto"
    aliases = ["terzetto", "imp"]  # noqa: RUF012
    filenames = ["*.imp"]  # noqa: RUF012

    tokens = {  # noqa: RUF012
        "root": [
            (r"\s+", Text.Whitespace),
            (r"#.*", Comment.Single),
            (words(("true", "false"), suffix=r"\b"), Keyword.Constant),
            (words(sorted(KEYWORDS), suffix=r"\b"), Keyword),
            (rf"{NAME}(?=\()", Name.Function),
            (NAME, Name),
            (r"[0-9]+", Number.Integer),
            (quoted(), String.Double),
            (r":=|->|[=!<>]=|[-+*/%!<>=]", Operator),
            (r"[(){},;]", Punctuation),
        ]
    }
