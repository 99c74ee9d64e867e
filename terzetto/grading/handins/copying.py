"""A copy of a hand-in, with its archives opened: bounded, and with nothing outside its folder."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading.handins.entries import DAMAGE, Entry, entries, is_archive
from terzetto.grading.handins.handin import HandIn

MOST_FILES = 10_000
MOST_BYTES = 200 * 2**20
_DEEPEST = 3  # archives within archives
_UNKNOWN_ARCHIVES = (".rar", ".7z")
_LEADS_OUTSIDE = re.compile(r"^/|^[A-Za-z]:|(?:^|/)\.\.(?:/|$)|\0")


class Copy:
    """An archive becomes a folder of its own name. `unreadable` has a reason for each such file."""

    def __init__(self, handed_in: HandIn, scratch: Path) -> None:
        if not os.path.exists(handed_in.path):
            raise CannotTest("there is no such file or folder")
        self._handed_in, self._scratch = handed_in, scratch
        self.folder = scratch / "submission"
        self.folder.mkdir()
        self.files: list[str] = []
        self.archives: dict[str, Path] = {}
        self.sizes: dict[str, int] = {}  # of all that it holds, taken or not
        self.unreadable: dict[str, str] = {}
        self.notes: list[str] = []
        self._bytes = 0

    def take(self, wanted: Callable[[str, int], bool]) -> None:
        """The files whose name and size are `wanted`, and that are not there yet."""
        taken = set(self.files)
        for entry in self._opened(self._handed_in.entries(), "", 0):
            self.sizes[entry.name] = entry.size
            if entry.name in taken or not wanted(entry.name, entry.size):
                continue
            try:
                self._write(entry, self.folder / entry.name)
                self.files.append(entry.name)
            except DAMAGE as error:
                self.unreadable[entry.name] = f"{entry.name}: it cannot be read: {_cause(error)}"

    def _opened(self, listed: Iterator[Entry], within: str, depth: int) -> Iterator[Entry]:
        """An archive that stays closed may hold the work, so nothing else may pass for it."""
        try:
            for entry in listed:
                name = within + entry.name
                if _LEADS_OUTSIDE.search(entry.name):
                    self.notes.append(f"left out, as it would unpack outside the copy: {name}")
                elif name.lower().endswith(_UNKNOWN_ARCHIVES):
                    raise CannotTest(f"{name}: only zip and tar archives can be opened")
                elif not is_archive(name):
                    yield entry._replace(name=name)
                elif depth >= _DEEPEST:
                    raise CannotTest(f"{name}: archives are nested more than {_DEEPEST} deep")
                else:
                    yield from self._opened(self._inside(entry, name), f"{name}/", depth + 1)
        except DAMAGE as error:
            archive = within.rstrip("/") or os.path.basename(self._handed_in.path)
            raise CannotTest(f"{archive}: it cannot be opened: {_cause(error)}") from None

    def _inside(self, archive: Entry, name: str) -> Iterator[Entry]:
        if name not in self.archives:
            self.archives[name] = self._scratch / f"archive-{len(self.archives)}.zip"
            self._write(archive, self.archives[name])
        yield from entries(str(self.archives[name]))

    def _write(self, entry: Entry, path: Path) -> None:
        """The bytes are counted as they come, since an archive may lie about its sizes."""
        if len(self.files) + len(self.archives) >= MOST_FILES:
            raise CannotTest(f"it holds more than {MOST_FILES:,} files")
        source = entry.open()
        assert source is not None
        with source:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("wb") as target:
                while chunk := source.read(2**16):
                    self._bytes += len(chunk)
                    if max(self._bytes, entry.size) > MOST_BYTES:
                        raise CannotTest(
                            f"{entry.name}: the submission grows past {MOST_BYTES >> 20} MB"
                        )
                    target.write(chunk)
        if entry.executable:
            path.chmod(0o700)


def _cause(error: BaseException) -> str:
    return str(getattr(error, "strerror", None) or error)
