"""Big-step rules for function declarations, and the environment in which a closure runs."""

from collections.abc import Callable, Sequence
from typing import Any

from common.closures import StaticClosure
from common.syntax import Block, Declaration
from operational.dispatch import semcl
from terzetto.chapters.binding.closures import make_closure, may_be_rebound
from terzetto.chapters.binding.running import Running, needs_running
from terzetto.extensions import (
    Env,
    Expression,
    Run,
    Store,
    operational,
)

lectures_block: Callable[[Block, Env, Store, Run], Store] = operational.original("block")


@operational("recursive_group")
def recursive_group(group: Sequence[Declaration], env: Env, store: Store, run: Run) -> Env:
    """ρ′ = ρ[⟪xs, b, ρ′⟫/f, for each f(xs) { b }]  ⟹  ⟨fs, ρ, σ⟩ ⇓ ρ′, σ"""
    names = [declaration.name for declaration in group]
    env = env.fix(names, lambda fixed: [make_closure(each.bound, fixed, run) for each in group])
    for declaration in group if needs_running(run) else ():
        Running.of(run).declared(declaration.bound, env)
    return env


def outer_environment(closure: Any, callee: Expression, caller: Env, run: Run) -> Env:
    """For ⟪xs, b⟫, the caller's. For ⟪xs, b, ρ⟫, ρ;
    but for a value with static scoping and shallow binding, the newest ρ still running.
    """
    if type(closure) is not StaticClosure:
        return caller
    if run.switches.binding == "shallow" and may_be_rebound(callee, caller):
        return Running.of(run).newest(closure.code, closure.env)
    return closure.env


@operational("block")
def block(node: Block, env: Env, store: Store, run: Run) -> Store:
    """⟨b, ρ, σ⟩ ⇓ σ′ as in the lecture. However it ends, its declarations stop running."""
    if len(node.sections) == 1 and not ((only := node.sections[0]).declarations or only.recursive):
        return semcl(only.commands, env, store, run)  # the other premises would do nothing
    running = Running.of(run)
    height = running.height
    try:
        return lectures_block(node, env, store, run)
    finally:
        running.end_above(height)
