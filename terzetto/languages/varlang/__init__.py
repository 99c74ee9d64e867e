"""Varlang, `.vl`: arithmetic on doubles, and a `let` that binds in parallel.

`parser` reads the text, `translation` gives each construct its tree, `doubles` holds the numbers
and their primitives, `program` runs a file, and `integers` decides whether it can be converted.
"""

from common.source import Source
from terzetto.languages.varlang.doubles import Double
from terzetto.languages.varlang.parser import parse_expressions
from terzetto.languages.varlang.program import VarlangFile


def parse(source: Source) -> VarlangFile:
    return VarlangFile(source, parse_expressions(source, Double.parse))
