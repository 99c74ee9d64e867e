"""The meaning of a call. An argument means a function of the formal that receives it."""

from collections.abc import Callable
from typing import Any, TypeAlias

from common.syntax import Name
from common.values import Denotable, Value
from denotational.dispatch import sem, semden
from terzetto.chapters.arrays.syntax import Index
from terzetto.chapters.passing.places import (
    BY_PLACE,
    CopyBack,
    Delayed,
    from_place,
    from_value,
    mode_of,
    names_a_place,
)
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.returning.results import nothing_from
from terzetto.chapters.returning.syntax import Formal
from terzetto.extensions import (
    Env,
    Expression,
    Function,
    Location,
    Meaning,
    Run,
    Store,
    denotational,
    refusals,
)

# It gives the parameter, and adds to the list what must be copied back.
Passer: TypeAlias = Callable[[Formal, list[CopyBack], Env, Store, Run], Denotable]


@denotational(FunctionCall)
def function_call(node: FunctionCall) -> Meaning[Value]:
    """E⟦f(as)⟧ρσ = (v, σ‴ with the copies back)
    where ((ms, φ), σ′) = E⟦f⟧ρσ,  (ds, σ″) = A⟦as⟧ ms ρσ′,  and (v, σ‴) = φ ds ρ σ″
    """
    operator, span, count = sem(node.function), node.span, len(node.arguments)
    name = node.function.name if type(node.function) is Name else None
    from_the_left = list(enumerate([_passer(argument) for argument in node.arguments]))
    from_the_right = from_the_left[::-1]

    def meaning(env: Env, store: Store, run: Run) -> Value:
        callee = operator(env, store, run)
        if type(callee) is not Function or callee.arity != count:
            raise refusals.bad_application(callee, count, span)
        formals, body = callee.definition
        passed: list[Denotable] = [0] * count
        copies: list[CopyBack] = []
        for at, passer in from_the_right if run.switches.order == "right" else from_the_left:
            passed[at] = passer(formals[at], copies, env, store, run)
        with run.begin_call(span):  # spends fuel and depth
            result: Value | None = body(passed, name, env, store, run)
        for copy in copies:
            copy.perform(store)
        return nothing_from(span) if result is None else result

    return meaning


def _passer(argument: Expression) -> Passer:
    """A⟦a⟧ m ρσ = (λσ.E⟦a⟧ρσ and λσ.D⟦a⟧ρσ, σ)  by name or need
    = (ℓ, σ′) by reference, or a fresh location to copy back to ℓ,  where (ℓ, σ′) = D⟦a⟧ρσ
    = (a fresh location with v, σ′) otherwise, or for no place,  where (v, σ′) = E⟦a⟧ρσ
    """
    span, is_cell = argument.span, type(argument) is Index
    name = argument.name if type(argument) is Name else None
    locate: Any = semden(argument) if is_cell or name else None

    def content(env: Env, store: Store, run: Run) -> Value:
        return store.read(locate(env, store, run))

    # Building both meanings of a cell would double the work at each level of `a[f(a[…])]`.
    evaluate = content if is_cell else sem(argument)

    def passer(
        formal: Formal, copies: list[CopyBack], env: Env, store: Store, run: Run
    ) -> Denotable:
        mode = mode_of(formal, run)
        if mode != "value" and mode != "const":
            has_place = is_cell or (name is not None and names_a_place(name, env))
            if mode not in BY_PLACE:
                return Delayed(mode, (evaluate, locate), env, has_place, span)
            if has_place:
                place = locate(env, store, run)
                parameter = from_place(mode, place, store)
                if parameter is not place:
                    copies.append(CopyBack(parameter, place, span))
                return parameter
        return from_value(formal, mode, evaluate(env, store, run), span, store, run)

    return passer


def value_of(argument: Delayed, store: Store, run: Run) -> Value:
    """By name, E⟦a⟧ρσ, in the caller's ρ. By need, the content of its variable."""
    if argument.mode == "need":
        return store.read(place_of(argument, store, run))
    argument.count_use(run)
    evaluate: Meaning[Value] = argument.code[0]
    return evaluate(argument.env, store, run)


def place_of(argument: Delayed, store: Store, run: Run) -> Location:
    """By name, D⟦a⟧ρσ. By need, its variable, which the first use makes from E⟦a⟧ρσ."""
    evaluate, locate = argument.code
    if argument.mode == "need":
        return argument.location or argument.settle(evaluate(argument.env, store, run), store)
    argument.count_use(run)
    place: Location = locate(argument.env, store, run)
    return place
