"""The machine's rules for commands (slides 31 and 32). `expressions.py` has the notation."""

from common import refusals
from common.syntax import Assign, Call, Command, IfCommand, Print, Read, Skip, While
from common.values import STORABLE, Location, show
from iterative.continuations import Continuation, Remaining, all_of, push_arguments, split
from iterative.functions import apply_procedure
from iterative.labels import COM1, COM2, COM3, COML, EXPR1, EXPRD1, Label
from iterative.machine import Machine

# semc


def assignment(node: Assign, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Assign:
    Com1 (t := e)  →  Exprd1 t · Com2 (t := e)
    Com2 (t := e), ℓ on D  →  Expr1 e · Com3 (t := e), and ℓ stays on D
    Com3 (t := e), ℓ on D, storable v on T  →  σ[v/ℓ]
    A location that t itself makes then ends.
    """
    if label is COM1:
        return EXPRD1, node.target, (COM2, node, rest)

    location = machine.denoted[-1]
    if type(location) is not Location:
        raise refusals.not_a_variable(":=", location, node.span)
    if label is COM2:
        return EXPR1, node.value, (COM3, node, rest)

    value = machine.evaluated.pop()
    if not isinstance(value, STORABLE):
        raise refusals.not_storable(value, node.span)
    machine.denoted.pop()
    machine.memory.update(location, value)
    machine.end(node.locals)
    return rest


def call(node: Call, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Call:
    Com1 p(as)  →  Exprd1 p · Exprd1 as · Com2 p(as)
    Com2 p(as), ds · π on D  →  π applied to ds, in a new record
    [Com3 p(as) | ]  →  the record ends
    """
    if label is COM1:
        rest = push_arguments(node.arguments, (COM2, node, rest))
        return EXPRD1, node.procedure, rest

    if label is COM2:
        arguments = machine.pop_arguments(node.arguments)
        callee = machine.denoted.pop()
        return apply_procedure(callee, arguments, node, rest, machine)

    machine.run.end_call()
    return machine.close_record()


def if_command(node: IfCommand, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Cifthenelse:
    Com1 (if g { cs } else { cs′ })  →  Expr1 g · Com2 (if …)
    Com2 (if …), true on T  →  Coml cs;  for false, Coml cs′
    """
    if label is COM1:
        return EXPR1, node.guard, (COM2, node, rest)

    guard = machine.evaluated.pop()
    if type(guard) is not bool:
        raise refusals.bad_guard(guard, node.span)
    branch = node.then if guard else node.otherwise
    return COML, all_of(branch), rest


def while_loop(node: While, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """While:
    Com1 (while g { cs })  →  Expr1 g · Com2 (while …)
    Com2 (while …), false on T  →  nothing
    Com2 (while …), true on T  →  Coml cs · Com1 (while …)
    """
    if label is COM1:
        return EXPR1, node.guard, (COM2, node, rest)

    guard = machine.evaluated.pop()
    if type(guard) is not bool:
        raise refusals.bad_guard(guard, node.span)
    if not guard:
        return rest
    machine.run.tick(node.span)  # a round spends fuel
    return COML, all_of(node.body), (COM1, node, rest)


def print_line(node: Print, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Not in the lecture:
    Com1 (print e …)  →  Expr1 e · Com2 (print …) · … · Com3 (print …)
    Com2 (print …), v on T  →  v is checked, and stays on T
    Com3 (print …), vs on T  →  vs is written
    """
    if label is COM1:
        rest = COM3, node, rest
        for item in reversed(node.items):
            if not isinstance(item, str):
                rest = EXPR1, item, (COM2, node, rest)
        return rest

    if label is COM2:
        refusals.printable(machine.evaluated[-1], node.span)
        return rest

    words = []
    for item in reversed(node.items):
        if isinstance(item, str):
            words.append(item)
        else:
            value = machine.evaluated.pop()
            words.append(show(refusals.printable(value, node.span)))
    machine.run.write(" ".join(reversed(words)) + "\n")
    return rest


def read(node: Read, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Not in the lecture:
    Com1 (read t)  →  Exprd1 t · Com2 (read t)
    Com2 (read t), ℓ on D  →  σ[n/ℓ], where n is the next input
    A location that t itself makes then ends.
    """
    if label is COM1:
        return EXPRD1, node.target, (COM2, node, rest)

    location = machine.denoted.pop()
    if type(location) is not Location:
        raise refusals.not_a_variable("read", location, node.span)
    value = machine.run.read_integer(node.prompt, node.span)
    machine.memory.update(location, value)
    machine.end(node.locals)
    return rest


def skip(node: Skip, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Not in the lecture:  Com1 skip  →  nothing"""
    return rest


def command_list(
    commands: Remaining[Command], label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """semcl:  Coml (c cs)  →  Com1 c · Coml cs
    Coml ()  →  nothing, and an empty list is not pushed back
    """
    first, others = split(commands)
    if first is None:
        return rest
    return COM1, first, ((COML, others, rest) if others else rest)
