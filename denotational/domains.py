"""What a meaning is, and two ways to make one from another."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar

from common.environment import Env
from common.store import Store
from common.syntax import Command, Owner
from common.values import Denotable

Result = TypeVar("Result")

# What a construct means: a function of the environment and the store.
Meaning: TypeAlias = Callable[[Env, Store], Result]

# The lecture's `efun` and `proc`: a function of the arguments, the caller's environment (which
# static scoping ignores) and the store of the call.
Abstraction: TypeAlias = Callable[[Sequence[Denotable], Env, Store], Result]


def fix(functional: Callable[[Meaning[Store]], Meaning[Store]]) -> Meaning[Store]:
    """The least w for which w = functional(w), if the functional uses w only as its last act.

    The lecture's `let rec w = fun x -> functional w x` would take a Python frame for each round.
    So the functional gets a stand-in for w, which hands its arguments back for the next round.
    """

    def hand_back(env: Env, store: Store) -> Any:
        return env, store

    unfolded: Meaning[Store | tuple[Env, Store]] = functional(hand_back)

    def fixed_point(env: Env, store: Store) -> Store:
        while isinstance(result := unfolded(env, store), tuple):
            env, store = result
        return result

    return fixed_point


def ending_locals(node: Owner, meaning: Meaning[Result]) -> Meaning[Result]:
    """`meaning`, after which the locations that the node's own `new`s made end. Most have none."""
    fresh = node.fresh
    end = Store.end_command if isinstance(node, Command) else Store.end_expression

    def ended(env: Env, store: Store) -> Result:
        result = meaning(env, store)
        end(store, fresh)
        return result

    return ended if fresh else meaning
