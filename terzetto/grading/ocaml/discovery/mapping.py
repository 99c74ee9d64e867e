"""A teacher's word on what discovery cannot find. `docs/checking.md` describes the file."""

from __future__ import annotations

import os
import tomllib
from dataclasses import dataclass, field
from typing import Any

from common.errors import ProgramError
from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading.ocaml.dialect import ROLES, Dialect
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.terms import Tree
from terzetto.text.reading import UnreadableFile, read_source

FILE_NAME = "terzetto.toml"
_LABELS: dict[str, tuple[str, ...]] = {"int": ("",), "bool": ("",), "->": ("s t",)}
_KEYS = {
    "version": int,
    "files": list,
    "evaluator": str,
    "state": list,
    "terms": dict,
    "types": dict,
}


@dataclass(frozen=True)
class Mapping:
    path: str | None = None
    files: list[str] = field(default_factory=list)
    evaluator: str | None = None
    state: list[str] | None = None
    dialect: Dialect = field(default_factory=Dialect)

    @classmethod
    def beside(cls, submission: str) -> Mapping:
        folder = submission if os.path.isdir(submission) else os.path.dirname(submission)
        path = os.path.join(folder, FILE_NAME)
        return cls.read(path) if os.path.isfile(path) else cls()

    @classmethod
    def read(cls, path: str) -> Mapping:
        try:
            said = tomllib.loads(read_source(path).text)
            _check(said)
            labels = _templates(said.get("types", {}), _LABELS)
            forms = _templates(said.get("terms", {}), ROLES)
        except UnreadableFile as error:
            raise CannotTest(str(error)) from None
        except (ValueError, ProgramError) as error:
            raise CannotTest(f"{path}: {error}") from None
        dialect = Dialect(forms, {name: found[0] for name, found in labels.items() if found})
        return cls(path, said.get("files", []), said.get("evaluator"), said.get("state"), dialect)


def _check(said: dict[str, Any]) -> None:
    for key, value in said.items():
        if key not in _KEYS:
            raise ValueError(f"`{key}` is unknown; the keys are {', '.join(_KEYS)}")
        items = value.values() if type(value) is dict else value if type(value) is list else ()
        if type(value) is not _KEYS[key] or not all(type(each) is str for each in items):
            wanted = {int: "a number", str: "a string", list: "a list of strings"}
            raise ValueError(f"`{key}` must be {wanted.get(_KEYS[key], 'a table of strings')}")
    if said.get("version", 1) != 1:
        raise ValueError(f"version {said['version']} is unknown; this Terzetto reads version 1")


def _templates(
    said: dict[str, str], known: dict[str, tuple[str, ...]]
) -> dict[str, tuple[Tree, ...]]:
    found: dict[str, tuple[Tree, ...]] = {}
    for role, text in said.items():
        if role not in known:
            raise ValueError(f"`{role}` is unknown; choose from {', '.join(known)}")
        try:
            found[role] = (terms.read(text),) if text.strip() else ()
        except ValueError as error:
            raise ValueError(f"`{role}` must be a term of constructors: {error}") from None
        labels = {"s", "t"} if role in ("fun", "rec", "letrec") else set()
        for template in found[role]:
            if set(terms.holes(template)) - labels not in [
                set(each.split()) for each in known[role]
            ]:
                choices = " or ".join(f"({', '.join(each.split())})" for each in known[role])
                raise ValueError(f"the holes of `{role}` must be {choices}, in `{text}`")
    return found
