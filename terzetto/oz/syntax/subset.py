"""The parts of Oz that are left out, so that a program which uses one is told which."""

from common.errors import ProgramError
from common.source import Span
from terzetto.text.diagnostics import brief


class OutsideSubset(ProgramError):
    """The text may well be Oz, so only its own section is refused."""


def _by_word(constructs: dict[str, str]) -> dict[str, str]:
    return {word: construct for construct, words in constructs.items() for word in words.split()}


REFUSED_TOKENS = _by_word(
    {
        "cells": ":= @",
        "classes and objects": "class self <-",
        "functors": "functor",
        "locks": "lock",
        "compiler directives": "\\directive",
        "read-only views": "!!",
        "logic programming": "choice dis or cond not fail",
        "constraints": ":: ::: =: ==: \\=: <: =<: >: >=: ^",
    }
)

REFUSED_NAMES = _by_word(
    {
        "cells": "NewCell Cell IsCell Access Assign Exchange",
        "classes and objects": "New Object Class BaseObject IsObject IsClass",
        "ports": "NewPort Port IsPort Send",
        "arrays": "NewArray Array IsArray Get Put",
        "dictionaries": "NewDictionary Dictionary IsDictionary",
        "chunks": "NewChunk Chunk IsChunk",
        "locks": "NewLock Lock",
        "functors": "Module Application Pickle",
        "constraints": "FD FS Search SearchOne SearchAll Space Explorer",
        "files and windows": "Open QTk Tk",
        "the control of threads": "Thread",
        "system properties": "Property",
    }
)


def refusal(construct: str, span: Span, hint: str | None = None) -> ProgramError:
    message = (
        f"`{brief(span.text, 30)}` belongs to {construct}, outside the declarative subset of Oz"
    )
    return OutsideSubset("syntax", message, span, hint)


def refused_token(span: Span, word: str) -> ProgramError:
    hint = f"as an atom, this keyword is written '{word}'" if word.isalpha() else None
    if word in ("not", "or"):
        hint = "for booleans, write `{Not B}` and `A orelse B`"
    return refusal(REFUSED_TOKENS[word], span, hint)
