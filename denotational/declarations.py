"""The meanings of declarations, Env → Store → Env × Store (σ changes in place), and of blocks."""

from collections.abc import Sequence

from common.environment import Env
from common.store import Store
from common.syntax import Block, Declaration, Section
from denotational.dispatch import Meaning, Table, semden


def declarations(plain: Sequence[Declaration], rules: Table) -> Meaning[Env]:
    """V⟦x = e; ds⟧ρσ = V⟦ds⟧ ρ[d/x] σ′  where (d, σ′) = D⟦e⟧ρσ"""
    bindings = [(declaration.name, semden(declaration.bound, rules)) for declaration in plain]

    def meaning(env: Env, store: Store) -> Env:
        for name, bound in bindings:
            env = env.declare(name, bound(env, store))
        return env

    return meaning


def recursive_group(group: Sequence[Declaration], rules: Table) -> Meaning[Env]:
    """R⟦xs = es⟧ρσ = (fix (λρ′. ρ[D⟦es⟧ρ′σ/xs]), σ)"""
    names = [declaration.name for declaration in group]
    bounds = [semden(declaration.bound, rules) for declaration in group]

    def meaning(env: Env, store: Store) -> Env:
        return env.declare_recursive(names, lambda inner: [bound(inner, store) for bound in bounds])

    return meaning


def all_declarations(section: Section, rules: Table) -> Meaning[Env]:
    """L⟦ds rs⟧ρσ = R⟦rs⟧ρ′σ′  where (ρ′, σ′) = V⟦ds⟧ρσ"""
    plain = rules.semdv(section.declarations, rules)
    if not section.recursive:
        return plain
    recursive = rules.semdr(section.recursive, rules)
    return lambda env, store: recursive(plain(env, store), store)


def block(node: Block, rules: Table) -> Meaning[Store]:
    """B⟦ds rs cs⟧ρσ = C⟦cs⟧ρ′σ′, less the locations of ds,  where (ρ′, σ′) = L⟦ds rs⟧ρσ"""
    sections, fresh = _sections(node, rules), node.fresh

    def meaning(env: Env, store: Store) -> Store:
        env = env.scope()
        for declare, execute in sections:
            env = declare(env, store)
            store = execute(env, store)
        if fresh:
            store.end_command(fresh)
        return store

    return meaning


def program(node: Block, rules: Table) -> Meaning[Env]:
    """P⟦ds rs cs⟧ρσ = (ρ′, C⟦cs⟧ρ′σ′): a block whose names and locations stay, to be reported"""
    sections = _sections(node, rules)

    def meaning(env: Env, store: Store) -> Env:
        env = env.scope()
        for declare, execute in sections:
            env = declare(env, store)
            store = execute(env, store)
        return env

    return meaning


def _sections(node: Block, rules: Table) -> list[tuple[Meaning[Env], Meaning[Store]]]:
    return [(rules.semdl(each, rules), rules.semcl(each.commands, rules)) for each in node.sections]
