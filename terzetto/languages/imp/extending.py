"""The grammar of `.imp` with an extension's constructs, once it is sure that no two forms clash."""

from functools import lru_cache
from itertools import pairwise

from common.nodes import EXPRESSIONS, Part
from common.operators import BINARY_OPERATORS, UNARY_OPERATORS
from common.syntax import CONSTRUCTS, Node
from terzetto.extensions.loaded import Extensions
from terzetto.languages.imp.grammar import LECTURE, Grammar

_STARTS_AN_OPERAND = ("(", "true", "false", "rec", *UNARY_OPERATORS)
_STARTS_A_STATEMENT = ("var", "const", "fun", "proc", "if", "print", "read", "{")
_ENDS_A_PART = (";", ",", ")", "]", "}", "{", "then", "else", "in", "=", ":=", "->")
_KINDS_OF_TOKEN = ("name", "integer", "text", "stray")


@lru_cache(maxsize=16)
def grammar_with(extensions: Extensions) -> Grammar:
    """Raises an ExtensionError at the later of two declarations that clash."""
    grammar = LECTURE
    for kind in extensions.readable:
        if clash := _clash(kind, grammar):
            raise extensions.error_in(kind, clash, "choose another keyword or sign")
        grammar = Grammar((*grammar.added, kind))
    for kind in extensions.readable:
        if clash := _swallowed(kind, grammar):
            raise extensions.error_in(kind, clash, "choose another keyword or sign")
    return grammar


def _clash(kind: type[Node], grammar: Grammar) -> str | None:
    """The parser chooses a construct by one token, so no other may begin with it in that place."""
    for piece in kind.form.pieces:
        if piece in _KINDS_OF_TOKEN:
            return f"`{piece}` is not a field of {kind.__name__}, and cannot be a keyword"
    table, first = grammar.place_of(kind)
    statements = {**grammar.commands, **grammar.definitions}
    if table is grammar.prefixes:
        rivals, taken = grammar.prefixes | statements, (*_STARTS_AN_OPERAND, *_STARTS_A_STATEMENT)
    elif table is grammar.infixes or table is grammar.after_a_target:
        rivals, taken = grammar.infixes | grammar.after_a_target, tuple(BINARY_OPERATORS)
    else:
        rivals, taken = statements | grammar.prefixes, (*_STARTS_A_STATEMENT, *_STARTS_AN_OPERAND)
    if first in rivals:
        whose = "the language's" if rivals[first] in CONSTRUCTS else "an extension's"
        return f"`{first}` already belongs to {whose} `{rivals[first].form.outline}`"
    if first in taken or first in _ENDS_A_PART:
        return f"`{first}` already has a meaning in that place of a program"
    return None


def _swallowed(kind: type[Node], grammar: Grammar) -> str | None:
    """An expression would take an operator that follows it as its own."""
    for part, following in pairwise(kind.form.pieces[1:]):
        is_operator = following in grammar.infixes or following in BINARY_OPERATORS
        if isinstance(part, Part) and part.kind in EXPRESSIONS and is_operator:
            return f"`{following}` cannot follow `{part.name}`, which would read it as an operator"
    return None
