"""The meanings of expressions (slide 13). Each rule names its case there.

    E⟦e⟧ρσ = v         e evaluates to v:  sem(e)(env, store)
    D⟦e⟧ρσ = (d, σ′)   e denotes d:       semden(e)(env, store)

A rule reads its node once, to build a meaning from the meanings of the parts.

σ′ is `store` itself, updated in place. Where the slide drops σ′ and goes on with σ, a rule says
`ending_locals`. `store.run` has the scoping, the limits, the input and the output, and a `span`
is the place in the source that an error points to.
"""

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
from common.values import STORABLE, Denotable, Location, Procedure, Value
from denotational.dispatch import binary_operator, sem, semb, semden, semlist, unary_operator
from denotational.domains import Meaning, ending_locals
from denotational.functions import (
    apply_function,
    make_function,
    make_procedure,
    make_recursive_function,
)

# sem


def literal(node: Literal) -> Meaning[Value]:
    """Eint, Ebool:  E⟦k⟧ρσ = k"""
    value = node.value
    return lambda env, store: value


def name(node: Name) -> Meaning[Value]:
    """Den:  E⟦x⟧ρσ = ρ(x), if that is expressible"""
    identifier, span = node.name, node.span

    def meaning(env: Env, store: Store) -> Value:
        value = env.lookup(identifier, span)
        if type(value) is Location or type(value) is Procedure:
            raise refusals.name_not_expressible(identifier, value, span)
        return value

    return meaning


def unary(node: Unary) -> Meaning[Value]:
    """Iszero, Minus, Not:  E⟦op e⟧ρσ = op (E⟦e⟧ρσ)"""
    operand = sem(node.operand)
    operator, span = unary_operator(node.operator), node.span

    def meaning(env: Env, store: Store) -> Value:
        return operator(operand(env, store), span, store.run)

    return meaning


def binary(node: Binary) -> Meaning[Value]:
    """Eq, Prod, Sum, Diff, And, Or:
    E⟦a op b⟧ρσ = E⟦a⟧ρσ op E⟦b⟧ρσ
    """
    left, right = sem(node.left), sem(node.right)
    operator, span = binary_operator(node.operator), node.span

    def meaning(env: Env, store: Store) -> Value:
        return operator(left(env, store), right(env, store), span, store.run)

    return meaning


def content(node: Content) -> Meaning[Value]:
    """Val:  E⟦!e⟧ρσ = σ′(ℓ)  where (ℓ, σ′) = D⟦e⟧ρσ"""
    variable, span = semden(node.variable), node.span

    def meaning(env: Env, store: Store) -> Value:
        location = variable(env, store)
        if type(location) is not Location:
            raise refusals.not_a_variable("!", location, span)
        return store.read(location, span)

    return ending_locals(node, meaning)


def conditional(node: If) -> Meaning[Value]:
    """Ifthenelse:
    E⟦if g then a else b⟧ρσ = if E⟦g⟧ρσ then E⟦a⟧ρσ else E⟦b⟧ρσ
    """
    guard, span = sem(node.guard), node.span
    then, otherwise = sem(node.then), sem(node.otherwise)

    def meaning(env: Env, store: Store) -> Value:
        truth = guard(env, store)
        if type(truth) is not bool:
            raise refusals.bad_guard(truth, span)
        return then(env, store) if truth else otherwise(env, store)

    return meaning


def let(node: Let) -> Meaning[Value]:
    """Let:  E⟦let x = a in b⟧ρσ = E⟦b⟧ ρ[d/x] σ′
    where (d, σ′) = D⟦a⟧ρσ
    """
    identifier, bound, body = node.name, semden(node.bound), sem(node.body)

    def meaning(env: Env, store: Store) -> Value:
        return body(env.bind(identifier, bound(env, store)), store)

    return ending_locals(node, meaning)


def function(node: Fun) -> Meaning[Value]:
    """Fun:  E⟦fun (xs) -> e⟧ρσ = makefun(xs, E⟦e⟧, ρ)"""
    parameters, body = node.parameters, sem(node.body)

    def meaning(env: Env, store: Store) -> Value:
        return make_function(parameters, body, env, store.run)

    return meaning


def recursive_function(node: Rec) -> Meaning[Value]:
    """Rec:  E⟦rec f(xs) -> e⟧ρσ = makefunrec(f, xs, E⟦e⟧, ρ)"""
    name, parameters = node.name, node.function.parameters
    body = sem(node.function.body)

    def meaning(env: Env, store: Store) -> Value:
        return make_recursive_function(name, parameters, body, env, store.run)

    return meaning


def application(node: Apply) -> Meaning[Value]:
    """Appl:  E⟦f(as)⟧ρσ = applyfun(E⟦f⟧ρσ, ds, σ′)
    where (ds, σ′) = D⟦as⟧ρσ
    """
    operator, span = sem(node.function), node.span
    operands = semlist(node.arguments)

    def meaning(env: Env, store: Store) -> Value:
        callee = operator(env, store)
        arguments = operands(env, store)
        return apply_function(callee, arguments, span, env, store)

    return ending_locals(node, meaning)


def not_expressible(node: New | Proc) -> Meaning[Value]:
    """Newloc, Proc:  these can be denoted, but E⟦…⟧ρσ is an error."""
    keyword, span = "new" if type(node) is New else "proc", node.span

    def meaning(env: Env, store: Store) -> Value:
        raise refusals.construct_not_expressible(keyword, span)

    return meaning


# semden


def denoted_name(node: Name) -> Meaning[Denotable]:
    """Den:  D⟦x⟧ρσ = (ρ(x), σ)"""
    identifier, span = node.name, node.span
    return lambda env, store: env.lookup(identifier, span)


def new(node: New) -> Meaning[Denotable]:
    """Newloc:  D⟦new e⟧ρσ = (ℓ, σ[E⟦e⟧ρσ/ℓ])
    where ℓ is fresh, and the value is storable
    """
    initial, span = sem(node.initial), node.span

    def meaning(env: Env, store: Store) -> Denotable:
        value = initial(env, store)
        if not isinstance(value, STORABLE):
            raise refusals.not_storable(value, span)
        return store.allocate(value)

    return meaning


def procedure(node: Proc) -> Meaning[Denotable]:
    """Proc:  D⟦proc (xs) { b }⟧ρσ = (makeproc(xs, B⟦b⟧, ρ), σ)"""
    parameters, body = node.parameters, semb(node.body)

    def meaning(env: Env, store: Store) -> Denotable:
        return make_procedure(parameters, body, env, store.run)

    return meaning


def denoted_value(node: Expression) -> Meaning[Denotable]:
    """Fun, and every other expression:  D⟦e⟧ρσ = (E⟦e⟧ρσ, σ)"""
    return sem(node)
