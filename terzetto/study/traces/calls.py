"""Watching a recursive back end: each call of a semantic function, as it begins and returns."""

from __future__ import annotations

from typing import Any, NamedTuple

from common.environment import Env
from common.host.overriding import override
from common.store import Store
from common.switches import Switches
from common.values import Denotable, Location
from terzetto.study.traces.tracer import Listener, Subject, Tracer
from terzetto.study.traces.values import Names, Shown
from terzetto.watching.events import Applied, Stop
from terzetto.watching.watched import frames_from_the_caller

GIVE_A_VALUE = ("sem", "semden")
SOME_STORE = Shown("σ′", "store")


class Judgement(NamedTuple):
    """A call. `depth` counts the pending calls, and `host_frames` the back end's own frames."""

    function: str
    rule: str
    term: int
    env: str
    depth: int
    host_frames: int


class CallListener(Listener):
    def began(self, call: Judgement) -> None:
        """A rule is applied. If it refuses, `failed` follows, and no pending call returns."""

    def returned(self, call: Judgement, result: Shown, value: object) -> None:
        """`value` is the back end's own result."""


class Effects:
    """What a declaration or a command gives. A store is spelt out if no premise has changed it."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._updates: list[tuple[Location, Denotable]] | None = None

    def begin(self) -> None:
        self._updates = []

    def update(self, location: Location, value: Denotable) -> None:
        if self._updates is not None:
            self._updates.append((location, value))

    def result(self, result: object, store: Store) -> Shown:
        updates, self._updates = self._updates, None
        if isinstance(result, Env):
            name = self._names.environment(result)
            return Shown(name, "environment", None, name)
        if (
            not updates
            or len(updates) > 3
            or any(at.content is None and at.number not in store.cells for at, _ in updates)
        ):
            return SOME_STORE
        changes = [f"[{self._names.value(value).text}/ℓ{at.number}]" for at, value in updates]
        return Shown(f"σ{''.join(changes)}", "store")


class CallWatcher(Tracer):
    listener: CallListener

    def __init__(
        self, subject: Subject, backend: str, switches: Switches, listener: CallListener
    ) -> None:
        super().__init__(subject, backend, switches, listener)
        self._stack: list[Judgement] = []
        self._effects = Effects(self.names)

    @override
    def began(self, rule: Applied, syntax: Any, env: Env, store: Store) -> None:
        if self.steps == self.subject.max_steps:
            raise Stop
        self.steps += 1
        frames = rule.frames
        if self._stack:
            frames += self._stack[-1].host_frames + frames_from_the_caller()
        if rule.function not in GIVE_A_VALUE:
            self._effects.begin()
        term, name = self.terms.of(syntax), self.names.environment(env)
        call = Judgement(rule.function, rule.name, term, name, len(self._stack) + 1, frames)
        self._stack.append(call)
        self.listener.began(call)

    @override
    def updated(self, store: Store, location: Location, value: Denotable) -> None:
        self._effects.update(location, value)

    @override
    def returned(self, rule: Applied, syntax: Any, result: Any, store: Store) -> None:
        gives_a_value = rule.function in GIVE_A_VALUE
        shown = self.names.value(result) if gives_a_value else self._effects.result(result, store)
        self.listener.returned(self._stack.pop(), shown, result)

    @override
    def escaped(self, rule: Applied, syntax: Any, error: Exception) -> None:
        call = self._stack.pop()
        if jump := self.names.jump(error):
            self.listener.returned(call, jump, error)
