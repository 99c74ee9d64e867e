"""Big-step rules for declarations, ⟨d, ρ, σ⟩ ⇓ ρ′, σ′, and for blocks (slide 22).

The lecture's block is a `Section`: declarations ds, a recursive group rs and commands cs. Ours
may be several, one after another, so that a program can declare a name after a command.
"""

from collections.abc import Sequence

from common import refusals
from common.environment import Env
from common.run import Run
from common.store import Store
from common.syntax import Block, Declaration, Section, first_without_code
from operational.dispatch import semcl, semden, semdl, semdr, semdv, semlist


def declarations(plain: Sequence[Declaration], env: Env, store: Store, run: Run) -> Env:
    """semdv:  ⟨e, ρ, σ⟩ ⇓ᵈ d, σ′   ⟨ds, ρ[d/x], σ′⟩ ⇓ ρ′, σ″
    ⟹  ⟨x = e; ds, ρ, σ⟩ ⇓ ρ′, σ″;  for no declarations, ρ, σ
    """
    for declaration in plain:
        bound = semden(declaration.bound, env, store, run)
        env = env.declare(declaration.name, bound)
    return env


def recursive_group(group: Sequence[Declaration], env: Env, store: Store, run: Run) -> Env:
    """semdr:  ⟨es, ρ′, σ⟩ ⇓ᵈ ds   ρ′ = ρ[ds/xs]
    ⟹  ⟨xs = es, ρ, σ⟩ ⇓ ρ′, σ
    Each e must be a `fun` or a `proc`, so none uses ρ′ yet.
    """
    if (stray := first_without_code(group)) is not None:
        raise refusals.not_recursive(stray)
    names = [declaration.name for declaration in group]
    bounds = [declaration.bound for declaration in group]
    return env.fix(names, lambda fixed: semlist(bounds, fixed, store, run))


def all_declarations(section: Section, env: Env, store: Store, run: Run) -> Env:
    """semdl:  ⟨ds, ρ, σ⟩ ⇓ ρ′, σ′   ⟨rs, ρ′, σ′⟩ ⇓ ρ″, σ′
    ⟹  ⟨ds rs, ρ, σ⟩ ⇓ ρ″, σ′
    """
    env = semdv(section.declarations, env, store, run)
    return semdr(section.recursive, env, store, run)


def block(node: Block, env: Env, store: Store, run: Run) -> Store:
    """Block, semb:  ⟨ds rs, ρ, σ⟩ ⇓ ρ′, σ′   ⟨cs, ρ′, σ′⟩ ⇓ σ″
    ⟹  ⟨{ ds rs cs }, ρ, σ⟩ ⇓ σ″, less the locations of ds
    """
    env = env.scope()
    for section in node.sections:
        env = semdl(section, env, store, run)
        store = semcl(section.commands, env, store, run)
    store.end(node.locals)
    return store


def program(node: Block, env: Env, store: Store, run: Run) -> Env:
    """Not in the lecture:  ⟨ds rs, ρ, σ⟩ ⇓ ρ′, σ′   ⟨cs, ρ′, σ′⟩ ⇓ σ″
    ⟹  ⟨ds rs cs, ρ, σ⟩ ⇓ ρ′, σ″
    A block whose names and locations stay, to be reported.
    """
    env = env.scope()
    for section in node.sections:
        env = semdl(section, env, store, run)
        store = semcl(section.commands, env, store, run)
    return env
