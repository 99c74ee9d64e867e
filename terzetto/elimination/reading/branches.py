"""What a reader would call the branch in which a call stands: `if`, for `case ("if", …)`."""

import ast
import re
from collections.abc import Iterable

_SYMBOLS = {
    "+": "plus", "-": "minus", "*": "times", "/": "divide", "%": "modulo", "**": "power",
    "^": "power", "=": "equal", "==": "equal", "!=": "unequal", "<": "less", ">": "greater",
    "<=": "at_most", ">=": "at_least", "&&": "and", "||": "or", "!": "not", ":=": "assign",
    ";": "sequence", "(": "parenthesis", "[": "bracket", "{": "brace",
}  # fmt: skip


def word_for(node: ast.AST | None) -> str | None:
    """A word for a tag, a class or a pattern that selects a branch."""
    match node:
        case ast.Constant(str(text)) | ast.Name(text) | ast.Attribute(_, text):
            word = _SYMBOLS.get(text) or "_".join(re.findall("[A-Za-z][A-Za-z0-9]*", text)[:3])
            return (word.lower() if word.isupper() else word) or None
        case ast.MatchValue(inner) | ast.MatchClass(inner) | ast.MatchAs(inner):
            return word_for(inner)
        case ast.MatchSequence(parts) | ast.MatchOr(parts) | ast.MatchMapping(_, parts):
            return next(filter(None, map(word_for, parts)), None)
        case ast.Tuple([first, *_]) | ast.List([first, *_]) | ast.Set([first, *_]):
            return word_for(first)
        case ast.BinOp(first, ast.BitOr()):
            return word_for(first)
    return None


def branch_of(node: ast.AST, ancestors: Iterable[ast.AST]) -> str | None:
    """The word of the innermost branch around this node that has one."""
    for parent in ancestors:
        word = None
        match parent:
            case ast.FunctionDef() | ast.Lambda():
                break
            case ast.match_case(pattern, _, body) if node in body:
                word = word_for(pattern)
            case ast.If(test, body) if node in body:
                word = _tested(test)
        if word:
            return word
        node = parent
    return None


def _tested(test: ast.expr) -> str | None:
    match test:
        case ast.Call(ast.Name("isinstance"), [_, kind]):
            return word_for(kind)
        case ast.Compare(left, [ast.Eq() | ast.Is() | ast.In()], [right]):
            return next((word_for(each) for each in (right, left) if _is_tag(each)), None)
        case ast.BoolOp(_, operands):
            return next(filter(None, map(_tested, reversed(operands))), None)
    return None


def _is_tag(node: ast.expr) -> bool:
    """A string, or a name that is spelt as constants and classes are."""
    match node:
        case ast.Name(name) | ast.Attribute(_, name):
            return name[0].isupper() or (name[0] == "_" and isinstance(node, ast.Name))
        case ast.Tuple([first, *_]) | ast.List([first, *_]) | ast.Set([first, *_]):
            return _is_tag(first)
    return isinstance(node, ast.Constant) and isinstance(node.value, str)
