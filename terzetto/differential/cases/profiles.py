"""Profiles: the part of the language that a campaign keeps to."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from common import syntax
from common.operators import BINARY_OPERATORS
from common.switches import SEMANTICS, STATIC, Switches
from common.syntax import Block, Node
from common.traversal import children, walk
from terzetto.differential.cases.restrictions import (
    EMPTY_BODIES,
    MIXED_TYPES,
    RESTRICTIONS,
    STATEMENTS,
)
from terzetto.languages.ocaml.vocabulary import constructor_of

if TYPE_CHECKING:
    from terzetto.extensions.loaded import Extensions

# Constructs go by the names of their OCaml constructors. These have none.
GROUPS = "recursive declarations"
LATE = "late declarations"
HIDDEN_REC = "a parameter with the name of its `rec`"
DEEP = "operators nested too deep for the lecture's stacks"
BOOLEAN_EQ = "`Eq` on booleans"
ERRORS = "programs that must fail"
RESERVATIONS = (HIDDEN_REC, DEEP)  # OCaml takes these, but the slides answer in several ways

# Slide 24 gives each record's stacks 20 places, and a block's own items take a few.
_MOST_PENDING_ITEMS = 16


class Profile(NamedTuple):
    """With `course`, runs too must keep to what the course's OCaml does alike: see `course.py`."""

    name: str
    without: frozenset[str] = frozenset()
    extensions: Extensions | None = None
    language: str = "imp"

    @property
    def course(self) -> bool:
        return self.name != "full"

    def has(self, *constructs: str) -> bool:
        return self.without.isdisjoint(constructs)

    def has_operator(self, symbol: str) -> bool:
        return BINARY_OPERATORS[symbol].ocaml not in self.without

    def less(self, constructs: Iterable[str]) -> Profile:
        return self._replace(without=self.without.union(constructs))

    def lacks(self, program: Block) -> list[str]:
        """The constructs of this program that are outside the profile."""
        if not self.without:
            return []
        uses = (name for name in self.without & RESTRICTIONS.keys() if RESTRICTIONS[name](program))
        return sorted({*self.without.intersection(_constructs(program)), *uses})


_NOT_IN_THE_LECTURE = ("Div", "Mod", "LessThan", "LessEq", "GreaterThan", "GreaterEq", "NotEq")
FULL = Profile("full")
PSEUDOCODE = Profile("full", language="pseudo")
COURSE = Profile("course").less(
    (*_NOT_IN_THE_LECTURE, "Print", "Read", "Skip", LATE, BOOLEAN_EQ, *RESERVATIONS)
)
# What an OCaml evaluator with no commands can be asked: constants, and the values of expressions.
EXPRESSIONS = Profile("functional").less(
    ("Assign", "Cifthenelse", "While", "Block", "Call", "Proc", "Read", "Skip", HIDDEN_REC)
)
FUNCTIONAL = EXPRESSIONS.less(("Newloc", "Val", STATEMENTS))
_BEYOND_WHILE = ("Let", "Fun", "Rec", "Appl", "Proc", "Call", "Block", "Ifthenelse", "Iszero")
WHILE = Profile("while").less(
    (*_BEYOND_WHILE, "Print", "Read", GROUPS, LATE, BOOLEAN_EQ, MIXED_TYPES, EMPTY_BODIES)
)
PROFILES = {profile.name: profile for profile in (FULL, COURSE, WHILE, FUNCTIONAL)}


def in_turn(index: int, fixed: Switches = STATIC) -> Switches:
    """The binding, passing and order for a program of pseudocode. Those not `fixed` take turns.

    Each round starts one further on, so that a program's kind is not tied to its semantics.
    """
    choices = [each for each in SEMANTICS if each.scoping == "static"]
    choices = [each for each in choices if fixed.given.items() <= each.given.items()]
    return choices[(index + index // len(choices)) % len(choices)]


def profile_named(name: str) -> Profile:
    if name not in PROFILES:
        raise ValueError(f"profile must be one of {', '.join(PROFILES)}, not {name!r}")
    return PROFILES[name]


def _constructs(program: Block) -> Iterator[str]:
    nodes = list(walk(program))
    bodies = {program, *(node.body for node in nodes if type(node) is syntax.Proc)}
    recursive = {node.function for node in nodes if type(node) is syntax.Rec}
    for node in nodes:
        match node:
            case syntax.Fun() if node in recursive:
                pass
            case syntax.Unary("-", syntax.Literal(value)) if type(value) is int and value:
                yield "Eint"
            case syntax.Rec(name, code) if name in code.parameters:
                yield from ("Rec", HIDDEN_REC)
            case Block(sections):
                if node not in bodies:
                    yield "Block"
                if len(sections) > 1:
                    yield LATE
                if any(section.recursive for section in sections):
                    yield GROUPS
            case _:
                yield constructor_of(node) or type(node).__name__
    if _most_pending_items(nodes) > _MOST_PENDING_ITEMS:
        yield DEEP


def _most_pending_items(nodes: list[Node]) -> int:
    """A bound for one record of the lecture's machine, in whichever order it takes operands."""
    pending: dict[Node, int] = {}
    for node in reversed(nodes):
        inside = children(node)
        below = max((pending[child] for child in inside), default=1)
        if isinstance(node, (syntax.Fun, syntax.Proc, Block)):  # a new record runs the body
            pending[node] = 1
        elif isinstance(node, (syntax.IfCommand, syntax.While, syntax.Declaration)):
            pending[node] = below
        else:
            pending[node] = len(inside) + below
    return max(pending.values())
