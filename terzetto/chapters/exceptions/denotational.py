"""The meanings of exceptions. A result may be a jump, throw(ε, σ), which other rules hand on."""

from denotational.dispatch import semb
from terzetto.chapters.exceptions.syntax import ExceptionDeclaration, Throw, Try, TryCatch
from terzetto.chapters.exceptions.throwing import (
    Declared,
    Thrown,
    abandon,
    catches_of,
    exception_named,
    key_of,
    uncaught,
)
from terzetto.extensions import Env, Meaning, Run, Store, denotational


@denotational(ExceptionDeclaration)
def exception_declaration(node: ExceptionDeclaration) -> Meaning[Env]:
    """V⟦exception E⟧ρσ = (ρ[ε/E], σ)  where ε is fresh"""
    name = node.name
    return lambda env, store, run: env.declare(key_of(name), Declared(name))


@denotational(Throw)
def throw(node: Throw) -> Meaning[Store]:
    """C⟦throw E⟧ρσ = throw(ρ(E), σ)"""
    name, span = node.name, node.span

    def meaning(env: Env, store: Store, run: Run) -> Store:
        raise uncaught(name, exception_named(name, env), span)

    return meaning


@denotational(Try)
def try_(node: Try | TryCatch) -> Meaning[Store]:
    """C⟦try b catch E h …⟧ρσ = B⟦h⟧ρσ′ if B⟦b⟧ρσ = throw(ρ(E), σ′), for the first such E
    and otherwise B⟦b⟧ρσ
    """
    body = semb(node.body)
    handlers = [(each.name, semb(each.handler)) for each in catches_of(node)]

    def meaning(env: Env, store: Store, run: Run) -> Store:
        calls, locations = len(run.calls), store.height
        try:
            return body(env, store, run)
        except Thrown as thrown:
            for name, handler in handlers:  # noqa: B007
                if exception_named(name, env) == thrown.exception:
                    break
            else:
                raise
        abandon(calls, locations, store, run)
        return handler(env, store, run)

    return meaning


@denotational(TryCatch)
def try_catch(node: TryCatch) -> Meaning[Store]:
    """C⟦try b catch E h⟧ρσ = B⟦h⟧ρσ′ if B⟦b⟧ρσ = throw(ρ(E), σ′), and otherwise B⟦b⟧ρσ"""
    return try_(node)
