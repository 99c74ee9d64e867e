"""What a front end makes of a source."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

from common.binding import bound_names
from common.errors import ProgramError
from common.host.overriding import override
from common.operators import PRIMITIVES, Primitives
from common.source import Source, Span
from common.syntax import Block, Node, Print
from common.traversal import children, walk
from terzetto.running.engine import Engine
from terzetto.running.outcome import Variables

if TYPE_CHECKING:
    from terzetto.extensions.loaded import Extensions


class Program(ABC):
    primitives: Primitives = PRIMITIVES
    extensions: Extensions | None = None
    keywords: Collection[str] = ()  # a hint may offer one for a misspelt name

    def __init__(self, source: Source) -> None:
        self.source = source

    @abstractmethod
    def perform(self, engine: Engine) -> Variables:
        """Run on the engine, write through `engine.run.write`, and give the final variables.

        Raise a ProgramError to end the run, or pass it to `engine.fail` to go on after it.
        """

    @abstractmethod
    def trees(self) -> Sequence[Node]:
        """The syntax that it gives to the back end."""

    @abstractmethod
    def as_block(self) -> Block:
        """The program as one tree to convert. Raises a ProgramError that says why if it is none."""

    @cached_property
    def translation(self) -> Program | None:
        """The program with its extensions' translations in place, if it uses any that has one."""
        return None

    def lacking(self, backend: str) -> ProgramError | None:
        """Why this back end cannot run it, if an extension has left out a rule that it needs."""
        return self.extensions.lacking(backend, self.trees()) if self.extensions else None

    def kernel_text(self) -> str:
        """Its translation into the kernel language, for a language that has one."""
        raise NotImplementedError

    @property
    def silent(self) -> bool:
        """Whether its only result is its variables, which `terzetto run` then prints."""
        return False

    @property
    def remarks(self) -> Sequence[str]:
        """What its reader should be told, whatever the semantics."""
        return ()

    def written_name(self, name: str) -> str | None:
        """A name of the tree as the user wrote it, or None if the translation invented it."""
        return name

    def declared_names(self) -> dict[str, Span]:
        """Each name that is bound somewhere, with the first such place."""
        return self._declared_names

    @cached_property
    def _declared_names(self) -> dict[str, Span]:
        declared: dict[str, Span] = {}
        for tree in self.trees():
            for node in walk(tree):
                for name, span in bound_names(node):
                    if (written := self.written_name(name)) is not None:
                        declared.setdefault(written, span)
        return declared


class BlockProgram(Program):
    """A program that is one block."""

    def __init__(self, source: Source, block: Block, keywords: Collection[str] = ()) -> None:
        super().__init__(source)
        self.block = block
        self.keywords = keywords

    @override
    def perform(self, engine: Engine) -> Variables:
        return engine.run_block(self.block)

    @override
    def trees(self) -> Sequence[Node]:
        return (self.block,)

    @override
    def as_block(self) -> Block:
        return self.block

    @property
    @override
    def silent(self) -> bool:
        return not prints(self.block)


def prints(tree: Node) -> bool:
    # Most programs print at their top level, which spares them the walk.
    return Print in map(type, chain(children(tree), walk(tree)))
