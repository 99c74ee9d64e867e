"""`for i = a to b { … }`: `i` is a constant, and the bounds are evaluated once."""

from terzetto.extensions import *


@construct("for counter = first to last body")
class ForLoop(Command):
    counter: Constant[int] = bound_in("body")
    first: Evaluated[int]
    last: Evaluated[int]
    body: Commands


def bounds(first, last, span):
    for value in (first, last):
        if type(value) is not int:
            raise refusals.refusal("type", "`for` needs two integers", value, span)
    return first, last


@denotational(ForLoop)
def for_loop(node: ForLoop) -> Meaning[Store]:
    """C⟦for i = a to b { cs }⟧ρ = C⟦cs⟧ρ[n/i] ∘ … ∘ C⟦cs⟧ρ[m/i]
    where m = E⟦a⟧ρσ, and n = E⟦b⟧ρσ
    """
    first, last, body = sem(node.first), sem(node.last), semcl(node.body)
    counter, span = node.counter, node.span

    def meaning(env: Env, store: Store, run: Run) -> Store:
        low, high = bounds(first(env, store, run), last(env, store, run), span)
        for number in range(low, high + 1):
            run.tick(span)  # a round spends fuel
            store = body(env.bind(counter, number), store, run)
        return store

    return meaning


@operational(ForLoop)
def for_loop(node: ForLoop, env: Env, store: Store, run: Run) -> Store:
    """⟨a, ρ, σ⟩ ⇓ m   ⟨b, ρ, σ⟩ ⇓ n   ⟨cs, ρ[k/i], σₖ⟩ ⇓ σₖ₊₁ for k from m to n
    ⟹  ⟨for i = a to b { cs }, ρ, σₘ⟩ ⇓ σₙ₊₁
    """
    first = sem(node.first, env, store, run)
    last = sem(node.last, env, store, run)
    low, high = bounds(first, last, node.span)
    for number in range(low, high + 1):
        run.tick(node.span)  # a round spends fuel
        store = semcl(node.body, env.bind(node.counter, number), store, run)
    return store


@iterative(ForLoop)
def for_loop(node: ForLoop, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (for i = a to b { cs })  →  Expr1 a · Expr1 b · Com2 (for …)
    Com2 (for …), n · m on T, m > n  →  nothing
    Com2 (for …), n · m on T  →  n · m+1 on T, Com2 (for …), and over them
        a record [Com3 (for …) | Coml cs] with ρ[m/i]
    [Com3 (for …) | ]  →  the record ends
    """
    if label is COM1:
        return EXPR1, node.first, (EXPR1, node.last, (COM2, node, rest))

    if label is COM2:
        last, first = machine.evaluated.pop(), machine.evaluated.pop()
        low, high = bounds(first, last, node.span)
        if low > high:
            return rest
        machine.run.tick(node.span)  # a round spends fuel
        machine.evaluated += [low + 1, high]
        machine.open_record((COM3, node), machine.env.bind(node.counter, low), (COM2, node, rest))
        return COML, all_of(node.body), EMPTY

    return machine.close_record()


@translation(ForLoop)
def for_loop(node: ForLoop) -> str:
    return """
        const low = first; const high = last;
        var next = low + 0;
        while !next <= high { const counter = !next; body(); next := !next + 1; }
    """
