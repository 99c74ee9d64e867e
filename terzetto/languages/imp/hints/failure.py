"""A run-time error in its tree, and the way back from a refused value to where it came from."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from common.binding import Binder
from common.errors import ProgramError
from common.source import Span
from common.syntax import Apply, Call, Expression, Name, Node, Rec
from terzetto.languages.imp.hints.outline import Code, Outline


class Link(NamedTuple):
    """A name's binding, and what it was given in this run, if that can be told."""

    binding: Binder
    given: Expression | None


class Failure:
    """`path` is the calls under way and then the construct at fault. An index in it is a level."""

    def __init__(self, error: ProgramError, outline: Outline, static: bool) -> None:
        self.error = error
        self.outline = outline
        self.static = static
        self.path = [outline.at[span] for span in (*error.calls, error.span)]
        self.node = self.path[-1]

    def note(self, span: Span, text: str) -> None:
        self.error.notes += ((span, text),)

    def trail(self, node: Node, suspect: Callable[[Node], bool] = lambda _: True) -> list[Link]:
        """From a name in the construct at fault, back through each name that handed its value on.

        A closure may outlive the call that made it. Of the calls in the text, that one is then
        known only if no other's argument is `suspect`.
        """
        links: dict[Link, None] = {}  # a recursion goes through the same ones many times
        level: int | None = len(self.path) - 1
        while isinstance(node, Name):
            binding, level = self._bound(node, level)
            if binding is None:
                break
            given = binding.bound
            if given is None and level and isinstance(binding.node, Code):
                level -= 1
                call = self.path[level]
                assert isinstance(call, Apply | Call)
                given = call.arguments[binding.position]
            elif given is None:
                suspects = [each for each in self.outline.given(binding) if suspect(each)]
                given = suspects[0] if len(suspects) == 1 else None
            link = Link(binding, given)
            if level is None and link in links:
                break
            links[link] = None
            if given is None:
                break
            node = given
        return list(links)

    def _bound(self, name: Name, level: int | None) -> tuple[Binder | None, int | None]:
        """Its binding, and the level at which that was made, unless that call has returned."""
        around = self.outline.code_around
        binding = self.outline.binding_of(name)
        for below in range(-1 if level is None else level, -1, -1):
            if not self.static and below != level:
                binding = self.outline.binding(name.name, self.path[below])
            if binding is not None:
                node = binding.node
                home = node.function if isinstance(node, Rec) else node
                if around[self.path[below]] is (home if isinstance(home, Code) else around[home]):
                    return binding, below
        return (binding if self.static else None), None
