"""The meanings of expressions (slide 13). Each rule names its case there.

    E⟦e⟧ρσ = v         e evaluates to v:  sem(e)(env, store, run)
    D⟦e⟧ρσ = (d, σ′)   e denotes d:       semden(e)(env, store, run)

A rule reads its node once, to build a meaning from the meanings of the parts.

σ′ is `store` itself, updated in place. Where the slide drops σ′ and goes on with σ, a rule calls
`store.end`. `run` has the switches, the limits, the input and the output, and a `span` is the
place in the source that an error points to.
"""

from common import refusals
from common.environment import Env
from common.run import Run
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
from denotational.domains import Meaning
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
    return lambda env, store, run: value


def name(node: Name) -> Meaning[Value]:
    """Den:  E⟦x⟧ρσ = ρ(x), if that is expressible"""
    identifier, span = node.name, node.span

    def meaning(env: Env, store: Store, run: Run) -> Value:
        value = env.lookup(identifier, span)
        if type(value) is Location or type(value) is Procedure:
            raise refusals.name_not_expressible(identifier, value, span)
        return value

    return meaning


def unary(node: Unary) -> Meaning[Value]:
    """Iszero, Minus, Not:  E⟦op e⟧ρσ = op (E⟦e⟧ρσ)"""
    operand = sem(node.operand)
    operator, span = unary_operator(node.operator), node.span

    def meaning(env: Env, store: Store, run: Run) -> Value:
        return operator(operand(env, store, run), span, run)

    return meaning


def binary(node: Binary) -> Meaning[Value]:
    """Eq, Prod, Sum, Diff, And, Or:
    E⟦a op b⟧ρσ = E⟦a⟧ρσ op E⟦b⟧ρσ
    """
    left, right = sem(node.left), sem(node.right)
    operator, span = binary_operator(node.operator), node.span

    def meaning(env: Env, store: Store, run: Run) -> Value:
        a, b = left(env, store, run), right(env, store, run)
        return operator(a, b, span, run)

    return meaning


def content(node: Content) -> Meaning[Value]:
    """Val:  E⟦!e⟧ρσ = σ′(ℓ)  where (ℓ, σ′) = D⟦e⟧ρσ"""
    variable, span, made = semden(node.variable), node.span, node.locals

    def meaning(env: Env, store: Store, run: Run) -> Value:
        location = variable(env, store, run)
        if type(location) is not Location:
            raise refusals.not_a_variable("!", location, span)
        value = store.read(location, span)
        store.end(made)
        return value

    return meaning


def conditional(node: If) -> Meaning[Value]:
    """Ifthenelse:
    E⟦if g then a else b⟧ρσ = if E⟦g⟧ρσ then E⟦a⟧ρσ else E⟦b⟧ρσ
    """
    guard, span = sem(node.guard), node.span
    then, otherwise = sem(node.then), sem(node.otherwise)

    def meaning(env: Env, store: Store, run: Run) -> Value:
        truth = guard(env, store, run)
        if type(truth) is not bool:
            raise refusals.bad_guard(truth, span)
        return then(env, store, run) if truth else otherwise(env, store, run)

    return meaning


def let(node: Let) -> Meaning[Value]:
    """Let:  E⟦let x = a in b⟧ρσ = E⟦b⟧ ρ[d/x] σ′
    where (d, σ′) = D⟦a⟧ρσ
    """
    identifier, made = node.name, node.locals
    bound, body = semden(node.bound), sem(node.body)

    def meaning(env: Env, store: Store, run: Run) -> Value:
        denoted = bound(env, store, run)
        value = body(env.bind(identifier, denoted), store, run)
        store.end(made)
        return value

    return meaning


def function(node: Fun) -> Meaning[Value]:
    """Fun:  E⟦fun (xs) -> e⟧ρσ = makefun(xs, E⟦e⟧, ρ)"""
    parameters, body = node.parameters, sem(node.body)

    def meaning(env: Env, store: Store, run: Run) -> Value:
        return make_function(parameters, body, env, run)

    return meaning


def recursive_function(node: Rec) -> Meaning[Value]:
    """Rec:  E⟦rec f(xs) -> e⟧ρσ = makefunrec(f, xs, E⟦e⟧, ρ)"""
    name, parameters = node.name, node.function.parameters
    body = sem(node.function.body)

    def meaning(env: Env, store: Store, run: Run) -> Value:
        return make_recursive_function(name, parameters, body, env, run)

    return meaning


def application(node: Apply) -> Meaning[Value]:
    """Appl:  E⟦f(as)⟧ρσ = applyfun(E⟦f⟧ρσ, ds, σ′)
    where (ds, σ′) = D⟦as⟧ρσ
    """
    operator, operands = sem(node.function), semlist(node.arguments)
    span, made = node.span, node.locals

    def meaning(env: Env, store: Store, run: Run) -> Value:
        callee = operator(env, store, run)
        arguments = operands(env, store, run)
        value = apply_function(callee, arguments, span, env, store, run)
        store.end(made)
        return value

    return meaning


def not_expressible(node: New | Proc) -> Meaning[Value]:
    """Newloc, Proc:  these can be denoted, but E⟦…⟧ρσ is an error."""
    keyword, span = "new" if type(node) is New else "proc", node.span

    def meaning(env: Env, store: Store, run: Run) -> Value:
        raise refusals.construct_not_expressible(keyword, span)

    return meaning


# semden


def denoted_name(node: Name) -> Meaning[Denotable]:
    """Den:  D⟦x⟧ρσ = (ρ(x), σ)"""
    identifier, span = node.name, node.span
    return lambda env, store, run: env.lookup(identifier, span)


def new(node: New) -> Meaning[Denotable]:
    """Newloc:  D⟦new e⟧ρσ = (ℓ, σ[E⟦e⟧ρσ/ℓ])
    where ℓ is fresh, and the value is storable
    """
    initial, span = sem(node.initial), node.span

    def meaning(env: Env, store: Store, run: Run) -> Denotable:
        value = initial(env, store, run)
        if not isinstance(value, STORABLE):
            raise refusals.not_storable(value, span)
        return store.allocate(value)

    return meaning


def procedure(node: Proc) -> Meaning[Denotable]:
    """Proc:  D⟦proc (xs) { b }⟧ρσ = (makeproc(xs, B⟦b⟧, ρ), σ)"""
    parameters, body = node.parameters, semb(node.body)

    def meaning(env: Env, store: Store, run: Run) -> Denotable:
        return make_procedure(parameters, body, env, run)

    return meaning


def denoted_value(node: Expression) -> Meaning[Denotable]:
    """Fun, and every other expression:  D⟦e⟧ρσ = (E⟦e⟧ρσ, σ)"""
    return sem(node)
