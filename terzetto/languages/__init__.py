"""The languages: each is a folder whose `parse` turns a source into a program."""

from __future__ import annotations

import os
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from common.source import Source
from terzetto.text.reading import UnreadableFile

if TYPE_CHECKING:
    from collections.abc import Iterable

    from common.switches import Switches
    from terzetto.extensions.loaded import Extensions
    from terzetto.languages.program import Program

# What `extensions=` takes.
Files: TypeAlias = "Iterable[str | os.PathLike[str]] | str | os.PathLike[str] | None"


class Language(NamedTuple):
    name: str
    extension: str  # of its files
    module: str
    on_back_ends: bool = True  # False for a language that has a machine of its own
    is_open: bool = False  # whether a user can extend it
    extensions: Extensions | None = None
    has_switches: bool = False  # whether binding, passing and order apply to it

    def parse(self, source: Source) -> Program:
        """Raises a ProgramError of the kind `syntax`."""
        parse = import_module(self.module).parse
        program: Program = parse(source, self.extensions) if self.extensions else parse(source)
        return program

    def extended(self, files: Files) -> Language:
        """With these Python files, or shipped extensions, loaded. This runs their code."""
        names = [files] if isinstance(files, (str, os.PathLike)) else list(files or ())
        if not names:
            return self
        if not self.is_open:
            raise NotApplicable(f"an extension does not apply to {self.name}, only to .imp files")
        from terzetto.chapters import FOR_IMP, PSEUDOCODE
        from terzetto.extensions.loading import load

        for name in (each for each in PSEUDOCODE if each in names and each not in FOR_IMP):
            raise NotApplicable(
                f"the chapter `{name}` is part of pseudocode only; "
                f".imp can have {' and '.join(FOR_IMP)}"
            )
        language = self._replace(extensions=load([os.fspath(name) for name in names]))
        language.parse(Source(""))  # which finds a clash of keywords
        return language

    def require_switches(self, switches: Switches) -> None:
        for name in () if self.has_switches else switches.given:
            raise NotApplicable(
                f"--{name} does not apply to {self.name}, only to pseudocode: "
                "a .pseudo file, or --language pseudo"
            )

    def require_back_ends(self, command: str) -> None:
        if not self.on_back_ends:
            raise NotApplicable(
                f"`{command}` does not apply to {self.name}: it needs the three back ends, "
                "and this language runs on a machine of its own"
            )


class NotApplicable(ValueError):
    """What was asked for does not exist for this language."""


LANGUAGES = (
    Language("imp", ".imp", "terzetto.languages.imp", is_open=True),
    Language("pseudo", ".pseudo", "terzetto.languages.pseudo", has_switches=True),
    Language("ocaml", ".ml", "terzetto.languages.ocaml"),
    Language("varlang", ".vl", "terzetto.languages.varlang"),
    Language("block", ".pl", "terzetto.languages.block"),
    Language("exp", ".exp", "terzetto.languages.exp"),
    Language("oz", ".oz", "terzetto.oz", on_back_ends=False),
)


def language_named(name: str) -> Language:
    for language in LANGUAGES:
        if language.name == name:
            return language
    names = ", ".join(language.name for language in LANGUAGES)
    raise ValueError(f"language must be one of {names}, not {name!r}")


def language_of(path: str) -> Language:
    extension = os.path.splitext(path)[1]
    for language in LANGUAGES:
        if language.extension == extension.lower():
            return language
    cause = f"the extension {extension} is unknown" if extension else "it has no extension"
    extensions = ", ".join(language.extension for language in LANGUAGES)
    raise UnreadableFile(f"{path}: {cause}; use one of {extensions}, or give --language")
