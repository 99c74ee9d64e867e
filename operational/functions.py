"""Making and applying functions and procedures (slides 18 and 41).

Making one only packs its code with the environment, as the closure ⟪xs, e, ρ⟫. Applying it does
the work: it binds the parameters and runs the body. In the denotational style it is the other
way round.

Scoping changes nothing outside this file. Each maker has two cases, which are the two domains of
slide 41. A dynamic closure is code alone, ⟪xs, e⟫, and its body runs in the caller's environment.
"""

from collections.abc import Sequence

from common import refusals
from common.closures import Closure, DynamicClosure, StaticClosure
from common.environment import Env
from common.run import Run
from common.source import Span
from common.store import Store
from common.syntax import Fun, Proc, Rec
from common.values import Denotable, Function, Procedure, Value
from operational.dispatch import sem, semb


def make_function(node: Fun, env: Env, run: Run) -> Value:
    """makefun:  ⟪xs, e, ρ⟫;  under dynamic scoping, ⟪xs, e⟫"""
    if run.switches.scoping == "static":
        return Function(len(node.parameters), StaticClosure(node, env))
    return Function(len(node.parameters), DynamicClosure(node))


def make_recursive_function(node: Rec, env: Env, run: Run) -> Value:
    """makefunrec:  ⟪f, xs, e, ρ⟫;  under dynamic scoping, ⟪f, xs, e⟫
    Each application binds f again, so ρ need not be a fixed point.
    """
    code, arity = node.function, len(node.function.parameters)
    if run.switches.scoping == "static":
        return Function(arity, StaticClosure(code, env, node.name))
    return Function(arity, DynamicClosure(code, node.name))


def make_procedure(node: Proc, env: Env, run: Run) -> Denotable:
    """makeproc:  ⟪xs, b, ρ⟫;  under dynamic scoping, ⟪xs, b⟫"""
    if run.switches.scoping == "static":
        return Procedure(len(node.parameters), StaticClosure(node, env))
    return Procedure(len(node.parameters), DynamicClosure(node))


def apply_function(
    callee: Value, arguments: Sequence[Denotable], span: Span, caller: Env, store: Store, run: Run
) -> Value:
    """applyfun:  |xs| = |ds|   ⟨e, ρ[ds/xs], σ⟩ ⇓ v
    ⟹  ⟪xs, e, ρ⟫ applied to ds in σ ⇓ v
    For φ = ⟪f, xs, e, ρ⟫, the body has ρ[φ/f][ds/xs].
    Under dynamic scoping, ρ is the caller's.
    """
    if type(callee) is not Function or callee.arity != len(arguments):
        raise refusals.bad_application(callee, len(arguments), span)
    closure: Closure[Fun] = callee.definition
    env = closure.env if type(closure) is StaticClosure else caller
    if closure.name is not None:  # made by `rec`, so it sees itself
        env = env.bind(closure.name, callee)
    env = env.bindlist(closure.code.parameters, arguments)
    with run.begin_call(span):  # spends fuel and depth
        return sem(closure.code.body, env, store, run)


def apply_procedure(
    callee: Denotable,
    arguments: Sequence[Denotable],
    span: Span,
    caller: Env,
    store: Store,
    run: Run,
) -> Store:
    """applyproc:  |xs| = |ds|   ⟨b, ρ[ds/xs], σ⟩ ⇓ σ′
    ⟹  ⟪xs, b, ρ⟫ applied to ds in σ ⇓ σ′
    Under dynamic scoping, ρ is the caller's.
    """
    if type(callee) is not Procedure or callee.arity != len(arguments):
        raise refusals.bad_call(callee, len(arguments), span)
    closure: Closure[Proc] = callee.definition
    env = closure.env if type(closure) is StaticClosure else caller
    env = env.bindlist(closure.code.parameters, arguments)
    with run.begin_call(span):  # spends fuel and depth
        return semb(closure.code.body, env, store, run)
