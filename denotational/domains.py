"""What a meaning is, and the fixed point of a functional on meanings."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar

from common.environment import Env
from common.run import Run
from common.store import Store
from common.values import Denotable

Result = TypeVar("Result")

# What a construct means: a function of the environment and the store, in a run.
Meaning: TypeAlias = Callable[[Env, Store, Run], Result]

# The lecture's `efun` and `proc`: a function of the arguments, the caller's environment and the
# store of the call. A static one ignores that environment, so that a caller can treat both alike.
Abstraction: TypeAlias = Callable[[Sequence[Denotable], Env, Store, Run], Result]


def fix(functional: Callable[[Meaning[Store]], Meaning[Store]]) -> Meaning[Store]:
    """The least w for which w = functional(w), if the functional uses w only as its last act.

    The lecture's `let rec w = fun x -> functional w x` would take a Python frame for each round.
    So the functional gets a stand-in for w, which hands its arguments back for the next round.
    """

    def hand_back(env: Env, store: Store, run: Run) -> Any:
        return env, store

    unfolded: Meaning[Store | tuple[Env, Store]] = functional(hand_back)

    def fixed_point(env: Env, store: Store, run: Run) -> Store:
        while isinstance(result := unfolded(env, store, run), tuple):
            env, store = result
        return result

    return fixed_point
