"""The meanings of declarations, Env → Store → Env × Store, and of blocks (slide 15).

The lecture's block is a `Section`: declarations ds, a recursive group rs and commands cs. Ours
may be several, one after another, so that a program can declare a name after a command.
"""

from collections.abc import Sequence

from common.environment import Env
from common.store import Store
from common.syntax import Block, Declaration, Section
from denotational.dispatch import semcl, semden, semdl, semdr, semdv, semlist
from denotational.domains import Meaning, ending_locals


def declarations(plain: Sequence[Declaration]) -> Meaning[Env]:
    """semdv:  V⟦x = e; ds⟧ρσ = V⟦ds⟧ ρ[d/x] σ′
    where (d, σ′) = D⟦e⟧ρσ;  for no declarations, (ρ, σ)
    """
    bindings = [(each.name, semden(each.bound)) for each in plain]

    def meaning(env: Env, store: Store) -> Env:
        for name, bound in bindings:
            env = env.declare(name, bound(env, store))
        return env

    return meaning


def recursive_group(group: Sequence[Declaration]) -> Meaning[Env]:
    """semdr:  R⟦xs = es⟧ρσ = (fix F, σ)
    where F(ρ′) = ρ[D⟦es⟧ρ′σ/xs]
    Each e is a `fun` or a `proc`, so none uses ρ′ yet.
    """
    names = [declaration.name for declaration in group]
    bounds = semlist([declaration.bound for declaration in group])

    def meaning(env: Env, store: Store) -> Env:
        return env.fix(names, lambda fixed: bounds(fixed, store))

    return meaning


def all_declarations(section: Section) -> Meaning[Env]:
    """semdl:  L⟦ds rs⟧ρσ = R⟦rs⟧ρ′σ′  where (ρ′, σ′) = V⟦ds⟧ρσ"""
    plain, recursive = semdv(section.declarations), semdr(section.recursive)

    def meaning(env: Env, store: Store) -> Env:
        return recursive(plain(env, store), store)

    return meaning


def block(node: Block) -> Meaning[Store]:
    """Block, semb:  B⟦ds rs cs⟧ρσ = C⟦cs⟧ρ′σ′, less the locations of ds
    where (ρ′, σ′) = L⟦ds rs⟧ρσ
    """
    sections = [(semdl(each), semcl(each.commands)) for each in node.sections]

    def meaning(env: Env, store: Store) -> Store:
        env = env.scope()
        for declare, execute in sections:
            env = declare(env, store)
            store = execute(env, store)
        return store

    return ending_locals(node, meaning)


def program(node: Block) -> Meaning[Env]:
    """Not in the lecture:  P⟦ds rs cs⟧ρσ = (ρ′, C⟦cs⟧ρ′σ′)
    A block whose names and locations stay, to be reported.
    """
    sections = [(semdl(each), semcl(each.commands)) for each in node.sections]

    def meaning(env: Env, store: Store) -> Env:
        env = env.scope()
        for declare, execute in sections:
            env = declare(env, store)
            store = execute(env, store)
        return env

    return meaning
