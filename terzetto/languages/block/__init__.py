"""The block language, `.pl`: commands written as Prolog terms, alone or in queries.

`terms` reads commands and expressions, `queries` the file around them, `operators` holds the
primitives, and `program` runs each query and answers as Prolog does.
"""

from common.source import Source
from terzetto.languages.block.program import BlockFile
from terzetto.languages.block.queries import parse_queries


def parse(source: Source) -> BlockFile:
    return BlockFile(source, parse_queries(source))
