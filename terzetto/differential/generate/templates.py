"""Templates: `.imp` text in which names in capitals are holes.

    INT, BOOL    a random expression of that type      SHOW(e);   make this integer count
    K            a number from 2 to 30                 TELL(e);   make this boolean count
    NUM          a small number of either sign, not 0  DO();      a random command
    BIG          a number near a power of two          SLIP();    the slip, in a setting
    BIT, TEXT    `true` or `false`; a text to print

`a`, `b` and `c` trade places at random, as do `x` and `y`, `f` and `g`, and `p` and `q`, so that a
template hides different names of the program around it. `u` is declared nowhere.
"""

from collections.abc import Callable, Mapping
from functools import cache
from random import Random
from typing import Any

from common import syntax
from common.binding import bound_names
from common.source import Source
from common.syntax import Block, Name, Node, Section
from common.traversal import walk
from terzetto.differential.cases.profiles import Profile
from terzetto.differential.cases.trees import mapped
from terzetto.languages.imp.parser import parse_block

Holes = Mapping[str, Callable[..., Any]]

_INTERCHANGEABLE = ("abc", "xy", "fg", "pq")
_COMMAND_HOLES = ("SHOW", "TELL", "DO", "SLIP")


@cache
def _parsed(text: str) -> Block:
    return parse_block(Source(text))


@cache
def names_in(text: str) -> list[str]:
    """The names that a template binds."""
    return [name for node in walk(_parsed(text)) for name, _ in bound_names(node)]


@cache
def usable(text: str, profile: Profile) -> bool:
    def plainest(*values: syntax.Expression) -> syntax.Assign:
        return syntax.Assign(Name("u"), values[0] if values else Name("u"))

    return not profile.lacks(fill(text, {}, dict.fromkeys(_COMMAND_HOLES, plainest)))


def shuffled_names(random: Random) -> dict[str, str]:
    return {
        old: new
        for names in _INTERCHANGEABLE
        for old, new in zip(names, random.sample(names, len(names)), strict=True)
    }


def fill(text: str, names: Mapping[str, str], holes: Holes) -> Block:
    def filled(part: Any) -> Any:
        match part:
            case Name(hole) if hole in holes:
                return holes[hole]()
            case syntax.Call(Name(hole), arguments) if hole in holes:
                return holes[hole](*[filled(argument) for argument in arguments])
            case Node() | Section():
                return mapped(part, filled)
            case str():
                return names.get(part, part)
        return part

    return mapped(_parsed(text), filled)
