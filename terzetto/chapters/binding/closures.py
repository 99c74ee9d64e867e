"""A function as data, for the operational style and the machine: ⟪xs, b, ρ⟫, or ⟪xs, b⟫."""

from typing import Any

from common.closures import DynamicClosure, StaticClosure
from common.syntax import Name
from terzetto.chapters.binding.running import is_declared_name
from terzetto.extensions import (
    Env,
    Expression,
    Function,
    Run,
)


def make_closure(code: Any, env: Env, run: Run) -> Function[Any]:
    """⟪xs, b, ρ⟫;  under dynamic scoping, ⟪xs, b⟫. The code is a Routine."""
    if run.switches.scoping == "static":
        return Function(len(code.parameters), StaticClosure(code, env))
    return Function(len(code.parameters), DynamicClosure(code))


def as_value(function: Function[Any], env: Env, run: Run) -> Function[Any]:
    """What a declared name gives in ρ with deep binding. Under dynamic scoping, ⟪xs, b⟫ takes ρ."""
    if run.switches.scoping == "dynamic":
        return Function(function.arity, StaticClosure(function.definition.code, env))
    return function


def may_be_rebound(callee: Expression, caller: Env) -> bool:
    """Whether static, shallow binding looks for a newer declaration: it does for a value."""
    return not is_declared_name(callee.name if type(callee) is Name else None, caller)
