"""The syntax tree again, with what the analysis found.

The findings cannot be kept by node: a script may use one node in several scopes.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from terzetto.compiler.analysis.flow import Flow, Routine, Variable, accepts


class Slot:
    """One place where a name is bound: a declaration, a parameter, a `let` or a `rec`."""

    __slots__ = ("flow", "in_table", "is_plain", "lasting", "level", "name", "python", "routine")

    python: str  # what the translation calls it,
    level: int  # and inside how many `def`s

    def __init__(self, name: str, flow: Flow, routine: Routine, *, lasting: bool) -> None:
        self.name = name
        self.flow = flow
        self.routine = routine
        # Commands give no value, so nothing made in the scope of a block's or a procedure's name
        # can leave that scope.
        self.lasting = lasting
        # A variable that is only read and assigned, by this name, can be a Python variable.
        self.is_plain = False
        # Under dynamic scoping: whether a body that is called in its scope may ask for it.
        self.in_table = False

    @property
    def is_variable(self) -> bool:
        """Exact for an outermost declaration, which only `new` or an earlier one makes so."""
        return any(type(atom) is Variable for atom in self.flow.atoms)


class Term:
    """`parts` are the node's children in order, and `binds` the names that it binds.

    A block's parts are its declarations, its recursive groups (whose node is their `Section`) and
    its commands. An `if` command's are its guard and two lists of commands (whose node is None).
    """

    __slots__ = ("binding", "binds", "flow", "in_table", "node", "parts")

    def __init__(
        self, node: Any, flow: Flow, parts: Sequence[Term] = (), binds: Sequence[Slot] = ()
    ) -> None:
        self.node = node
        self.flow = flow
        self.parts = parts
        self.binds = binds
        # For a name: the binding that it refers to, or that it must be looked up when it runs.
        self.binding: Slot | None = None
        self.in_table = False

    @property
    def made(self) -> Any:
        """The atom of a `new`, a `fun` or a `proc`."""
        (atom,) = self.flow.atoms
        return atom

    def is_sure_call(self, kind: str) -> bool:
        callee, arity = self.parts[0], len(self.parts) - 1
        return all(accepts(atom, kind, arity) for atom in callee.flow.atoms)


class Analysis(NamedTuple):
    term: Term
    main: Routine
    table: Sequence[str]  # the names that are looked up while the program runs
    deepest: int | None  # no more calls are ever under way; None if it may recurse
    numbers_locations: bool  # whether an error may have to name a location that has ended
    returns_functions: bool  # only then can memory fill with what finished calls made
