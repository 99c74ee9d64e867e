"""The one reader of source files and of input, however an editor saved or a slide spelt them."""

import codecs
import os
import re
from collections.abc import Callable, Iterable, Iterator
from io import BufferedIOBase, BufferedReader, TextIOWrapper
from typing import BinaryIO

from common.errors import ProgramError
from common.source import Source, Span

MAX_SOURCE_BYTES = 2 * 1024 * 1024

_SPACES = (
    "\x1a\x85\xa0\xad\u1680\u180e\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009"
    "\u200a\u200b\u200e\u200f\u2028\u2029\u202a\u202c\u202f\u205f\u2060\u3000\ufeff"
)
_DASHES = "\u2010\u2011\u2012\u2013\u2014\u2015\u2212\ufe63\uff0d"
_PLAIN = str.maketrans(dict.fromkeys(_SPACES, " ") | dict.fromkeys(_DASHES, "-"))
# Joiners are zero-width too, but belong inside the words of some scripts.
_STRAY_JOINER = "(?<![^\\W\\d_a-zA-Z])[\u200c\u200d]|[\u200c\u200d](?![^\\W\\d_a-zA-Z])"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark begins this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class UnreadableFile(Exception):
    """The message names the file and the cause, in one line."""


def read_source(path: str) -> Source:
    if os.path.isdir(path):
        raise UnreadableFile(f"{path}: this is a directory, not a file")
    try:
        with open(path, "rb") as file:
            return read_stream(file, path)
    except FileNotFoundError:
        raise UnreadableFile(f"{path}: there is no such file") from None
    except OSError as error:
        raise UnreadableFile(f"{path}: it cannot be read: {error.strerror or error}") from None
    except ValueError:
        raise UnreadableFile(f"{path}: no file can have this name") from None


def read_stream(stream: BinaryIO, name: str) -> Source:
    """Raises UnreadableFile, or past the size limit a syntax error."""
    data = stream.read(MAX_SOURCE_BYTES + 1)
    if len(data) > MAX_SOURCE_BYTES:
        raise _too_large(name)
    return _normalised(_decode(data, name), name)


def source_of(text: str, name: str = "<program>") -> Source:
    """Raises a syntax error past the size limit."""
    if not isinstance(text, str):
        raise TypeError(f"a program is given as text, not as {type(text).__name__}")
    if len(text[: MAX_SOURCE_BYTES + 1].encode("utf-8", "replace")) > MAX_SOURCE_BYTES:
        raise _too_large(name)
    return _normalised(text, name)


def _normalised(text: str, name: str) -> Source:
    return Source(text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), name)


def _too_large(name: str) -> ProgramError:
    message = f"the source limit of {MAX_SOURCE_BYTES // 2**20} MB was reached: it is too large"
    return ProgramError("syntax", message, Span(Source("", name), 0, 0))


def plain(text: str) -> str:
    """The text with a space for each odd space and `-` for each dash. Every offset stays valid."""
    if not text.isascii():
        text = re.sub(_STRAY_JOINER, " ", text)
    return text.translate(_PLAIN)


def words_of(text: str) -> list[str]:
    """The words that `read` takes from this input."""
    return plain(text).split()


def stream_words(stream: BufferedIOBase) -> Iterator[str]:
    """The same, from a pipe or a terminal, which is not touched until a word is needed."""
    chunk = stream.read1()
    wide = _wide_encoding(chunk)
    decoder = codecs.getincrementaldecoder(wide or "utf-8")(
        "replace" if wide else "surrogateescape"
    )
    unfinished = ""
    while chunk:
        text = plain(unfinished + _as_windows_1252(decoder.decode(chunk)))
        words = text.split()
        unfinished = words.pop() if words and not text[-1].isspace() else ""
        yield from words
        chunk = stream.read1()
    yield from words_of(unfinished + _as_windows_1252(decoder.decode(b"", final=True)))


class Replay:
    """Words that are read only when first needed, and then kept, so every run gets the same."""

    def __init__(self, words: Iterable[str]) -> None:
        self._fresh = iter(words)
        self._kept: list[str] = []

    def __iter__(self) -> Iterator[str]:
        yield from self._kept
        for word in self._fresh:
            self._kept.append(word)
            yield word


def line_reader(stream: BufferedReader) -> Callable[[], str]:
    """A function that gives the stream's next line, or "" at its end."""
    wide = _wide_encoding(stream.peek())
    text = TextIOWrapper(stream, wide or "utf-8-sig", "replace" if wide else "surrogateescape")
    return lambda: _as_windows_1252(text.readline())


def _decode(data: bytes, name: str) -> str:
    binary = UnreadableFile(f"{name}: this is a binary file, not program text")
    wide = _wide_encoding(data)
    try:
        text = data.decode(wide or "utf-8")
    except UnicodeDecodeError:
        if wide:
            raise UnreadableFile(
                f"{name}: this is a binary file, or damaged {wide.upper()}"
            ) from None
        text = data.decode("utf-8", "surrogateescape")
        text = _as_windows_1252(text) if _is_partly_utf8(text) else data.decode("cp1252", "replace")
    controls = len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", text))
    if "\0" in text or controls > 2 + len(text) // 50:
        raise binary
    return text


def _is_partly_utf8(text: str) -> bool:
    """A UTF-8 file may have had a line pasted into it. But Windows' `È”` is UTF-8 too, by chance.

    Chance gives few characters, and none that Windows-1252 has.
    """
    decoded = "".join(re.findall("[^\x00-\x7f\udc80-\udcff]", text))
    undecoded = len(re.findall("[\udc80-\udcff]", text))
    is_western = bool(decoded.encode("cp1252", "ignore"))
    return text.startswith("\ufeff") or is_western or len(decoded) > undecoded


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows as a zero beside each ASCII character.
    even, odd = data[0:4096:2], data[1:4096:2]
    if odd.count(0) > len(odd) // 3 + 4 * even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) // 3 + 4 * odd.count(0):
        return "utf-16-be"
    return None


def _as_windows_1252(text: str) -> str:
    """Read each byte that was no UTF-8 as Windows does."""

    def windows(escape: re.Match[str]) -> str:
        return escape[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")

    return re.sub("[\udc80-\udcff]+", windows, text)
