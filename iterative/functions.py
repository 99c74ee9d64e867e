"""Making and applying functions and procedures (slides 26 and 41).

Making one is as in the operational style: it packs the code with the environment, as the closure
⟪xs, e, ρ⟫. Applying it opens a record for the body, where that style calls `sem` or `semb`.

Scoping changes nothing outside this file. Each maker has two cases, which are the two domains of
slide 41. A dynamic closure is code alone, ⟪xs, e⟫, and its body runs in the caller's environment.
"""

from collections.abc import Sequence

from common import refusals
from common.closures import Closure, DynamicClosure, StaticClosure
from common.environment import Env
from common.run import Run
from common.syntax import Apply, Call, Fun, Proc, Rec
from common.values import Denotable, Function, Procedure, Value
from iterative.continuations import EMPTY, Continuation, items_of
from iterative.labels import COM3, EXPR1, EXPR3
from iterative.machine import Machine

Arguments = Sequence[Denotable]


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
    callee: Value, arguments: Arguments, node: Apply, rest: Continuation, machine: Machine
) -> Continuation:
    """applyfun:  ⟪xs, e, ρ⟫ applied to ds, where |xs| = |ds|
    →  a new record [Expr3 f(as) | Expr1 e] with ρ[ds/xs]
    For φ = ⟪f, xs, e, ρ⟫, with ρ[φ/f][ds/xs].
    Under dynamic scoping, ρ is the caller's.
    """
    if type(callee) is not Function or callee.arity != len(arguments):
        raise refusals.bad_application(callee, len(arguments), node.span)
    closure: Closure[Fun] = callee.definition
    env = closure.env if type(closure) is StaticClosure else machine.env
    if closure.name is not None:  # made by `rec`, so it sees itself
        env = env.bind(closure.name, callee)
    env = env.bindlist(closure.code.parameters, arguments)
    machine.run.begin_call(node.span)  # spends fuel and depth
    machine.open_record((EXPR3, node), env, rest)
    return EXPR1, closure.code.body, EMPTY


def apply_procedure(
    callee: Denotable, arguments: Arguments, node: Call, rest: Continuation, machine: Machine
) -> Continuation:
    """applyproc:  ⟪xs, b, ρ⟫ applied to ds, where |xs| = |ds|
    →  a new record [Com3 p(as) | b's items] with ρ[ds/xs]
    It is the body's record too, so `block` opens no other.
    Under dynamic scoping, ρ is the caller's.
    """
    if type(callee) is not Procedure or callee.arity != len(arguments):
        raise refusals.bad_call(callee, len(arguments), node.span)
    closure: Closure[Proc] = callee.definition
    env = closure.env if type(closure) is StaticClosure else machine.env
    env = env.bindlist(closure.code.parameters, arguments)
    machine.run.begin_call(node.span)  # spends fuel and depth
    machine.open_record((COM3, node), env, rest)
    return items_of(closure.code.body)
