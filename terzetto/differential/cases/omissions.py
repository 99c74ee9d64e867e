"""The words that `--without` takes, and the constructs of a profile that each stands for."""

from __future__ import annotations

from collections.abc import Iterable

from terzetto.differential.cases import profiles, restrictions
from terzetto.languages import NotApplicable
from terzetto.languages.ocaml.vocabulary import BINARY

_NEGATION = ("Minus", restrictions.NEGATIVE_LITERALS)
_WORDS: dict[str, tuple[str, ...]] = {
    **{symbol: (name,) for name, symbol in BINARY.items()},
    "-": ("Diff", *_NEGATION),
    "negate": _NEGATION,
    "not": ("Not",),
    "iszero": ("Iszero",),
    "booleans": ("Ebool",),
    "if": ("Ifthenelse", "Cifthenelse"),
    "if-expression": ("Ifthenelse",),
    "if-command": ("Cifthenelse",),
    "let": ("Let",),
    "const": (restrictions.CONSTANTS,),
    "fun": ("Fun", "Rec", "Appl"),
    "rec": ("Rec", profiles.GROUPS),
    "proc": ("Proc", "Call"),
    "var": ("Newloc", "Val", "Assign", "Read"),
    "assign": ("Assign",),
    "while": ("While",),
    "block": ("Block",),
    "print": ("Print",),
    "read": ("Read",),
    "skip": ("Skip",),
    "late-declarations": (profiles.LATE,),
    "parameter-lists": (restrictions.PARAMETER_LISTS,),
    "anonymous-calls": (restrictions.ANONYMOUS_CALLS,),
    "boolean-equality": (profiles.BOOLEAN_EQ,),
    "errors": (profiles.ERRORS,),
}
# The names of the JSON tree's nodes, and of the features that `check` marks.
_SYNONYMS = {
    "fun": "apply functions closures",
    "rec": "recursion",
    "proc": "call procedures",
    "var": "new content ! variables",
    "assign": ":=",
    "while": "loops",
    "if": "conditionals",
    "if-command": "ifcommand",
    "block": "blocks",
}


def words_of(without: str | Iterable[str]) -> list[str]:
    """Each text may hold several, with commas between them."""
    texts = [without] if isinstance(without, str) else without
    return [word for text in texts for word in str(text).replace(",", " ").split()]


def constructs_named(without: str | Iterable[str]) -> set[str]:
    known = {name.lower(): (name,) for names in _WORDS.values() for name in names} | _WORDS
    known |= {other: _WORDS[word] for word in _SYNONYMS for other in _SYNONYMS[word].split()}
    found: set[str] = set()
    for word in words_of(without):
        if word.lower() not in known:
            raise NotApplicable(f"`{word}` cannot be left out; choose from {' '.join(_WORDS)}")
        found.update(known[word.lower()])
    return found
