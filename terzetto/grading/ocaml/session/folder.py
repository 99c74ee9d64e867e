"""A copy of what was handed in, and what its text alone says of how its files belong together."""

from __future__ import annotations

import os
import re
import shutil
import weakref
from functools import cache
from pathlib import Path

from common.errors import ProgramError
from common.source import Source
from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading.handins.copying import Copy
from terzetto.grading.handins.handin import HandIn
from terzetto.scratch import Scratch
from terzetto.text.reading import UnreadableFile, read_source

MAPPING = "terzetto.toml"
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

    def __init__(self, handed_in: HandIn, within: Path | None = None) -> None:
        self.scratch = Scratch(within)
        self.close = weakref.finalize(self, self.scratch.close)
        self.sources: dict[str, Source] = {}
        # These do not hold `self`, since a cycle would keep `ocaml` running until it is collected.
        sources = self.sources
        code = self.code = cache(lambda name: _without_comments(sources[name].text))
        self._own_modules = cache(lambda name: set(_MODULE_DEFINED.findall(code(name))))
        self._handed_in = handed_in
        try:
            self._fill(Copy(handed_in, self.scratch.path))
        except BaseException:
            self.close()
            raise

    def _fill(self, copy: Copy) -> None:
        """With the sources, and then with the data that they name. What was built may be stale."""
        path, alone = Path(self._handed_in.path), self._handed_in.is_one_file
        self.copy, self.unreadable, self.sizes = copy.folder, copy.unreadable, copy.sizes
        self.main = path.name if alone else None
        self.origin = path.parent if alone else self.copy
        if self.main is not None:
            self._take(self.main)
        else:
            copy.take(lambda name, _: is_a_source(name) or name == MAPPING)
            if len(copy.files) > _MOST_FILES:
                raise CannotTest(f"it holds more than {_MOST_FILES:,} OCaml files")
            for name in filter(is_a_source, copy.files):
                self._take(name)
            texts = " ".join(each.text for each in self.sources.values())
            named = set(re.findall(r'([^"/\\]+)"', texts))
            data = {
                name
                for name, size in copy.sizes.items()
                if os.path.basename(name) in named and size <= _LARGEST_OTHER_FILE
            }
            if data := {name for name in data - {*copy.files} if not _BUILT.fullmatch(name)}:
                copy.take(lambda name, _: name in data)
        self.notes = list(dict.fromkeys(copy.notes))
        if not self.sources:
            none = "it holds no .ml file; for another language, give `check` the option --run"
            raise CannotTest(next(iter(self.unreadable.values()), none))

    def shown(self, name: str) -> str:
        """Its path as the teacher knows it."""
        handed_in = self._handed_in
        return os.path.join(os.path.dirname(handed_in.path) if self.main else handed_in.name, name)

    def _take(self, name: str) -> None:
        path = self.origin / name
        try:
            self.sources[name] = Source(read_source(str(path)).text, name)
            if self.main is not None and not name.startswith(("..", "/")):
                (self.copy / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, self.copy / name)
        except (UnreadableFile, OSError) as error:
            self.unreadable[name] = str(error).replace(str(path), self.shown(name))
        except ProgramError as error:
            self.unreadable[name] = f"{self.shown(name)}: {error.message}"

    def used(self, written: str, *users: str) -> str | None:
        """The file that a `#use` means, though it has the path of the student's own machine."""
        written = written.replace("\\\\", "/").replace("\\", "/")
        for user in (*users, ""):
            name = os.path.normpath(os.path.join(os.path.dirname(user), written))
            if name not in self.sources and self._may_take(name):
                self._take(name)
            if name in self.sources:
                return name
        return self._called(os.path.basename(written), users[0])

    def _may_take(self, name: str) -> bool:
        """A folder must stand alone. A single file may use what lies around it."""
        path, inside = self.origin / name, not name.startswith(("..", "/"))
        return os.path.isfile(path) and (bool(self.main) or (inside and not path.is_symlink()))

    def module(self, name: str, user: str) -> str | None:
        """The file that a module of this name is compiled from."""
        found = (self._called(name + ending, user) for ending in _SOURCES)
        return next((each for each in found if each not in (None, user)), None)

    def _called(self, base: str, user: str) -> str | None:
        if self.main is not None:
            beside = self.origin / os.path.dirname(user)
            for path in beside.iterdir():
                name = os.path.join(os.path.dirname(user), path.name)
                if _plain(path.name) == base.lower() and name not in self.sources:
                    self._take(name)
        names = [name for name in self.sources if _plain(os.path.basename(name)) == base.lower()]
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
        return [name for name in self.sources if not _plain(name).endswith(".mli")]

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


def _plain(name: str) -> str:
    """A learning platform or an editor may have added `.txt`."""
    return name.lower().removesuffix(".txt")


def is_a_source(name: str) -> bool:
    return _plain(name).endswith(_SOURCES)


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
