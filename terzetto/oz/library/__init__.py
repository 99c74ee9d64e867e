"""The library: built-in procedures in Python, and in `prelude/` those that are written in Oz.

Those wait for unbound tails, force lazy lists and burn fuel like any program. Each is a section
that begins `declare % its names`, and is read only when a program names it. Sections use each
other by these names, with no circle. A name in backquotes is in no module.
"""

import re
from collections.abc import Collection, Mapping
from functools import cache
from pathlib import Path
from typing import NoReturn

from common.errors import ProgramError
from common.run import Run
from terzetto.oz.kernel.statements import LibrarySource
from terzetto.oz.kernel.store import determined
from terzetto.oz.kernel.values import Environment, Feature, Term, Value, make_record
from terzetto.oz.library import dataflow, general, numbers, records, text
from terzetto.oz.library.builtin import BUILTINS
from terzetto.oz.machine.machine import Machine
from terzetto.oz.machine.output import Output
from terzetto.oz.sections import read_sections

__all__ = ["LIBRARY", "dataflow", "general", "numbers", "records", "text"]

_APPLICATIONS = ("Application", "Browser", "Inspector", "Module", "OS", "System")


class _Library:
    def find(self, name: str) -> Value | None:
        if name in BUILTINS:
            return BUILTINS[name]
        if name in _prelude():
            return _defined_by(_prelude()[name])
        return _module(name) if self.has_module(name) else None

    def has_module(self, name: str) -> bool:
        return name in _members()

    def names(self) -> Collection[str]:
        return _public_names()


LIBRARY = _Library()


@cache
def _prelude() -> Mapping[str, str]:
    """The text of each name's section."""
    texts = [path.read_text("utf-8") for path in Path(__file__).with_name("prelude").glob("*.oz")]
    sections = [each for text in texts for each in re.split(r"\n(?=declare % )", text)[1:]]
    return {name: each for each in sections for name in each.partition("\n")[0].split()[2:]}


@cache
def _members() -> Mapping[str, list[str]]:
    """Each module, with its members' full names."""
    modules: dict[str, list[str]] = {}
    for name in (*BUILTINS, *_prelude()):
        if "." in name and name[0] != "`":
            modules.setdefault(name.partition(".")[0], []).append(name)
    return modules


@cache
def _public_names() -> Collection[str]:
    return dict.fromkeys(name for name in (*BUILTINS, *_prelude(), *_members()) if name[0] != "`")


@cache
def _module(name: str) -> Value:
    fields: dict[Feature, Term] = {}
    for path in _members()[name]:
        member = LIBRARY.find(path)
        assert member is not None
        fields[path.partition(".")[2].strip("'").replace("\\\\", "\\")] = member
    return make_record("export" if name in _APPLICATIONS else name[0].lower() + name[1:], fields)


@cache
def _defined_by(text: str) -> Value:
    def fail(error: ProgramError) -> NoReturn:
        raise error

    (section,) = read_sections(LibrarySource(text, "the prelude"), LIBRARY)
    if section.refusal:
        fail(section.refusal())
    declared: Environment = {}
    section.feed(Machine(Run(write=len), Output(len), fail), declared)
    (variable,) = declared.values()
    return determined(variable)
