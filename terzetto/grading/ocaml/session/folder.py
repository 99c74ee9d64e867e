"""A copy of what was handed in, and what its text alone says of how its files belong together."""

from __future__ import annotations

import os
import re
import shutil
import weakref
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from tempfile import mkdtemp

from common.errors import ProgramError
from common.source import Source
from terzetto.differential.outside.interpreter import CannotTest
from terzetto.text.reading import UnreadableFile, read_source

_SOURCES = (".ml", ".mli")
_BUILT = re.compile(r".*\.(cm[iotxa]\w*|o|a|exe|out|pdf)", re.IGNORECASE)
_MOST_FILES = 2000
_LARGEST_OTHER_FILE = 2**17  # a test may read some data
_COMMENT_MARK = re.compile(r"""\(\*|\*\)|'\\?"'|"(?:[^"\\]|\\[\s\S])*+\"""")
_MODULE_DEFINED = re.compile(r"\bmodule\s+(?:rec\s+)?(\w+)")
_MODULE_USED = re.compile(r"(?:\bopen!?|\binclude|\bmodule\s+\w+\s*=)\s*([A-Z]\w*)|\b([A-Z]\w*)\.")
_DIRECTIVE = re.compile(r'#\s*(use|mod_use|load|load_rec)\s*"([^"]*)"')


class Folder:
    """Files are named by their paths within it. For one file, it holds what that file needs."""

    def __init__(self, submission: str, within: Path | None = None) -> None:
        path = Path(submission)
        if not os.path.exists(submission):
            raise CannotTest("there is no such file or folder")
        self.scratch = Path(mkdtemp(prefix="terzetto-", dir=within))
        self.close = weakref.finalize(self, _remove, self.scratch, os.getpid())
        self.copy = self.scratch / "submission"
        self.copy.mkdir()
        self.sources: dict[str, Source] = {}
        self.unreadable: list[str] = []
        self.code = cache(lambda name: _without_comments(self.sources[name].text))
        self._own_modules = cache(lambda name: set(_MODULE_DEFINED.findall(self.code(name))))
        self.main = None if path.is_dir() else path.name
        self._origin = path if path.is_dir() else path.parent
        if self.main is None:
            for name in self._listing():
                self._take(name)
        else:
            self._take(self.main, source=True)
        if not self.sources:
            raise CannotTest(next(iter(self.unreadable), "it holds no .ml file"))

    def _listing(self) -> Iterator[str]:
        """Less what was built, which may be stale, and links, which may lead anywhere."""
        count = 0
        for folder, inner, names in os.walk(self._origin):
            inner[:] = sorted(each for each in inner if each[0] not in "._")
            for path in (Path(folder, name) for name in sorted(names)):
                if path.name[0] != "." and path.is_file() and not path.is_symlink():
                    count += path.suffix in _SOURCES
                    if count > _MOST_FILES:
                        raise CannotTest(f"it holds more than {_MOST_FILES:,} OCaml files")
                    yield path.relative_to(self._origin).as_posix()

    def _take(self, name: str, *, source: bool = False) -> None:
        path = self._origin / name
        try:
            if source or path.suffix.lower() in _SOURCES:
                self.sources[name] = Source(read_source(str(path)).text, name)
            if name.startswith(("..", "/")) or _BUILT.fullmatch(name):
                return
            if name in self.sources or path.stat().st_size <= _LARGEST_OTHER_FILE:
                (self.copy / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, self.copy / name)
        except (UnreadableFile, OSError) as error:
            self.unreadable.append(str(error))
        except ProgramError as error:
            self.unreadable.append(f"{path}: {error.message}")

    def used(self, written: str, *users: str) -> str | None:
        """The file that a `#use` means, though it has the path of the student's own machine."""
        written = written.replace("\\\\", "/").replace("\\", "/")
        for user in (*users, ""):
            name = os.path.normpath(os.path.join(os.path.dirname(user), written))
            if name not in self.sources and self._may_take(name):
                self._take(name, source=True)
            if name in self.sources:
                return name
        return self._called(os.path.basename(written), users[0])

    def _may_take(self, name: str) -> bool:
        """A folder must stand alone. A single file may use what lies around it."""
        path, inside = self._origin / name, not name.startswith(("..", "/"))
        return os.path.isfile(path) and (bool(self.main) or (inside and not path.is_symlink()))

    def module(self, name: str, user: str) -> str | None:
        """The file that a module of this name is compiled from."""
        found = (self._called(name + ending, user) for ending in _SOURCES)
        return next((each for each in found if each not in (None, user)), None)

    def _called(self, base: str, user: str) -> str | None:
        if self.main is not None:
            beside = self._origin / os.path.dirname(user)
            for path in beside.iterdir():
                name = os.path.join(os.path.dirname(user), path.name)
                if path.name.lower() == base.lower() and name not in self.sources:
                    self._take(name, source=True)
        names = [name for name in self.sources if os.path.basename(name).lower() == base.lower()]
        return max(names, key=lambda name: _nearness(name, user), default=None)

    def defining(self, kind: str, word: str, user: str) -> str | None:
        """A file beside `user` that seems to define this value, type or constructor."""
        before = {"value": r"\b(?:let|rec|and)\s+", "type": r"\b(?:type|and)\s+(?:'\w+\s+)?"}
        start = before.get(kind, r"\b(?:exception\s+|type\b(?:(?!\blet\b)[\s\S])*?[=|]\s*)")
        pattern = re.compile(start + re.escape(word) + r"(?![\w'])")
        names = [name for name in self.programs if name != user and pattern.search(self.code(name))]
        return max(
            names, key=lambda name: (_nearness(name, user), -len(self.code(name))), default=None
        )

    @property
    def programs(self) -> list[str]:
        return [name for name in self.sources if not name.lower().endswith(".mli")]

    def modules_named(self, text: str, around: list[str]) -> list[str]:
        """Those that the text uses, and that the files `around` it do not define."""
        used = {a or b for a, b in _MODULE_USED.findall(_without_comments(text))}
        return sorted(used.difference(*map(self._own_modules, around)))

    def needs(self, name: str) -> list[str]:
        """The file itself, those that it uses or names as modules, theirs, and so on."""
        found = [name]
        for each in found:
            code = self.code(each)
            direct = [self.module(module, each) for module in self.modules_named(code, [each])]
            for verb, path in _DIRECTIVE.findall(code):
                path = re.sub(r"\.cmo$", ".ml", path)
                direct.append(
                    self.used(path, each, name) if verb != "load" or ".ml" in path else None
                )
            found += [other for other in dict.fromkeys(direct) if other and other not in found]
        return found


def directive(text: str) -> tuple[str, str] | None:
    """The verb and the path, if the phrase is a directive that brings in a file."""
    found = _DIRECTIVE.fullmatch(text)
    return (found[1], found[2]) if found else None


def _nearness(name: str, user: str) -> tuple[int, int]:
    folders, its = Path(name).parent.parts, Path(user).parent.parts
    shared = sum(folders[:depth] == its[:depth] for depth in range(1, len(folders) + 1))
    return shared, -len(folders)


def _without_comments(text: str) -> str:
    kept, depth, start = [], 0, 0
    for mark in _COMMENT_MARK.finditer(text):
        if mark[0] == "(*":
            kept += [] if depth else [text[start : mark.start()]]
            depth += 1
        elif mark[0] == "*)" and depth:
            depth, start = depth - 1, mark.end()
    return text if depth else " ".join([*kept, text[start:]])


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)
