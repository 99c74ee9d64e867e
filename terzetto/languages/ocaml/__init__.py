"""The course's notation, `.ml`: constructor terms in a script for the OCaml toplevel.

`lexer` cuts the text into phrases, `parser` reads each, `loader` follows `#use` and decides what
to skip, by a phrase's `outline`. `toplevel` evaluates, with `library` and `helpers` for the calls,
`terms` for the constructors, and `losses` for what did not run. `printer` goes back.
"""

from common.source import Source
from terzetto.languages.ocaml.loader import load
from terzetto.languages.ocaml.script import Script


def parse(source: Source) -> Script:
    return Script(source, load(source))
