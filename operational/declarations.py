"""Big-step rules for declarations, ⟨d, ρ, σ⟩ ⇓ ρ′, σ′ (σ becomes σ′ in place), and for blocks."""

from collections.abc import Sequence

from common.environment import Env
from common.run import Run
from common.store import Store
from common.syntax import Block, Declaration, Section


def declarations(plain: Sequence[Declaration], env: Env, store: Store, run: Run) -> Env:
    """⟨e, ρ, σ⟩ ⇓ᵈ d, σ′   ⟨ds, ρ[d/x], σ′⟩ ⇓ ρ′, σ″  ⟹  ⟨x = e; ds, ρ, σ⟩ ⇓ ρ′, σ″"""
    for declaration in plain:
        env = env.declare(
            declaration.name,
            run.rules.semden[type(declaration.bound)](declaration.bound, env, store, run),
        )
    return env


def recursive_group(group: Sequence[Declaration], env: Env, store: Store, run: Run) -> Env:
    """⟨es, ρ′, σ⟩ ⇓ᵈ ds   ρ′ = ρ[ds/xs]  ⟹  ⟨rec xs = es, ρ, σ⟩ ⇓ ρ′, σ"""
    return env.declare_recursive(
        [declaration.name for declaration in group],
        lambda inner: [
            run.rules.semden[type(declaration.bound)](declaration.bound, inner, store, run)
            for declaration in group
        ],
    )


def all_declarations(section: Section, env: Env, store: Store, run: Run) -> Env:
    """⟨ds, ρ, σ⟩ ⇓ ρ′, σ′   ⟨rs, ρ′, σ′⟩ ⇓ ρ″, σ′  ⟹  ⟨ds rs, ρ, σ⟩ ⇓ ρ″, σ′"""
    if section.declarations:
        env = run.rules.semdv(section.declarations, env, store, run)
    if section.recursive:
        env = run.rules.semdr(section.recursive, env, store, run)
    return env


def block(node: Block, env: Env, store: Store, run: Run) -> Store:
    """⟨ds rs, ρ, σ⟩ ⇓ ρ′, σ′   ⟨cs, ρ′, σ′⟩ ⇓ σ″  ⟹  ⟨{ ds rs cs }, ρ, σ⟩ ⇓ σ″,
    less the locations of ds
    """
    env = env.scope()
    for section in node.sections:
        env = run.rules.semdl(section, env, store, run)
        store = run.rules.semcl(section.commands, env, store, run)
    if node.fresh:
        store.end_command(node.fresh)
    return store


def program(node: Block, env: Env, store: Store, run: Run) -> Env:
    """⟨ds rs cs, ρ, σ⟩ ⇓ ρ′, σ″: a block whose names and locations stay, to be reported"""
    env = env.scope()
    for section in node.sections:
        env = run.rules.semdl(section, env, store, run)
        store = run.rules.semcl(section.commands, env, store, run)
    return env
