"""A teacher's word on what discovery cannot find. `docs/checking.md` describes the file."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from terzetto.differential.outside.interpreter import CannotTest
from terzetto.grading.ocaml.dialect import ROLES, WHILE_ROLES, Dialect
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.folder import MAPPING, Folder
from terzetto.grading.ocaml.session.terms import Tree
from terzetto.grading.tables import read_table

_ROLES = ROLES | {role: (*ROLES.get(role, ()), *its) for role, its in WHILE_ROLES.items()}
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
    def beside(cls, folder: Folder) -> Mapping:
        path = folder.origin / MAPPING
        if not path.is_file():
            return cls()
        try:
            return replace(cls.read(str(path)), path=folder.shown(MAPPING))
        except CannotTest as error:
            raise CannotTest(str(error).replace(str(path), folder.shown(MAPPING))) from None

    @classmethod
    def read(cls, path: str) -> Mapping:
        said = read_table(path, _KEYS)
        try:
            _check(said)
            labels = _templates(said.get("types", {}), _LABELS)
            forms = _templates(said.get("terms", {}), _ROLES)
        except ValueError as error:
            raise CannotTest(f"{path}: {error}") from None
        dialect = Dialect(forms, {name: found[0] for name, found in labels.items() if found})
        return cls(path, said.get("files", []), said.get("evaluator"), said.get("state"), dialect)


def _check(said: dict[str, Any]) -> None:
    for key, value in said.items():
        items = value.values() if type(value) is dict else value if type(value) is list else ()
        if type(value) is not _KEYS[key] or not all(type(each) is str for each in items):
            wanted = {int: "a number", str: "a string", list: "a list of strings"}
            raise ValueError(f"`{key}` must be {wanted.get(_KEYS[key], 'a table of strings')}")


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
                choices = " or ".join(
                    f"({', '.join(each.split())})" for each in dict.fromkeys(known[role])
                )
                raise ValueError(f"the holes of `{role}` must be {choices}, in `{text}`")
    return found
