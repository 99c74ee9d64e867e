"""Wrong transitions of the machine. Most change one step and leave the rest to the right rule."""

from collections.abc import Sequence
from dataclasses import replace

from common import refusals, syntax
from common.errors import ProgramError
from common.syntax import Apply, Assign, Binary, Block, Call, Declaration, Expression
from common.values import Location
from iterative import commands, expressions
from iterative import declarations as blocks
from iterative.labels import COM1, COM2, COM3, COML, DEC2, EXPR1, EXPR2, EXPR3, EXPRD1, EXPRD2
from iterative.machine import Machine
from iterative.stacks import height
from terzetto.differential.mutants.mutant import Within

mutant = Within("iterative")


def _swap_values(machine: Machine) -> None:
    top, (second, below) = machine.evaluated
    machine.evaluated = second, (top, below)


def _reverse_arguments(arguments: Sequence[Expression], machine: Machine) -> None:
    for value in reversed(expressions.take_arguments(arguments, machine)):
        machine.denoted = value, machine.denoted


@mutant.rule("denoted_value", slide=30)
def denoting_skips_the_operands(node: Expression, label: str, machine: Machine) -> None:
    """A denoted expression can be pushed as `Expr2`, though its operands are not yet evaluated."""
    if label == EXPRD1:
        machine.todo = EXPR2, node, (EXPRD2, node, machine.todo)
    else:
        expressions.denoted_value(node, label, machine)


@mutant.rule("application", visible=False, slide=25)
def arguments_go_right_to_left(node: Apply, label: str, machine: Machine) -> None:
    """What is pushed first is done first, so arguments are pushed from the first to the last."""
    if label == EXPR1:
        arguments = expressions.denote_all(node.arguments[::-1], (EXPR2, node, machine.todo))
        machine.todo = EXPR1, node.function, arguments
        return
    if label == EXPR2:
        _reverse_arguments(node.arguments, machine)
    expressions.application(node, label, machine)


@mutant.rule("assignment", visible=False, slide=31)
def the_value_comes_before_the_target(node: Assign, label: str, machine: Machine) -> None:
    """The two sides of an assignment can be taken in either order."""
    if label == COM1:
        machine.todo = EXPR1, node.value, (EXPRD1, node.target, (COM3, node, machine.todo))
    else:
        commands.assignment(node, label, machine)


@mutant.rule("binary", visible=False, slide=28)
def operands_go_right_to_left(node: Binary, label: str, machine: Machine) -> None:
    """Expressions have no effects, so their order cannot show; but which error comes first does."""
    if label == EXPR1:
        machine.todo = EXPR1, node.right, (EXPR1, node.left, (EXPR2, node, machine.todo))
    else:
        _swap_values(machine)
        expressions.binary(node, label, machine)


@mutant.rule("let", slide=30)
def let_keeps_its_location(node: syntax.Let, label: str, machine: Machine) -> None:
    """A location that `let` makes goes on living in the store."""
    cells = dict(machine.memory.cells)
    expressions.let(node, label, machine)
    machine.memory.cells.update(cells)


@mutant.rule("application", slide=30)
def arguments_keep_their_locations(node: Apply, label: str, machine: Machine) -> None:
    """A location made for an argument outlives the application."""
    cells = dict(machine.memory.cells)
    expressions.application(node, label, machine)
    machine.memory.cells.update(cells)


@mutant.rule("conditional", visible=False, slide=29)
def a_bad_guard_is_a_type_error(node: syntax.If, label: str, machine: Machine) -> None:
    """A guard that is no boolean is a type error like any other."""
    if label == EXPR2 and type(guard := machine.evaluated[0]) is not bool:
        raise refusals.refusal("type", "the guard must be a boolean", guard, node.span)
    expressions.conditional(node, label, machine)


@mutant.rule("application", slide=24)
def a_hundred_records_are_enough(node: Apply, label: str, machine: Machine) -> None:
    """The six stacks can have a fixed size."""
    if machine.depth >= 100:
        raise ProgramError("depth", "the stacks are full", node.span)
    expressions.application(node, label, machine)


@mutant.rule("binary", slide=24)
def twenty_items_are_enough(node: Binary, label: str, machine: Machine) -> None:
    """A record's continuation can have a fixed size."""
    expressions.binary(node, label, machine)
    if height(machine.todo) > 20:
        raise ProgramError("depth", "the continuation is full", node.span)


@mutant.rule("binary")
def operands_are_popped_in_order(node: Binary, label: str, machine: Machine) -> None:
    """The first value that is popped is the first operand."""
    if label == EXPR2:
        _swap_values(machine)
    expressions.binary(node, label, machine)


@mutant.rule("call")
def arguments_are_popped_in_order(node: Call, label: str, machine: Machine) -> None:
    """The first denotable value that is popped is the first argument."""
    if label == COM2:
        _reverse_arguments(node.arguments, machine)
    commands.call(node, label, machine)


@mutant.rule("let")
def let_leaves_its_binding(node: syntax.Let, label: str, machine: Machine) -> None:
    """When a `let` ends, the environment stack can stay as it is."""
    inner = machine.env
    expressions.let(node, label, machine)
    if label == EXPR3:
        machine.env = machine.env.declare(node.name, inner.lookup(node.name))


@mutant.rule("block")
def blocks_leave_their_bindings(node: Block, label: str, machine: Machine) -> None:
    """A block needs no record of its own, as in Python, where it opens no scope."""
    inner = machine.env
    blocks.block(node, label, machine)
    if label == COM3:
        for name, value in inner.own().items():
            machine.env = machine.env.declare(name, value)


@mutant.rule("call", scoping="dynamic")
def the_caller_is_the_program(node: Call, label: str, machine: Machine) -> None:
    """Under dynamic scoping a name that is not local is global."""
    caller = machine.env
    if label == COM2 and machine.environments:
        machine.env = machine.environments[0]
    commands.call(node, label, machine)
    if label == COM2:
        machine.environments[-1] = caller


@mutant.rule("recursive_group", scoping="dynamic")
def groups_are_always_static(group: Sequence[Declaration], label: str, machine: Machine) -> None:
    """The members of a group need their environment to find each other, under either scoping."""
    static, machine.run.static = machine.run.static, True
    blocks.recursive_group(group, label, machine)
    machine.run.static = static


@mutant.rule("declarations")
def declaring_again_assigns(
    rest: tuple[Sequence[Declaration], int], label: str, machine: Machine
) -> None:
    """`var x` where `x` is already a variable gives that variable a new content."""
    if label == DEC2:
        declaration = rest[0][rest[1]]
        old, (new, below) = machine.env.lookup(declaration.name), machine.denoted
        if type(declaration.bound) is syntax.New and type(old) is type(new) is Location:
            machine.memory.update(old, machine.memory.read(new))
            machine.denoted = old, below
    blocks.declarations(rest, label, machine)


@mutant.rule("while_loop")
def the_body_is_pushed_twice(node: syntax.While, label: str, machine: Machine) -> None:
    """A true guard pushes the body and then the loop's unfolding, which begins with the body."""
    again = label == COM2 and machine.evaluated[0] is True
    commands.while_loop(node, label, machine)
    if again:
        machine.todo = COML, (node.body, 0), machine.todo


@mutant.rule("while_loop", visible=False)
def every_test_of_a_guard_ticks(node: syntax.While, label: str, machine: Machine) -> None:
    """Fuel is spent for each test of a guard, and not for each round."""
    if label == COM2 and machine.evaluated[0] is False:
        machine.run.tick(node.span)
    commands.while_loop(node, label, machine)


@mutant.rule("print_line")
def items_are_popped_in_order(node: syntax.Print, label: str, machine: Machine) -> None:
    """The first value that is popped is the first to print."""
    if label == COM1:
        values = [item for item in node.items if not isinstance(item, str)]
        items = tuple(item if isinstance(item, str) else values.pop() for item in node.items)
        node = replace(node, items=items)
    commands.print_line(node, label, machine)
