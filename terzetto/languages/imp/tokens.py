"""The words and operators of `.imp`, for its parser and its printer."""

import re

from terzetto.languages.scanning import NAME, quoted

KEYWORDS = frozenset({
    "and", "const", "else", "false", "fun", "if", "in", "iszero", "let", "new", "not", "or",
    "print", "proc", "read", "rec", "skip", "then", "true", "var", "while",
})  # fmt: skip

# `//`, `/*`, `&&`, `||` and `<>` are no operators. They are tokens so that a hint can name them.
PATTERN = re.compile(
    rf"""(?P<skip>\s+|\#.*)
       | (?P<name>{NAME})
       | (?P<integer>[0-9]+)
       | (?P<symbol>:=|->|[=!<>]=|//|/\*|&&|\|\||<>|[-+*/%!<>=(){{}},;])
       | (?P<text>{quoted()})""",
    re.VERBOSE,
)

ESCAPES = {'"': '"', "\\": "\\", "n": "\n", "t": "\t"}

# How tightly each form binds.
LOOSE, OR, AND, NOT, COMPARE, SUM, TERM, UNARY, CALL = range(9)
PRECEDENCE = {
    "or": OR,
    "and": AND,
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), COMPARE),
    **dict.fromkeys("+-", SUM),
    **dict.fromkeys("*/%", TERM),
}
