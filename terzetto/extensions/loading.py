"""Running the files that `--with` names. Nothing else in Terzetto loads a user's extension."""

from __future__ import annotations

import linecache
import os
import pkgutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout
from functools import cache, lru_cache
from hashlib import sha256
from importlib import import_module
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from common.source import Source
from common.syntax import Node
from common.values import Opaque
from terzetto.extensions.declaring import NOTES, Slip
from terzetto.extensions.errors import SOURCES, Place, deepest_place, in_words
from terzetto.extensions.loaded import Extensions
from terzetto.text.reading import UnreadableFile

_CHAPTERS = Path(__file__).parent.parent / "chapters"
# The examples are installed beside the chapters. In a checkout they are where a reader finds them.
_EXAMPLES = (_CHAPTERS / "examples", _CHAPTERS.parent.parent / "examples" / "extensions")


class UnreadableExtension(UnreadableFile, ValueError):
    """To the API, this is a bad option."""


class File(NamedTuple):
    """`given` is what the user wrote. A chapter has no `text`, since it is imported."""

    given: str
    path: str
    text: str | None


def load(names: Iterable[str]) -> Extensions:
    """Raises an ExtensionError or an UnreadableExtension. A file named twice counts once."""
    files = {file.path: file for file in map(_find, names)}
    return _loaded(tuple(files.values()))


@cache
def shipped() -> dict[str, Path]:
    folders = [str(folder) for folder in (_CHAPTERS, *_EXAMPLES)]
    return {
        module.name: Path(folder, module.name if module.ispkg else f"{module.name}.py")
        for folder in folders
        for module in pkgutil.iter_modules([folder])
    }


def _find(given: str) -> File:
    path = Path(given)
    if given.isidentifier():
        known = shipped()
        if given not in known:
            mine = f"; for your own file, write {given}.py" * os.path.isfile(f"{given}.py")
            raise UnreadableExtension(
                f"no extension called {given} comes with Terzetto, "
                f"only {', '.join(sorted(known))}{mine}"
            )
        path = known[given]
        if path.parent == _CHAPTERS:
            return File(given, str(path), None)
    try:
        return File(given, os.path.abspath(path), decode_source(path.read_bytes()))
    except OSError as error:
        raise UnreadableExtension(f"{given}: {error.strerror or error}") from None
    except (SyntaxError, ValueError, LookupError) as error:
        raise UnreadableExtension(
            f"{given}: Python cannot decode it; save it as UTF-8 ({error})"
        ) from None


@lru_cache(maxsize=16)
def _loaded(files: tuple[File, ...]) -> Extensions:
    """A worker gets the texts, and calls this again."""
    notes: dict[int, Any] = {}
    for file in files:
        modules = _chapter(file.given) if file.text is None else [_run(file, file.text)]
        found = [note for module in modules for note in _notes_of(module)]
        if not found:
            hint = "declare a construct with `@construct(…)`, or replace a rule"
            raise Place(file.path, 1).error("this file adds nothing to the language", hint)
        notes |= {id(note): note for note in found}
    names = tuple(file.given for file in files)
    return Extensions(names, list(notes.values()), (_loaded, (files,)))


def _chapter(name: str) -> list[ModuleType]:
    """A chapter is a module, or a folder with a module for each style."""
    module = import_module(f"terzetto.chapters.{name}")
    inner = pkgutil.iter_modules(getattr(module, "__path__", ()))
    return [module, *(import_module(f"{module.__name__}.{each.name}") for each in inner)]


def _run(file: File, text: str) -> ModuleType:
    digest = sha256(f"{file.path}\0{text}".encode(errors="replace")).hexdigest()[:12]
    module = ModuleType(f"terzetto_extension_{digest}")
    module.__file__, sys.modules[module.__name__] = file.path, module
    SOURCES[file.path] = Source(text, file.path if file.given.isidentifier() else file.given)
    linecache.checkcache(file.path)  # `rule` shows the text, which may have been edited
    folder = os.path.dirname(file.path)
    sys.path.append(folder)  # for the modules beside it, which must not hide ours
    try:
        with redirect_stdout(sys.stderr):  # standard output is the program's, or JSON
            exec(compile(text, file.path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        place = deepest_place(error, [file.path]) or Place(
            file.path, getattr(error, "lineno", 1) or 1
        )
        said = f"SyntaxError: {error.msg}" if isinstance(error, SyntaxError) else in_words(error)
        message = str(error) if isinstance(error, Slip) else f"this file does not load: {said}"
        raise place.error(message) from None
    finally:
        sys.path.remove(folder)
    _check_classes(module, file.path, text)
    return module


def _check_classes(module: ModuleType, path: str, text: str) -> None:
    for name, each in vars(module).items():
        if not isinstance(each, type) or each.__module__ != module.__name__:
            continue
        lines = enumerate(text.split("\n"), 1)
        place = Place(path, next((n for n, line in lines if line.startswith(f"class {name}")), 1))
        if issubclass(each, Node) and "form" not in vars(each):
            raise place.error(f"{name} needs its concrete form", 'write `@construct("…")` above it')
        if issubclass(each, Opaque) and each.__str__ is object.__str__:
            hint = "`print` writes it, and the back ends are compared by it"
            raise place.error(f"the kind of value {name} needs a `__str__`", hint)


def _notes_of(module: ModuleType) -> Iterator[Any]:
    """Its own, after those of each module whose construct it imports."""
    kinds = [each for each in vars(module).values() if isinstance(each, type)]
    homes = [sys.modules.get(each.__module__) for each in kinds if issubclass(each, Node)]
    for home in dict.fromkeys([*(each for each in homes if each is not module), module]):
        yield from getattr(home, NOTES, ())
