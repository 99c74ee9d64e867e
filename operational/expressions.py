"""Big-step rules for expressions (slides 19 and 20). Each names its case there.

    ⟨e, ρ, σ⟩ ⇓ v        e evaluates to v:  sem(e, env, store, run)
    ⟨e, ρ, σ⟩ ⇓ᵈ d, σ′   e denotes d:       semden(e, env, store, run)

σ′ is `store` itself, updated in place. Where the slides drop σ′ and go on with σ, a rule calls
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
from operational.dispatch import binary_operator, sem, semden, semlist, unary_operator
from operational.functions import (
    apply_function,
    make_function,
    make_procedure,
    make_recursive_function,
)

# sem


def literal(node: Literal, env: Env, store: Store, run: Run) -> Value:
    """Eint, Ebool:  ⟨k, ρ, σ⟩ ⇓ k"""
    return node.value


def name(node: Name, env: Env, store: Store, run: Run) -> Value:
    """Den:  ρ(x) is expressible  ⟹  ⟨x, ρ, σ⟩ ⇓ ρ(x)"""
    value = env.lookup(node.name, node.span)
    if type(value) is Location or type(value) is Procedure:
        raise refusals.name_not_expressible(node.name, value, node.span)
    return value


def unary(node: Unary, env: Env, store: Store, run: Run) -> Value:
    """Iszero, Minus, Not:  ⟨e, ρ, σ⟩ ⇓ v
    ⟹  ⟨op e, ρ, σ⟩ ⇓ op v
    """
    operand = sem(node.operand, env, store, run)
    operator = unary_operator(node.operator)
    return operator(operand, node.span, run)


def binary(node: Binary, env: Env, store: Store, run: Run) -> Value:
    """Eq, Prod, Sum, Diff, And, Or:
    ⟨a, ρ, σ⟩ ⇓ v   ⟨b, ρ, σ⟩ ⇓ w
    ⟹  ⟨a op b, ρ, σ⟩ ⇓ v op w
    """
    left = sem(node.left, env, store, run)
    right = sem(node.right, env, store, run)
    operator = binary_operator(node.operator)
    return operator(left, right, node.span, run)


def content(node: Content, env: Env, store: Store, run: Run) -> Value:
    """Val:  ⟨e, ρ, σ⟩ ⇓ᵈ ℓ, σ′  ⟹  ⟨!e, ρ, σ⟩ ⇓ σ′(ℓ)"""
    location = semden(node.variable, env, store, run)
    if type(location) is not Location:
        raise refusals.not_a_variable("!", location, node.span)
    value = store.read(location, node.span)
    store.end(node.locals)
    return value


def conditional(node: If, env: Env, store: Store, run: Run) -> Value:
    """Ifthenelse:  ⟨g, ρ, σ⟩ ⇓ true   ⟨a, ρ, σ⟩ ⇓ v
    ⟹  ⟨if g then a else b, ρ, σ⟩ ⇓ v;  for false, b
    """
    guard = sem(node.guard, env, store, run)
    if type(guard) is not bool:
        raise refusals.bad_guard(guard, node.span)
    branch = node.then if guard else node.otherwise
    return sem(branch, env, store, run)


def let(node: Let, env: Env, store: Store, run: Run) -> Value:
    """Let:  ⟨a, ρ, σ⟩ ⇓ᵈ d, σ′   ⟨b, ρ[d/x], σ′⟩ ⇓ v
    ⟹  ⟨let x = a in b, ρ, σ⟩ ⇓ v
    """
    bound = semden(node.bound, env, store, run)
    value = sem(node.body, env.bind(node.name, bound), store, run)
    store.end(node.locals)
    return value


def function(node: Fun, env: Env, store: Store, run: Run) -> Value:
    """Fun:  ⟨fun (xs) -> e, ρ, σ⟩ ⇓ ⟪xs, e, ρ⟫"""
    return make_function(node, env, run)


def recursive_function(node: Rec, env: Env, store: Store, run: Run) -> Value:
    """Rec:  ⟨rec f(xs) -> e, ρ, σ⟩ ⇓ ⟪f, xs, e, ρ⟫"""
    return make_recursive_function(node, env, run)


def application(node: Apply, env: Env, store: Store, run: Run) -> Value:
    """Appl:  ⟨f, ρ, σ⟩ ⇓ φ   ⟨as, ρ, σ⟩ ⇓ᵈ ds, σ′
    φ applied to ds in σ′ ⇓ v  ⟹  ⟨f(as), ρ, σ⟩ ⇓ v
    """
    callee = sem(node.function, env, store, run)
    arguments = semlist(node.arguments, env, store, run)
    value = apply_function(callee, arguments, node.span, env, store, run)
    store.end(node.locals)
    return value


def not_expressible(node: New | Proc, env: Env, store: Store, run: Run) -> Value:
    """Newloc, Proc:  these can be denoted, but no rule evaluates them."""
    keyword = "new" if type(node) is New else "proc"
    raise refusals.construct_not_expressible(keyword, node.span)


# semden


def denoted_name(node: Name, env: Env, store: Store, run: Run) -> Denotable:
    """Den:  ⟨x, ρ, σ⟩ ⇓ᵈ ρ(x), σ"""
    return env.lookup(node.name, node.span)


def new(node: New, env: Env, store: Store, run: Run) -> Denotable:
    """Newloc:  ⟨e, ρ, σ⟩ ⇓ v   v is storable   ℓ is fresh
    ⟹  ⟨new e, ρ, σ⟩ ⇓ᵈ ℓ, σ[v/ℓ]
    """
    value = sem(node.initial, env, store, run)
    if not isinstance(value, STORABLE):
        raise refusals.not_storable(value, node.span)
    return store.allocate(value)


def procedure(node: Proc, env: Env, store: Store, run: Run) -> Denotable:
    """Proc:  ⟨proc (xs) { b }, ρ, σ⟩ ⇓ᵈ ⟪xs, b, ρ⟫, σ"""
    return make_procedure(node, env, run)


def denoted_value(node: Expression, env: Env, store: Store, run: Run) -> Denotable:
    """Fun, and every other expression:
    ⟨e, ρ, σ⟩ ⇓ v  ⟹  ⟨e, ρ, σ⟩ ⇓ᵈ v, σ
    """
    return sem(node, env, store, run)
