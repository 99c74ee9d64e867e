"""The machine's rules for arrays. ⟨ℓs⟩ is the array whose cells are ℓs."""

from collections.abc import Sequence

from common.values import Value
from terzetto.chapters.arrays.cells import cell_of, checked_size, default_of, make_array
from terzetto.chapters.arrays.syntax import ArrayOf, Index, NewArray
from terzetto.extensions import (
    EXPR1,
    EXPR2,
    EXPRD1,
    EXPRD2,
    Continuation,
    Expression,
    Label,
    Machine,
    iterative,
)


def push_items(items: Sequence[Expression], rest: Continuation) -> Continuation:
    """Expr1 es · rest, the first on top"""
    for item in reversed(items):
        rest = EXPR1, item, rest
    return rest


def pop_items(items: Sequence[Expression], machine: Machine) -> list[Value]:
    """Their values, first to last."""
    return [machine.evaluated.pop() for _ in items][::-1]


@iterative(NewArray)
def new_array(node: NewArray, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 (new int[e])  →  Expr1 e · Expr2 (new …)
    Expr2 (new …), n on T  →  ⟨ℓ₀ … ℓₙ₋₁⟩ on T, σ[0/ℓs], where ℓs are fresh
    """
    if label is EXPR1:
        return EXPR1, node.size, (EXPR2, node, rest)

    size, filler = checked_size(machine.evaluated.pop(), node.span), default_of(node.type)
    machine.evaluated.append(make_array((), size, filler, node.span, machine.memory, machine.run))
    return rest


@iterative(ArrayOf)
def array_of(node: ArrayOf, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 {es}  →  Expr1 es · Expr2 {es}
    Expr2 {es}, vs on T  →  ⟨ℓs⟩ on T, σ[vs/ℓs], where ℓs are fresh
    """
    if label is EXPR1:
        return push_items(node.items, (EXPR2, node, rest))

    values = pop_items(node.items, machine)
    machine.evaluated.append(make_array(values, 0, 0, node.span, machine.memory, machine.run))
    return rest


@iterative(Index)
def index(node: Index, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 a[i]  →  Expr1 a · Expr1 i · Expr2 a[i]
    Expr2 a[i], n · ⟨ℓs⟩ on T  →  σ(ℓₙ) on T
    """
    if label is EXPR1:
        return EXPR1, node.array, (EXPR1, node.index, (EXPR2, node, rest))

    position, array = machine.evaluated.pop(), machine.evaluated.pop()
    machine.evaluated.append(machine.memory.read(cell_of(array, position, node.span)))
    return rest


@iterative(Index, denoted=True)
def denoted_index(node: Index, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Exprd1 a[i]  →  Expr1 a · Expr1 i · Exprd2 a[i]
    Exprd2 a[i], n · ⟨ℓs⟩ on T  →  ℓₙ on D
    """
    if label is EXPRD1:
        return EXPR1, node.array, (EXPR1, node.index, (EXPRD2, node, rest))

    position, array = machine.evaluated.pop(), machine.evaluated.pop()
    machine.denoted.append(cell_of(array, position, node.span))
    return rest
