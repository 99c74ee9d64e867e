"""Which values may reach each place of a program.

An *atom* stands for many values: all integers, or all that one `new` or one `fun` of the text
makes. A *flow* is the set of atoms that may reach a place. Flows only grow, and each new atom is
passed on to the flow's watchers until nothing changes.

A flow holds only a few atoms, so the work is linear. One that does not fit *escapes*: UNKNOWN
takes its place, and the worst is assumed of how it is used.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

INT, BOOL, OPAQUE, MISSING, UNKNOWN = "int", "bool", "opaque", "no value", "unknown"
STORABLE = (INT, BOOL, OPAQUE)
FUNCTION, PROCEDURE = "function", "procedure"

_MOST_ATOMS = 8


class Flow:
    __slots__ = ("atoms", "watchers")

    def __init__(self, *atoms: Atom) -> None:
        self.atoms = dict.fromkeys(atoms)  # in order, so that the translation is repeatable
        self.watchers: list[Watcher] = []

    def only(self, *atoms: Atom) -> bool:
        return not self.atoms.keys() - atoms

    def only_variables(self) -> bool:
        return all(type(atom) is Variable for atom in self.atoms)


class Variable:
    """The locations that one `new` makes. `outlived` if a closure may read one that has ended."""

    def __init__(self) -> None:
        self.content = Flow()
        self.outlived = False


class Routine:
    """The functions or procedures that one `fun` or `proc` makes, or else the main program."""

    def __init__(self, kind: str, arity: int) -> None:
        self.kind = kind
        self.parameters = [Flow() for _ in range(arity)]
        self.result = Flow()
        self.callees: set[Atom] = set()
        self.has_inner_routines = False
        self.is_checked = False  # whether a call that is not proved right may meet it


Atom: TypeAlias = str | Variable | Routine
Watcher: TypeAlias = Callable[[Atom], None]


def is_expressible(atom: Atom) -> bool:
    return atom.kind == FUNCTION if isinstance(atom, Routine) else isinstance(atom, str)


def accepts(atom: Atom, kind: str, arity: int) -> bool:
    return isinstance(atom, Routine) and atom.kind == kind and len(atom.parameters) == arity


class Solver:
    """Each method states how some construct passes values on. `solve` draws the consequences."""

    def __init__(self) -> None:
        self._pending: list[tuple[Watcher, Atom]] = []
        self._escaped: set[Atom] = set()
        self.has_outlived_variables = False

    def solve(self) -> None:
        while self._pending:
            watcher, atom = self._pending.pop()
            watcher(atom)

    def add(self, flow: Flow, atom: Atom) -> None:
        if atom not in flow.atoms and len(flow.atoms) >= _MOST_ATOMS and not isinstance(atom, str):
            self._escape(atom)
            atom = UNKNOWN
        if atom not in flow.atoms:
            flow.atoms[atom] = None
            for watcher in flow.watchers:
                self._pending.append((watcher, atom))

    def copy(self, source: Flow, target: Flow) -> None:
        self._watch(source, lambda atom: self.add(target, atom))

    def evaluate(self, denoted: Flow) -> Flow:
        value = Flow()
        self._watch(denoted, lambda atom: self.add(value, atom) if is_expressible(atom) else None)
        return value

    def read(self, variables: Flow) -> Flow:
        content = Flow()

        def read_one(atom: Atom) -> None:
            if isinstance(atom, Variable):
                self.copy(atom.content, content)
            elif atom == UNKNOWN:
                self._add_all(content, (*STORABLE, MISSING))

        self._watch(variables, read_one)
        return content

    def store(self, variables: Flow, value: Flow) -> None:
        def store_in(variable: Atom) -> None:
            if isinstance(variable, Variable):  # one that escaped may hold anything already
                self._watch(value, lambda atom: self._add_all(variable.content, _stored(atom)))

        self._watch(variables, store_in)

    def call(self, caller: Routine, kind: str, callees: Flow, arguments: Sequence[Flow]) -> Flow:
        result = Flow()

        def call_one(callee: Atom) -> None:
            if callee == UNKNOWN:
                caller.callees.add(UNKNOWN)
                self.add(result, UNKNOWN)
                for argument in arguments:
                    self._watch(argument, self._escape)
            elif isinstance(callee, Routine) and accepts(callee, kind, len(arguments)):
                caller.callees.add(callee)
                self.copy(callee.result, result)
                for argument, parameter in zip(arguments, callee.parameters, strict=True):
                    self.copy(argument, parameter)

        self._watch(callees, call_one)
        return result

    def end(self, variable: Variable, result: Flow) -> None:
        """The variable ends with an expression. Only a function that this gives can outlive it."""

        def outlive(atom: Atom) -> None:
            if isinstance(atom, Routine) or atom == UNKNOWN:
                variable.outlived = self.has_outlived_variables = True
                self.add(variable.content, MISSING)

        self._watch(result, outlive)

    def _escape(self, atom: Atom) -> None:
        if atom in self._escaped:
            return
        self._escaped.add(atom)
        if isinstance(atom, Variable):
            self._add_all(atom.content, STORABLE)
        elif isinstance(atom, Routine):
            atom.is_checked = True
            self._watch(atom.result, self._escape)
            for parameter in atom.parameters:
                self.add(parameter, UNKNOWN)

    def _add_all(self, flow: Flow, atoms: Sequence[Atom]) -> None:
        for atom in atoms:
            self.add(flow, atom)

    def _watch(self, flow: Flow, watcher: Watcher) -> None:
        flow.watchers.append(watcher)
        for atom in flow.atoms:
            self._pending.append((watcher, atom))


def _stored(atom: Atom) -> Sequence[Atom]:
    return STORABLE if atom == UNKNOWN else (atom,) if atom in STORABLE else ()
