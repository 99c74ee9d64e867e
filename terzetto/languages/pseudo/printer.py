"""Syntax tree to pseudocode, which the parser reads back with the same meaning."""

from collections.abc import Iterable, Sequence

from common.errors import ProgramError
from common.syntax import (
    Binary,
    Block,
    Command,
    Declaration,
    Expression,
    IfCommand,
    Literal,
    Name,
    Node,
    Skip,
    Unary,
    While,
)
from common.values import show
from terzetto.chapters.arrays.syntax import ArrayOf, Index, NewArray
from terzetto.chapters.exceptions.syntax import ExceptionDeclaration, Throw, Try
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.returning.syntax import Formal, Return, Routine
from terzetto.chapters.variables.syntax import (
    ArrayDeclaration,
    Discard,
    For,
    Increment,
    ReadInto,
    ShortCircuit,
    Update,
    VariableDeclaration,
    Write,
)
from terzetto.languages.nesting import descend, indentation
from terzetto.languages.pseudo.sections import implied_main
from terzetto.languages.pseudo.tokens import LEVELS, POSTFIX, PREFIX
from terzetto.languages.scanning import ESCAPES

_ESCAPED = str.maketrans({character: "\\" + letter for letter, character in ESCAPES.items()})


def print_block(block: Block) -> str:
    """A whole program. A node that pseudocode lacks is a ProgramError of the kind `convert`."""
    lines = descend(lambda: _body(block, 0), lambda: block.span)
    if implied_main(block.sections):
        lines.append("{ }")  # or the parser would add a call of `main`
    return "".join(line + "\n" for line in lines)


def _body(block: Block, level: int) -> list[str]:
    items: list[str] = []
    after_function = False
    for section in block.sections:
        items += [f"{_definition(each)};" for each in section.declarations]
        after_function = after_function and not section.declarations
        if after_function and section.recursive:
            items.append("{ }")  # or the two groups would be read as one
        items += [_function(each, level) for each in section.recursive]
        after_function = after_function or bool(section.recursive)
        for command in section.commands:
            if after_function and type(command) is Skip:
                items[-1] += ";"  # the first `;` after a function is no command
            items.append(_command(command, level))
            after_function = False
    return [indentation(level) + item for item in items]


def _braces(lines: list[str], level: int) -> str:
    return "\n".join(["{", *lines, indentation(level) + "}"]) if lines else "{ }"


def _block(block: Block, level: int) -> str:
    return _braces(_body(block, level + 1), level)


def _branch(commands: Sequence[Command], level: int) -> str:
    match commands:
        case [Block(sections) as block] if _declaring_loop(block) is None and any(
            each.declarations or each.recursive for each in sections
        ):
            return _block(block, level)
    return _braces([indentation(level + 1) + _command(each, level + 1) for each in commands], level)


def _definition(node: Node) -> str:
    match node:
        case VariableDeclaration(name, initial, type_name):
            return f"{type_name} {name}" + (f" = {_expression(initial)}" if initial else "")
        case ArrayDeclaration(name, size, items, type_name):
            initial_text = f" = {{{_list(items)}}}" if items else ""
            return f"{type_name} {name}[{_expression(size)}]{initial_text}"
        case ExceptionDeclaration(name):
            return f"exception {name}"
    raise _foreign(node)


def _function(declaration: Declaration, level: int) -> str:
    routine = declaration.bound
    if not isinstance(routine, Routine):
        raise _foreign(routine)
    parameters = ", ".join(map(_parameter, routine.parameters, routine.formals))
    return f"{routine.type} {declaration.name}({parameters}) {_block(routine.body, level)}"


def _parameter(name: str, formal: Formal) -> str:
    type_name, after = formal.type, "[]" * formal.is_array
    if formal.is_function and type_name != "function":
        type_name, after = ("function", after) if after else (type_name, "()")
    return " ".join(filter(None, (formal.mode, type_name, name + after)))


def _command(node: Command, level: int) -> str:
    match node:
        case Block():
            loop = _declaring_loop(node)
            return _for(_definition(loop[0]), loop[1], level) if loop else _block(node, level)
        case Skip():
            return ";"
        case IfCommand(guard, then, otherwise):
            text = f"if ({_expression(guard)}) {_branch(then, level)}"
            if len(otherwise) == 1 and type(otherwise[0]) is IfCommand:
                return f"{text} else {_command(otherwise[0], level)}"
            return f"{text} else {_branch(otherwise, level)}" if otherwise else text
        case While(guard, body):
            return f"while ({_expression(guard)}) {_branch(body, level)}"
        case For(start):
            return _for(_simple(start) if start else "int _unused", node, level)
        case Return(value):
            return f"return {_expression(value)};" if value else "return;"
        case Throw(name):
            return f"throw {name};"
        case Try(block, catches):
            handlers = [f" catch {each.name} {_block(each.handler, level)}" for each in catches]
            return f"try {_block(block, level)}{''.join(handlers)}"
        case Write(items):
            return f"write({_list(items)});"
        case ReadInto(target):
            return f"read({_expression(target)});"
    return f"{_simple(node)};"


def _declaring_loop(block: Block) -> tuple[Node, For] | None:
    """The two parts of `for (int i = …; …)`, if the block is one."""
    if len(block.sections) == 1 and not block.sections[0].recursive:
        parts: list[Sequence[Node]] = [block.sections[0].declarations, block.sections[0].commands]
        match parts:
            case [[VariableDeclaration() | ArrayDeclaration() as first], [For(None) as loop]]:
                return first, loop
    return None


def _for(start: str, loop: For, level: int) -> str:
    heading = f"{start}; {_expression(loop.guard)}; {_simple(loop.step)}"
    return f"for ({heading}) {_branch(loop.body, level)}"


def _simple(node: Command) -> str:
    match node:
        case Update(sign, target, value):
            return f"{_leading(target)} {sign} {_expression(value)}"
        case Discard(FunctionCall() | Increment() as expression):
            return _leading(expression)
    raise _foreign(node)


def _leading(node: Expression) -> str:
    """At the start of a command, a `{` would open a block."""
    text = _expression(node)
    return f"({text})" if text.startswith("{") else text


def _list(items: Iterable[Expression | str]) -> str:
    texts = [
        f'"{item.translate(_ESCAPED)}"' if isinstance(item, str) else _expression(item)
        for item in items
    ]
    return ", ".join(texts)


def _expression(node: Expression, loosest: int = 0) -> str:
    text, level = _bare(node)
    return text if level >= loosest else f"({text})"


def _bare(node: Expression) -> tuple[str, int]:
    """Its text, and how tightly that binds."""
    match node:
        case Name(name):
            return name, POSTFIX
        case Literal(int(value)):
            return show(value), PREFIX if value < 0 else POSTFIX
        case Binary(sign, left, right) | ShortCircuit(sign, left, right) if sign in LEVELS:
            level = LEVELS[sign]
            return f"{_expression(left, level)} {sign} {_expression(right, level + 1)}", level
        case Unary("-" | "not" as sign, operand) | Increment(sign, operand, True):
            sign, inside = sign.replace("not", "!"), _expression(operand, PREFIX)
            return sign + " " * (inside[0] == sign[0] != "!") + inside, PREFIX
        case Increment(sign, target):
            return _expression(target, POSTFIX) + sign, POSTFIX
        case FunctionCall(function, arguments):
            return f"{_expression(function, POSTFIX)}({_list(arguments)})", POSTFIX
        case Index(array, index):
            return f"{_expression(array, POSTFIX)}[{_expression(index)}]", POSTFIX
        case NewArray():
            return f"new {node.type}[{_expression(node.size)}]", PREFIX
        case ArrayOf(items):
            return f"{{{_list(items)}}}" if items else "(new int[0])", POSTFIX
    raise _foreign(node)


def _foreign(node: Node) -> ProgramError:
    return ProgramError("convert", f"pseudocode cannot write this {type(node).__name__}", node.span)
