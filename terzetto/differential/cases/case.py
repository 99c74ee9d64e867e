"""A test case: a program and its input."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from common.errors import ProgramError
from common.host.overriding import override
from common.source import Source
from common.syntax import Block, Expression, Print, Section
from terzetto.languages import imp
from terzetto.languages.imp.printer import print_block
from terzetto.languages.program import BlockProgram

if TYPE_CHECKING:
    from terzetto.extensions.loaded import Extensions


@dataclass(frozen=True)
class Case:
    """`source` is `.imp` or pseudocode. The tree is parsed from it, so the two cannot differ."""

    source: str
    input: str = ""
    extensions: Extensions | None = None
    language: str = "imp"

    @classmethod
    def of(cls, block: Block, input: str = "", extensions: Extensions | None = None) -> Case:
        return cls(print_block(block, imp.grammar_of(extensions)), input, extensions)

    def with_block(self, block: Block) -> Case:
        if self.language == "pseudo":
            from terzetto.languages.pseudo import printer

            return replace(self, source=printer.print_block(block))
        return Case.of(block, self.input, self.extensions)

    @classmethod
    def showing(cls, expression: Expression) -> Case:
        return cls.of(Block((Section(commands=(Print((expression,)),)),)))

    @cached_property
    def program(self) -> BlockProgram:
        if self.language == "pseudo":
            from terzetto.languages import pseudo

            program = pseudo.parse(Source(self.source))
            program.extensions = self.extensions or program.extensions  # a mutant has its own
            return program
        return imp.parse(Source(self.source), self.extensions)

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
    def __reduce__(self) -> tuple[type[Case], tuple[object, ...]]:
        """Only the texts travel between processes."""
        return Case, (self.source, self.input, self.extensions, self.language)
