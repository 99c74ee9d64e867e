"""Environments, ρ: a scope's own bindings and a link to the rest.

What an environment means never changes: binding a name gives a new one. That is why it may
remember what a look-up found along its links, and so stay fast however long the chain grows.
Rules write ρ(x) as `env.known.get(x) or env.lookup(x)`, which spares most look-ups a call.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from common.source import NOWHERE, Span
from common.values import Denotable, NoValue

# A look-up leaves its answer in one of this many environments that it passes. That bounds the
# next walk from any of them, and spares a deep chain a copy of every global in every link.
_REMEMBER_EVERY = 8


class Env:
    """Names bound at once, as parameters are. `Env()` is the empty environment."""

    __slots__ = ("known", "link", "names")

    def __init__(
        self, names: Sequence[str] = (), values: Sequence[Denotable] = (), link: Env | None = None
    ) -> None:
        self.names = names
        self.link = link
        # Its own bindings, and in time what look-ups found further on: None for an unbound name.
        self.known: dict[str, Denotable | None] = {}
        position = 0
        for name in names:  # twice as fast as dict(zip(…)), and every call comes through here
            self.known[name] = values[position]
            position += 1  # noqa: SIM113

    def lookup(self, name: str, span: Span = NOWHERE) -> Denotable:
        """ρ(name), or no value if it is unbound."""
        env, distance = self, 0
        while name not in env.known:
            declared = env.declared(name) if type(env) is Scope and name in env.table else None
            if declared is not None or env.link is None:
                env.known[name] = None if declared is None else declared[1]
            else:
                env, distance = env.link, distance + 1
        value = self.known[name] = env.known[name]
        if distance > _REMEMBER_EVERY:
            for passed in islice(self.chain(), 0, distance, _REMEMBER_EVERY):
                passed.known[name] = value
        return NoValue(f"`{name}` is not declared", span, name) if value is None else value

    def own(self) -> dict[str, Denotable]:
        """The bindings made here, in the order in which their names were first bound."""
        return {name: self.lookup(name) for name in self.names}

    def chain(self) -> Iterator[Env]:
        """This environment, its link, that one's link, and so on."""
        env: Env | None = self
        while env is not None:
            yield env
            env = env.link

    def scope(self) -> Env:
        """The same bindings, for a new body: what that declares will start a table of its own."""
        return self

    def declare(self, name: str, value: Denotable) -> Scope:
        """ρ[value/name]"""
        after = self._next()
        after.table.setdefault(name, []).append((after.size - 1, value))
        after.known[name] = value
        return after

    def declare_recursive(
        self, names: Sequence[str], values: Callable[[Env], Sequence[Denotable]]
    ) -> Scope:
        """The ρ′ for which ρ′ = ρ[values(ρ′)/names]. `values` may keep ρ′, but not yet use it."""
        after = self._next()
        for name, value in zip(names, values(after), strict=True):
            after.table.setdefault(name, []).append((after.size - 1, value))
        return after

    def _next(self) -> Scope:
        """The environment one declaration on, in the same table unless that place is taken."""
        if type(self) is Scope and not self.extended:
            self.extended = True
            return Scope(self.table, self.size + 1, self.link)
        return Scope({}, 1, self)


class Scope(Env):
    """A body's environment after its first `size` declarations (a recursive group counts once).

    All the environments of one body share one table, so a long body is one link and not
    thousands. Each sees only the entries made before it. Only the newest may add to the table.
    """

    __slots__ = ("extended", "size", "table")

    def __init__(
        self, table: dict[str, list[tuple[int, Denotable]]], size: int, link: Env | None
    ) -> None:
        self.link = link
        self.known = {}
        self.table = table
        self.size = size
        self.extended: bool = False

    def scope(self) -> Env:
        return Scope({}, 0, self)

    def declared(self, name: str) -> tuple[int, Denotable] | None:
        """The position and value of the name's latest declaration that is seen in this body."""
        entries = self.table.get(name)
        if entries is None:
            return None
        seen = bisect_left(entries, (self.size,))  # sorts before every entry at that position
        return entries[seen - 1] if seen else None

    def own(self) -> dict[str, Denotable]:
        latest = {name: self.declared(name) for name in self.table}
        return {name: entry[1] for name, entry in latest.items() if entry is not None}
