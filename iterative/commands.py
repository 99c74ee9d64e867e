"""The machine's rules for commands. `expressions.py` explains the notation."""

from collections.abc import Sequence
from typing import cast

from common import refusals
from common.syntax import Assign, Call, Command, IfCommand, Print, Proc, Read, Skip, While
from common.values import STORABLE, Closure, Location, Procedure, Storable, show
from iterative.declarations import items_of
from iterative.expressions import denote_all, take_arguments
from iterative.labels import COM1, COM2, COM3, COML, EXPR1, EXPRD1, Label
from iterative.machine import Machine
from iterative.stacks import Continuation


def assignment(node: Assign, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (t := e)  →  Exprd1 t · Com2 (t := e)
    Com2 (t := e), ℓ on D  →  Expr1 e · Com3 (t := e), and ℓ stays on D
    Com3 (t := e), ℓ on D, v on T  →  σ[v/ℓ]
    """
    if label is COM1:
        return EXPRD1, node.target, (COM2, node, rest)
    location, below = machine.denoted
    if type(location) is not Location:
        raise refusals.not_a_variable(":=", location, node.span)
    if label is COM2:
        return EXPR1, node.value, (COM3, node, rest)
    value, machine.evaluated = machine.evaluated
    if not isinstance(value, STORABLE):
        raise refusals.not_storable(value, node.span)
    machine.memory.update(location, value)
    machine.denoted = below
    if node.fresh:
        _, machine.allocated = machine.allocated
        machine.memory.end_command(node.fresh)
    return rest


def call(node: Call, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 p(as)  →  Exprd1 p · Exprd1 as · Com2 p(as)
    Com2 p(as), ds · ⟪xs, b, ρ′⟫ on D  →  a new record [Com3 p(as) | b's items] with ρ′[ds/xs]
    [Com3 p(as) | ]  →  the record ends
    """
    if label is COM1:
        return denote_all((node.procedure, *node.arguments), (COM2, node, rest))
    if label is COM2:
        arguments = take_arguments(node.arguments, machine)
        callee, machine.denoted = machine.denoted
        if type(callee) is not Procedure or callee.arity != len(arguments):
            raise refusals.bad_call(callee, len(arguments), node.span)
        closure: Closure[Proc] = callee.definition
        outer = machine.env if closure.env is None else closure.env
        machine.run.enter(node.span)
        inner = outer.bind(closure.code.parameters, arguments)
        machine.open_record(rest, (COM3, node), inner, node.fresh)
        return items_of(closure.code.body)
    machine.run.calls.pop()
    return machine.close_record(machine.memory.end_command)


def if_command(node: IfCommand, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (if g { cs } else { ds })  →  Expr1 g · Com2 (if …)
    Com2 (if …), true on T  →  Coml cs;  for false, Coml ds
    """
    if label is COM1:
        return EXPR1, node.guard, (COM2, node, rest)
    guard, machine.evaluated = machine.evaluated
    if type(guard) is not bool:
        raise refusals.bad_guard(guard, node.span)
    return COML, (node.then if guard else node.otherwise, 0), rest


def while_loop(node: While, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (while g { cs })  →  Expr1 g · Com2 (while …)
    Com2 (while …), true on T  →  Coml cs · Com1 (while …);  for false, nothing
    """
    if label is COM1:
        return EXPR1, node.guard, (COM2, node, rest)
    guard, machine.evaluated = machine.evaluated
    if type(guard) is not bool:
        raise refusals.bad_guard(guard, node.span)
    if guard:
        machine.run.tick(node.span)
        return COML, (node.body, 0), (COM1, node, rest)
    return rest


def print_line(node: Print, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (print e …)  →  Expr1 e · Com2 (print …) · … · Com3 (print …)
    Com2 (print …), v on T  →  v is checked, and stays on T
    Com3 (print …), vs on T  →  vs is written
    """
    if label is COM1:
        rest = COM3, node, rest
        for item in node.items[::-1]:
            if not isinstance(item, str):
                rest = EXPR1, item, (COM2, node, rest)
        return rest
    if label is COM2:
        refusals.printable(machine.evaluated[0], node.span)
        return rest
    words = []
    for item in node.items[::-1]:
        if isinstance(item, str):
            words.append(item)
        else:
            value, machine.evaluated = machine.evaluated
            words.append(show(cast(Storable, value)))
    machine.run.write(" ".join(words[::-1]) + "\n")
    return rest


def read(node: Read, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (read t)  →  Exprd1 t · Com2 (read t)
    Com2 (read t), ℓ on D  →  σ[n/ℓ], where n is the next input
    """
    if label is COM1:
        return EXPRD1, node.target, (COM2, node, rest)
    location, machine.denoted = machine.denoted
    if type(location) is not Location:
        raise refusals.not_a_variable("read", location, node.span)
    machine.memory.update(location, machine.run.read_integer(node.prompt, node.span))
    if node.fresh:
        _, machine.allocated = machine.allocated
        machine.memory.end_command(node.fresh)
    return rest


def skip(node: Skip, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 skip  →  nothing"""
    return rest


def command_list(
    remaining: tuple[Sequence[Command], int], label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Coml (c cs)  →  Com1 c · Coml cs;  an empty list is not pushed back"""
    commands, position = remaining
    if position + 1 < len(commands):
        rest = COML, (commands, position + 1), rest
    return (COM1, commands[position], rest) if commands else rest
