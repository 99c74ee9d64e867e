"""The machine's rules for declarations and blocks (slides 32 to 34).

The lecture's block is a `Section`: declarations ds, a recursive group rs and commands cs. Ours
may be several, one after another. `expressions.py` has the notation.
"""

from collections.abc import Sequence

from common import refusals
from common.environment import Env
from common.syntax import Block, Declaration, Fun, Proc, Section, first_without_code
from common.values import Denotable
from iterative.continuations import Continuation, Remaining, items_of, split, to_declare
from iterative.functions import make_function, make_procedure
from iterative.labels import COM1, COM3, DEC1, DEC2, EXPRD1, RDECL, Label
from iterative.machine import Machine


def declarations(
    plain: Remaining[Declaration], label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """semdv:
    Dec1 (x = e; ds)  →  Exprd1 e · Dec2 (x = e; ds)
    Dec2 (x = e; ds), d on D  →  Dec1 ds, and ρ becomes ρ[d/x]
    Dec1 ()  →  nothing, and an empty list is not pushed back
    """
    first, others = split(plain)
    if first is None:
        return rest

    if label is DEC1:
        return EXPRD1, first.bound, (DEC2, plain, rest)

    machine.env = machine.env.declare(first.name, machine.denoted.pop())
    return (DEC1, others, rest) if others else rest


def recursive_group(
    group: Sequence[Declaration], label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """semdr:  Rdecl (xs = es)  →  ρ becomes ρ′ = ρ[⟪es, ρ′⟫/xs]
    Each e must be a `fun` or a `proc`.
    """
    if (stray := first_without_code(group)) is not None:
        raise refusals.not_recursive(stray)

    def closures(fixed: Env) -> list[Denotable]:
        made: list[Denotable] = []
        for declaration in group:
            match declaration.bound:
                case Fun() as code:
                    made.append(make_function(code, fixed, machine.run))
                case Proc() as code:
                    made.append(make_procedure(code, fixed, machine.run))
        return made

    names = [declaration.name for declaration in group]
    machine.env = machine.env.fix(names, closures)
    return rest


def all_declarations(
    section: Section, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """semdl:  Decl (ds rs)  →  Dec1 ds · Rdecl rs
    An empty list is not pushed.
    """
    if section.recursive:
        rest = RDECL, section.recursive, rest
    if section.declarations:
        rest = DEC1, to_declare(section.declarations), rest
    return rest


def block(node: Block, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Block, semb:
    Com1 { ds rs cs }  →  a record [Com3 { … } | Decl (ds rs) · Coml cs]
    [Com3 { … } | ]  →  the record ends
    """
    if label is COM1:
        machine.open_record((COM3, node), machine.env.scope(), rest)
        return items_of(node)

    return machine.close_record()


def program(node: Block, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Not in the lecture:  Program (ds rs cs)  →  Decl (ds rs) · Coml cs
    It runs in the first record, which never ends.
    """
    machine.env = machine.env.scope()
    return items_of(node)
