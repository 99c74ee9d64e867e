"""What a run does, in the terms of its source, so that runs under different rules compare.

Locations and steps differ between two semantics even where the program does the same. Variables,
calls, handlers and output do not, on any back end.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.source import NOWHERE, Span
from common.store import Store
from common.syntax import Content, Declaration, Definition, Name, Section
from common.traversal import children, walk
from common.values import Denotable, Function, Location, describe, show
from iterative.continuations import Continuation
from iterative.labels import COM1, EXPR1
from iterative.machine import Machine
from terzetto.chapters.arrays.cells import Array
from terzetto.chapters.exceptions.syntax import Catch
from terzetto.chapters.passing.places import Delayed
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.variables.syntax import VariableDeclaration
from terzetto.languages.program import Program
from terzetto.questions.readings import Reading
from terzetto.running.limits import MAX_STEPS, Limits
from terzetto.text.diagnostics import brief
from terzetto.watching.events import Applied, Observer, Stop

_CELLS_NAMED = 1_000


class Origin(NamedTuple):
    """A variable or a function, by its declaration and which execution of that made it."""

    words: str
    execution: int = 1
    is_function: bool = False


class Effect(NamedTuple):
    """`action` has a `{}` for its variable, if it has one."""

    span: Span
    step: int
    action: str
    variable: Origin | None = None


class Evaluation(NamedTuple):
    span: Span
    step: int
    value: str | None  # None for anything but an integer or a boolean
    origin: Origin | None  # for a name


class History(Observer):
    """`evaluations[n]` are those that ended just before `effects[n]`, by their place in the text.

    Steps are counted as a trace counts them, and only on the machine.
    """

    def __init__(self, program: Program) -> None:
        self.effects: list[Effect] = []
        self.evaluations: list[dict[Span, list[Evaluation]]] = [{}]
        self.step = 0
        self._work = 0
        self._handlers = {
            id(node.handler): node
            for tree in program.trees()
            for node in walk(tree)
            if type(node) is Catch
        }
        self._under_way: list[Any] = [None]  # the constructs, of which the innermost is last
        self._awaited: list[tuple[Any, Continuation, int]] = []  # the machine's expressions
        self._origins: dict[object, Origin] = {}
        self._executions: Counter[str] = Counter()
        self._contents: dict[object, object] = {}
        self._by_need: list[tuple[Delayed, Origin]] = []
        self._named: dict[Span, Origin | None] = {}

    @classmethod
    def of(
        cls, program: Program, reading: Reading, limits: Limits, input: Iterable[str]
    ) -> History:
        """It has no last effect, the ending, if the run is longer than a trace may be."""
        history = cls(program)
        try:
            if not reading.run(program, limits, input, history).errors:
                end = len(program.source.text.rstrip())
                history._add("ends", span=Span(program.source, max(0, end - 1), end))
        except Stop:
            pass
        return history

    # Where the run is.

    @override
    def began(self, rule: Applied, syntax: Any, env: Env, store: Store) -> None:
        is_new = syntax is not self._under_way[-1]
        self._under_way.append(syntax)
        self._enter(syntax if is_new else None)

    @override
    def returned(self, rule: Applied, syntax: Any, result: Any, store: Store) -> None:
        self._under_way.pop()
        if rule.function == "sem":
            self._evaluated(syntax, result)

    @override
    def escaped(self, rule: Applied, syntax: Any, error: Exception) -> None:
        self._under_way.pop()

    @override
    def stepping(
        self, rule: Applied, label: str, construct: Any, rest: Continuation, machine: Machine
    ) -> None:
        self.step += 1
        self._under_way[-1] = construct
        self._enter(construct if label == COM1 else None)
        if label == EXPR1:
            self._awaited.append((construct, rest, machine.depth))

    @override
    def stepped(self, todo: Continuation, machine: Machine) -> None:
        awaited = self._awaited
        while awaited and awaited[-1][2] > machine.depth:  # a `throw` has left it
            awaited.pop()
        while awaited and awaited[-1][1] is todo and awaited[-1][2] == machine.depth:
            node = awaited.pop()[0]
            self._evaluated(node, machine.evaluated[-1] if machine.evaluated else None)

    def _enter(self, construct: Any) -> None:
        self._work += 1
        if self._work > MAX_STEPS:
            raise Stop
        if catch := self._handlers.get(id(construct)):
            self._add(f"enters the `catch {catch.name}` of line {catch.span.line}", span=catch.span)

    def _place(self) -> Span:
        """A mistaken rule may make up a node, which stands nowhere."""
        spans = (getattr(each, "span", NOWHERE) for each in reversed(self._under_way))
        return next((span for span in spans if span.end), NOWHERE)

    # What it does.

    @override
    def bound(self, env: Env, name: str, value: Denotable) -> None:
        declaration = _declaration_of(name, self._under_way[-1])
        if declaration is None and type(self._under_way[-1]) is FunctionCall:
            words = f"the parameter `{name}` of the call at line {self._place().line}"
        else:
            words = f"the `{name}` of line {(declaration or self._place()).line}"
        self._executions[words] += 1
        origin = Origin(words, self._executions[words], type(value) is Function)
        if type(self._under_way[-1]) is VariableDeclaration:
            self._add(f"declares a new `{name}`")
        if type(value) is Delayed:
            self._by_need.append((value, origin))
        elif type(value) in (Location, Function):
            self._origins.setdefault(_key(value), origin)  # by reference, it keeps its first name
        if type(value) is Location and type(value.content) is Array:
            for position, cell in enumerate(value.content.cells[:_CELLS_NAMED]):
                its = origin._replace(words=f"`{name}[{position}]`")
                self._origins.setdefault(_key(cell), its)

    @override
    def looked_up(self, env: Env, name: str, span: Span, value: Denotable) -> None:
        self._named[span] = self._origins.get(_key(value))

    @override
    def allocated(self, store: Store, location: Location, value: Denotable) -> None:
        self._contents[_key(location)] = value

    @override
    def updated(self, store: Store, location: Location, value: Denotable) -> None:
        before, self._contents[_key(location)] = self._contents.get(_key(location)), value
        if type(before) is type(value) and before == value:
            return  # such as the copy back of a parameter that has not changed
        variable = self._origins.get(_key(location)) or next(
            (origin for each, origin in reversed(self._by_need) if each.location is location),
            Origin("a cell"),
        )
        shown = _shown(value) or ("an array" if type(value) is Array else describe(value))
        is_a_copy = type(self._under_way[-1]) is FunctionCall
        self._add(
            f"copies {shown} back to {{}}" if is_a_copy else f"sets {{}} to {shown}", variable
        )

    @override
    def called(self, span: Span) -> None:
        self._add(f"calls `{brief(span.text, 40)}`", span=span)

    @override
    def wrote(self, text: str) -> None:
        self._add(f"writes {brief(text, 40) or 'an empty line'}")

    @override
    def failed(self, error: ProgramError) -> None:
        self._add(f"fails with the error `{error.kind}`", span=error.span)

    def _add(self, action: str, variable: Origin | None = None, span: Span | None = None) -> None:
        self.effects.append(Effect(span or self._place(), self.step, action, variable))
        self.evaluations.append({})

    def _evaluated(self, node: Any, value: Any) -> None:
        name = next(iter(children(node))) if type(node) is Content else node
        origin = self._named.get(name.span) if type(name) is Name else None
        if node.span.end:
            evaluation = Evaluation(node.span, self.step, _shown(value), origin)
            self.evaluations[-1].setdefault(node.span, []).append(evaluation)


def _key(value: Denotable) -> object:
    if type(value) is Location:
        return value.number
    return value if type(value) is Function else None


def _shown(value: object) -> str | None:
    if not isinstance(value, int):
        return None
    return show(value) if value.bit_length() <= 100 else f"a huge integer (hash {hash(value):x})"


def _declaration_of(name: str, construct: Any) -> Span | None:
    """A rule may be given one declaration, or a group of them."""
    if type(construct) is Section:
        construct = (*construct.declarations, *construct.recursive)
    for each in construct if isinstance(construct, (tuple, list)) else (construct,):
        if isinstance(each, (Declaration, Definition)) and getattr(each, "name", None) == name:
            return each.span
    return None
