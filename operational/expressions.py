"""Big-step rules for expressions: evaluated (⇓), then denoted (⇓ᵈ).

    ⟨e, ρ, σ⟩ ⇓ v        run.rules.sem[type(e)](e, env, store, run)
    ⟨e, ρ, σ⟩ ⇓ᵈ d, σ′   run.rules.semden[type(e)](e, env, store, run), and σ becomes σ′ in place

Each premise picks the rule for its construct and applies it. That is all the recursion there is.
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
from common.values import STORABLE, Closure, Denotable, Function, Location, Procedure, Value


def literal(node: Literal, env: Env, store: Store, run: Run) -> Value:
    """⟨k, ρ, σ⟩ ⇓ k"""
    return node.value


def name(node: Name, env: Env, store: Store, run: Run) -> Value:
    """ρ(x) is expressible  ⟹  ⟨x, ρ, σ⟩ ⇓ ρ(x)"""
    value = env.known.get(node.name) or env.lookup(node.name, node.span)
    if type(value) is Location or type(value) is Procedure:
        raise refusals.name_not_expressible(node.name, value, node.span)
    return value


def unary(node: Unary, env: Env, store: Store, run: Run) -> Value:
    """⟨e, ρ, σ⟩ ⇓ v  ⟹  ⟨op e, ρ, σ⟩ ⇓ op v"""
    operand = run.rules.sem[type(node.operand)](node.operand, env, store, run)
    return run.rules.primitives.unary[node.operator](operand, node.span, run)


def binary(node: Binary, env: Env, store: Store, run: Run) -> Value:
    """⟨a, ρ, σ⟩ ⇓ v   ⟨b, ρ, σ⟩ ⇓ w  ⟹  ⟨a op b, ρ, σ⟩ ⇓ v op w"""
    left = run.rules.sem[type(node.left)](node.left, env, store, run)
    right = run.rules.sem[type(node.right)](node.right, env, store, run)
    return run.rules.primitives.binary[node.operator](left, right, node.span, run)


def content(node: Content, env: Env, store: Store, run: Run) -> Value:
    """⟨e, ρ, σ⟩ ⇓ᵈ ℓ, σ′  ⟹  ⟨!e, ρ, σ⟩ ⇓ σ′(ℓ)"""
    location = run.rules.semden[type(node.variable)](node.variable, env, store, run)
    if type(location) is not Location:
        raise refusals.not_a_variable("!", location, node.span)
    try:
        value = store.cells[location.number]
    except KeyError:
        value = store.read(location, node.span)
    if node.fresh:
        store.end_expression(node.fresh)
    return value


def conditional(node: If, env: Env, store: Store, run: Run) -> Value:
    """⟨g, ρ, σ⟩ ⇓ true   ⟨a, ρ, σ⟩ ⇓ v  ⟹  ⟨if g then a else b, ρ, σ⟩ ⇓ v;  for false, b"""
    guard = run.rules.sem[type(node.guard)](node.guard, env, store, run)
    if type(guard) is not bool:
        raise refusals.bad_guard(guard, node.span)
    taken = node.then if guard else node.otherwise
    return run.rules.sem[type(taken)](taken, env, store, run)


def let(node: Let, env: Env, store: Store, run: Run) -> Value:
    """⟨a, ρ, σ⟩ ⇓ᵈ d, σ′   ⟨b, ρ[d/x], σ′⟩ ⇓ v  ⟹  ⟨let x = a in b, ρ, σ⟩ ⇓ v"""
    bound = run.rules.semden[type(node.bound)](node.bound, env, store, run)
    inner = env.bind((node.name,), (bound,))
    value = run.rules.sem[type(node.body)](node.body, inner, store, run)
    if node.fresh:
        store.end_expression(node.fresh)
    return value


def function(node: Fun, env: Env, store: Store, run: Run) -> Value:
    """⟨fun (xs) -> e, ρ, σ⟩ ⇓ ⟪xs, e, ρ⟫;  under dynamic scoping, ⟪xs, e⟫"""
    return Function(len(node.parameters), Closure(node, env if run.static else None))


def recursive_function(node: Rec, env: Env, store: Store, run: Run) -> Value:
    """⟨rec f(xs) -> e, ρ, σ⟩ ⇓ ⟪f, xs, e, ρ⟫;  each application binds f to it again"""
    code = node.function
    return Function(len(code.parameters), Closure(code, env if run.static else None, node.name))


def application(node: Apply, env: Env, store: Store, run: Run) -> Value:
    """⟨f, ρ, σ⟩ ⇓ ⟪xs, e, ρ′⟫   ⟨as, ρ, σ⟩ ⇓ᵈ ds, σ′   ⟨e, ρ′[ds/xs], σ′⟩ ⇓ v
    ⟹  ⟨f(as), ρ, σ⟩ ⇓ v;  under dynamic scoping, ρ′ is ρ
    """
    callee = run.rules.sem[type(node.function)](node.function, env, store, run)
    arguments = []
    for argument in node.arguments:
        arguments.append(run.rules.semden[type(argument)](argument, env, store, run))
    if type(callee) is not Function or callee.arity != len(arguments):
        raise refusals.bad_application(callee, len(arguments), node.span)
    closure: Closure[Fun] = callee.definition
    outer = env if closure.env is None else closure.env
    if closure.name is not None:
        outer = outer.bind((closure.name,), (callee,))
    body, inner = closure.code.body, outer.bind(closure.code.parameters, arguments)
    run.enter(node.span)
    value = run.rules.sem[type(body)](body, inner, store, run)
    run.calls.pop()
    if node.fresh:
        store.end_expression(node.fresh)
    return value


def not_expressible(node: New | Proc, env: Env, store: Store, run: Run) -> Value:
    """No rule derives ⟨new e, ρ, σ⟩ ⇓ v or ⟨proc (xs) { b }, ρ, σ⟩ ⇓ v."""
    raise refusals.construct_not_expressible("new" if type(node) is New else "proc", node.span)


def denoted_name(node: Name, env: Env, store: Store, run: Run) -> Denotable:
    """⟨x, ρ, σ⟩ ⇓ᵈ ρ(x), σ"""
    return env.known.get(node.name) or env.lookup(node.name, node.span)


def new(node: New, env: Env, store: Store, run: Run) -> Denotable:
    """⟨e, ρ, σ⟩ ⇓ v   ℓ is fresh  ⟹  ⟨new e, ρ, σ⟩ ⇓ᵈ ℓ, σ[v/ℓ]"""
    initial = run.rules.sem[type(node.initial)](node.initial, env, store, run)
    if not isinstance(initial, STORABLE):
        raise refusals.not_storable(initial, node.span)
    return store.allocate(initial)


def procedure(node: Proc, env: Env, store: Store, run: Run) -> Denotable:
    """⟨proc (xs) { b }, ρ, σ⟩ ⇓ᵈ ⟪xs, b, ρ⟫, σ;  under dynamic scoping, ⟪xs, b⟫"""
    return Procedure(len(node.parameters), Closure(node, env if run.static else None))


def denoted_value(node: Expression, env: Env, store: Store, run: Run) -> Denotable:
    """⟨e, ρ, σ⟩ ⇓ v  ⟹  ⟨e, ρ, σ⟩ ⇓ᵈ v, σ;  for every other expression"""
    return run.rules.sem[type(node)](node, env, store, run)
