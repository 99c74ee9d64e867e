"""The files in a folder, a zip or a tar archive. Nothing here writes."""

from __future__ import annotations

import lzma
import os
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import IO, NamedTuple

from terzetto.differential.outside.interpreter import CannotTest

ARCHIVES = (".zip", ".tar.gz", ".tgz", ".tar", ".tar.bz2", ".tar.xz")
# What reading a damaged, encrypted or oddly compressed file may raise.
DAMAGE = (
    *(OSError, EOFError, RuntimeError, UnicodeError),
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError),
)
_MOST_ENTRIES = 100_000
_LARGEST_TAR = 2**31  # listing one decompresses all of it
_NO_WORK = ("_build", "_opam", "_esy", "__MACOSX", "__pycache__")


class Entry(NamedTuple):
    """`name` is relative, with `/`. It is as the archive has it, and may lead outside."""

    name: str
    size: int
    executable: bool
    open: Callable[[], IO[bytes] | None]


def is_archive(name: str) -> bool:
    return name.lower().endswith(ARCHIVES)


def entries(path: str) -> Iterator[Entry]:
    """Less links, and what is hidden or built. An entry can be opened until the next is given."""
    if os.path.isdir(path):
        listed = _of_a_folder(path)
    elif not is_archive(path):
        listed = iter([_of_a_file(Path(path), os.path.basename(path))])
    else:
        listed = _of_a_zip(path) if zipfile.is_zipfile(path) else _of_a_tar(path)
    for number, entry in zip(count(1), listed):
        if number > _MOST_ENTRIES:
            raise CannotTest(f"it holds more than {_MOST_ENTRIES:,} files")
        parts = [each for each in entry.name.replace("\\", "/").split("/") if each != "."]
        if parts and not any(map(_is_no_work, parts)):
            yield entry._replace(name="/".join(parts))


def _is_no_work(name: str) -> bool:
    return name in _NO_WORK or (name.startswith(".") and name != "..")


def _of_a_file(path: Path, name: str) -> Entry:
    status = path.stat()
    return Entry(name, status.st_size, bool(status.st_mode & 0o100), lambda: path.open("rb"))


def _of_a_folder(root: str) -> Iterator[Entry]:
    def refuse(error: OSError) -> None:
        raise CannotTest(f"{error.filename}: it cannot be read: {error.strerror}")

    for folder, inner, names in os.walk(root, onerror=refuse):
        inner[:] = sorted(each for each in inner if not _is_no_work(each))
        for path in (Path(folder, name) for name in sorted(names)):
            if path.is_file() and not path.is_symlink():
                yield _of_a_file(path, path.relative_to(root).as_posix())


def _of_a_zip(path: str) -> Iterator[Entry]:
    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            mode = member.external_attr >> 16
            if not member.filename.endswith(("/", "\\")) and not stat.S_ISLNK(mode):
                opener = partial(_opened, archive, member)
                yield Entry(member.filename, member.file_size, bool(mode & 0o100), opener)


def _opened(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & 1:
        raise RuntimeError("it needs a password")
    return archive.open(member)


def _of_a_tar(path: str) -> Iterator[Entry]:
    if not tarfile.is_tarfile(path):
        raise tarfile.ReadError("it is damaged, or is no zip or tar archive")
    with tarfile.open(path) as archive:
        for number, member in enumerate(archive):
            if member.offset_data + member.size > _LARGEST_TAR or number > _MOST_ENTRIES:
                raise CannotTest(f"{os.path.basename(path)} is too large when unpacked")
            if member.isfile():
                opener = partial(archive.extractfile, member)
                yield Entry(member.name, member.size, bool(member.mode & 0o100), opener)
