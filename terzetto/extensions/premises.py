"""The semantic functions for a file that holds rules of both recursive styles.

Given only syntax, each is the denotational one, and gives a meaning. Given an environment, a store
and a run too, it is the operational one. So a rule reads as it would in its back end's own folder.
"""

from collections.abc import Callable
from typing import Any

from common.environment import Env
from common.run import Run
from common.store import Store
from denotational import dispatch as curried
from operational import dispatch as direct


def _in_either_style(name: str) -> Callable[..., Any]:
    build, derive = getattr(curried, name), getattr(direct, name)

    def semantic(
        syntax: object, env: Env | None = None, store: Store | None = None, run: Run | None = None
    ) -> Any:
        if env is None:
            return build(syntax)
        if run is None:
            raise TypeError(f"{name} takes the syntax alone, or else with env, store and run")
        return derive(syntax, env, store, run)

    semantic.__name__ = semantic.__qualname__ = name
    return semantic


sem = _in_either_style("sem")
semden = _in_either_style("semden")
semlist = _in_either_style("semlist")
semc = _in_either_style("semc")
semcl = _in_either_style("semcl")
semb = _in_either_style("semb")
