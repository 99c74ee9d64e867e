"""The tokens of the block language, and of the Prolog session that a file may be pasted from."""

import re

from terzetto.languages.scanning import NAME, quoted

_BLANK = r"[^\S\n]*+"

# A whole line that Prolog or the program wrote, which is no part of any term.
_ANSWER = rf"""^{_BLANK}(?:
      [A-Z_]\w*+{_BLANK}={_BLANK}(?:.*,{_BLANK}\n)*+.*
    | [^\n%/?]+?\ is\ (?:-?[0-9]+|true|false){_BLANK}$
    | (?:Enter\ integer\ value\ for\ |\|:|ERROR:|Warning:).*
)"""

_BANNER = r"""^(?:
      Welcome\ to\ SWI-Prolog | SWI-Prolog\ comes\ with | Please\ run\ \?- | Please\ visit
    | For\ (?:online\ |built-in\ )?help | Copyright\ \(c\) | and\ you\ are\ welcome
).*"""

# A `decimal` and an `unclosed` comment are tokens only so that a hint can name them. Prolog starts
# the later lines of a query with `|`, and may number its prompts.
PATTERN = re.compile(
    rf"""(?P<answer>{_ANSWER})
       | (?P<skip>[^\S\n]+|\n|%.*|/\*[\s\S]*?\*/|^\||{_BANNER})
       | (?P<prompt>(?:[0-9]++{_BLANK})?\?-|:-)
       | (?P<arrow>-->>?)
       | (?P<name>{NAME})
       | (?P<decimal>-?[0-9]++\.[0-9]+)
       | (?P<integer>-?[0-9]+)
       | (?P<file>{quoted("'")}|{quoted()})
       | (?P<unclosed>/\*[\s\S]*)
       | (?P<symbol>[()\[\],.])""",
    re.VERBOSE | re.MULTILINE,
)


def is_prolog_variable(name: str) -> bool:
    return name[0].isupper() or name[0] == "_"
