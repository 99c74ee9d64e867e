"""`loop { … }` goes round until a `break;` runs, even one inside a procedure that it calls."""

from common.syntax import Call
from terzetto.extensions import *


@construct("loop body")
class Loop(Command):
    body: Commands


@construct("break;")
class Break(Command):
    pass


class Breaking(Jump):
    pass


def outside_a_loop(span):
    return ProgramError("uncaught", "no `loop` is running", span)


@denotational(Loop)
def loop(node: Loop) -> Meaning[Store]:
    """C⟦loop { cs }⟧ρσ = σ′ if C⟦cs⟧ρσ breaks with σ′;  otherwise C⟦loop { cs }⟧ρ (C⟦cs⟧ρσ)"""
    body, span = semcl(node.body), node.span

    def meaning(env: Env, store: Store, run: Run) -> Store:
        height = store.height
        try:
            while True:
                run.tick(span)
                store = body(env, store, run)
        except Breaking:
            store.end_above(height)  # the blocks that were left have not ended their locations
            return store

    return meaning


@denotational(Break)
def break_(node: Break) -> Meaning[Store]:
    """C⟦break⟧ρσ breaks with σ"""
    span = node.span

    def meaning(env: Env, store: Store, run: Run) -> Store:
        raise Breaking(outside_a_loop(span))

    return meaning


@operational(Loop)
def loop(node: Loop, env: Env, store: Store, run: Run) -> Store:
    """⟨cs, ρ, σ⟩ ⇓ break σ′  ⟹  ⟨loop { cs }, ρ, σ⟩ ⇓ σ′;  otherwise, the same again"""
    height = store.height
    try:
        while True:
            run.tick(node.span)
            store = semcl(node.body, env, store, run)
    except Breaking:
        store.end_above(height)
        return store


@operational(Break)
def break_(node: Break, env: Env, store: Store, run: Run) -> Store:
    """⟨break, ρ, σ⟩ ⇓ break σ"""
    raise Breaking(outside_a_loop(node.span))


@iterative(Loop)
def loop(node: Loop, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (loop { cs })  →  a record [Com2 (loop …) | Coml cs]
    [Com2 (loop …) | ]  →  Coml cs again, in the same record
    """
    if label is COM1:
        machine.open_record((COM2, node), machine.env, rest)
    machine.run.tick(node.span)
    return COML, all_of(node.body), EMPTY


@iterative(Break)
def break_(node: Break, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 break, in a loop's record  →  the record ends
    Com1 break, in another record  →  the record ends, and Com1 break in the one below
    """
    if machine.depth == 1:
        raise outside_a_loop(node.span)
    _, opener = machine.label
    if type(opener) is Call:
        machine.run.end_call()
    rest = machine.close_record()
    return rest if type(opener) is Loop else (COM1, node, rest)
