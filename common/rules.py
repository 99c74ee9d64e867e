"""The shape of a back end's table of rules.

Rules find one another only through such a table. So a tracer is a table with every rule wrapped,
and a mutant is a table with one rule replaced; the back ends know of neither.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

from common.primitives import PRIMITIVES, Primitives

Rule = Callable[..., Any]

# What a back end's rules give for each kind of construct.
Evaluated = TypeVar("Evaluated")
Denoted = TypeVar("Denoted")
Executed = TypeVar("Executed")
Declared = TypeVar("Declared")
Result = TypeVar("Result")

_BY_NODE_TYPE = ("sem", "semden", "semc")
_SINGLE = ("semcl", "semdv", "semdr", "semdl", "semb", "semp")


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Rules(Generic[Evaluated, Denoted, Executed, Declared]):
    """The rules of the lecture's eight semantic functions, and of `semp` for a whole program."""

    sem: Mapping[type, Callable[..., Evaluated]]
    semden: Mapping[type, Callable[..., Denoted]]
    semc: Mapping[type, Callable[..., Executed]]
    semcl: Callable[..., Executed]
    semdv: Callable[..., Declared]
    semdr: Callable[..., Declared]
    semdl: Callable[..., Declared]
    semb: Callable[..., Executed]
    semp: Callable[..., Declared]
    primitives: Primitives = PRIMITIVES

    def entries(self) -> list[tuple[str, Rule]]:
        """Each rule, with the name of the semantic function that it belongs to."""
        tabled = [(name, rule) for name in _BY_NODE_TYPE for rule in getattr(self, name).values()]
        return tabled + [(name, getattr(self, name)) for name in _SINGLE]

    def wrapped(self, wrap: Callable[[str, Rule], Rule]) -> Self:
        """This table with `wrap(semantic function's name, rule)` in place of each rule."""
        changes: dict[str, Any] = {name: wrap(name, getattr(self, name)) for name in _SINGLE}
        for name in _BY_NODE_TYPE:
            changes[name] = {node: wrap(name, rule) for node, rule in getattr(self, name).items()}
        return replace(self, **changes)

    def in_force(self, current: ContextVar[Self], action: Callable[[], Result]) -> Result:
        """Do `action` with this table as the `current` one, in this thread alone."""
        before = current.set(self)
        try:
            return action()
        finally:
            current.reset(before)

    def replacing(self, name: str, new: Rule) -> Self:
        """This table with `new` in place of the rule called `name`."""
        if all(rule.__name__ != name for _, rule in self.entries()):
            raise ValueError(f"there is no rule called {name!r}")
        return self.wrapped(lambda _, rule: new if rule.__name__ == name else rule)
