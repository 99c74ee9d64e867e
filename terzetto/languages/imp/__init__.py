"""The readable notation, `.imp`. `grammar.lark` states its syntax."""

from collections.abc import Iterator

from common.errors import ProgramError
from common.host.overriding import override
from common.source import Source
from terzetto.languages.imp.parser import parse_block
from terzetto.languages.imp.tokens import KEYWORDS
from terzetto.languages.program import BlockProgram
from terzetto.running.engine import Engine
from terzetto.running.outcome import Variables

_MOST_WORDS = 100_000  # of the input, kept for a hint that needs the run again


class ImpProgram(BlockProgram):
    @override
    def perform(self, engine: Engine) -> Variables:
        if not engine.explains:
            return super().perform(engine)
        words: list[str] = []
        engine.run.words = _noting(engine.run.words, words)
        try:
            variables = super().perform(engine)
        except ProgramError as error:
            self._look_back(engine, words, error)
            raise
        text = self.source.text
        if "while" in text and ("true" in text or "false" in text):  # or no note can apply
            self._look_back(engine, words, None)
        return variables

    def _look_back(self, engine: Engine, words: list[str], error: ProgramError | None) -> None:
        from terzetto.languages.imp.hints.explaining import Hindsight

        hindsight = Hindsight(self.block, engine.run, words)
        for note in hindsight.notes(self.block):
            engine.note(note)
        if error is not None:
            hindsight.explain(error)


def parse(source: Source) -> BlockProgram:
    return ImpProgram(source, parse_block(source), KEYWORDS)


def _noting(words: Iterator[str], noted: list[str]) -> Iterator[str]:
    for word in words:
        if len(noted) < _MOST_WORDS:
            noted.append(word)
        yield word
