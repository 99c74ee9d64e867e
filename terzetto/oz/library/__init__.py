"""The library: built-in procedures in Python, and in `prelude.oz` those that are written in Oz."""

from collections.abc import Collection, Mapping
from functools import cache
from pathlib import Path
from typing import NoReturn, cast

from common.errors import ProgramError
from common.run import Run
from common.source import Source
from terzetto.oz.kernel.display import show_simple
from terzetto.oz.kernel.store import determined
from terzetto.oz.kernel.values import Environment, Feature, Record, Term, Value, make_record
from terzetto.oz.library import general, numbers, records, text
from terzetto.oz.library.builtin import BUILTINS
from terzetto.oz.machine.machine import Machine
from terzetto.oz.machine.output import Output
from terzetto.oz.sections import read_sections

__all__ = ["LIBRARY", "general", "numbers", "records", "text"]


class _Builtins:
    """All that the prelude can use."""

    def find(self, name: str) -> Value | None:
        return BUILTINS.get(name)

    def has_module(self, name: str) -> bool:
        return name in _BUILTIN_MODULES

    def names(self) -> Collection[str]:
        return BUILTINS


class _Library:
    """A program that uses only built-in procedures does not wait for the prelude to load."""

    def find(self, name: str) -> Value | None:
        return BUILTINS.get(name) or _everything().get(name)

    def has_module(self, name: str) -> bool:
        return name in _BUILTIN_MODULES or isinstance(_everything().get(name), Record)

    def names(self) -> Collection[str]:
        return _everything()


_BUILTIN_MODULES = {name.partition(".")[0] for name in BUILTINS if "." in name}
LIBRARY = _Library()


@cache
def _everything() -> Mapping[str, Value]:
    """Each procedure by its own name and as `Module.member`, and each module as a record."""
    definitions = BUILTINS | _run_prelude()
    for name, members in _fields(definitions.pop("Modules")).items():
        definitions |= {f"{name}.{show_simple(f)}": each for f, each in _fields(members).items()}
    modules: dict[str, dict[Feature, Term]] = {}
    for path, value in definitions.items():
        module, _, written = path.partition(".")
        if written:
            modules.setdefault(module, {})[written.strip("'").replace("\\\\", "\\")] = value
    return definitions | {name: make_record(name, members) for name, members in modules.items()}


def _fields(value: Value) -> dict[Feature, Value]:
    record = cast(Record, value)
    return dict(zip(record.arity, map(determined, record.fields), strict=True))


def _run_prelude() -> dict[str, Value]:
    def fail(error: ProgramError) -> NoReturn:
        raise error

    source = Source(Path(__file__).with_name("prelude.oz").read_text("utf-8"), "prelude.oz")
    run = Run(write=len)
    machine, declared = Machine(run, Output(run.write), fail), cast(Environment, {})
    for section in read_sections(source, _Builtins()):
        if section.refusal:
            fail(section.refusal())
        section.feed(machine, declared)
    return {name: determined(variable) for name, variable in declared.items()}
