"""An engine that tells observers what the real rules, environments and stores do.

Only the events that someone listens for are hooked, so the others cost nothing.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from types import FrameType
from typing import Any, Self

from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.nodes import Locals
from common.rules import Rule
from common.run import CallUnderWay, Run
from common.source import NOWHERE, Span
from common.store import Store
from common.switches import Switches
from common.values import Denotable, Location, NoValue, Storable, Value
from terzetto.running.engine import AnyRules, Engine
from terzetto.running.limits import Limits
from terzetto.watching.events import Applied, Observer, is_empty

Hook = Callable[..., None]


def _unheard(*_: object) -> None:
    """The hook of an event that no observer wants."""


class Watched(Engine):
    explains = False

    def __init__(
        self,
        backend: str,
        switches: Switches,
        limits: Limits,
        input: Iterable[str],
        *observers: Observer,
        rules: AnyRules | None = None,
    ) -> None:
        self.observers = observers
        self._is_running: list[bool] = []  # a script also looks names up between its calls
        super().__init__(backend, limits.start(switches, input, self._hook("wrote")), rules)
        if self._hears("called"):
            self.run.__class__ = _WatchedRun
            vars(self.run)["called"] = self._hook("called")

    @override
    def apply(self, function: str, syntax: object, env: Env, store: Store) -> Any:
        self._hook("launched")(function, syntax, env)
        if self._hears("bound", "looked_up"):
            env.__class__ = self._kind_of_env  # what extends it is then of that kind too
        self._is_running.append(True)
        try:
            return super().apply(function, syntax, env, store)
        finally:
            self._is_running.clear()

    @override
    def table(self) -> AnyRules:
        return self._table

    @override
    def empty_store(self, *, keeps: bool = False) -> Store:
        if not self._hears(*_WatchedStore.EVENTS):
            return Store(keeps=keeps)
        store = _WatchedStore(keeps=keeps)
        store.hooks = {event: self._hook(event) for event in _WatchedStore.EVENTS}
        return store

    @override
    def begin(self, phrase: Span) -> None:
        self._hook("began_phrase")(phrase, self.run.ticks)

    @override
    def fail(self, error: ProgramError) -> None:
        super().fail(error)
        self._hook("failed")(error)

    @override
    def note(self, text: str) -> None:
        self._hook("noted")(text)

    def _hears(self, *events: str) -> bool:
        return any(self._hook(event) is not _unheard for event in events)

    def _hook(self, event: str) -> Hook:
        default = getattr(Observer, event)
        hooks: list[Hook] = [
            getattr(each, event)
            for each in self.observers
            if getattr(type(each), event) is not default
        ]
        if len(hooks) <= 1:
            return hooks[0] if hooks else _unheard

        def each(*details: object) -> None:
            for hook in hooks:
                hook(*details)

        return each

    @cached_property
    def _table(self) -> AnyRules:
        if self.backend == "iterative":
            steps = self._hook("stepping"), self._hook("stepped"), self._hook("escaped")
            hears = self._hears("stepping", "stepped")
            return self.rules.wrapped(_on_the_machine(*steps)) if hears else self.rules
        if not self._hears("began", "returned", "escaped"):
            return self.rules
        hooks = self._hook("began"), self._hook("returned"), self._hook("escaped")
        all_lists = all(each.hears_empty_lists for each in self.observers)
        return self.rules.wrapped(_recursively(*hooks, all_lists, self.backend == "denotational"))

    @cached_property
    def _kind_of_env(self) -> type[Env]:
        return _hooked_env(self._hook("bound"), self._hook("looked_up"), self._is_running)


def _recursively(
    began: Hook, returned: Hook, escaped: Hook, all_lists: bool, is_curried: bool
) -> Callable[[str, Rule], Rule]:
    """The wrappers make plain calls only, which Python can nest to any depth."""

    def wrap(function: str, rule: Rule) -> Rule:
        this = Applied(function, rule.__name__)

        def applied(syntax: Any, env: Env, store: Store, run: Run) -> Any:
            if not all_lists and is_empty(syntax):
                return rule(syntax, env, store, run)
            began(this, syntax, env, store)
            try:
                result = rule(syntax, env, store, run)
            except Exception as error:
                escaped(this, syntax, error)
                raise
            returned(this, syntax, result, store)
            return result

        def built(syntax: Any) -> Any:
            meaning = rule(syntax)
            if not all_lists and is_empty(syntax):
                return meaning
            its = this._replace(frames=0) if meaning.__module__ == __name__ else this

            def meant(env: Env, store: Store, run: Run) -> Any:
                began(its, syntax, env, store)
                try:
                    result = meaning(env, store, run)
                except Exception as error:
                    escaped(its, syntax, error)
                    raise
                returned(its, syntax, result, store)
                return result

            meant.__wrapped__ = meaning  # type: ignore[attr-defined]
            return meant

        return built if is_curried else applied

    return wrap


def _on_the_machine(stepping: Hook, stepped: Hook, escaped: Hook) -> Callable[[str, Rule], Rule]:
    def wrap(function: str, rule: Rule) -> Rule:
        this = Applied(function, rule.__name__)

        def step(construct: Any, label: str, rest: Any, machine: Any) -> Any:
            stepping(this, label, construct, rest, machine)
            try:
                todo = rule(construct, label, rest, machine)
            except Exception as error:
                escaped(this, construct, error)
                raise
            stepped(todo, machine)
            return todo

        return step

    return wrap


def frames_from_the_caller() -> int:
    """During `began`: the back end's host frames between this rule and the one that needs it."""
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and frame.f_code.co_name not in ("applied", "meant"):
        frame = frame.f_back
    assert frame is not None
    wrapper, between, frame = frame.f_code, 0, frame.f_back
    while frame is not None and frame.f_code is not wrapper:
        between += not frame.f_globals["__name__"].startswith("terzetto.extensions.")
        frame = frame.f_back
    return max(0, between - 1)  # the caller's own frame is counted with the caller


class _WatchedRun(Run):
    called: Hook

    @override
    def begin_call(self, span: Span) -> CallUnderWay:
        call = super().begin_call(span)
        self.called(span)
        return call


def _hooked_env(bound: Hook, looked_up: Hook, is_running: list[bool]) -> type[Env]:
    class WatchedEnv(Env):
        __slots__ = ()

        @override
        def lookup(self, name: str, span: Span = NOWHERE) -> Denotable:
            value = super().lookup(name, span)
            if is_running:
                looked_up(self, name, span, value)
            return value

        @override
        def _linked(self, names: Sequence[str], values: Sequence[Denotable]) -> Self:
            inner = super()._linked(names, values)
            for name, value in zip(names if is_running else (), values, strict=False):
                bound(inner, name, value)
            return inner

        @override
        def _add(self, name: str, value: Denotable) -> None:
            super()._add(name, value)
            bound(self, name, value)

    return WatchedEnv


class _WatchedStore(Store):
    EVENTS = ("allocated", "updated", "ended", "forked")

    hooks: dict[str, Hook]

    @override
    def allocate(self, value: Storable | NoValue) -> Location:
        location = super().allocate(value)
        self.hooks["allocated"](self, location, value)
        return location

    @override
    def allocate_on_heap(self, value: Value, is_constant: bool = False) -> Location:
        location = super().allocate_on_heap(value, is_constant)
        self.hooks["allocated"](self, location, value)
        return location

    @override
    def update(self, location: Location, value: Storable | NoValue) -> None:
        super().update(location, value)
        self.hooks["updated"](self, location, value)

    @override
    def end(self, made: Locals | None) -> None:
        if made is not None:
            newest = self._allocated[-made.number :]
            super().end(made)
            if ended := [Location(number) for number in newest if number not in self.cells]:
                self.hooks["ended"](self, ended)

    @override
    def fork(self) -> Self:
        fork = super().fork()
        self.hooks["forked"](self, fork)
        return fork
