"""The readable notation, `.imp`. `grammar.lark` states its syntax."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from common.errors import ProgramError
from common.host.overriding import override
from common.source import Source
from common.syntax import Block
from common.traversal import walk
from terzetto.languages.imp.grammar import LECTURE, Grammar
from terzetto.languages.imp.parser import parse_block
from terzetto.languages.program import BlockProgram
from terzetto.running.engine import Engine
from terzetto.running.outcome import Variables

if TYPE_CHECKING:
    from terzetto.extensions.loaded import Extensions

_MOST_WORDS = 100_000  # of the input, kept for a hint that needs the run again


class ImpProgram(BlockProgram):
    def __init__(self, source: Source, block: Block, extensions: Extensions | None) -> None:
        super().__init__(source, block, grammar_of(extensions).keywords)
        self.extensions = extensions

    @override
    def perform(self, engine: Engine) -> Variables:
        if not engine.explains:
            return self._run(engine)
        words: list[str] = []
        engine.run.words = _noting(engine.run.words, words)
        try:
            variables = self._run(engine)
        except ProgramError as error:
            self._look_back(engine, words, error)
            raise
        text = self.source.text
        if "while" in text and ("true" in text or "false" in text):  # or no note can apply
            self._look_back(engine, words, None)
        return variables

    @override
    def written_name(self, name: str) -> str | None:
        return None if " " in name else name

    @cached_property
    @override
    def translation(self) -> ImpProgram | None:
        extensions = self.extensions
        if not (extensions and any(type(n) in extensions.translations for n in walk(self.block))):
            return None
        from terzetto.languages.imp.translating import translated

        return ImpProgram(self.source, translated(self.block, extensions), extensions)

    def _run(self, engine: Engine) -> Variables:
        translation = self.translation if engine.compiles else None
        variables = engine.run_block(self.block, translation.block if translation else None)
        return {name: value for name, value in variables.items() if self.written_name(name)}

    def _look_back(self, engine: Engine, words: list[str], error: ProgramError | None) -> None:
        from terzetto.languages.imp.hints.explaining import Hindsight

        hindsight = Hindsight(self.block, engine.run, words, self.extensions)
        for note in hindsight.notes(self.block):
            engine.note(note)
        if error is not None:
            hindsight.explain(error)


def parse(source: Source, extensions: Extensions | None = None) -> ImpProgram:
    return ImpProgram(source, parse_block(source, grammar_of(extensions)), extensions)


def grammar_of(extensions: Extensions | None) -> Grammar:
    if extensions is None:
        return LECTURE
    from terzetto.languages.imp.extending import grammar_with

    return grammar_with(extensions)


def _noting(words: Iterator[str], noted: list[str]) -> Iterator[str]:
    for word in words:
        if len(noted) < _MOST_WORDS:
            noted.append(word)
        yield word
