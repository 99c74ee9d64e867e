"""A test case: a program and its input."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from common.errors import ProgramError
from common.host.overriding import override
from common.source import Source
from common.syntax import Block, Expression, Print, Section
from terzetto.languages import imp
from terzetto.languages.imp.printer import print_block
from terzetto.languages.program import BlockProgram


@dataclass(frozen=True)
class Case:
    """`source` is `.imp` text. The tree is parsed from it, so the two cannot differ in meaning."""

    source: str
    input: str = ""

    @classmethod
    def of(cls, block: Block, input: str = "") -> Case:
        return cls(print_block(block), input)

    @classmethod
    def showing(cls, expression: Expression) -> Case:
        return cls.of(Block((Section(commands=(Print((expression,)),)),)))

    @cached_property
    def program(self) -> BlockProgram:
        return imp.parse(Source(self.source))

    @cached_property
    def syntax_error(self) -> ProgramError | None:
        """If there is one, the case has no `program` and no `block`."""
        try:
            self.program  # noqa: B018
        except ProgramError as error:
            return error
        return None

    @property
    def block(self) -> Block:
        return self.program.block

    @override
    def __reduce__(self) -> tuple[type[Case], tuple[str, str]]:
        """Only the texts travel between processes."""
        return Case, (self.source, self.input)
