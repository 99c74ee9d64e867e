"""Shortcuts along a long chain of environments. They change a look-up's time, never its answer.

Remembering answers is enough for a few names. But if thousands of procedures call one another
under dynamic scoping, each name is new, and would walk past every call under way. So where many
different names have passed, an environment gets an index of what lies along its links.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

from common.host.layers import Layers, covered

# A walk stops at one in this many environments, to leave its answer or take a shortcut.
STRIDE = 8
# An environment that knows more names than this is worth a shortcut.
_BUSY = 8
# A body with more names than this is an index itself, and would be slow to copy into one.
_LARGE = 500


class Link(Protocol):
    """As much of an environment as a shortcut needs."""

    shortcut: Shortcut[Self]

    @property
    def names(self) -> Collection[str]: ...
    @property
    def known(self) -> Collection[str]: ...
    @property
    def link(self) -> Self | None: ...


Env = TypeVar("Env", bound=Link)


class Shortcut(NamedTuple, Generic[Env]):
    """For each name, the nearest environment before `beyond` that may bind it."""

    binders: Layers[str, Env]
    beyond: Env


def onward(env: Env, name: str) -> Env:
    """Where to look next for a name that `env` does not bind."""
    assert env.link is not None
    if not hasattr(env, "shortcut"):
        if len(env.known) <= _BUSY:
            return env.link
        _index(env)
    for layer in env.shortcut.binders:
        if name in layer:
            return layer[name]
    return env.shortcut.beyond


def _index(start: Env) -> None:
    """Give `start` a shortcut, and some of its links too: they will be asked as calls return."""
    stretch, env = [], start
    while not hasattr(env, "shortcut"):
        link = env.link
        assert link is not None
        if link.link is None or len(link.names) > _LARGE:
            env.shortcut = Shortcut((), link)
        else:
            stretch.append((env, link))
            env = link
    binders, beyond = env.shortcut
    nearest: dict[str, Env] = {}
    while stretch:
        env, link = stretch.pop()
        nearest |= dict.fromkeys(link.names, link)
        if len(stretch) % STRIDE == 0:
            binders, nearest = covered(binders, nearest), {}
            env.shortcut = Shortcut(binders, beyond)
