"""The meanings of function declarations. A function is its formals and a host function."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from common.syntax import Block, Declaration
from common.values import Denotable, Value
from denotational.dispatch import semcl
from terzetto.chapters.binding.running import Running, is_declared_name, needs_running
from terzetto.chapters.returning.denotational import function_body
from terzetto.chapters.returning.syntax import Formal
from terzetto.extensions import (
    Env,
    Function,
    Meaning,
    Run,
    Store,
    denotational,
)

# It takes what was passed, the name by which it is called if any, and the caller's environment.
Body: TypeAlias = Callable[[Sequence[Denotable], str | None, Env, Store, Run], Value | None]
Definition: TypeAlias = tuple[tuple[Formal, ...], Body]

_lectures_block = denotational.original("block")


@denotational("recursive_group")
def recursive_group(group: Sequence[Declaration]) -> Meaning[Env]:
    """R⟦fs⟧ρσ = (fix F, σ)  where F(ρ′) = ρ[makefun(f, ρ′)/f, for each f]"""
    names = [declaration.name for declaration in group]
    makers = [_maker(declaration.bound) for declaration in group]

    def meaning(env: Env, store: Store, run: Run) -> Env:
        return env.fix(names, lambda fixed: [make(fixed, run) for make in makers])

    return meaning


def _maker(code: Any) -> Callable[[Env, Run], Function[Definition]]:
    """makefun:  λds.λρ′.λσ. F⟦b⟧ ρ″[ds/xs] σ,  where ρ′ is the caller's, and ρ″ is
    ρ under static scoping, but for a value with shallow binding the newest ρ still running;
    ρ′ under dynamic scoping.
    """
    parameters, formals, body = code.parameters, code.formals, function_body(code.body)

    def make(env: Env, run: Run) -> Function[Definition]:
        def static(
            passed: Sequence[Denotable], name: str | None, caller: Env, store: Store, run: Run
        ) -> Value | None:
            return body(env.bindlist(parameters, passed), store, run)

        def static_and_shallow(
            passed: Sequence[Denotable], name: str | None, caller: Env, store: Store, run: Run
        ) -> Value | None:
            outer = env if is_declared_name(name, caller) else Running.of(run).newest(body, env)
            return body(outer.bindlist(parameters, passed), store, run)

        def dynamic(
            passed: Sequence[Denotable], name: str | None, caller: Env, store: Store, run: Run
        ) -> Value | None:
            return body(caller.bindlist(parameters, passed), store, run)

        chosen = static if run.switches.scoping == "static" else dynamic
        if needs_running(run):
            Running.of(run).declared(body, env)
            chosen = static_and_shallow
        return Function(len(parameters), (formals, chosen))

    return make


def as_value(function: Function[Definition], env: Env, run: Run) -> Function[Definition]:
    """What a declared name gives in ρ with deep binding. Under dynamic scoping, λds.λρ′. φ ds ρ"""
    if run.switches.scoping == "static":
        return function
    formals, dynamic = function.definition

    def deep(
        passed: Sequence[Denotable], name: str | None, caller: Env, store: Store, run: Run
    ) -> Value | None:
        return dynamic(passed, name, env, store, run)

    return Function(function.arity, (formals, deep))


@denotational("block")
def block(node: Block) -> Meaning[Store]:
    """B⟦b⟧ρσ is as in the lecture. However it ends, its functions' declarations stop running."""
    if len(node.sections) == 1 and not ((only := node.sections[0]).declarations or only.recursive):
        return semcl(only.commands)  # the other parts would do nothing
    body: Meaning[Store] = _lectures_block(node)
    if not any(section.recursive for section in node.sections):
        return body

    def meaning(env: Env, store: Store, run: Run) -> Store:
        running = Running.of(run)
        height = running.height
        try:
            return body(env, store, run)
        finally:
            running.end_above(height)

    return meaning
