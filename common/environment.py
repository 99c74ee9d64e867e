"""Environments, ρ: what each name stands for. Binding a name gives a new one; none ever changes.

An environment is a scope's own bindings and a link to the rest. `host/chain.py` lays that out.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from common.host.chain import Chain
from common.source import NOWHERE, Span
from common.values import Denotable, NoValue


class Env(Chain[Denotable]):
    """`Env()` is the empty environment."""

    __slots__ = ()

    def lookup(self, name: str, span: Span = NOWHERE) -> Denotable:
        """ρ(name), or no value if it is unbound: the lecture's `applyenv`."""
        if (value := self.known.get(name)) is None and (value := self._search(name)) is None:
            return NoValue(f"`{name}` is not declared", span, name)
        return value

    def bind(self, name: str, value: Denotable) -> Env:
        """ρ[value/name], in a scope of its own."""
        return self._linked((name,), (value,))

    def bindlist(self, names: Sequence[str], values: Sequence[Denotable]) -> Env:
        """ρ[values/names], in a scope of their own. Of two equal names the last wins."""
        return self._linked(names, values)

    def scope(self) -> Env:
        """The same bindings, for a new block: its declarations will not join an outer block's."""
        return self._body({}, 0, self) if self.is_body else self

    def declare(self, name: str, value: Denotable) -> Env:
        """ρ[value/name], as one more declaration of the block."""
        after = self._next()
        after._add(name, value)
        return after

    def fix(self, names: Sequence[str], values: Callable[[Env], Sequence[Denotable]]) -> Env:
        """The ρ′ for which ρ′ = ρ[values(ρ′)/names]. `values` may keep ρ′, but not yet use it."""
        after = self._next()
        for name, value in zip(names, values(after), strict=True):
            after._add(name, value)
        return after
