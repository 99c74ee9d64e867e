"""The machine's rule for function declarations, and the environment in which a closure runs."""

from collections.abc import Sequence
from typing import Any

from common.closures import StaticClosure
from common.syntax import Declaration
from terzetto.chapters.binding.closures import make_closure, may_be_rebound
from terzetto.chapters.binding.running import Records, needs_running
from terzetto.extensions import (
    Continuation,
    Env,
    Expression,
    Label,
    Machine,
    iterative,
)


@iterative("recursive_group")
def recursive_group(
    group: Sequence[Declaration], label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Rdecl fs  →  ρ becomes ρ′ = ρ[⟪xs, b, ρ′⟫/f, for each f(xs) { b }]"""
    names, run = [declaration.name for declaration in group], machine.run
    machine.env = machine.env.fix(
        names, lambda fixed: [make_closure(each.bound, fixed, run) for each in group]
    )
    for declaration in group if needs_running(run) else ():
        Records(machine).declared(declaration.bound, machine.env)
    return rest


def outer_environment(closure: Any, callee: Expression, machine: Machine) -> Env:
    """For ⟪xs, b⟫, the caller's. For ⟪xs, b, ρ⟫, ρ;
    but for a value with static scoping and shallow binding, the newest ρ whose record is there.
    """
    if type(closure) is not StaticClosure:
        return machine.env
    if machine.run.switches.binding == "shallow" and may_be_rebound(callee, machine.env):
        return Records(machine).newest(closure.code, closure.env)
    return closure.env
