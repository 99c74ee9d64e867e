"""What a program's text alone says about the switches that it can depend on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from common.switches import Switches
from common.syntax import Name
from common.traversal import walk
from terzetto.chapters.arrays.syntax import ArrayOf, NewArray
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.returning.syntax import Formal, Routine
from terzetto.chapters.variables.syntax import ArrayDeclaration, VariableDeclaration
from terzetto.languages.program import Program

_COPYING = {"value", "result", "value-result"}


class Features:
    def __init__(self, program: Program) -> None:
        self._nodes = nodes = [node for tree in program.trees() for node in walk(tree)]
        self._routines = [node for node in nodes if type(node) is Routine]
        self._calls = [node for node in nodes if type(node) is FunctionCall]
        uses = Counter(node.name for node in nodes if type(node) is Name)
        uses.subtract(call.function.name for call in self._calls if type(call.function) is Name)
        self.has_function_values = any(uses[each.name] for each in self._routines)
        self.leaves_a_mode_open = any(
            not (formal.mode or formal.is_function)
            for routine in self._routines
            for formal in routine.formals
        )

    def representative(self, switches: Switches) -> Switches:
        """Semantics with the same representative run this program alike, so one run will do."""
        return switches._replace(
            binding=switches.binding if self.has_function_values else None,
            passing=switches.passing if self.leaves_a_mode_open else None,
        )

    def shares_an_array(self, modes: Collection[str | None]) -> bool:
        """Whether a mode that copies is given an array, with these for the modes left open."""

        def copies_only_the_reference(formal: Formal) -> bool:
            if formal.mode is None:
                return not _COPYING.isdisjoint(modes)
            return formal.mode in _COPYING and not (formal.mode == "value" and formal.is_array)

        arrays = {
            node.name
            for node in self._nodes
            if type(node) is ArrayDeclaration
            or (
                type(node) is VariableDeclaration
                and ("[" in node.type or type(node.initial) in (NewArray, ArrayOf))
            )
        }
        given_an_array = {
            (call.function.name, position)
            for call in self._calls
            if type(call.function) is Name
            for position, each in enumerate(call.arguments)
            if type(each) in (NewArray, ArrayOf) or (type(each) is Name and each.name in arrays)
        }
        return any(
            copies_only_the_reference(formal)
            for routine in self._routines
            for position, formal in enumerate(routine.formals)
            if formal.is_array or "[" in formal.type or (routine.name, position) in given_an_array
        )
