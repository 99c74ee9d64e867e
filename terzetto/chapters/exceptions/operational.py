"""Big-step rules for exceptions. A result may be a jump, throw(ε, σ), which other rules hand on."""

from operational.dispatch import semb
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
from terzetto.extensions import Env, Run, Store, operational


@operational(ExceptionDeclaration)
def exception_declaration(node: ExceptionDeclaration, env: Env, store: Store, run: Run) -> Env:
    """ε is fresh  ⟹  ⟨exception E, ρ, σ⟩ ⇓ ρ[ε/E], σ"""
    return env.declare(key_of(node.name), Declared(node.name))


@operational(Throw)
def throw(node: Throw, env: Env, store: Store, run: Run) -> Store:
    """⟨throw E, ρ, σ⟩ ⇓ throw(ρ(E), σ)"""
    raise uncaught(node.name, exception_named(node.name, env), node.span)


@operational(Try)
def try_(node: Try | TryCatch, env: Env, store: Store, run: Run) -> Store:
    """⟨b, ρ, σ⟩ ⇓ throw(ρ(E), σ′), for the first such E   ⟨h, ρ, σ′⟩ ⇓ r
    ⟹  ⟨try b catch E h …, ρ, σ⟩ ⇓ r;  any other result of b is that of the `try`
    """
    calls, locations = len(run.calls), store.height
    try:
        return semb(node.body, env, store, run)
    except Thrown as thrown:
        for catch in catches_of(node):
            if exception_named(catch.name, env) == thrown.exception:
                break
        else:
            raise
    abandon(calls, locations, store, run)
    return semb(catch.handler, env, store, run)


@operational(TryCatch)
def try_catch(node: TryCatch, env: Env, store: Store, run: Run) -> Store:
    """⟨b, ρ, σ⟩ ⇓ throw(ρ(E), σ′)   ⟨h, ρ, σ′⟩ ⇓ r  ⟹  ⟨try b catch E h, ρ, σ⟩ ⇓ r
    Any other result of b is that of the `try`.
    """
    return try_(node, env, store, run)
