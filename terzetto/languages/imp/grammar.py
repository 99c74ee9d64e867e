"""The words, signs and forms of `.imp`, as the declarations of its constructs give them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property

from common.nodes import Part
from common.operators import BINARY_OPERATORS, UNARY_OPERATORS
from common.syntax import CONSTRUCTS, Call, Command, Declaration, Expression, Node
from terzetto.languages.scanning import NAME, quoted

# What only the parser's own methods read.
_IRREGULAR = ("var", "rec", "print", "read", "true", "false", "{", "}", ",")
# These are no operators. They are tokens so that a hint can name them.
_FOREIGN = ("//", "/*", "&&", "||", "<>")

Forms = dict[str, type[Node]]


class Grammar:
    """Each table finds a construct by its first keyword or sign."""

    def __init__(self, added: Iterable[type[Node]] = ()) -> None:
        self.added = tuple(added)
        self.definitions: Forms = {}
        self.commands: Forms = {}
        self.after_a_target: Forms = {}  # commands that begin with an expression, as `t := e;`
        self.prefixes: Forms = {}
        self.infixes: Forms = {}  # expressions that begin with one, as `f(a)`
        tokens = {*_IRREGULAR, *_FOREIGN, *UNARY_OPERATORS, *BINARY_OPERATORS}
        for kind in (*CONSTRUCTS, *self.added):
            tokens.update(piece for piece in kind.form.pieces if type(piece) is str)
            if kind.form.pieces and kind not in (Call, Declaration):
                table, first = self.place_of(kind)
                table[first] = kind
        self.keywords = frozenset(filter(str.isidentifier, tokens))
        self.signs = sorted(tokens - self.keywords, key=lambda sign: (-len(sign), sign))

    def place_of(self, kind: type[Node]) -> tuple[Forms, str]:
        """The table that a construct belongs in, and its key there."""
        pieces = kind.form.pieces
        follows = isinstance(pieces[0], Part)
        if issubclass(kind, Expression):
            table = self.infixes if follows else self.prefixes
        elif issubclass(kind, Command):
            table = self.after_a_target if follows else self.commands
        else:
            table = self.definitions
        return table, str(pieces[follows])

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        longer = "|".join(re.escape(sign) for sign in self.signs if len(sign) > 1)
        single = re.escape("".join(sign for sign in self.signs if len(sign) == 1))
        return re.compile(
            rf"(?P<skip>\s+|#.*)|(?P<name>{NAME})|(?P<integer>[0-9]+)"
            rf"|(?P<symbol>{longer}|[{single}])|(?P<text>{quoted()})"
        )


LECTURE = Grammar()
KEYWORDS = LECTURE.keywords
