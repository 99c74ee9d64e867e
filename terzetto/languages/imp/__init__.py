"""The readable notation, `.imp`. `grammar.lark` states its syntax."""

from common.source import Source
from terzetto.languages.imp.parser import parse_block
from terzetto.languages.imp.tokens import KEYWORDS
from terzetto.languages.program import BlockProgram


def parse(source: Source) -> BlockProgram:
    return BlockProgram(source, parse_block(source), KEYWORDS)
