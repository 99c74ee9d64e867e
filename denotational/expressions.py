"""The meanings of expressions: evaluated, E⟦e⟧, then denoted, D⟦e⟧.

A rule reads its node once, to build a meaning from the meanings of the parts. The meaning keeps
those and a span for errors, and never the node.
"""

from collections.abc import Sequence

from common import refusals
from common.environment import Env
from common.store import Store
from common.syntax import (
    Apply,
    Binary,
    Content,
    Expression,
    Fun,
    If,
    Let,
    Literal,
    Name,
    New,
    Proc,
    Rec,
    Unary,
)
from common.values import STORABLE, Denotable, Function, Location, Procedure, Value
from denotational.dispatch import Abstraction, Meaning, Result, Table, ending, sem, semden


def literal(node: Literal, rules: Table) -> Meaning[Value]:
    """E⟦k⟧ρσ = k"""
    value = node.value
    return lambda env, store: value


def name(node: Name, rules: Table) -> Meaning[Value]:
    """E⟦x⟧ρσ = ρ(x), if that is expressible"""
    identifier, span = node.name, node.span

    def meaning(env: Env, store: Store) -> Value:
        value = env.known.get(identifier) or env.lookup(identifier, span)
        if type(value) is Location or type(value) is Procedure:
            raise refusals.name_not_expressible(identifier, value, span)
        return value

    return meaning


def unary(node: Unary, rules: Table) -> Meaning[Value]:
    """E⟦op e⟧ρσ = op (E⟦e⟧ρσ)"""
    operand = sem(node.operand, rules)
    operator, span = rules.primitives.unary[node.operator], node.span
    return lambda env, store: operator(operand(env, store), span, store.run)


def binary(node: Binary, rules: Table) -> Meaning[Value]:
    """E⟦a op b⟧ρσ = E⟦a⟧ρσ op E⟦b⟧ρσ"""
    left, right = sem(node.left, rules), sem(node.right, rules)
    operator, span = rules.primitives.binary[node.operator], node.span
    return lambda env, store: operator(left(env, store), right(env, store), span, store.run)


def content(node: Content, rules: Table) -> Meaning[Value]:
    """E⟦!e⟧ρσ = σ′(ℓ)  where (ℓ, σ′) = D⟦e⟧ρσ"""
    variable, span = semden(node.variable, rules), node.span

    def meaning(env: Env, store: Store) -> Value:
        location = variable(env, store)
        if type(location) is not Location:
            raise refusals.not_a_variable("!", location, span)
        try:
            return store.cells[location.number]
        except KeyError:
            return store.read(location, span)

    return ending(meaning, node.fresh, Store.end_expression)


def conditional(node: If, rules: Table) -> Meaning[Value]:
    """E⟦if g then a else b⟧ρσ = E⟦g⟧ρσ → E⟦a⟧ρσ, E⟦b⟧ρσ"""
    guard, span = sem(node.guard, rules), node.span
    then, otherwise = sem(node.then, rules), sem(node.otherwise, rules)

    def meaning(env: Env, store: Store) -> Value:
        truth = guard(env, store)
        if type(truth) is not bool:
            raise refusals.bad_guard(truth, span)
        return (then if truth else otherwise)(env, store)

    return meaning


def let(node: Let, rules: Table) -> Meaning[Value]:
    """E⟦let x = a in b⟧ρσ = E⟦b⟧ ρ[d/x] σ′  where (d, σ′) = D⟦a⟧ρσ"""
    names, bound, body = (node.name,), semden(node.bound, rules), sem(node.body, rules)

    def meaning(env: Env, store: Store) -> Value:
        return body(env.bind(names, (bound(env, store),)), store)

    return ending(meaning, node.fresh, Store.end_expression)


def function(node: Fun, rules: Table) -> Meaning[Value]:
    """E⟦fun (xs) -> e⟧ρσ = λds.λσ′. E⟦e⟧ ρ[ds/xs] σ′;  under dynamic scoping, λρ.λds.λσ′. …"""
    parameters, body = node.parameters, sem(node.body, rules)

    def meaning(env: Env, store: Store) -> Value:
        return Function(
            len(parameters), abstraction(parameters, body, env if store.run.static else None)
        )

    return meaning


def recursive_function(node: Rec, rules: Table) -> Meaning[Value]:
    """E⟦rec f(xs) -> e⟧ρσ = fix (λφ. E⟦fun (xs) -> e⟧ ρ[φ/f] σ)"""
    names, parameters = (node.name,), node.function.parameters
    body = sem(node.function.body, rules)

    def meaning(env: Env, store: Store) -> Value:
        home = env if store.run.static else None

        def apply(arguments: Sequence[Denotable], caller: Env, store: Store) -> Value:
            outer = (caller if home is None else home).bind(names, (fixed_point,))
            return body(outer.bind(parameters, arguments), store)

        fixed_point: Value = Function(len(parameters), apply)
        return fixed_point

    return meaning


def application(node: Apply, rules: Table) -> Meaning[Value]:
    """E⟦f(as)⟧ρσ = (E⟦f⟧ρσ) ds σ′  where (ds, σ′) = D⟦as⟧ρσ"""
    operator, arity, span = sem(node.function, rules), len(node.arguments), node.span
    operands = [semden(argument, rules) for argument in node.arguments]

    def meaning(env: Env, store: Store) -> Value:
        callee = operator(env, store)
        arguments = []
        for operand in operands:
            arguments.append(operand(env, store))
        if type(callee) is not Function or callee.arity != arity:
            raise refusals.bad_application(callee, arity, span)
        apply: Abstraction[Value] = callee.definition
        store.run.enter(span)
        value = apply(arguments, env, store)
        store.run.calls.pop()
        return value

    return ending(meaning, node.fresh, Store.end_expression)


def not_expressible(node: New | Proc, rules: Table) -> Meaning[Value]:
    """E⟦new e⟧ρσ = E⟦proc (xs) { b }⟧ρσ = error"""
    keyword, span = "new" if type(node) is New else "proc", node.span

    def meaning(env: Env, store: Store) -> Value:
        raise refusals.construct_not_expressible(keyword, span)

    return meaning


def denoted_name(node: Name, rules: Table) -> Meaning[Denotable]:
    """D⟦x⟧ρσ = (ρ(x), σ)"""
    identifier, span = node.name, node.span
    return lambda env, store: env.known.get(identifier) or env.lookup(identifier, span)


def new(node: New, rules: Table) -> Meaning[Denotable]:
    """D⟦new e⟧ρσ = (ℓ, σ[E⟦e⟧ρσ/ℓ])  where ℓ is fresh"""
    initial, span = sem(node.initial, rules), node.span

    def meaning(env: Env, store: Store) -> Denotable:
        value = initial(env, store)
        if not isinstance(value, STORABLE):
            raise refusals.not_storable(value, span)
        return store.allocate(value)

    return meaning


def procedure(node: Proc, rules: Table) -> Meaning[Denotable]:
    """D⟦proc (xs) { b }⟧ρσ = (λds.λσ′. B⟦b⟧ ρ[ds/xs] σ′, σ);  under dynamic scoping, λρ.λds. …"""
    parameters, body = node.parameters, rules.semb(node.body, rules)

    def meaning(env: Env, store: Store) -> Denotable:
        return Procedure(
            len(parameters), abstraction(parameters, body, env if store.run.static else None)
        )

    return meaning


def denoted_value(node: Expression, rules: Table) -> Meaning[Denotable]:
    """D⟦e⟧ρσ = (E⟦e⟧ρσ, σ), for every other expression"""
    return sem(node, rules)


def abstraction(
    parameters: Sequence[str], body: Meaning[Result], home: Env | None
) -> Abstraction[Result]:
    """λds.λσ. body ρ[ds/xs] σ, where ρ is `home` or, with none, the caller's environment."""

    def apply(arguments: Sequence[Denotable], caller: Env, store: Store) -> Result:
        return body((caller if home is None else home).bind(parameters, arguments), store)

    return apply
