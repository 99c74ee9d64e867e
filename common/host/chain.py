"""How an environment is laid out, so that a look-up is quick however long the chain grows.

What an environment means never changes, so a link may remember what a look-up found beyond it.
And all the environments of one body share one table, so a long body is one link and not
thousands. Each sees only the entries made before it. Only the newest may add to the table.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Any, Generic, Self

from common.host.layers import Entry
from common.host.shortcuts import STRIDE, Shortcut, onward

# For each name, its declarations in one body: the position of each, and what it binds.
Table = dict[str, list[tuple[int, Entry]]]

# Each call and declaration makes a link, and Python enters an `__init__` slowly.
_blank = object.__new__


class Chain(Generic[Entry]):
    """Names bound at once, as parameters are, or a body after its first `size` declarations.

    A recursive group counts as one declaration.
    """

    __slots__ = ("extended", "is_body", "known", "link", "names", "shortcut", "size")

    size: int  # only a body has these two
    extended: bool
    shortcut: Shortcut[Self]  # few have one

    def __init__(self) -> None:
        self.is_body = False
        self.names: Any = ()  # a sequence or, for a body, its `Table`
        self.link: Self | None = None
        # Its own bindings, and in time what look-ups found further on: None for an unbound name.
        self.known: dict[str, Entry | None] = {}

    def _search(self, name: str) -> Entry | None:
        env, distance, stops = self, 0, []
        while name not in env.known:
            if env.is_body and name in env.names and (declared := env.declared(name)):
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
        return value

    def _linked(self, names: Sequence[str], values: Sequence[Entry]) -> Self:
        inner = _blank(type(self))
        inner.is_body = False
        inner.names = names
        inner.link = self
        inner.known = known = {}
        position = 0
        for name in names:  # twice as fast as dict(zip(…))
            known[name] = values[position]
            position += 1  # noqa: SIM113
        return inner

    def _body(self, table: Table[Entry], size: int, link: Self | None) -> Self:
        body = _blank(type(self))
        body.is_body = True
        body.names = table
        body.size = size
        body.link = link
        body.known = {}
        body.extended = False
        return body

    def _next(self) -> Self:
        """The environment one declaration on, in the same table unless that place is taken."""
        if not self.is_body or self.extended:
            return self._body({}, 1, self)
        self.extended = True
        after = self._body(self.names, self.size + 1, self.link)
        # The body goes on in `after`, which has more use for what was found so far.
        after.known, self.known = self.known, after.known
        return after

    def _add(self, name: str, value: Entry) -> None:
        self.known[name] = value
        if name in self.names:
            self.names[name].append((self.size - 1, value))
        else:
            self.names[name] = [(self.size - 1, value)]

    # For a reader of the state.

    def declared(self, name: str) -> tuple[int, Entry] | None:
        """The position and value of the name's latest declaration that is seen in this body."""
        table: Table[Entry] = self.names
        entries = table.get(name)
        if entries is None:
            return None
        seen = bisect_left(entries, (self.size,))  # sorts before every entry at that position
        return entries[seen - 1] if seen else None

    def own(self) -> dict[str, Entry]:
        """The bindings made here, in the order in which their names were first bound."""
        mine = [name for name in self.names if not self.is_body or self.declared(name)]
        return {name: value for name in mine if (value := self._search(name)) is not None}

    def chain(self) -> Iterator[Self]:
        """This environment, its link, that one's link, and so on."""
        env: Self | None = self
        while env is not None:
            yield env
            env = env.link
