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
from denotational.domains import Meaning

Table = Rules[Meaning[Value], Meaning[Denotable], Meaning[Store], Meaning[Env]]

RULES: Table = Rules()  # `semantics.py` fills it
CURRENT: ContextVar[Table] = ContextVar("the denotational rules in force", default=RULES)
_rules = CURRENT.get


def sem(node: Expression) -> Meaning[Value]:
    """E⟦e⟧ : Env → Store → eval"""
    return _rules().sem[type(node)](node)


def semden(node: Expression) -> Meaning[Denotable]:
    """D⟦e⟧ : Env → Store → dval × Store"""
    return _rules().semden[type(node)](node)


def semlist(nodes: Sequence[Expression]) -> Meaning[list[Denotable]]:
    """semlist:  D⟦e es⟧ρσ = (d ds, σ″);  for none, ([], σ)
    where (d, σ′) = D⟦e⟧ρσ, and (ds, σ″) = D⟦es⟧ρσ′
    """
    parts = [semden(node) for node in nodes]

    def meaning(env: Env, store: Store, run: Run) -> list[Denotable]:
        values = []
        for part in parts:
            values.append(part(env, store, run))
        return values

    return meaning


def semc(node: Command) -> Meaning[Store]:
    """C⟦c⟧ : Env → Store → Store"""
    return _rules().semc[type(node)](node)


def semcl(commands: Sequence[Command]) -> Meaning[Store]:
    """C⟦cs⟧ : Env → Store → Store"""
    return _rules().semcl(commands)


def semdv(plain: Sequence[Declaration]) -> Meaning[Env]:
    """V⟦ds⟧ : Env → Store → Env × Store"""
    if plain and type(plain[0]) is not Declaration:  # an extension's, which stands alone
        return _rules().semd[type(plain[0])](plain[0])
    return _rules().semdv(plain)


def semdr(group: Sequence[Declaration]) -> Meaning[Env]:
    """R⟦rs⟧ : Env → Store → Env × Store"""
    return _rules().semdr(group) if group else lambda env, store, run: env


def semdl(section: Section) -> Meaning[Env]:
    """L⟦ds rs⟧ : Env → Store → Env × Store"""
    return _rules().semdl(section)


def semb(node: Block) -> Meaning[Store]:
    """B⟦b⟧ : Env → Store → Store"""
    return _rules().semb(node)


def unary_operator(symbol: str) -> UnaryOperator:
    return _rules().primitives.unary[symbol]


def binary_operator(symbol: str) -> BinaryOperator:
    return _rules().primitives.binary[symbol]
