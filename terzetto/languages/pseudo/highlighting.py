"""A Pygments lexer for `.pseudo`, registered under the names `pseudo` and `terzetto-pseudo`."""

from pygments.lexer import RegexLexer, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

from terzetto.languages.pseudo import tokens as spelling
from terzetto.languages.scanning import NAME, quoted

_TYPES = [word for word in spelling.KEYWORDS if spelling.SYNONYMS.get(word, word) in spelling.TYPES]
_MODES = "|".join(sorted(spelling.MODES, key=len, reverse=True)).replace("-", " ?- ?")


class PseudoLexer(RegexLexer):
    name = "Terzetto pseudocode"
    aliases = ["pseudo", "terzetto-pseudo"]  # noqa: RUF012
    filenames = ["*.pseudo"]  # noqa: RUF012
    tokens = {  # noqa: RUF012
        "root": [
            (r"\s+", Text.Whitespace),
            (rf"{spelling.COMMENT}|{spelling.ELLIPSIS}", Comment),
            (words(("true", "false"), suffix=r"\b"), Keyword.Constant),
            (words(sorted(_TYPES), suffix=r"\b"), Keyword.Type),
            (words(sorted(spelling.KEYWORDS), suffix=r"\b"), Keyword),
            # A mode is not reserved, so it is a keyword only before another word.
            (rf"(?:{_MODES})(?= +(?!(?:then|do|else|and|or)\b)[^\W\d])", Keyword.Pseudo),
            (words((*spelling.WRITING, "read"), suffix=r"\b"), Name.Builtin),
            (rf"{NAME}(?= *\()", Name.Function),
            (NAME, Name),
            (r"[0-9]+", Number.Integer),
            (quoted(), String.Double),
            (spelling.OPERATOR, Operator),
            (r"[][(){},;:]", Punctuation),
        ]
    }
