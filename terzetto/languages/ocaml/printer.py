"""Syntax tree to the course's notation: one triple, `(declarations, recursive, commands)`."""

import re
from collections.abc import Sequence

from common import syntax
from common.errors import ProgramError
from common.syntax import Block, Command, Declaration, Expression, Section
from common.values import Opaque, show
from terzetto.languages.nesting import descend, indentation
from terzetto.languages.ocaml.vocabulary import BINARY, UNARY

_UNARY = {symbol: name for name, symbol in UNARY.items()}
_BINARY = {symbol: name for name, symbol in BINARY.items()}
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
    body = [_command(each, level + 1) for each in first.commands]
    if len(late) > _MOST_NESTED_SECTIONS:
        for section in late:
            body.append(f"Declare({_both(section, level + 1, ' ')})")
            body += [_command(each, level + 1) for each in section.commands]
    elif late:
        body.append(f"Block({_block(late, level + 1)})")
    separator = " " if level else "\n "
    return f"({_both(first, level, separator)},{separator}{_lines(body, level)})"


def _both(section: Section, level: int, separator: str) -> str:
    plain, recursive = section.declarations, section.recursive
    return f"{_declarations(plain, level)},{separator}{_declarations(recursive, level)}"


def _declarations(declarations: Sequence[Declaration], level: int) -> str:
    pairs = [f"({quote(each.name)}, {_expression(each.bound, level + 1)})" for each in declarations]
    return _lines(pairs, level)


def _commands(commands: Sequence[Command], level: int) -> str:
    return _lines([_command(each, level + 1) for each in commands], level)


def _lines(items: list[str], level: int) -> str:
    """A list with each item on a line of its own."""
    start = "\n " + indentation(level + 1)
    return f"[{start}{(';' + start).join(items)}]" if items else "[]"


def _command(node: Command, level: int) -> str:
    match node:
        case syntax.Assign():
            return _term("Assign", level, node.target, node.value)
        case syntax.Call():
            return f"Call({_expression(node.procedure, level)}, {_list(node.arguments, level)})"
        case syntax.IfCommand():
            branches = f"{_commands(node.then, level)}, {_commands(node.otherwise, level)}"
            return f"Cifthenelse({_expression(node.guard, level)}, {branches})"
        case syntax.While():
            return f"While({_expression(node.guard, level)}, {_commands(node.body, level)})"
        case syntax.Print():
            items = [
                f"Text {quote(item)}" if isinstance(item, str) else _term("Value", level, item)
                for item in node.items
            ]
            return f"Print [{'; '.join(items)}]"
        case syntax.Read():
            return f"Read({quote(node.prompt)}, {_expression(node.target, level)})"
        case syntax.Skip():
            return "Skip"
        case Block():
            return f"Block({_block(node.sections, level)})"


def _expression(node: Expression, level: int) -> str:
    match node:
        case syntax.Literal(bool() as value):
            return f"Ebool {show(value)}"
        case syntax.Literal(value) if not isinstance(value, Opaque):
            return f"Eint ({show(value)})" if value < 0 else f"Eint {show(value)}"
        case syntax.Name():
            return f"Den {quote(node.name)}"
        case syntax.Unary(operator) if operator in _UNARY:
            return _term(_UNARY[operator], level, node.operand)
        case syntax.Binary(operator) if operator in _BINARY:
            return _term(_BINARY[operator], level, node.left, node.right)
        case syntax.Content():
            return _term("Val", level, node.variable)
        case syntax.If():
            return _term("Ifthenelse", level, node.guard, node.then, node.otherwise)
        case syntax.Let():
            bound, body = _expression(node.bound, level), _expression(node.body, level)
            return f"Let({quote(node.name)}, {bound}, {body})"
        case syntax.Fun():
            return f"Fun({_names(node.parameters)}, {_expression(node.body, level)})"
        case syntax.Rec():
            return f"Rec({quote(node.name)}, {_expression(node.function, level)})"
        case syntax.Apply():
            return f"Appl({_expression(node.function, level)}, {_list(node.arguments, level)})"
        case syntax.New():
            return _term("Newloc", level, node.initial)
        case syntax.Proc():
            return f"Proc({_names(node.parameters)}, {_block(node.body.sections, level)})"
    raise ProgramError("convert", "the course's notation has no such number or operator", node.span)


def _term(constructor: str, level: int, *parts: Expression) -> str:
    return f"{constructor}({', '.join([_expression(part, level) for part in parts])})"


def _list(expressions: Sequence[Expression], level: int) -> str:
    return f"[{'; '.join([_expression(each, level) for each in expressions])}]"


def _names(names: Sequence[str]) -> str:
    return f"[{'; '.join(map(quote, names))}]"
