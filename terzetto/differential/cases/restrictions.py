"""What a profile may leave out that is no construct, but a way of using constructs."""

from __future__ import annotations

from collections.abc import Callable, Collection

from common import syntax
from common.operators import BINARY_OPERATORS, COMPARE
from common.syntax import Block, Node
from common.traversal import children, walk

PARAMETER_LISTS = "functions of several parameters"
ANONYMOUS_CALLS = "application of anything but a name"
NEGATIVE_LITERALS = "negative literals"
CONSTANTS = "constants"
EMPTY_BODIES = "empty bodies"
MIXED_TYPES = "anything but integer variables and boolean guards"
STATEMENTS = "anything but one printed expression"

ARITHMETIC = tuple(symbol for symbol, each in BINARY_OPERATORS.items() if each.gives is int)
COMPARISONS = tuple(symbol for symbol, each in BINARY_OPERATORS.items() if each.level == COMPARE)
LOGIC = tuple(symbol for symbol, each in BINARY_OPERATORS.items() if each.takes is bool)


def _anywhere(holds: Callable[[Node], bool]) -> Callable[[Block], bool]:
    return lambda program: any(map(holds, walk(program)))


def _is_a_parameter_list(node: Node) -> bool:
    if isinstance(node, syntax.Fun):
        return len(node.parameters) != 1
    return isinstance(node, syntax.Apply) and len(node.arguments) != 1


def _is_empty(node: Node) -> bool:
    match node:
        case Block():
            return not children(node)
        case syntax.IfCommand(_, body) | syntax.While(_, body):
            return not body
    return False


def _has_statements(program: Block) -> bool:
    match program.sections:
        case [syntax.Section((), (), [syntax.Print([Node()])])]:
            return False
    return True


def _mixes_types(program: Block) -> bool:
    """A While language has one grammar for integers and another for guards."""
    variables: list[str] = []

    def fits(node: Node | str) -> bool:
        match node:
            case syntax.Assign(syntax.Name(name), value):
                return name in variables and _sort(value, variables) is int
            case syntax.IfCommand(guard, then, otherwise):
                return _sort(guard, variables) is bool and all(map(fits, (*then, *otherwise)))
            case syntax.While(guard, body):
                return _sort(guard, variables) is bool and all(map(fits, body))
            case syntax.Print(items):
                return all(_sort(item, variables) for item in items)
        return isinstance(node, syntax.Skip)

    for section in program.sections:
        for each in section.declarations:
            initial = each.bound.initial if isinstance(each.bound, syntax.New) else None
            if each.name in variables or _sort(initial, variables) is not int:
                return True
            variables.append(each.name)
        if not all(map(fits, section.commands)):
            return True
    return False


def _sort(node: object, variables: Collection[str]) -> type | None:
    match node:
        case syntax.Literal(value):
            return type(value)
        case syntax.Content(syntax.Name(name)) if name in variables:
            return int
        case syntax.Unary(operator, operand):
            if _sort(operand, variables) is (bool if operator == "not" else int):
                return int if operator == "-" else bool
        case syntax.Binary(operator, left, right):
            operands = bool if operator in LOGIC else int
            if _sort(left, variables) is _sort(right, variables) is operands:
                return bool if operator in (*COMPARISONS, *LOGIC) else int
    return None


# Each with the test of whether a program has it.
RESTRICTIONS: dict[str, Callable[[Block], bool]] = {
    PARAMETER_LISTS: _anywhere(_is_a_parameter_list),
    ANONYMOUS_CALLS: _anywhere(
        lambda node: type(node) is syntax.Apply and type(node.function) is not syntax.Name
    ),
    NEGATIVE_LITERALS: _anywhere(lambda node: type(node) is syntax.Unary and node.operator == "-"),
    CONSTANTS: _anywhere(
        lambda node: (
            type(node) is syntax.Declaration
            and not isinstance(node.bound, (syntax.New, syntax.Fun, syntax.Proc))
        )
    ),
    EMPTY_BODIES: _anywhere(_is_empty),
    MIXED_TYPES: _mixes_types,
    STATEMENTS: _has_statements,
}
