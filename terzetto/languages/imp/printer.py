"""Syntax tree to `.imp` text, which the parser reads back with the same meaning."""

import unicodedata
from collections.abc import Collection, Sequence
from typing import Any

from common import nodes, syntax
from common.binding import binders
from common.errors import ProgramError
from common.nodes import Part
from common.operators import BINARY_OPERATORS, CALL, COMPARE, LOOSE, UNARY, UNARY_OPERATORS
from common.syntax import Block, Command, Declaration, Expression, Node
from common.traversal import walk
from common.values import Opaque, show
from terzetto.languages.imp.grammar import LECTURE, Grammar
from terzetto.languages.nesting import descend, indentation
from terzetto.languages.scanning import ESCAPES

_ESCAPED = str.maketrans({character: "\\" + letter for letter, character in ESCAPES.items()})


def print_block(block: Block, grammar: Grammar = LECTURE) -> str:
    """A whole program. A name that `.imp` cannot spell is replaced, and a comment says so."""
    printer = _Printer(_spellable_names(block, grammar.keywords), grammar)
    notes = [f"# {new} stands for {old!r}" for old, new in printer.renamed.items()]
    lines = descend(lambda: printer.body(block), lambda: block.span)
    return "".join(line + "\n" for line in notes + lines)


def _spellable_names(block: Block, keywords: Collection[str]) -> dict[str, str]:
    names: dict[str, None] = {}
    for node in walk(block):
        used = [node.name] if type(node) is syntax.Name else [each.name for each in binders(node)]
        names.update(dict.fromkeys(used))
    renamed = {}
    for name in list(names):
        if name.isidentifier() and name not in keywords and _is_composed(name):
            continue
        new = "".join(each if each.isascii() and each.isalnum() else "_" for each in name)
        new = new if new.isidentifier() else "_" + new
        while new in names or new in keywords:
            new += "_"
        names[new], renamed[name] = None, new
    return renamed


def _is_composed(name: str) -> bool:
    return unicodedata.is_normalized("NFC", name)


class _Printer:
    """Methods that give lines indent them; those that give a string leave its first line alone."""

    def __init__(self, renamed: dict[str, str], grammar: Grammar) -> None:
        self.renamed = renamed
        self.long_signs = [sign for sign in grammar.signs if sign not in LECTURE.signs and sign[1:]]
        self.level = 0

    def line(self, text: str) -> str:
        return indentation(self.level) + text

    def body(self, block: Block) -> list[str]:
        lines = []
        group_is_open = False
        for section in block.sections:
            if group_is_open and section.recursive and not section.declarations:
                lines.append(self.line("skip;"))  # or the two groups would be read as one
            for declaration in section.declarations:
                lines.append(self.line(self.declaration(declaration)))
            for declaration in section.recursive:
                lines.append(self.line(self.recursive_declaration(declaration)))
            for command in section.commands:
                lines.append(self.line(self.command(command)))
            if section.declarations or section.recursive or section.commands:
                group_is_open = bool(section.recursive) and not section.commands
        return lines

    def braces(self, block: Block) -> str:
        self.level += 1
        lines = self.body(block)
        self.level -= 1
        return "\n".join(["{", *lines, self.line("}")]) if lines else "{ }"

    def branch(self, commands: Sequence[Command]) -> str:
        match commands:
            case [Block() as block] if any(s.declarations or s.recursive for s in block.sections):
                return self.braces(block)
        return self.braces(Block((syntax.Section(commands=tuple(commands)),)))

    def declaration(self, node: Declaration) -> str:
        if type(node) is Declaration and type(node.bound) is syntax.New:
            return f"var {self.name(node.name)} = {self.expression(node.bound.initial)};"
        return self.declared(node)

    def recursive_declaration(self, node: Declaration) -> str:
        code = node.bound
        assert isinstance(code, (syntax.Fun, syntax.Proc))
        head = self.name(node.name) + self.parameters(code)
        if isinstance(code, syntax.Fun):
            return f"fun {head} = {self.expression(code.body)};"
        return f"proc {head} {self.braces(code.body)}"

    def command(self, node: Command) -> str:
        match node:
            case syntax.IfCommand():
                text = f"if {self.expression(node.guard)} {self.branch(node.then)}"
                match node.otherwise:
                    case []:
                        return text
                    case [syntax.IfCommand() as chained]:
                        return f"{text} else {self.command(chained)}"
                return f"{text} else {self.branch(node.otherwise)}"
            case syntax.Print():
                items = [
                    _quote(item, node) if isinstance(item, str) else self.expression(item)
                    for item in node.items or ("",)
                ]
                return f"print {', '.join(items)};"
            case syntax.Read():
                prompt = _quote(node.prompt, node) + ", " if node.prompt else ""
                return f"read {prompt}{self.expression(node.target, CALL)};"
            case Block():
                return self.braces(node)
        return self.declared(node)

    def expression(self, node: Expression, loosest: int = LOOSE) -> str:
        text, level = self.unbracketed(node)
        return text if level >= loosest else f"({text})"

    def unbracketed(self, node: Expression) -> tuple[str, int]:
        """The text, and how tightly it binds."""
        match node:
            case syntax.Literal(value) if not isinstance(value, Opaque):
                return show(value), UNARY if value < 0 else CALL
            case syntax.Name():
                return self.name(node.name), CALL
            case syntax.Unary(operator) if operator in UNARY_OPERATORS:
                level = UNARY_OPERATORS[operator].level
                if level == CALL:
                    return f"{operator}({self.expression(node.operand)})", CALL
                space = " " * operator.isalpha()
                return self.joined(operator + space, self.expression(node.operand, level)), level
            case syntax.Binary(operator) if operator in BINARY_OPERATORS:
                level = BINARY_OPERATORS[operator].level
                left = self.expression(node.left, level + (level == COMPARE))
                return f"{left} {operator} {self.expression(node.right, level + 1)}", level
            case syntax.Rec(name, code):
                head = self.name(name) + self.parameters(code)
                return f"rec {head} -> {self.expression(code.body)}", LOOSE
        if not node.form.pieces:
            raise ProgramError("convert", ".imp has no such number or operator", node.span)
        # One that groups to the right needs brackets on the left of another of its level.
        return self.declared(node), node.form.level - node.form.to_the_right

    def declared(self, node: Node) -> str:
        """By the form that its construct declares."""
        text = ""
        for position, piece in enumerate(node.form.pieces):
            written = piece if isinstance(piece, str) else self.field(node, piece, position)
            text = f"{text} {written}" if node.form.spaced[position] else self.joined(text, written)
        return text.strip()

    def field(self, node: Node, part: Part, position: int) -> str:
        form, held = node.form, getattr(node, part.name)
        level = CALL if part.kind == nodes.TARGET else LOOSE
        if position == 0:
            level = form.level + (form.level == COMPARE or form.to_the_right)
        elif position == len(form.pieces) - 1:
            is_infix = isinstance(form.pieces[0], Part)
            level = form.level + (-1 if form.to_the_right else is_infix)
        items = held if part.is_list else (held,)
        return ", ".join([self.single(node, part, item, level) for item in items])

    def single(self, node: Node, part: Part, held: Any, level: int) -> str:
        if part.kind in nodes.EXPRESSIONS:
            return self.expression(held, level)
        if part.kind == nodes.COMMANDS:
            return self.branch(held)
        if part.kind == nodes.BODY:
            return self.braces(held)
        return _quote(held, node) if part.kind == nodes.TEXT else self.name(held)

    def joined(self, left: str, right: str) -> str:
        """With a space between them only if they would otherwise be read as one sign."""
        edge = left[-1:] + right[:1]
        merges = len(edge) == 2 and any(edge in sign for sign in self.long_signs)
        return left + " " * merges + right

    def name(self, name: str) -> str:
        return self.renamed.get(name, name)

    def parameters(self, code: syntax.Fun | syntax.Proc) -> str:
        return f"({', '.join([self.name(name) for name in code.parameters])})"


def _quote(text: str, node: Node) -> str:
    if "\r" in text or "\0" in text:
        message = ".imp text cannot hold a carriage return or a null character"
        raise ProgramError("convert", message, node.span)
    return f'"{text.translate(_ESCAPED)}"'
