"""The semantic domains, the way from a node to its meaning, and the end of a meaning's `new`s."""

from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

from common.environment import Env
from common.rules import Rules
from common.store import Store
from common.syntax import Expression
from common.values import Denotable, Value

Result = TypeVar("Result")

# What a construct means: a function of the environment and the store.
Meaning: TypeAlias = Callable[[Env, Store], Result]

# What a function or procedure is: a function of the arguments, the caller's environment (which
# static scoping ignores) and the store of the call.
Abstraction: TypeAlias = Callable[[Sequence[Denotable], Env, Store], Result]

Table = Rules[Meaning[Value], Meaning[Denotable], Meaning[Store], Meaning[Env]]


def sem(node: Expression, rules: Table) -> Meaning[Value]:
    """E⟦e⟧ : Env → Store → eval"""
    return rules.sem[type(node)](node, rules)


def semden(node: Expression, rules: Table) -> Meaning[Denotable]:
    """D⟦e⟧ : Env → Store → dval × Store. It may allocate; σ then becomes σ′."""
    return rules.semden[type(node)](node, rules)


def ending(
    meaning: Meaning[Result], fresh: int, end: Callable[[Store, int], None]
) -> Meaning[Result]:
    """`meaning`, after which the `fresh` locations that it denoted end. Most denote none."""

    def ended(env: Env, store: Store) -> Result:
        result = meaning(env, store)
        end(store, fresh)
        return result

    return ended if fresh else meaning
