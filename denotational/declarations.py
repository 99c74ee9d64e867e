"""The meanings of declarations, Env → Store → Env × Store, and of blocks (slide 15).

The lecture's block is a `Section`: declarations ds, a recursive group rs and commands cs. Ours
may be several, one after another, so that a program can declare a name after a command.
"""

from collections.abc import Sequence

from common import refusals
from common.environment import Env
from common.run import Run
from common.store import Store
from common.syntax import Block, Declaration, Section, first_without_code
from denotational.dispatch import semcl, semden, semdl, semdr, semdv, semlist
from denotational.domains import Meaning


def declarations(plain: Sequence[Declaration]) -> Meaning[Env]:
    """semdv:  V⟦x = e; ds⟧ρσ = V⟦ds⟧ ρ[d/x] σ′
    where (d, σ′) = D⟦e⟧ρσ;  for no declarations, (ρ, σ)
    """
    bindings = [(each.name, semden(each.bound)) for each in plain]

    def meaning(env: Env, store: Store, run: Run) -> Env:
        for name, bound in bindings:
            env = env.declare(name, bound(env, store, run))
        return env

    return meaning


def recursive_group(group: Sequence[Declaration]) -> Meaning[Env]:
    """semdr:  R⟦xs = es⟧ρσ = (fix F, σ)
    where F(ρ′) = ρ[D⟦es⟧ρ′σ/xs]
    Each e must be a `fun` or a `proc`, so none uses ρ′ yet.
    """
    names = [declaration.name for declaration in group]
    bounds = semlist([declaration.bound for declaration in group])
    stray = first_without_code(group)

    def meaning(env: Env, store: Store, run: Run) -> Env:
        if stray is not None:
            raise refusals.not_recursive(stray)
        return env.fix(names, lambda fixed: bounds(fixed, store, run))

    return meaning


def all_declarations(section: Section) -> Meaning[Env]:
    """semdl:  L⟦ds rs⟧ρσ = R⟦rs⟧ρ′σ′  where (ρ′, σ′) = V⟦ds⟧ρσ"""
    plain, recursive = semdv(section.declarations), semdr(section.recursive)

    def meaning(env: Env, store: Store, run: Run) -> Env:
        return recursive(plain(env, store, run), store, run)

    return meaning


def block(node: Block) -> Meaning[Store]:
    """Block, semb:  B⟦ds rs cs⟧ρσ = C⟦cs⟧ρ′σ′, less the locations of ds
    where (ρ′, σ′) = L⟦ds rs⟧ρσ
    """
    sections = [(semdl(each), semcl(each.commands)) for each in node.sections]
    made = node.locals

    def meaning(env: Env, store: Store, run: Run) -> Store:
        env = env.scope()
        for declare, execute in sections:
            env = declare(env, store, run)
            store = execute(env, store, run)
        store.end(made)
        return store

    return meaning


def program(node: Block) -> Meaning[Env]:
    """Not in the lecture:  P⟦ds rs cs⟧ρσ = (ρ′, C⟦cs⟧ρ′σ′)
    A block whose names and locations stay, to be reported.
    """
    sections = [(semdl(each), semcl(each.commands)) for each in node.sections]

    def meaning(env: Env, store: Store, run: Run) -> Env:
        env = env.scope()
        for declare, execute in sections:
            env = declare(env, store, run)
            store = execute(env, store, run)
        return env

    return meaning
