"""The parts of Oz that are left out, so that a program which uses one is told which."""

from common.errors import ProgramError
from common.source import Span
from terzetto.text.diagnostics import brief

LINKING = "the linking of compiled functors"

HINTS = {LINKING: "`\\insert 'file.oz'` reads another file's definitions"}


def _by_word(constructs: dict[str, str]) -> dict[str, str]:
    return {word: construct for construct, words in constructs.items() for word in words.split()}


REFUSED_TOKENS = _by_word(
    {
        "cells": ":= @",
        "classes and objects": "class self <-",
        "locks": "lock",
        "compiler directives": "\\directive",
        "logic programming": "choice dis or cond not fail",
        "constraints": ":: ::: =: ==: \\=: <: =<: >: >=: ^",
    }
)

# `Module.member` stands for one member, and `Module.` for all those that the library lacks.
REFUSED_NAMES = _by_word(
    {
        "cells": "NewCell Cell IsCell Access Assign Exchange",
        "classes and objects": "New Object Class BaseObject IsObject IsClass ObjectSupport "
        "Time.repeat",
        "ports": "NewPort Port IsPort Send",
        "arrays": "NewArray Array IsArray Get Put BitArray IsBitArray Tuple.toArray",
        "dictionaries": "NewDictionary Dictionary IsDictionary NewWeakDictionary WeakDictionary "
        "IsWeakDictionary Record.toDictionary",
        "chunks": "NewChunk Chunk IsChunk",
        "locks": "NewLock Lock IsLock LockIn",
        LINKING: "Functor Module.",
        "constraints": "FD FS Search SearchOne SearchAll SearchBest Space Explorer ExploreOne "
        "ExploreAll ExploreBest RecordC Combinator Schedule",
        "files and windows": "Open Pickle Load Save Path URL Resolve QTk Tk TkTools Panel Ozcar "
        "Browser. Inspector.",
        "the operating system": "OS. Application.",
        "distribution": "Connection Remote Fault DP",
        "byte strings": "ByteString IsByteString BitString IsBitString VirtualByteString Coders "
        "IsVirtualByteString CompactString IsCompactString CompactByteString IsCompactByteString "
        "Atom.toCompactString Int.toCompactString Float.toCompactString "
        "VirtualString.toCompactString VirtualString.toByteString",
        "the control of threads": "Thread IsThread",
        "Mozart's own machinery": "Property Compiler Finalize Error Debug ForeignPointer "
        "IsForeignPointer System.postmortem System.gcDo System.onToplevel",
    }
)


def construct_of(name: str) -> str | None:
    """The part of Mozart that a name outside the library belongs to, if any."""
    module, dot, _ = name.partition(".")
    return REFUSED_NAMES.get(name) or REFUSED_NAMES.get(module + dot)


def refusal(construct: str, span: Span, hint: str | None = None) -> ProgramError:
    message = (
        f"`{brief(span.text, 30)}` belongs to {construct}, outside the declarative subset of Oz"
    )
    return ProgramError("syntax", message, span, hint or HINTS.get(construct))


def refused_token(span: Span, word: str) -> ProgramError:
    hint = f"as an atom, this keyword is written '{word}'" if word.isalpha() else None
    if word in ("not", "or"):
        hint = "for booleans, write `{Not B}` and `A orelse B`"
    return refusal(REFUSED_TOKENS[word], span, hint)
