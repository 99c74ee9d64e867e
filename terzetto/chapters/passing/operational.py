"""The big-step rule for a call. An argument by name or by need is data: ⟪a, ρ⟫."""

from typing import Any

from common.values import Denotable, Value
from operational.dispatch import sem, semden
from terzetto.chapters.binding.operational import outer_environment
from terzetto.chapters.passing.places import (
    BY_PLACE,
    CopyBack,
    Delayed,
    from_place,
    from_value,
    is_place,
    mode_of,
)
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.returning.operational import function_body
from terzetto.chapters.returning.results import nothing_from
from terzetto.chapters.returning.syntax import Formal, Routine
from terzetto.extensions import (
    Env,
    Expression,
    Function,
    Location,
    Run,
    Store,
    operational,
    refusals,
)


@operational(FunctionCall)
def function_call(node: FunctionCall, env: Env, store: Store, run: Run) -> Value:
    """⟨f, ρ, σ⟩ ⇓ ⟪xs, b, ρ′⟫, σ′   as are passed to xs as ds, σ″
    the body b in ρ′[ds/xs], σ″ gives v, σ‴
    ⟹  ⟨f(as), ρ, σ⟩ ⇓ v, σ‴ with the copies back
    """
    callee, count = sem(node.function, env, store, run), len(node.arguments)
    if type(callee) is not Function or callee.arity != count:
        raise refusals.bad_application(callee, count, node.span)
    code: Routine = callee.definition.code
    passed: list[Denotable] = [0] * count
    copies: list[CopyBack] = []
    for at in reversed(range(count)) if run.switches.order == "right" else range(count):
        passed[at] = _pass(node.arguments[at], code.formals[at], copies, env, store, run)

    outer = outer_environment(callee.definition, node.function, env, run)
    inner = outer.bindlist(code.parameters, passed)
    with run.begin_call(node.span):  # spends fuel and depth
        result = function_body(code.body, inner, store, run)
    for copy in copies:
        copy.perform(store)
    return nothing_from(node.span) if result is None else result


def _pass(
    argument: Expression, formal: Formal, copies: list[CopyBack], env: Env, store: Store, run: Run
) -> Denotable:
    """By name or need, a is passed as ⟪a, ρ⟫.
    ⟨a, ρ, σ⟩ ⇓ᵈ ℓ, σ′  ⟹  it is passed as ℓ by reference, or a fresh location to copy back to ℓ
    ⟨a, ρ, σ⟩ ⇓ v, σ′  ⟹  otherwise, or if it is no place, as a fresh location with v
    """
    mode, span = mode_of(formal, run), argument.span
    if mode == "name" or mode == "need":
        return Delayed(mode, argument, env, is_place(argument, env), span)
    if mode in BY_PLACE and is_place(argument, env):
        place: Any = semden(argument, env, store, run)
        parameter = from_place(mode, place, store)
        if parameter is not place:
            copies.append(CopyBack(parameter, place, span))
        return parameter
    return from_value(formal, mode, sem(argument, env, store, run), span, store, run)


def value_of(argument: Delayed, store: Store, run: Run) -> Value:
    """⟨a, ρ, σ⟩ ⇓ v, σ′  ⟹  ⟪a, ρ⟫ by name gives v, σ′. By need, its variable's content."""
    if argument.mode == "need":
        return store.read(place_of(argument, store, run))
    argument.count_use(run)
    return sem(argument.code, argument.env, store, run)


def place_of(argument: Delayed, store: Store, run: Run) -> Location:
    """⟨a, ρ, σ⟩ ⇓ᵈ ℓ, σ′  ⟹  ⟪a, ρ⟫ by name is at ℓ, σ′
    ⟨a, ρ, σ⟩ ⇓ v, σ′  ⟹  by need, at its first use, it becomes a fresh location with v
    """
    if argument.mode == "need":
        return argument.location or argument.settle(
            sem(argument.code, argument.env, store, run), store
        )
    argument.count_use(run)
    place: Any = semden(argument.code, argument.env, store, run)
    return place  # type: ignore[no-any-return]
