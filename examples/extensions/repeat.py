"""`repeat { … } until e;` runs its body, and then again for as long as the guard is false.

terzetto fuzz --with examples/extensions/repeat.py
"""

from terzetto.extensions import *


@construct("repeat body until guard;")
class Repeat(Command):
    body: Commands
    guard: Evaluated[bool]


@denotational(Repeat)
def repeat(node: Repeat) -> Meaning[Store]:
    """C⟦repeat { cs } until g⟧ = fix F
    where F(r) = λρ.λσ. if E⟦g⟧ρσ′ then σ′ else r ρ σ′,  and σ′ = C⟦cs⟧ρσ
    """
    body, guard, span = semcl(node.body), sem(node.guard), node.span

    def functional(again: Meaning[Store]) -> Meaning[Store]:
        def meaning(env: Env, store: Store, run: Run) -> Store:
            run.tick(span)  # a round spends fuel
            store = body(env, store, run)
            truth = guard(env, store, run)
            if type(truth) is not bool:
                raise refusals.bad_guard(truth, span)
            return store if truth else again(env, store, run)

        return meaning

    return fix(functional)


@operational(Repeat)
def repeat(node: Repeat, env: Env, store: Store, run: Run) -> Store:
    """⟨cs, ρ, σ⟩ ⇓ σ′   ⟨g, ρ, σ′⟩ ⇓ true
    ⟹  ⟨repeat { cs } until g, ρ, σ⟩ ⇓ σ′;  for false, the same again from σ′
    """
    while True:  # the last premise is this rule again
        run.tick(node.span)  # a round spends fuel
        store = semcl(node.body, env, store, run)
        truth = sem(node.guard, env, store, run)
        if type(truth) is not bool:
            raise refusals.bad_guard(truth, node.span)
        if truth:
            return store


@iterative(Repeat)
def repeat(node: Repeat, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (repeat { cs } until g)  →  Coml cs · Expr1 g · Com2 (repeat …)
    Com2 (repeat …), true on T  →  nothing;  for false, Com1 (repeat …)
    """
    if label is COM1:
        machine.run.tick(node.span)  # a round spends fuel
        return COML, all_of(node.body), (EXPR1, node.guard, (COM2, node, rest))

    truth = machine.evaluated.pop()
    if type(truth) is not bool:
        raise refusals.bad_guard(truth, node.span)
    return rest if truth else (COM1, node, rest)


@translation(Repeat)
def repeat(node: Repeat) -> str:
    return "var again = true; while !again { body(); if guard { again := false; } }"
