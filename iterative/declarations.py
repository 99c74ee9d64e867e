"""The machine's rules for declarations and blocks. `expressions.py` explains the notation."""

from collections.abc import Sequence

from common.environment import Env
from common.syntax import Block, Declaration, Fun, Proc, Section
from common.values import Closure, Denotable, Function, Procedure
from iterative.labels import COM1, COM3, COML, DEC1, DEC2, DECL, EXPRD1, RDECL, Label
from iterative.machine import Machine
from iterative.stacks import EMPTY, Continuation


def declarations(
    remaining: tuple[Sequence[Declaration], int], label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Dec1 (x = e; ds)  →  Exprd1 e · Dec2 (x = e; ds)
    Dec2 (x = e; ds), d on D  →  Dec1 ds, and the record's environment is ρ[d/x]
    """
    plain, position = remaining
    if label is DEC1:
        return (EXPRD1, plain[position].bound, (DEC2, remaining, rest)) if plain else rest
    bound, machine.denoted = machine.denoted
    machine.env = machine.env.declare(plain[position].name, bound)
    if position + 1 < len(plain):
        return DEC1, (plain, position + 1), rest
    return rest


def recursive_group(
    group: Sequence[Declaration], label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Rdecl (xs = es)  →  the record's environment is ρ′ = ρ[⟪es, ρ′⟫/xs]"""
    static = machine.run.static
    machine.env = machine.env.declare_recursive(
        [declaration.name for declaration in group],
        lambda inner: [_close(declaration, inner if static else None) for declaration in group],
    )
    return rest


def all_declarations(
    section: Section, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Decl (ds rs)  →  Dec1 ds · Rdecl rs"""
    if section.recursive:
        rest = RDECL, section.recursive, rest
    if section.declarations:
        rest = DEC1, (section.declarations, 0), rest
    return rest


def block(node: Block, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 { ds rs cs }  →  a new record [Com3 { … } | Decl (ds rs) · Coml cs]
    [Com3 { … } | ]  →  the record ends
    """
    if label is COM1:
        machine.open_record(rest, (COM3, node), machine.env.scope())
        return items_of(node)
    return machine.close_record(machine.memory.end_command)


def program(node: Block, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Program (ds rs cs)  →  Decl (ds rs) · Coml cs, in the first record, which never ends"""
    machine.env = machine.env.scope()
    return items_of(node)


def items_of(body: Block) -> Continuation:
    """The continuation that runs a body."""
    items: Continuation = EMPTY
    for section in body.sections[::-1]:
        if section.commands:
            items = COML, (section.commands, 0), items
        if section.declarations or section.recursive:
            items = DECL, section, items
    return items


def _close(declaration: Declaration, env: Env | None) -> Denotable:
    code = declaration.bound
    if type(code) is Fun:
        return Function(len(code.parameters), Closure(code, env))
    assert type(code) is Proc, "a recursive group holds only functions and procedures"
    return Procedure(len(code.parameters), Closure(code, env))
