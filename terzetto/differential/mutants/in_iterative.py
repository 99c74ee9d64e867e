"""Wrong transitions of the machine. Most change one step and leave the rest to the right rule."""

from collections.abc import Sequence
from dataclasses import replace

from common import refusals, syntax
from common.errors import ProgramError
from common.switches import STATIC
from common.syntax import Apply, Assign, Binary, Block, Call, Declaration, Expression
from common.values import Location
from iterative import commands, expressions
from iterative import declarations as blocks
from iterative.continuations import Continuation, Remaining, all_of, height, push_arguments
from iterative.labels import (
    COM1,
    COM2,
    COM3,
    COML,
    DEC2,
    EXPR1,
    EXPR2,
    EXPR3,
    EXPRD1,
    EXPRD2,
    Label,
)
from iterative.machine import Machine
from terzetto.differential.mutants.mutant import Within

mutant = Within("iterative")


def _swap_values(machine: Machine) -> None:
    machine.evaluated += machine.evaluated.pop(), machine.evaluated.pop()


def _reverse_arguments(arguments: Sequence[Expression], machine: Machine) -> None:
    machine.denoted += reversed(machine.pop_arguments(arguments))


@mutant.rule("denoted_value", slide=30)
def denoting_skips_the_operands(
    node: Expression, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """A denoted expression can be pushed as `Expr2`, though its operands are not yet evaluated."""
    if label is EXPRD1:
        return EXPR2, node, (EXPRD2, node, rest)
    return expressions.denoted_value(node, label, rest, machine)


@mutant.rule("application", visible=False, slide=25)
def arguments_go_right_to_left(
    node: Apply, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """What is pushed first is done first, so arguments are pushed from the first to the last."""
    if label is EXPR1:
        arguments = push_arguments(node.arguments[::-1], (EXPR2, node, rest))
        return EXPR1, node.function, arguments
    if label is EXPR2:
        _reverse_arguments(node.arguments, machine)
    return expressions.application(node, label, rest, machine)


@mutant.rule("assignment", visible=False, slide=31)
def the_value_comes_before_the_target(
    node: Assign, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """The two sides of an assignment can be taken in either order."""
    if label is COM1:
        return EXPR1, node.value, (EXPRD1, node.target, (COM3, node, rest))
    return commands.assignment(node, label, rest, machine)


@mutant.rule("binary", visible=False, slide=28)
def operands_go_right_to_left(
    node: Binary, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Expressions have no effects, so their order cannot show; but which error comes first does."""
    if label is EXPR1:
        return EXPR1, node.right, (EXPR1, node.left, (EXPR2, node, rest))
    _swap_values(machine)
    return expressions.binary(node, label, rest, machine)


@mutant.rule("let", slide=30)
def let_keeps_its_location(
    node: syntax.Let, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """A location that `let` makes goes on living in the store."""
    cells = dict(machine.memory.cells)
    rest = expressions.let(node, label, rest, machine)
    machine.memory.cells.update(cells)
    return rest


@mutant.rule("application", slide=30)
def arguments_keep_their_locations(
    node: Apply, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """A location made for an argument outlives the application."""
    cells = dict(machine.memory.cells)
    rest = expressions.application(node, label, rest, machine)
    machine.memory.cells.update(cells)
    return rest


@mutant.rule("conditional", visible=False, slide=29)
def a_bad_guard_is_a_type_error(
    node: syntax.If, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """A guard that is no boolean is a type error like any other."""
    if label is EXPR2 and type(guard := machine.evaluated[-1]) is not bool:
        raise refusals.refusal("type", "the guard must be a boolean", guard, node.span)
    return expressions.conditional(node, label, rest, machine)


@mutant.rule("application", slide=24)
def a_hundred_records_are_enough(
    node: Apply, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """The six stacks can have a fixed size."""
    if machine.depth >= 100:
        raise ProgramError("depth", "the stacks are full", node.span)
    return expressions.application(node, label, rest, machine)


@mutant.rule("binary", slide=24)
def twenty_items_are_enough(
    node: Binary, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """A record's continuation can have a fixed size."""
    rest = expressions.binary(node, label, rest, machine)
    if height(rest) > 20:
        raise ProgramError("depth", "the continuation is full", node.span)
    return rest


@mutant.rule("binary")
def operands_are_popped_in_order(
    node: Binary, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """The first value that is popped is the first operand."""
    if label is EXPR2:
        _swap_values(machine)
    return expressions.binary(node, label, rest, machine)


@mutant.rule("call")
def arguments_are_popped_in_order(
    node: Call, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """The first denotable value that is popped is a procedure's first argument."""
    if label is COM2:
        _reverse_arguments(node.arguments, machine)
    return commands.call(node, label, rest, machine)


@mutant.rule("let")
def let_leaves_its_binding(
    node: syntax.Let, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """When a `let` ends, the environment stack can stay as it is."""
    inner = machine.env
    rest = expressions.let(node, label, rest, machine)
    if label is EXPR3:
        machine.env = machine.env.declare(node.name, inner.lookup(node.name))
    return rest


@mutant.rule("block")
def blocks_leave_their_bindings(
    node: Block, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """A block needs no record of its own, as in Python, where it opens no scope."""
    inner, cells = machine.env, dict(machine.memory.cells)
    rest = blocks.block(node, label, rest, machine)
    if label is COM3 and inner is not machine.env:
        machine.memory.cells.update(cells)
        for name, value in inner.own().items():
            machine.env = machine.env.declare(name, value)
    return rest


@mutant.rule("call", scoping="dynamic")
def the_caller_is_the_program(
    node: Call, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Under dynamic scoping, a name that is not a procedure's own is global."""
    caller = machine.env
    if label is COM2 and machine.environments:
        machine.env = machine.environments[0]
    rest = commands.call(node, label, rest, machine)
    if label is COM2:
        machine.environments[-1] = caller
    return rest


@mutant.rule("recursive_group", scoping="dynamic")
def groups_are_always_static(
    group: Sequence[Declaration], label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """The members of a group need their environment to find each other, under either scoping."""
    switches, machine.run.switches = machine.run.switches, STATIC
    rest = blocks.recursive_group(group, label, rest, machine)
    machine.run.switches = switches
    return rest


@mutant.rule("declarations")
def declaring_again_assigns(
    remaining: Remaining[Declaration], label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """`var x` where `x` is already a variable gives that variable a new content."""
    if label is DEC2:
        declaration = remaining[0][remaining[1]]
        old, new = machine.env.lookup(declaration.name), machine.denoted[-1]
        if type(declaration.bound) is syntax.New and type(old) is type(new) is Location:
            machine.memory.update(old, machine.memory.read(new))
            machine.denoted[-1] = old
    return blocks.declarations(remaining, label, rest, machine)


@mutant.rule("while_loop")
def the_body_is_pushed_twice(
    node: syntax.While, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """A true guard pushes the body and then the loop's unfolding, which begins with the body."""
    again = label is COM2 and machine.evaluated[-1] is True
    rest = commands.while_loop(node, label, rest, machine)
    if again:
        rest = COML, all_of(node.body), rest
    return rest


@mutant.rule("while_loop", visible=False)
def every_test_of_a_guard_ticks(
    node: syntax.While, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Fuel is spent for each test of a guard, and not for each round."""
    if label is COM2 and machine.evaluated[-1] is False:
        machine.run.tick(node.span)
    return commands.while_loop(node, label, rest, machine)


@mutant.rule("print_line")
def items_are_popped_in_order(
    node: syntax.Print, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """The first value that is popped is the first to print."""
    if label is COM1:
        values = [item for item in node.items if not isinstance(item, str)]
        items = tuple(item if isinstance(item, str) else values.pop() for item in node.items)
        node = replace(node, items=items)
    return commands.print_line(node, label, rest, machine)
