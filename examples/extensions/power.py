"""`a ^ b`, which groups to the right and binds tighter than `*`.

A negative power is one divided by the positive one, so it is truncated as `/` is.
"""

from terzetto.extensions import *


@construct("base ^ exponent", tighter_than="*", to_the_right=True, gives=int)
class Power(Expression):
    base: Evaluated[int]
    exponent: Evaluated[int]


def raised(a, n, span, run):
    """By squaring. Each halving spends fuel, and each product is held to the size limit."""
    for operand in (a, n):
        if type(operand) is not int:
            raise refusals.refusal("type", "`^` needs two integers", operand, span)
    result, left = 1, abs(n)
    while left > 0:
        run.tick(span)
        result = run.product(result, a, span) if left % 2 else result
        a = run.product(a, a, span) if left > 1 else a
        left //= 2
    return result if n >= 0 else PRIMITIVES.binary["/"](1, result, span, run)


@denotational(Power)
def power(node: Power) -> Meaning[int]:
    """E⟦a ^ b⟧ρσ = E⟦a⟧ρσ to the power E⟦b⟧ρσ"""
    base, exponent, span = sem(node.base), sem(node.exponent), node.span

    def meaning(env: Env, store: Store, run: Run) -> int:
        return raised(base(env, store, run), exponent(env, store, run), span, run)

    return meaning


@operational(Power)
def power(node: Power, env: Env, store: Store, run: Run) -> int:
    """⟨a, ρ, σ⟩ ⇓ m   ⟨b, ρ, σ⟩ ⇓ n  ⟹  ⟨a ^ b, ρ, σ⟩ ⇓ mⁿ"""
    base = sem(node.base, env, store, run)
    exponent = sem(node.exponent, env, store, run)
    return raised(base, exponent, node.span, run)


@iterative(Power)
def power(node: Power, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 (a ^ b)  →  Expr1 a · Expr1 b · Expr2 (a ^ b)
    Expr2 (a ^ b), n · m on T  →  mⁿ on T
    """
    if label is EXPR1:
        return EXPR1, node.base, (EXPR1, node.exponent, (EXPR2, node, rest))

    exponent = machine.evaluated.pop()
    base = machine.evaluated.pop()
    machine.evaluated.append(raised(base, exponent, node.span, machine.run))
    return rest


@translation(Power)
def power(node: Power) -> str:
    return """
        let a = base in let n = exponent in
        let from = rec go(result, a, n) ->
            let next = if n % 2 == 0 then result else result * a in
            if n / 2 == 0 then next else go(next, a * a, n / 2) in
        let checked = a + 0 in
        if iszero(n) then 1 else if n > 0 then from(1, a, n) else 1 / from(1, a, n)
    """
