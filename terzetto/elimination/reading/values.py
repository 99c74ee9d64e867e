"""What the flow analysis knows of a value: the function, class or instance that it may be."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from terzetto.elimination.reading.module import Function
from terzetto.elimination.reading.scopes import Scope

_DEEPEST = 3  # containers within containers are told apart this far


class Target(NamedTuple):
    """A function, as a call would reach it."""

    function: Function
    bound: bool = False  # its first argument is supplied
    wrappers: frozenset[Function] = frozenset()  # the module's own, which stand in front of it
    obstacle: str | None = None  # other code stands in front of it
    guessed: bool = False  # nothing but a method's name points to it


class Class(NamedTuple):
    scope: Scope
    is_class: bool = True  # or, as a tuple, it would equal the instance


class Instance(NamedTuple):
    scope: Scope


class Held(NamedTuple):
    """A list, a table or another module's object that has this value in it."""

    value: Target | Class | Instance
    depth: int = 1


Value: TypeAlias = Target | Class | Instance | Held
Values: TypeAlias = frozenset[Value]
NONE: Values = frozenset()


def union(parts: Iterable[Iterable[Value]]) -> Values:
    return NONE.union(*list(parts))


def container_of(values: Iterable[Value]) -> Values:
    return frozenset(
        Held(each.value, min(each.depth + 1, _DEEPEST)) if isinstance(each, Held) else Held(each)
        for each in values
    )


def containers(values: Values) -> Values:
    return frozenset(each for each in values if isinstance(each, Held))


def items_of(values: Values) -> Values:
    found: set[Value] = set()
    for each in values:
        if isinstance(each, Held):
            found.add(each.value if each.depth == 1 else Held(each.value, each.depth - 1))
            found.update([each] * (each.depth == _DEEPEST))
    return frozenset(found)


def targets(values: Iterable[Value]) -> list[Target]:
    return [each for each in values if isinstance(each, Target)]


def behind(obstacle: str, values: Values) -> Values:
    """The functions among these, once other code has wrapped them."""
    return frozenset(each._replace(obstacle=each.obstacle or obstacle) for each in targets(values))
