"""Exp, `.exp`: integer expressions that assign, in an environment that grows as names are met.

`parser` reads the text, and `translation` turns expressions with effects into commands.
"""

from dataclasses import replace

from common.host.overriding import override
from common.source import Source
from common.syntax import Block, Content, Name, Print, Section
from common.values import show
from terzetto.languages.exp.parser import parse_block
from terzetto.languages.exp.translation import is_invented
from terzetto.languages.program import BlockProgram
from terzetto.running.engine import Engine
from terzetto.running.outcome import Variables


def parse(source: Source) -> "ExpProgram":
    return ExpProgram(source, parse_block(source))


class ExpProgram(BlockProgram):
    """Its output is its final environment."""

    @override
    def perform(self, engine: Engine) -> Variables:
        variables = engine.run_block(self.block)
        for name, value in variables.items():
            engine.run.write(f"{name} = {show(value)}\n")
        return variables

    @override
    def as_block(self) -> Block:
        report = tuple(
            Print((f"{name} =", Content(Name(name, span=span), span=span)), span=span)
            for name, span in self.declared_names().items()
        )
        *earlier, last = self.block.sections
        last = Section(last.declarations, commands=last.commands + report)
        return replace(self.block, sections=(*earlier, last))

    @property
    @override
    def silent(self) -> bool:
        return False

    @override
    def written_name(self, name: str) -> str | None:
        return None if is_invented(name) else name
