"""The semantic functions as the rules call them. Each finds the construct's rule and applies it.

This is the lecture's `match`, kept in a table so that an extension, a tracer or a mutant can bring
its own. Unless one has, the table is `RULES`, so any rule can be called on its own.
"""

from collections.abc import Sequence
from contextvars import ContextVar

from common.environment import Env
from common.operators import BinaryOperator, UnaryOperator
from common.rules import Rules
from common.run import Run
from common.store import Store
from common.syntax import Block, Command, Declaration, Expression, Section
from common.values import Denotable, Value

Table = Rules[Value, Denotable, Store, Env]

RULES: Table = Rules()  # `semantics.py` fills it
CURRENT: ContextVar[Table] = ContextVar("the operational rules in force", default=RULES)
_rules = CURRENT.get


def sem(node: Expression, env: Env, store: Store, run: Run) -> Value:
    """⟨e, ρ, σ⟩ ⇓ v"""
    return _rules().sem[type(node)](node, env, store, run)


def semden(node: Expression, env: Env, store: Store, run: Run) -> Denotable:
    """⟨e, ρ, σ⟩ ⇓ᵈ d, σ′"""
    return _rules().semden[type(node)](node, env, store, run)


def semlist(nodes: Sequence[Expression], env: Env, store: Store, run: Run) -> Sequence[Denotable]:
    """semlist:  ⟨e, ρ, σ⟩ ⇓ᵈ d, σ′   ⟨es, ρ, σ′⟩ ⇓ᵈ ds, σ″
    ⟹  ⟨e es, ρ, σ⟩ ⇓ᵈ d ds, σ″;  for none, [], σ
    """
    values = []
    for node in nodes:
        values.append(semden(node, env, store, run))
    return tuple(values)  # half the size, which tells in a deep recursion


def semc(node: Command, env: Env, store: Store, run: Run) -> Store:
    """⟨c, ρ, σ⟩ ⇓ σ′"""
    return _rules().semc[type(node)](node, env, store, run)


def semcl(commands: Sequence[Command], env: Env, store: Store, run: Run) -> Store:
    """⟨cs, ρ, σ⟩ ⇓ σ′"""
    return _rules().semcl(commands, env, store, run)


def semdv(plain: Sequence[Declaration], env: Env, store: Store, run: Run) -> Env:
    """⟨ds, ρ, σ⟩ ⇓ ρ′, σ′"""
    if plain and type(plain[0]) is not Declaration:  # an extension's, which stands alone
        return _rules().semd[type(plain[0])](plain[0], env, store, run)
    return _rules().semdv(plain, env, store, run) if plain else env


def semdr(group: Sequence[Declaration], env: Env, store: Store, run: Run) -> Env:
    """⟨rs, ρ, σ⟩ ⇓ ρ′, σ"""
    return _rules().semdr(group, env, store, run) if group else env


def semdl(section: Section, env: Env, store: Store, run: Run) -> Env:
    """⟨ds rs, ρ, σ⟩ ⇓ ρ′, σ′"""
    return _rules().semdl(section, env, store, run)


def semb(node: Block, env: Env, store: Store, run: Run) -> Store:
    """⟨b, ρ, σ⟩ ⇓ σ′"""
    return _rules().semb(node, env, store, run)


def unary_operator(symbol: str) -> UnaryOperator:
    return _rules().primitives.unary[symbol]


def binary_operator(symbol: str) -> BinaryOperator:
    return _rules().primitives.binary[symbol]
