"""The one writer of files. A file is replaced whole or not at all."""

import os
import stat
from contextlib import suppress
from uuid import uuid4


class NotWritten(OSError):
    """The message names the file and the cause, in one line."""


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Through any link, and with the old file's permissions."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device
            with open(path, "wb") as stream:
                stream.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except OSError as error:
        cause = error.strerror or error
        raise NotWritten(f"{os.fspath(path)}: it cannot be written: {cause}") from None


def _replace(path: str, data: bytes) -> None:
    old = os.stat(path) if os.path.exists(path) else None
    if old is not None and not os.access(path, os.W_OK):
        raise PermissionError("it is read-only")
    draft = os.path.join(os.path.dirname(path), f".terzetto-{uuid4().hex}")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if old is not None:
            os.chmod(draft, stat.S_IMODE(old.st_mode))
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.remove(draft)


def is_free_for(path: str | os.PathLike[str], data: bytes) -> bool:
    return content_of(path) in (None, data.replace(b"\r\n", b"\n"))


def content_of(path: str | os.PathLike[str]) -> bytes | None:
    """What is at a name that Terzetto chose, or None if it is free.

    Line ends are as Unix has them. What is no plain file counts as a file of someone else's.
    """
    if not os.path.lexists(path):
        return None
    with suppress(OSError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read().replace(b"\r\n", b"\n")
    return b"\0"
