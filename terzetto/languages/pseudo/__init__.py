"""The pseudocode of textbooks and exams, `.pseudo`. Its rules are in `terzetto/chapters/`."""

from collections.abc import Sequence
from functools import cached_property

from common.errors import ProgramError
from common.host.overriding import override
from common.source import Source
from common.syntax import Block
from common.traversal import walk
from terzetto.chapters import PSEUDOCODE
from terzetto.chapters.variables.syntax import Write
from terzetto.extensions.loading import load
from terzetto.languages.program import BlockProgram
from terzetto.languages.pseudo.parser import parse_block
from terzetto.languages.pseudo.sections import unused_main
from terzetto.languages.pseudo.tokens import KEYWORDS
from terzetto.running.engine import Engine
from terzetto.running.outcome import Variables


class PseudoProgram(BlockProgram):
    def __init__(self, source: Source, block: Block) -> None:
        super().__init__(source, block, (*sorted(KEYWORDS), "write", "read"))
        self.extensions = load(PSEUDOCODE)

    @override
    def perform(self, engine: Engine) -> Variables:
        for remark in self.remarks:
            engine.note(remark)
        try:
            variables = super().perform(engine)
        except ProgramError as error:
            if engine.explains:
                from terzetto.languages.pseudo.hints.running import explain

                explain(error, self.block, static=engine.run.switches.scoping == "static")
            raise
        return {name: value for name, value in variables.items() if isinstance(value, int)}

    @override
    def as_block(self) -> Block:
        message = (
            "pseudocode cannot be converted: the other notations have no `return`, "
            "no passing modes and no effects in expressions"
        )
        raise ProgramError("convert", message, self.block.span, "run it with `terzetto run`")

    @cached_property
    @override
    def remarks(self) -> Sequence[str]:
        main = unused_main(self.block)
        if main is None:
            return ()
        return (
            f"`main`, at line {main.binders[0].line}, is never called. It is called for you only "
            "if there is no command outside the functions; add `main();` to call it.",
        )

    @property
    @override
    def silent(self) -> bool:
        return not any(type(node) is Write for node in walk(self.block))


def parse(source: Source) -> PseudoProgram:
    return PseudoProgram(source, parse_block(source))
