"""The rules for sets, in the three styles. Operators of one sort share theirs."""

from __future__ import annotations

from typing import Any

import denotational.functions as curried
import iterative.functions as stepwise
import operational.functions as direct
from common.traversal import children
from common.values import Value
from terzetto.chapters.sets.syntax import (
    Contains,
    Difference,
    Empty,
    Exists,
    Filter,
    ForAll,
    Insert,
    Intersection,
    IsEmpty,
    Map,
    Max,
    Min,
    Operator,
    Remove,
    SetOf,
    Singleton,
    Subset,
    Union,
)
from terzetto.extensions import (
    EXPR1,
    EXPR2,
    EXPR3,
    EXPR4,
    Continuation,
    Env,
    Label,
    Machine,
    Meaning,
    Run,
    Store,
    denotational,
    iterative,
    operational,
    sem,
)


def _first_order(kind: type[Operator]) -> None:
    @denotational(kind)
    def denotation(node: Operator) -> Meaning[Value]:
        """E⟦op(e₁, …, eₙ)⟧ρσ = op(E⟦e₁⟧ρσ, …, E⟦eₙ⟧ρσ)"""
        operands, result, checked = (
            [sem(each) for each in children(node)],
            node.result,
            node.checked,
        )

        def meaning(env: Env, store: Store, run: Run) -> Value:
            return result(*checked([operand(env, store, run) for operand in operands]))

        return meaning

    @operational(kind)
    def derivation(node: Operator, env: Env, store: Store, run: Run) -> Value:
        """⟨e₁, ρ, σ⟩ ⇓ v₁  …  ⟨eₙ, ρ, σ⟩ ⇓ vₙ  ⟹  ⟨op(e₁, …, eₙ), ρ, σ⟩ ⇓ op(v₁, …, vₙ)"""
        values = [sem(operand, env, store, run) for operand in children(node)]
        return node.result(*node.checked(values))

    @iterative(kind)
    def transition(
        node: Operator, label: Label, rest: Continuation, machine: Machine
    ) -> Continuation:
        """Expr1 op(es)  →  Expr1 e₁ · … · Expr1 eₙ · Expr2 op(es)
        Expr2 op(es), vₙ · … · v₁ on T  →  op(v₁, …, vₙ) on T
        """
        if label is EXPR1:
            return _push_operands(node, rest)

        values = _pop(len(children(node)), machine)
        machine.evaluated.append(node.result(*node.checked(values)))
        return rest


def _higher_order(kind: type[Operator]) -> None:
    @denotational(kind)
    def denotation(node: Operator) -> Meaning[Value]:
        """E⟦op(f, s)⟧ρσ = op(S, applyfun(φ, m₁), …, applyfun(φ, mₖ))
        where φ = E⟦f⟧ρσ and S = E⟦s⟧ρσ = {m₁, …, mₖ}
        """
        operands, result, checked = (
            [sem(each) for each in children(node)],
            node.result,
            node.checked,
        )
        span = node.span

        def meaning(env: Env, store: Store, run: Run) -> Value:
            function, whole = checked([operand(env, store, run) for operand in operands])
            apply = curried.apply_function
            images = [apply(function, [each], span, env, store, run) for each in whole.members]
            return result(whole, *images)

        return meaning

    @operational(kind)
    def derivation(node: Operator, env: Env, store: Store, run: Run) -> Value:
        """⟨f, ρ, σ⟩ ⇓ φ   ⟨s, ρ, σ⟩ ⇓ S = {m₁, …, mₖ}   φ applied to each mᵢ ⇓ vᵢ
        ⟹  ⟨op(f, s), ρ, σ⟩ ⇓ op(S, v₁, …, vₖ)
        """
        function, whole = node.checked([sem(each, env, store, run) for each in children(node)])
        apply = direct.apply_function
        images = [apply(function, [each], node.span, env, store, run) for each in whole.members]
        return node.result(whole, *images)

    @iterative(kind)
    def transition(node: Any, label: Label, rest: Continuation, machine: Machine) -> Continuation:
        """Expr1 op(f, s)  →  Expr1 f · Expr1 s · Expr2 op(f, s)
        Expr2 op(f, s), S · φ on T  →  Expr4 op(f, s), 0 · S · φ on T
        Expr4 op(f, s), i · S · φ on T, i < k  →  φ applied to mᵢ₊₁ in a new record · Expr4 op(f, s)
        [Expr3 op(f, s) | ], v on T  →  the record ends; i + 1 · S · φ · v on the T below
        Expr4 op(f, s), k · S · φ · vₖ · … · v₁ on T  →  op(S, v₁, …, vₖ) on T
        """
        if label is EXPR1:
            return _push_operands(node, rest)

        if label is EXPR2:
            machine.evaluated += [*node.checked(_pop(2, machine)), 0]
            return EXPR4, node, rest

        if label is EXPR3:
            image = machine.evaluated.pop()
            machine.run.end_call()
            rest = machine.close_record()
            function, whole, done = _pop(3, machine)
            machine.evaluated += [image, function, whole, done + 1]
            return rest

        function, whole, done = _pop(3, machine)
        if done < len(whole.members):
            machine.evaluated += [function, whole, done]
            member, again = whole.members[done], (EXPR4, node, rest)
            return stepwise.apply_function(function, [member], node, again, machine)
        machine.evaluated.append(node.result(whole, *_pop(done, machine)))
        return rest


def _push_operands(node: Operator, rest: Continuation) -> Continuation:
    rest = EXPR2, node, rest
    for operand in reversed(children(node)):
        rest = EXPR1, operand, rest
    return rest


def _pop(count: int, machine: Machine) -> list[Any]:
    """The oldest comes first."""
    return [machine.evaluated.pop() for _ in range(count)][::-1]


_APPLYING = (ForAll, Exists, Filter, Map)
_OTHERS = (Singleton, SetOf, Empty, Insert, Remove, Union, Intersection, Difference, Subset)
for _kind in (*_OTHERS, IsEmpty, Contains, Min, Max, *_APPLYING):
    (_higher_order if _kind in _APPLYING else _first_order)(_kind)
