"""The semantic functions as the rules call them. Each finds the construct's rule and applies it.

This is the lecture's `match`, kept in a table so that a tracer or a mutant can bring its own.
"""

from collections.abc import Sequence
from contextvars import ContextVar

from common.environment import Env
from common.primitives import BinaryOperator, UnaryOperator
from common.rules import Rules
from common.store import Store
from common.syntax import Block, Command, Declaration, Expression, Section
from common.values import Denotable, Value
from denotational.domains import Meaning

Table = Rules[Meaning[Value], Meaning[Denotable], Meaning[Store], Meaning[Env]]

CURRENT: ContextVar[Table] = ContextVar("the denotational rules in force")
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

    def meaning(env: Env, store: Store) -> list[Denotable]:
        values = []
        for part in parts:
            values.append(part(env, store))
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
    return _rules().semdv(plain)


def semdr(group: Sequence[Declaration]) -> Meaning[Env]:
    """R⟦rs⟧ : Env → Store → Env × Store"""
    return _rules().semdr(group) if group else lambda env, store: env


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
