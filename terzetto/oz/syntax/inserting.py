"""A file's tokens, with those of another file in the place of each `\\insert`."""

import os
from collections.abc import Iterator

from common.errors import ProgramError
from common.source import Source
from terzetto.languages.scanning import END
from terzetto.oz.syntax.lexer import INSERT, Lexeme, erroneous, tokens
from terzetto.text.reading import MAX_SOURCE_BYTES, UnreadableFile, read_source

_COST_OF_A_FILE = 1_000  # in characters, so that tiny files which insert each other reach the limit


def all_tokens(source: Source) -> Iterator[Lexeme]:
    """A file that cannot be inserted gives an error, as a token."""
    reading = {os.path.realpath(source.name): (source, tokens(source))}  # the innermost is last
    room = MAX_SOURCE_BYTES
    while reading:
        token = next(next(reversed(reading.values()))[1])
        if token.kind == INSERT:
            try:
                if room < 0:
                    limit = f"the limit of {MAX_SOURCE_BYTES // 2**20} MB of inserted text"
                    raise ProgramError("syntax", f"{limit} was reached", token.span)
                room -= _COST_OF_A_FILE
                inserted = _file_named_by(token)
                room -= len(inserted.text)
                if (path := os.path.realpath(inserted.name)) in reading:
                    names = [each.name for each, _ in reading.values()][list(reading).index(path) :]
                    cycle = " inserts ".join([*names, inserted.name])
                    message = f"`\\insert` goes round in a cycle: {cycle}"
                    raise ProgramError("syntax", message, token.span)
                reading[path] = inserted, tokens(inserted)
            except ProgramError as error:
                yield erroneous(error)
            continue
        if token.kind == END:
            reading.popitem()
        if token.kind != END or not reading:
            yield token


def _file_named_by(insert: Lexeme) -> Source:
    if not insert.text:
        raise ProgramError("syntax", "`\\insert` needs a file's name on its line", insert.span)
    path = os.path.join(os.path.dirname(insert.span.source.name), insert.text)
    if not os.path.isfile(path) and os.path.isfile(f"{path}.oz"):
        path += ".oz"
    try:
        return read_source(path)
    except UnreadableFile as error:
        hint = "the name is relative to the file that inserts it, and its case counts"
        raise ProgramError("syntax", f"cannot insert {error}", insert.span, hint) from None
    except ProgramError as error:
        message = f"cannot insert {path}: {error.message}"
        raise ProgramError("syntax", message, insert.span) from None
