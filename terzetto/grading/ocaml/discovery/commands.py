"""The commands of an imperative language, and the functions that run them.

Nothing is run to decide here: a command's shape says what it is, and OCaml's type checker says
which function fits. So a wrong interpreter is joined just as a right one is.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from string import Template
from typing import NamedTuple

from terzetto.grading.ocaml.dialect import COMMAND_ROLES, Dialect, Foreign
from terzetto.grading.ocaml.discovery.evaluator import Evaluator
from terzetto.grading.ocaml.discovery.roles import templates
from terzetto.grading.ocaml.discovery.shapes import Shapes
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.loading import ANY, Watched
from terzetto.grading.ocaml.session.signatures import PRODUCT, STRING, Function, Type
from terzetto.grading.ocaml.session.terms import Term, Tree, listed, written

# Among constructors of one shape, as `While` and `Repeat` are. Alone, any name will do.
_NAMED = {
    "assign": ("assign", "assegn", "set", "update"),
    "if-command": ("if", "cond"),
    "while": ("while", "mentre"),
    "call": ("call", "chiama"),
    "block": ("bloc",),
    "proc": ("proc",),
    "sequence": ("seq", "comp", "bloc"),
    "skip": ("skip", "nop", "pass", "nothing", "empty"),
}
_OTHER_COMMANDS = (
    "repeat",
    "until",
    "dowhile",
    "for",
    "swap",
    "unless",
    "try",
    "par",
    "choice",
    "incr",
    "plus",
)


class Step(NamedTuple):
    """A call that is given a term and the state. `takes` is the template of that term."""

    watched: Watched
    takes: Tree
    state: tuple[str, ...]

    def call(self, term: str, *, ours: bool) -> str:
        return self.watched.function.call([term, *self.state], self.watched.alias if ours else None)


@dataclass(frozen=True)
class Runner:
    """`cell` is OCaml that declares the variable `$x`, and gives the environment and the store."""

    evaluator: Evaluator
    command: Type
    names: tuple[str, ...]  # of the state: `r` is the environment, and `s` the store
    declare: Step | None
    cell: str
    run: Step

    @property
    def has_groups(self) -> bool:
        return "rs" in terms.holes(self.run.takes)

    def term(self, parts: Mapping[str, Tree]) -> Tree:
        """A program as one term."""
        if not self.has_groups and parts["rs"] != listed():
            raise Foreign("recursive declarations")
        if "ds" in terms.holes(self.run.takes):
            return terms.filled(self.run.takes, parts)
        return Term(terms.TUPLE, (parts["ds"], parts["cs"]))

    def phrase(
        self, dialect: Dialect, parts: Mapping[str, Tree], shown: Sequence[str], *, ours: bool
    ) -> str:
        """OCaml that runs a program, and gives the list of these variables' final values.

        A block gives back no environment, so it ends by copying them to variables outside it.
        """
        make, name = dialect.make, dialect.name
        cells = [f"{each}'" for each in shown]
        copies = [
            make("assign", a=name(cell), x=cell, b=make("content", a=name(each)))
            for cell, each in zip(cells, shown, strict=True)
        ]
        assert isinstance(parts["cs"], Term)
        commands = listed(*parts["cs"].parts, *copies)
        steps = [
            f"{each} = {empty}"
            for each, empty in zip(self.names, self.evaluator.state, strict=True)
        ]
        if self.declare is None:
            steps += [
                f"(r, s) = {Template(self.cell).substitute(x=written(each))}" for each in cells
            ]
        elif cells:
            zero = make("new", a=make("int", n=0))
            variables = listed(*(Term(terms.TUPLE, (cell, zero)) for cell in cells))
            steps.append(f"(r, s) = {self.declare.call(written(variables), ours=ours)}")
        if "ds" in terms.holes(self.run.takes):
            steps.append(
                f"s = {self.run.call(written(self.term({**parts, 'cs': commands})), ours=ours)}"
            )
        else:
            assert self.declare is not None
            self.term(parts)
            steps.append(f"(r, s) = {self.declare.call(written(parts['ds']), ours=ours)}")
            each_one = [commands] if self.run.takes == Term("cs") else commands.parts
            steps += [f"s = {self.run.call(written(each), ours=ours)}" for each in each_one]
        contents = (written(make("content", a=name(cell))) for cell in cells)
        reads = "; ".join(
            self.evaluator.call(each, list(self.names), ours=ours) for each in contents
        )
        return "".join(f"let {step} in " for step in steps) + f"[{reads}]"


def commands_of(
    evaluator: Evaluator, dialect: Dialect, given: Dialect
) -> tuple[Dialect, Runner | None]:
    """The dialect with its commands and procedures, and what runs them."""
    types = evaluator.session.types
    for command in _command_types(evaluator):
        shapes, forms = Shapes(types, evaluator.expression, command), dict(dialect.forms)
        for role in (*COMMAND_ROLES, "proc"):
            found = templates(shapes.of(evaluator.expression if role == "proc" else command), role)
            best = best_named(role, [each for each, _ in found if not dialect.recognised(each)])
            if role not in given.forms and best is not None:
                forms[role] = (best,)
        whole = replace(dialect, forms=forms)
        if "assign" in forms and (runner := _runner(evaluator, whole, shapes)):
            return whole, runner
    return dialect, None


def _command_types(evaluator: Evaluator) -> list[Type]:
    """Variants other than expressions that hold them, and that some function takes first."""
    types = evaluator.session.types
    found: dict[Type, None] = {}
    for watched in reversed(evaluator.session.watched):
        for type in (types.expanded(watched.syntax), *types.inside(watched.syntax).values()):
            holds = types.constructors(type) and evaluator.expression.name in types.inside(type)
            if holds and type != evaluator.expression and len(watched.function.parameters) > 2:
                found[type] = None
    return list(found) if len(evaluator.state) > 1 else []


def best_named(role: str, found: list[Tree], *, only: bool = False) -> Tree | None:
    """With `only`, it must be named for the role."""

    def called(template: Tree, words: Sequence[str]) -> bool:
        return any(word in written(template).partition(" ")[0].lower() for word in words)

    found = [each for each in found if not called(each, _OTHER_COMMANDS)]
    named = [each for each in found if called(each, _NAMED[role])]
    return min(
        named if named or only else found,
        key=lambda each: len(written(each).partition(" ")[0]),
        default=None,
    )


def _runner(evaluator: Evaluator, dialect: Dialect, shapes: Shapes) -> Runner | None:
    assert shapes.command is not None
    count = len(evaluator.state)
    for r, s in permutations(range(count), 2):
        names = tuple("r" if n == r else "s" if n == s else f"t{n}" for n in range(count))
        fitting = _Fitting(evaluator, names)
        declarations = Type("list", (Type(PRODUCT, (STRING, evaluator.expression)),))
        declare = fitting.step(declarations, Term("ds"), "(r, s)", ("semdv",))
        cell = "" if declare else next(fitting.cells(), "")
        ways: list[tuple[Type, Tree]] = [
            (watched.syntax, template)
            for watched in evaluator.session.watched
            if evaluator.session.types.expanded(watched.syntax).name == PRODUCT
            for template, _ in templates(shapes.of_value(watched.syntax), "block")
        ]
        commands = Type("list", (shapes.command,))
        for block in dialect.forms.get("block", ()):
            ways = [(shapes.command, block), *ways, (commands, listed(block))]
        ways += [(commands, Term("cs")), (shapes.command, Term("c"))] if declare else []
        steps = (fitting.step(*way, "s", ("semc", "semb", "semcl")) for way in ways)
        run = next(filter(None, steps), None)
        if run and (declare or cell):
            return Runner(evaluator, shapes.command, names, declare, cell, run)
    return None


class _Fitting:
    def __init__(self, evaluator: Evaluator, names: tuple[str, ...]) -> None:
        self.session, self.names = evaluator.session, names
        self.state = "".join(
            f"let {a} = {b} in " for a, b in zip(names, evaluator.state, strict=True)
        )

    def gives(self, call: str, like: str) -> bool:
        return self.session.toplevel.compiles(f"{self.state} [{like}; ({call})]")

    def step(self, type: Type, takes: Tree, like: str, usual: Sequence[str]) -> Step | None:
        found = [each for each in self.session.watched[::-1] if self._takes(each, type)]
        found.sort(key=lambda each: each.name not in usual)
        for watched in found:
            for count in range(len(self.names), 1, -1):
                step = Step(watched, takes, self.names[:count])
                if self.gives(step.call(ANY, ours=True), like):
                    return step
        return None

    def _takes(self, watched: Watched, type: Type) -> bool:
        return self.session.types.same(watched.syntax, type)

    def cells(self) -> Iterator[str]:
        """With the lecture's functions for the state, where nothing runs declarations."""
        functions = {
            value.name.rpartition(".")[2]: Function.of(value) for value in self.session.values
        }
        if "allocate" in functions and "bind" in functions:
            allocation = functions["allocate"].call(["s", "Mint 0"])
            cell = (
                f"let (l, s) = {allocation} in ({functions['bind'].call(['r', '$x', 'Dloc l'])}, s)"
            )
            if self.gives(cell.replace("$x", '""'), "(r, s)"):
                yield cell
