"""The first look-up at which static and dynamic scoping part, found by running both."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.rules import Rule
from common.run import Run
from common.source import Span
from common.store import Store
from common.syntax import Declaration, Fun, Let, Name, Node, Proc, Rec
from common.traversal import walk
from common.values import Denotable, Function, Location, NoValue, Procedure, describe, show
from terzetto.languages.program import Program, bound_names
from terzetto.running.engine import Engine, as_tree, rules_of
from terzetto.running.limits import Limits

_MOST_BITS_KEPT = 256


class Binding(NamedTuple):
    """`binder` is where the name was bound: None if it was not, or by a script's own `bind`.

    `content` is what a variable held at the look-up: an integer, a boolean, or else words for it.
    """

    binder: Span | None
    value: Denotable
    content: int | str | None = None

    @property
    def denoted(self) -> str:
        if isinstance(self.value, Location):
            return f"the variable at location {self.value.number}"
        return describe(self.value)

    @property
    def description(self) -> str:
        if self.content is None:
            return self.denoted
        content = self.content if isinstance(self.content, str) else show(self.content)
        return f"{self.denoted}, which holds {content}"

    def same_as(self, other: Binding) -> bool:
        return self.binder == other.binder and self.same_value_as(other)

    def same_value_as(self, other: Binding) -> bool:
        return _identity(self.value) == _identity(other.value)


@dataclass(frozen=True)
class Parting:
    """Both runs made the same `index` look-ups before this one."""

    index: int
    span: Span
    name: str
    static: Binding
    dynamic: Binding


Sameness = Callable[[Binding, Binding], bool]


def first_parting(
    program: Program, limits: Limits, input: Iterable[str], same: Sameness = Binding.same_as
) -> Parting | None:
    """`input` is gone through twice."""
    return search_for_parting(program, limits, input, same)[0]


def search_for_parting(
    program: Program, limits: Limits, input: Iterable[str], same: Sameness = Binding.same_as
) -> tuple[Parting | None, list[ProgramError]]:
    """If there is none, also the errors that ended the search early: they might part later."""
    static: list[Binding] = []
    first = _Watcher(limits.start("static", input, _discard), lambda _, found: static.append(found))
    first.execute(program)
    expected = enumerate(static)

    def check(use: Name, dynamic: Binding) -> None:
        index, binding = next(expected, (0, dynamic))
        if not same(binding, dynamic):
            name = program.written_name(use.name) or use.span.text
            raise _Parted(Parting(index, use.span, name, binding, dynamic))

    try:
        second = _Watcher(limits.start("dynamic", input, _discard), check)
        second.execute(program)
    except _Parted as parted:
        return parted.args[0], []
    return None, second.errors or first.errors


class _Parted(Exception):
    pass


class _Watcher(Engine):
    """The operational back end, reporting each look-up with the binding that it found."""

    explains = False

    def __init__(self, run: Run, report: Callable[[Name, Binding], None]) -> None:
        super().__init__("operational", run, rules_of("operational").wrapped(self._wrap))
        self._report = report
        # For a body, its binders, innermost first. A script can put one body under several.
        self._bound_around: dict[Node, dict[tuple[str, ...], list[Node]]] = {}
        self._frames: dict[Env, Node] = {}
        self._declarations: dict[tuple[int, str, int], Span] = {}  # by table, name and position
        self._scopes: list[Env] = []  # kept, so that no table's id is used again
        self._found: dict[tuple[Env, str], Span | None] = {}

    @override
    def apply(self, function: str, syntax: object, env: Env, store: Store) -> Any:
        for node in reversed(list(walk(as_tree(function, syntax)))):
            if isinstance(node, (Let, Fun, Proc, Rec)):
                inner = node.function if isinstance(node, Rec) else node
                names = tuple(name for name, _ in bound_names(inner))
                binders: list[Node] = [node] if inner is node else [inner, node]
                self._bound_around.setdefault(inner.body, {})[names] = binders
        return super().apply(function, syntax, env, store)

    def _wrap(self, function: str, rule: Rule) -> Rule:
        def declare(group: Sequence[Declaration], env: Env, store: Store, run: Run) -> Env:
            for step in [group] if function == "semdr" else [(each,) for each in group]:
                env = scope = rule(step, env, store, run)
                self._scopes.append(scope)
                for each in step:
                    place = id(scope.names), each.name, scope.size - 1
                    self._declarations[place] = bound_names(each)[0][1]
            return env

        def watch(node: Node, env: Env, store: Store, run: Run) -> Any:
            if node in self._bound_around and not env.is_body:
                binders = self._bound_around[node].get(tuple(env.names), ())
                for binder, frame in zip(binders, env.chain(), strict=False):
                    self._frames.setdefault(frame, binder)
            if type(node) is Name:
                value = env.lookup(node.name)
                content = _content(value, store)
                self._report(node, Binding(self._binder(env, node.name), value, content))
            return rule(node, env, store, run)

        if function in ("semdv", "semdr"):
            return declare
        return watch if function in ("sem", "semden", "semb") else rule

    def _binder(self, start: Env, name: str) -> Span | None:
        passed, binder = [], None
        for env in start.chain():
            if (env, name) in self._found:
                binder = self._found[env, name]
                break
            passed.append(env)
            if env.is_body:
                if declared := env.declared(name):
                    position, _ = declared
                    binder = self._declarations.get((id(env.names), name, position))
                    break
            elif name in env.names:
                if env in self._frames:
                    binder = dict(bound_names(self._frames[env])).get(name)
                break
        self._found.update(dict.fromkeys([(env, name) for env in passed], binder))
        return binder


def _content(value: Denotable, store: Store) -> int | str | None:
    if type(value) is not Location:
        return None
    content = store.read(value)
    if not isinstance(content, int):
        return describe(content)
    bits = content.bit_length()  # every look-up is kept, so a huge integer must not be
    return content if bits <= _MOST_BITS_KEPT else f"an integer of {bits:,} bits"


def _identity(value: Denotable) -> tuple[object, ...]:
    """What two runs can have in common."""
    if isinstance(value, (Function, Procedure)):
        return type(value), value.definition.code.span
    if isinstance(value, Location):
        return Location, value.number
    if isinstance(value, NoValue):
        return (NoValue,)
    return type(value), value if isinstance(value, int) else str(value)


def _discard(text: str) -> None:
    """The program's output is of no interest here."""
