"""Watching a recursive back end: each call of a semantic function, as it begins and returns."""

from __future__ import annotations

import sys
from types import FrameType
from typing import Any, NamedTuple

from common.environment import Env
from common.host.overriding import override
from common.rules import Rule
from common.run import Run
from common.store import Store
from common.values import Location
from terzetto.study.traces.pending import is_empty
from terzetto.study.traces.values import Names, Shown
from terzetto.study.traces.watching import Listener, Subject, Watcher

GIVE_A_VALUE = ("sem", "semden")
_UPDATES = ("assignment", "read")
_STORE = Shown("σ′", "store")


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


class CallWatcher(Watcher):
    listener: CallListener

    def __init__(
        self, subject: Subject, backend: str, scoping: str, listener: CallListener
    ) -> None:
        super().__init__(subject, backend, scoping, listener)
        self._stack: list[Judgement] = []
        self._targets: list[Location | None] = []  # what each call's first premise denoted

    @override
    def launching(self) -> None:
        self._stack.clear()
        self._targets.clear()

    @override
    def wrap(self, function: str, rule: Rule) -> Rule:
        """The wrappers make plain calls only, which Python can nest to any depth."""
        name = rule.__name__

        def applied(syntax: Any, env: Env, store: Store, run: Run) -> Any:
            if is_empty(syntax):
                return rule(syntax, env, store, run)
            self._begin(function, name, syntax, env, 1)
            return self._end(rule(syntax, env, store, run), store)

        def built(syntax: Any) -> Any:
            meaning = rule(syntax)
            if is_empty(syntax):
                return meaning

            def meant(env: Env, store: Store) -> Any:
                # A rule that hands on its part's meaning, as it is, has no frame of its own.
                self._begin(function, name, syntax, env, meaning.__module__ != __name__)
                return self._end(meaning(env, store), store)

            meant.__wrapped__ = meaning  # type: ignore[attr-defined]
            return meant

        return built if self.backend == "denotational" else applied

    def _begin(self, function: str, rule: str, syntax: Any, env: Env, own_frames: int) -> None:
        self.count_step()
        frames = own_frames
        if self._stack:
            frames += self._stack[-1].host_frames + frames_between(sys._getframe(1))
        term, name = self.terms.of(syntax), self.names.environment(env)
        call = Judgement(function, rule, term, name, len(self._stack) + 1, frames)
        self._stack.append(call)
        self._targets.append(None)
        self.listener.began(call)

    def _end(self, value: Any, store: Store) -> Any:
        call, target = self._stack.pop(), self._targets.pop()
        if call.function in GIVE_A_VALUE:
            result = self.names.value(value)
            if type(value) is Location and self._targets and self._targets[-1] is None:
                self._targets[-1] = value
        else:
            result = effect(self.names, call.rule, value, target, store)
        self.listener.returned(call, result, value)
        return value


def frames_between(wrapper: FrameType) -> int:
    """The back end's frames between a rule's wrapper and its caller's, less the caller's own."""
    frame, between = wrapper.f_back, 0
    while frame is not None and frame.f_code is not wrapper.f_code:
        frame, between = frame.f_back, between + 1
    return max(0, between - 1)


def effect(names: Names, rule: str, result: object, target: object, store: Store) -> Shown:
    """What a declaration or a command gives. `target` is what its first premise denoted."""
    if isinstance(result, Env):
        name = names.environment(result)
        return Shown(name, "environment", None, name)
    if rule in _UPDATES and type(target) is Location and target.number in store.cells:
        return Shown(f"σ[{names.value(store.read(target)).text}/ℓ{target.number}]", "store")
    return _STORE
