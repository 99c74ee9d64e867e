"""The course's notation, `.ml`: constructor terms in a script for the OCaml toplevel.

`lexer` cuts the text into phrases, `parser` reads each, `loader` follows `#use` and decides what
to skip, `toplevel` evaluates, and `terms` turns constructors into syntax. `printer` goes back.
"""

from common.source import Source
from terzetto.languages.ocaml.loader import load
from terzetto.languages.ocaml.script import Script


def parse(source: Source) -> Script:
    return Script(source, load(source))
