"""Syntax tree to `.imp` text, which the parser reads back with the same meaning."""

import unicodedata
from collections.abc import Sequence

from common import syntax
from common.errors import ProgramError
from common.syntax import Block, Command, Declaration, Expression, Node
from common.traversal import walk
from common.values import Opaque, show
from terzetto.languages.imp import tokens
from terzetto.languages.imp.tokens import CALL, COMPARE, LOOSE, NOT, UNARY
from terzetto.languages.nesting import descend, indentation
from terzetto.languages.program import bound_names

_ESCAPED = str.maketrans({character: "\\" + letter for letter, character in tokens.ESCAPES.items()})


def print_block(block: Block) -> str:
    """A whole program. A name that `.imp` cannot spell is replaced, and a comment says so."""
    printer = _Printer(_spellable_names(block))
    notes = [f"# {new} stands for {old!r}" for old, new in printer.renamed.items()]
    lines = descend(lambda: printer.body(block), lambda: block.span)
    return "".join(line + "\n" for line in notes + lines)


def _spellable_names(block: Block) -> dict[str, str]:
    names: dict[str, None] = {}
    for node in walk(block):
        used = [node.name] if type(node) is syntax.Name else [name for name, _ in bound_names(node)]
        names.update(dict.fromkeys(used))
    renamed = {}
    for name in list(names):
        if name.isidentifier() and name not in tokens.KEYWORDS and _is_composed(name):
            continue
        new = "".join(each if each.isascii() and each.isalnum() else "_" for each in name)
        new = new if new.isidentifier() else "_" + new
        while new in names or new in tokens.KEYWORDS:
            new += "_"
        names[new], renamed[name] = None, new
    return renamed


def _is_composed(name: str) -> bool:
    return unicodedata.is_normalized("NFC", name)


class _Printer:
    """Methods that give lines indent them; those that give a string leave its first line alone."""

    def __init__(self, renamed: dict[str, str]) -> None:
        self.renamed = renamed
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
                lines += self.command(command)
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
        if type(node.bound) is syntax.New:
            return f"var {self.name(node.name)} = {self.expression(node.bound.initial)};"
        return f"const {self.name(node.name)} = {self.expression(node.bound)};"

    def recursive_declaration(self, node: Declaration) -> str:
        code = node.bound
        assert isinstance(code, (syntax.Fun, syntax.Proc))
        head = self.name(node.name) + self.parameters(code)
        if isinstance(code, syntax.Fun):
            return f"fun {head} = {self.expression(code.body)};"
        return f"proc {head} {self.braces(code.body)}"

    def command(self, node: Command) -> list[str]:
        return [self.line(self.command_text(node))]

    def command_text(self, node: Command) -> str:
        match node:
            case syntax.Assign():
                return f"{self.expression(node.target, CALL)} := {self.expression(node.value)};"
            case syntax.Call():
                return self.expression(node.procedure, CALL) + self.arguments(node.arguments) + ";"
            case syntax.IfCommand():
                text = f"if {self.expression(node.guard)} {self.branch(node.then)}"
                match node.otherwise:
                    case []:
                        return text
                    case [syntax.IfCommand() as chained]:
                        return f"{text} else {self.command_text(chained)}"
                return f"{text} else {self.branch(node.otherwise)}"
            case syntax.While():
                return f"while {self.expression(node.guard)} {self.branch(node.body)}"
            case syntax.Print():
                items = [
                    _quote(item, node) if isinstance(item, str) else self.expression(item)
                    for item in node.items or ("",)
                ]
                return f"print {', '.join(items)};"
            case syntax.Read():
                prompt = _quote(node.prompt, node) + ", " if node.prompt else ""
                return f"read {prompt}{self.expression(node.target, CALL)};"
            case syntax.Skip():
                return "skip;"
            case Block():
                return self.braces(node)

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
            case syntax.Unary("-"):
                return "-" + self.expression(node.operand, UNARY), UNARY
            case syntax.Unary("not"):
                return "not " + self.expression(node.operand, NOT), NOT
            case syntax.Unary("iszero"):
                return f"iszero({self.expression(node.operand)})", CALL
            case syntax.Binary(operator) if operator in tokens.PRECEDENCE:
                level = tokens.PRECEDENCE[operator]
                left = self.expression(node.left, level + (level == COMPARE))
                return f"{left} {operator} {self.expression(node.right, level + 1)}", level
            case syntax.Content():
                return "!" + self.expression(node.variable, UNARY), UNARY
            case syntax.If():
                guard, then = self.expression(node.guard), self.expression(node.then)
                return f"if {guard} then {then} else {self.expression(node.otherwise)}", LOOSE
            case syntax.Let():
                bound, body = self.expression(node.bound), self.expression(node.body)
                return f"let {self.name(node.name)} = {bound} in {body}", LOOSE
            case syntax.Fun():
                return f"fun {self.parameters(node)} -> {self.expression(node.body)}", LOOSE
            case syntax.Rec(name, code):
                head = self.name(name) + self.parameters(code)
                return f"rec {head} -> {self.expression(code.body)}", LOOSE
            case syntax.Apply():
                return self.expression(node.function, CALL) + self.arguments(node.arguments), CALL
            case syntax.New():
                return "new " + self.expression(node.initial), LOOSE
            case syntax.Proc():
                return f"proc {self.parameters(node)} {self.braces(node.body)}", LOOSE
        raise ProgramError("convert", ".imp has no such number or operator", node.span)

    def name(self, name: str) -> str:
        return self.renamed.get(name, name)

    def parameters(self, code: syntax.Fun | syntax.Proc) -> str:
        return f"({', '.join([self.name(name) for name in code.parameters])})"

    def arguments(self, arguments: Sequence[Expression]) -> str:
        return f"({', '.join([self.expression(argument) for argument in arguments])})"


def _quote(text: str, node: Node) -> str:
    if "\r" in text or "\0" in text:
        message = ".imp text cannot hold a carriage return or a null character"
        raise ProgramError("convert", message, node.span)
    return f'"{text.translate(_ESCAPED)}"'
