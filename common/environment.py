"""Environments, ρ: a scope's own bindings and a link to the rest.

What an environment means never changes: binding a name gives a new one. That is why it may
remember what a look-up found along its links, and so stay fast however long the chain grows.
Rules write ρ(x) as `env.known.get(x) or env.lookup(x)`, which spares most look-ups a call.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator, Sequence

from common.shortcuts import STRIDE, Shortcut, onward
from common.source import NOWHERE, Span
from common.values import Denotable, NoValue

# For each name, its declarations in one body: the position of each, and what it binds.
Table = dict[str, list[tuple[int, Denotable]]]

# Each call and declaration makes an environment, and Python enters an `__init__` slowly.
_blank = object.__new__


class Env:
    """Names bound at once, as parameters are. `Env()` is the empty environment."""

    __slots__ = ("known", "link", "names", "shortcut")

    shortcut: Shortcut  # few have one

    def __init__(self) -> None:
        self.names: Collection[str] = ()
        self.link: Env | None = None
        # Its own bindings, and in time what look-ups found further on: None for an unbound name.
        self.known: dict[str, Denotable | None] = {}

    def bind(self, names: Sequence[str], values: Sequence[Denotable]) -> Env:
        """ρ[values/names], the lecture's `bindlist`."""
        inner = _blank(Env)
        inner.names = names
        inner.link = self
        inner.known = known = {}
        position = 0
        for name in names:  # twice as fast as dict(zip(…))
            known[name] = values[position]
            position += 1  # noqa: SIM113
        return inner

    def lookup(self, name: str, span: Span = NOWHERE) -> Denotable:
        """ρ(name), or no value if it is unbound."""
        env, distance, stops = self, 0, []
        while name not in env.known:
            if type(env) is Scope and name in env.names and (declared := env.declared(name)):
                env.known[name] = declared[1]
            elif env.link is None:
                env.known[name] = None
            elif (distance := distance + 1) % STRIDE:
                env = env.link
            else:
                stops.append(env)
                env = onward(env, name)
        value = self.known[name] = env.known[name]
        while stops:  # that bounds the next walk, without a copy of every global in every link
            stops.pop().known[name] = value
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
        after._add(name, value)
        return after

    def declare_recursive(
        self, names: Sequence[str], values: Callable[[Env], Sequence[Denotable]]
    ) -> Scope:
        """The ρ′ for which ρ′ = ρ[values(ρ′)/names]. `values` may keep ρ′, but not yet use it."""
        after = self._next()
        for name, value in zip(names, values(after), strict=True):
            after._add(name, value)
        return after

    def _next(self) -> Scope:
        """The environment one declaration on, in the same table unless that place is taken."""
        if type(self) is not Scope or self.extended:
            return _scope({}, 1, self)
        self.extended = True
        after = _scope(self.names, self.size + 1, self.link)
        # The body goes on in `after`, which has more use for what was found so far.
        after.known, self.known = self.known, after.known
        return after


class Scope(Env):
    """A body's environment after its first `size` declarations (a recursive group counts once).

    All the environments of one body share one table of `names`, so a long body is one link and
    not thousands. Each sees only the entries made before it. Only the newest may add to the table.
    """

    __slots__ = ("extended", "size")

    names: Table
    size: int
    extended: bool

    def scope(self) -> Env:
        return _scope({}, 0, self)

    def declared(self, name: str) -> tuple[int, Denotable] | None:
        """The position and value of the name's latest declaration that is seen in this body."""
        entries = self.names.get(name)
        if entries is None:
            return None
        seen = bisect_left(entries, (self.size,))  # sorts before every entry at that position
        return entries[seen - 1] if seen else None

    def own(self) -> dict[str, Denotable]:
        latest = {name: self.declared(name) for name in self.names}
        return {name: entry[1] for name, entry in latest.items() if entry is not None}

    def _add(self, name: str, value: Denotable) -> None:
        self.known[name] = value
        if name in self.names:
            self.names[name].append((self.size - 1, value))
        else:
            self.names[name] = [(self.size - 1, value)]


def _scope(table: Table, size: int, link: Env | None) -> Scope:
    scope = _blank(Scope)
    scope.names = table
    scope.size = size
    scope.link = link
    scope.known = {}
    scope.extended = False
    return scope
