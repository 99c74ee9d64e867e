"""The first look-up at which static and dynamic scoping differ, found by running both."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from common.binding import bound_names
from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.source import NOWHERE, Span
from common.store import Store
from common.switches import STATIC, Switches
from common.syntax import Node, Rec
from common.traversal import walk
from common.values import Denotable, Function, Location, NoValue, Procedure, describe, show
from terzetto.languages.program import Program
from terzetto.running.engine import as_tree
from terzetto.running.limits import Limits
from terzetto.study.traces.pending import is_a_use, split_item
from terzetto.watching.events import Applied, Observer, Stop
from terzetto.watching.watched import Watched

_MOST_BITS_KEPT = 256


class Found(NamedTuple):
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

    def same_as(self, other: Found) -> bool:
        return self.binder == other.binder and self.same_value_as(other)

    def same_value_as(self, other: Found) -> bool:
        return _identity(self.value) == _identity(other.value)


@dataclass(frozen=True)
class Divergence:
    """Both runs made the same `index` look-ups before this one."""

    index: int
    span: Span
    name: str
    static: Found
    dynamic: Found


Sameness = Callable[[Found, Found], bool]


def search_for_divergence(
    program: Program,
    limits: Limits,
    input: Iterable[str],
    same: Sameness = Found.same_as,
    switches: Switches = STATIC,
) -> tuple[Divergence | None, list[ProgramError]]:
    """If there is none, also the errors that ended the search early: they might differ later.

    `input` is gone through twice.
    """
    # It takes a back end whose closures are data, to compare them across two runs.
    backend = "iterative" if program.lacking("operational") else "operational"
    if lacking := program.lacking(backend):
        return None, [lacking]

    def run(scoping: str, report: Callable[[str, Span, Found], None]) -> list[ProgramError]:
        its = switches._replace(scoping=scoping)
        engine = Watched(backend, its, limits, input, _LookUps(report))
        engine.execute(program)
        return engine.errors

    def check(name: str, span: Span, dynamic: Found) -> None:
        index, found = next(expected, (0, dynamic))
        if not same(found, dynamic):
            written = program.written_name(name) or span.text
            raise Stop(Divergence(index, span, written, found, dynamic))

    static: list[Found] = []
    errors = run("static", lambda name, span, found: static.append(found))
    expected = enumerate(static)
    try:
        return None, run("dynamic", check) or errors
    except Stop as stop:
        return stop.args[0], []


class _LookUps(Observer):
    """Reports each look-up, with the place in the text where the binding that it found was made."""

    def __init__(self, report: Callable[[str, Span, Found], None]) -> None:
        self._report = report
        self._store = Store()
        self._under_way: list[list[Any]] = []  # for each rule: its syntax, and its place in a list
        self._by_parameters: dict[int, Node] = {}  # by the `id` of the tuple, which the node keeps
        self._recursive: dict[Node, Rec] = {}  # by its function
        self._binders: dict[tuple[int, str, int], Span | None] = {}  # by `_key`
        self._kept: list[Env] = []  # so that no `id` in a key is used again
        self._found: dict[tuple[Env, str], Span | None] = {}

    @override
    def launched(self, function: str, syntax: Any, env: Env) -> None:
        for node in walk(as_tree(function, syntax)):
            if type(node) is Rec:
                self._recursive[node.function] = node
            for part in node.form.binding:
                if part.is_list:
                    self._by_parameters[id(getattr(node, part.name))] = node

    @override
    def began(self, rule: Applied, syntax: Any, env: Env, store: Store) -> None:
        self._store = store
        self._under_way.append([syntax, 0])

    @override
    def returned(self, rule: Applied, syntax: Any, result: Any, store: Store) -> None:
        self._under_way.pop()

    @override
    def escaped(self, rule: Applied, syntax: Any, error: Exception) -> None:
        self._under_way.pop()

    @override
    def stepping(self, rule: Applied, label: str, construct: Any, rest: Any, machine: Any) -> None:
        self._store = machine.memory
        self._under_way[:] = [list(split_item(label, construct))]

    @override
    def bound(self, env: Env, name: str, value: Denotable) -> None:
        rule = self._under_way[-1]
        node = self._by_parameters.get(id(env.names), rule[0])
        if type(node) is tuple:  # declarations, which bind one name each in their order
            node, rule[1] = node[min(rule[1], len(node) - 1)], rule[1] + 1
        places = dict(bound_names(node)) if isinstance(node, Node) else {}
        if name not in places and isinstance(value, Function):  # a `rec` binds itself when applied
            itself = self._recursive.get(getattr(value.definition, "code", node))
            places = dict(bound_names(itself)) if itself else {}
        self._binders[_key(env, name, env.size - 1 if env.is_body else 0)] = places.get(name)
        self._kept.append(env)

    @override
    def looked_up(self, env: Env, name: str, span: Span, value: Denotable) -> None:
        syntax = self._under_way[-1][0]
        if is_a_use(span, syntax):
            found = Found(self._binder(env, name), value, _content(value, self._store))
            self._report(name, getattr(syntax, "span", span) if span is NOWHERE else span, found)

    def _binder(self, start: Env, name: str) -> Span | None:
        passed, binder = [], None
        for env in start.chain():
            if (env, name) in self._found:
                binder = self._found[env, name]
                break
            passed.append(env)
            declared = env.declared(name) if env.is_body else None
            if declared or (not env.is_body and name in env.names):
                binder = self._binders.get(_key(env, name, declared[0] if declared else 0))
                break
        self._found.update(dict.fromkeys([(env, name) for env in passed], binder))
        return binder


def _key(env: Env, name: str, position: int) -> tuple[int, str, int]:
    """All the environments of one body share a table, in which a declaration has its position."""
    return id(env.names if env.is_body else env), name, position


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
        return type(value), getattr(getattr(value.definition, "code", None), "span", None)
    if isinstance(value, Location):
        return Location, value.number
    if isinstance(value, NoValue):
        return (NoValue,)
    return type(value), value if isinstance(value, int) else str(value)
