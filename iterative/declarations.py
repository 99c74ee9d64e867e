"""The machine's rules for declarations and blocks. `expressions.py` explains the notation."""

from collections.abc import Sequence

from common.environment import Env
from common.syntax import Block, Declaration, Fun, Proc, Section
from common.values import Closure, Denotable, Function, Procedure
from iterative.labels import COM1, COM3, COML, DEC1, DEC2, DECL, EXPRD1, RDECL
from iterative.machine import Machine
from iterative.stacks import EMPTY, Continuation


def declarations(rest: tuple[Sequence[Declaration], int], label: str, machine: Machine) -> None:
    """Dec1 (x = e; ds)  →  Exprd1 e · Dec2 (x = e; ds)
    Dec2 (x = e; ds), d on D  →  Dec1 ds, and the record's environment is ρ[d/x]
    """
    plain, position = rest
    if label == DEC1:
        if plain:
            machine.todo = EXPRD1, plain[position].bound, (DEC2, rest, machine.todo)
    else:
        bound, machine.denoted = machine.denoted
        machine.env = machine.env.declare(plain[position].name, bound)
        if position + 1 < len(plain):
            machine.todo = DEC1, (plain, position + 1), machine.todo


def recursive_group(group: Sequence[Declaration], label: str, machine: Machine) -> None:
    """Rdecl (xs = es)  →  the record's environment is ρ′ = ρ[⟪es, ρ′⟫/xs]"""
    static = machine.run.static
    machine.env = machine.env.declare_recursive(
        [declaration.name for declaration in group],
        lambda inner: [_close(declaration, inner if static else None) for declaration in group],
    )


def all_declarations(section: Section, label: str, machine: Machine) -> None:
    """Decl (ds rs)  →  Dec1 ds · Rdecl rs"""
    if section.recursive:
        machine.todo = RDECL, section.recursive, machine.todo
    if section.declarations:
        machine.todo = DEC1, (section.declarations, 0), machine.todo


def block(node: Block, label: str, machine: Machine) -> None:
    """Com1 { ds rs cs }  →  a new record [Com3 { … } | Decl (ds rs) · Coml cs]
    [Com3 { … } | ]  →  the record ends
    """
    if label == COM1:
        machine.open_record((COM3, node), items_of(node), machine.env.scope())
    else:
        machine.close_record(machine.memory.end_command)


def program(node: Block, label: str, machine: Machine) -> None:
    """Program (ds rs cs)  →  Decl (ds rs) · Coml cs, in the first record, which never ends"""
    machine.env = machine.env.scope()
    machine.todo = items_of(node)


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
