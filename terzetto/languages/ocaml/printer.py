"""Syntax tree to the course's notation: one triple, `(declarations, recursive, commands)`."""

import re
from collections.abc import Sequence
from typing import Any

from common import syntax
from common.errors import ProgramError
from common.nodes import BODY, COMMANDS
from common.syntax import Block, Declaration, Node, Section
from common.values import show
from terzetto.languages.nesting import descend, indentation
from terzetto.languages.ocaml.vocabulary import constructor_of

_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"}

# The lecture writes a late declaration as a block inside the block. Past this many, that would
# risk the nesting limit, and `Declare` keeps the term flat instead.
_MOST_NESTED_SECTIONS = 50


def print_block(block: Block) -> str:
    return descend(lambda: _block(block.sections, 0), lambda: block.span) + "\n"


def quote(text: str) -> str:
    def escape(special: re.Match[str]) -> str:
        return _ESCAPES.get(special[0], f"\\{ord(special[0]):03}")

    return '"' + re.sub(r'["\\\x00-\x1f\x7f]', escape, text) + '"'


def _block(sections: Sequence[Section], level: int) -> str:
    first, *late = sections or [Section()]
    body = [_term(each, level + 1) for each in first.commands]
    if len(late) > _MOST_NESTED_SECTIONS:
        for section in late:
            body.append(f"Declare({_both(section, level + 1, ' ')})")
            body += [_term(each, level + 1) for each in section.commands]
    elif late:
        body.append(f"Block({_block(late, level + 1)})")
    separator = " " if level else "\n "
    return f"({_both(first, level, separator)},{separator}{_lines(body, level)})"


def _both(section: Section, level: int, separator: str) -> str:
    plain, recursive = section.declarations, section.recursive
    return f"{_declarations(plain, level)},{separator}{_declarations(recursive, level)}"


def _declarations(declarations: Sequence[Declaration], level: int) -> str:
    pairs = [f"({quote(each.name)}, {_term(each.bound, level + 1)})" for each in declarations]
    return _lines(pairs, level)


def _lines(items: list[str], level: int) -> str:
    """A list with each item on a line of its own."""
    start = "\n " + indentation(level + 1)
    return f"[{start}{(';' + start).join(items)}]" if items else "[]"


def _term(node: Node, level: int) -> str:
    """Its constructor, then its fields in their order."""
    constructor = constructor_of(node)
    if constructor is None:
        message = "the course's notation has no such number or operator"
        raise ProgramError("convert", message, node.span)
    match node:
        case syntax.Literal(int() as value):
            return f"{constructor} ({show(value)})" if value < 0 else f"{constructor} {show(value)}"
        case syntax.Name():
            return f"{constructor} {quote(node.name)}"
        case syntax.Print():
            items = [
                f"Text {quote(item)}" if isinstance(item, str) else f"Value({_term(item, level)})"
                for item in node.items
            ]
            return f"{constructor} [{'; '.join(items)}]"
        case Block():
            return f"{constructor}({_block(node.sections, level)})"
    parts = [part for part in node.form.parts.values() if part.name != "operator"]
    fields = [_field(getattr(node, part.name), part.kind, level) for part in parts]
    return f"{constructor}({', '.join(fields)})" if fields else constructor


def _field(held: Any, role: str, level: int) -> str:
    if role == COMMANDS:
        return _lines([_term(each, level + 1) for each in held], level)
    if role == BODY:
        return _block(held.sections, level)
    if type(held) is tuple:
        return f"[{'; '.join([_field(each, role, level) for each in held])}]"
    return quote(held) if isinstance(held, str) else _term(held, level)
