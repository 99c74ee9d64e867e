"""A While language: commands that take a state and give one, in a big step or in small ones.

A command's shape and name say what it is. OCaml's type checker says which calls fit, and of those
the ones that can run an assignment are kept.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from common import syntax
from common.syntax import Block, Node
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.trees import mapped
from terzetto.grading.ocaml.dialect import WHILE_ROLES, Dialect, Foreign
from terzetto.grading.ocaml.discovery.commands import best_named
from terzetto.grading.ocaml.discovery.evaluator import Evaluator, with_empty_state
from terzetto.grading.ocaml.discovery.shapes import Shapes
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.definitions import Definitions
from terzetto.grading.ocaml.session.loading import Watched
from terzetto.grading.ocaml.session.signatures import ARROW, INT, PRODUCT, STRING, Type
from terzetto.grading.ocaml.session.terms import Term, Tree, written

_COMMANDS = re.compile(r"(?i)while|ass[ie]gn|mentre")
_PROBES = {"var a = 5;": [5], "var a = 5; var b = 0; a := 6; b := !a;": [6, 6]}
_KINDS = {"a": "E", "b": "E", "x": "S", "c": "c", "d": "c", "cs": "C", "others": "C"}


def command_type(evaluator: Evaluator) -> Type | None:
    """The latest variant that holds the expressions and has an assignment or a loop."""
    types = evaluator.session.types
    for name in reversed(types.definitions):
        type = types.expanded(Type(name))
        holds = type != evaluator.expression and evaluator.expression.name in types.inside(type)
        if holds and any(map(_COMMANDS.search, types.constructors(type))):
            return type
    return None


def guards_of(evaluator: Evaluator, command: Type) -> Evaluator | None:
    """What evaluates a loop's guard, where guards have a type of their own."""
    session, types = evaluator.session, evaluator.session.types
    loops = [its for name, its in types.constructors(command).items() if "while" in name.lower()]
    if not loops or not loops[0] or loops[0][0] in (evaluator.expression, command):
        return None
    for watched in reversed(session.watched):
        result = types.expanded(watched.function.result)
        if types.expanded(watched.syntax) == loops[0][0] and "bool" in (
            result.name,
            *types.inside(result),
        ):
            guards = with_empty_state(session, watched)
            if guards and result != loops[0][0] and len(guards.state) == len(evaluator.state):
                return guards
    return None


@dataclass(frozen=True)
class WhileRunner:
    """`body` is OCaml that runs the command `c` in the state `s`, with `$f` for the function.

    It may call `run c s` again. With `zero`, a variable must be in the state before it is assigned.
    """

    evaluator: Evaluator
    dialect: Dialect
    watched: Watched
    body: str
    place: int  # of the state, among the evaluator's other arguments
    zero: Tree | None

    def commands(self, program: Block) -> list[Tree]:
        """An assignment for each variable, and then one term for the rest. Raises Foreign."""
        (section,) = program.sections or (syntax.Section(),)
        found = []
        for each in section.declarations:
            if not isinstance(each.bound, syntax.New):
                raise Foreign("constants")
            found.append(self._command(syntax.Assign(syntax.Name(each.name), each.bound.initial)))
        if "sequence" in self.dialect.forms and section.commands:
            return [*found, self._sequence(section.commands)]
        return [*found, *map(self._command, section.commands)]

    def phrase(self, commands: Sequence[Tree], shown: Sequence[str], *, ours: bool) -> str:
        """OCaml that gives the list of these variables' final values."""
        state = list(self.evaluator.state)
        empty, state[self.place] = state[self.place], "s"
        if self.zero is not None:
            empty = written(terms.listed(*(Term(terms.TUPLE, (x, self.zero)) for x in shown)))
        function = self.watched.alias if ours else self.watched.function.name
        run = "run'" if function == "run" else "run"
        body = self.body.replace("run c s", f"{run} c s").replace("$f", function)
        steps = "".join(f"let s = {run} ({written(each)}) s in " for each in commands)
        names = (written(self.dialect.name(each)) for each in shown)
        reads = "; ".join(self.evaluator.call(each, state, ours=ours) for each in names)
        return f"let rec {run} c s = {body} in let s = {empty} in {steps}[{reads}]"

    def _command(self, node: Node) -> Tree:
        make = self.dialect.make
        match node:
            case syntax.Assign(syntax.Name(name), value):
                return make("assign", x=name, b=self._expression(value))
            case syntax.IfCommand(guard, then, otherwise):
                branches = self._bodies("if-command", c=then, d=otherwise)
                return make("if-command", a=self._expression(guard), **branches)
            case syntax.While(guard, body):
                return make("while", a=self._expression(guard), **self._bodies("while", c=body))
            case syntax.Skip():
                return make("skip")
        raise Foreign(type(node).__name__)

    def _bodies(self, role: str, **bodies: Sequence[Node]) -> dict[str, Tree]:
        if "cs" not in self.dialect.holes(role):
            return {hole: self._sequence(body) for hole, body in bodies.items()}
        lists = (terms.listed(*map(self._command, body)) for body in bodies.values())
        return dict(zip(("cs", "others"), lists, strict=False))

    def _sequence(self, commands: Sequence[Node]) -> Tree:
        if len(commands) == 1:
            return self._command(commands[0])
        if "cs" in self.dialect.holes("sequence"):
            return self.dialect.make("sequence", cs=terms.listed(*map(self._command, commands)))
        if not commands:
            return self.dialect.make("skip")
        first, rest = self._command(commands[0]), self._sequence(commands[1:])
        return self.dialect.make("sequence", c=first, d=rest)

    def _expression(self, node: Node) -> Tree:
        def without_content(part: Any) -> Any:
            if isinstance(part, syntax.Content):
                return part.variable
            return mapped(part, without_content) if isinstance(part, Node) else part

        return self.dialect.write(without_content(node))


def while_commands(
    evaluator: Evaluator, command: Type, dialect: Dialect, given: Dialect
) -> Dialect:
    guard = evaluator.guards.expression if evaluator.guards else None
    of = Shapes(evaluator.session.types, evaluator.expression, command, guard).of
    shapes, forms = of(command), dict(dialect.forms)
    # With no `let` to try it by, a variable is what holds a text and does not give it back.
    for name in filter(None, (each.template({"S": "x"}) for each in of(evaluator.expression))):
        value = evaluator(terms.filled(name, {"x": "u"})).value
        if value is None or "u" not in terms.strings(value):
            forms.setdefault("name", (name,))
    for role, holes in WHILE_ROLES.items():
        found = []
        for shape, each in product(shapes, holes):
            names: dict[str, list[str]] = {}
            for hole in each.split():
                names.setdefault(_KINDS[hole], []).append(hole)
            found += [*filter(None, [shape.template(names)])]
        best = best_named(role, found, only=role in ("while", "skip"))
        if role not in given.forms and best is not None:
            forms[role] = (best,)
    return replace(dialect, forms=forms)


def runners(evaluator: Evaluator, command: Type, dialect: Dialect) -> list[WhileRunner]:
    """One for each function that runs commands and is no part of another, the best first."""
    if not {"assign", "name"} <= dialect.forms.keys():
        return []
    session, definitions = evaluator.session, Definitions(evaluator.session)
    latest = {each.function.name: each for each in session.watched}
    scored = []
    for watched in reversed(latest.values()):
        ways = [
            WhileRunner(evaluator, dialect, watched, body, place, zero)
            for place in range(len(evaluator.state))
            for body in _Calls(evaluator, command, dialect, place).bodies(watched)
            for zero in (None, *_zeros(evaluator, place))
        ]
        ways = [each for each in ways if session.toplevel.compiles(each.phrase([], "a", ours=True))]
        if ways:
            scored.append(max(((_score(each), each) for each in ways), key=lambda pair: pair[0]))
    scored.sort(key=lambda pair: -pair[0])
    kept: list[WhileRunner] = []
    for score, runner in scored:
        name, names = runner.watched.name, [each.watched.name for each in kept]
        apart = name not in definitions.reached(names)
        apart &= definitions.reached([name]).isdisjoint(names)
        # One that cannot even assign must be named as an interpreter, or it may be a helper.
        if (score and apart) or (not kept and re.search("exec|eval|sem|interp|run|step", name)):
            kept.append(runner)
    return kept


def _zeros(evaluator: Evaluator, place: int) -> list[Tree]:
    zero = evaluator(terms.filled(evaluator.literal, {"n": 0})).value
    return [each for each in (0, zero) if each is not None and evaluator.state[place] == "[]"]


def _score(runner: WhileRunner) -> int:
    right = 0
    for text, values in _PROBES.items():
        with suppress(Foreign):
            phrase = runner.phrase(
                runner.commands(Case(text).block), "ab"[: len(values)], ours=True
            )
            got = runner.evaluator.run(phrase).value
            right += isinstance(got, Term) and [*map(runner.evaluator.plain, got.parts)] == values
    return right


class _Calls:
    def __init__(self, evaluator: Evaluator, command: Type, dialect: Dialect, place: int) -> None:
        self.evaluator, self.command, self.types = evaluator, command, evaluator.session.types
        self.state = self.types.expanded(evaluator.state_types[place])
        self.skip = written(dialect.make("skip")) if "skip" in dialect.forms else None

    def bodies(self, watched: Watched) -> Iterator[str]:
        parameters, result = watched.function.parameters, watched.function.result
        if self.state.name == ARROW and self.types.expanded(parameters[-1]) == STRING:
            parameters, result = parameters[:-1], self.state  # the state it gives is a function
        for arguments in product(*map(self._arguments, parameters)):
            used = re.findall(r"\b[cs]\b", " ".join(arguments))
            if sorted(used) != ["c", "s"] or not (arms := self._arms(result)):
                continue
            call = watched.function.call(arguments, "$f")
            yield call if arms == ["s -> s"] else f"(match {call} with {' | '.join(arms)})"

    def _arguments(self, type: Type) -> list[str]:
        type, same = self.types.expanded(type), self.types.same
        if type == INT:
            return ["100000"]  # fuel
        if type == self.command:
            return ["c"]
        if type.name == "list" and self.types.expanded(type.arguments[0]) == self.command:
            return ["[c]"]
        others = zip(self.evaluator.state, self.evaluator.state_types, strict=True)
        found = ["s"] * same(type, self.state) + [each for each, its in others if same(its, type)]
        for name, fields in self._shapes(type):
            parts = [*map(self._part, fields)]
            found += [f"{name} ({', '.join(parts)})"] if sorted(parts) == ["c", "s"] else []
        return found

    def _shapes(self, type: Type) -> list[tuple[str, tuple[Type, ...]]]:
        if type.name == PRODUCT:
            return [("", type.arguments)]
        return [each for each in self.types.constructors(type).items() if each[0][0] != "{"]

    def _part(self, type: Type) -> str:
        if self.types.expanded(type) == self.command:
            return "c"
        if type.name == "option" and self._part(type.arguments[0]) == "c":
            return "Some c"
        return "s" if self.types.same(type, self.state) else "_"

    def _arms(self, result: Type) -> list[str]:
        """A result with a command in it is a small step, and the run goes on from there."""
        result = self.types.expanded(result)
        if self.types.same(result, self.state):
            return ["s -> s"]
        if result.name == "unit":
            return ["() -> s"]
        arms = []
        for name, fields in self._shapes(result):
            parts = [*map(self._part, fields)]
            pattern = f"{name} ({', '.join(parts)})".strip()
            if name == "None" and result.arguments[0].name == PRODUCT:
                arms.append("None -> s")
            elif parts.count("s") != 1:
                continue
            elif "Some c" in parts:
                arms += [f"{pattern} -> run c s", f"{pattern.replace('Some c', 'None')} -> s"]
            elif "c" in parts:
                arms += (
                    [f"{re.sub(r'(?<=[( ])c(?=[,)])', self.skip, pattern)} -> s"]
                    if self.skip
                    else []
                )
                arms.append(f"{pattern} -> run c s")
            else:
                arms.append(f"{pattern} -> s")
        return arms
