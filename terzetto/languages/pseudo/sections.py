"""From a block's declarations and commands, in any order, to the lecture's sections."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from common.syntax import Block, Command, Declaration, Definition, Name, Section
from common.traversal import walk
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.variables.syntax import Discard


def sections_of(items: Iterable[Definition | Command]) -> tuple[Section, ...]:
    """A section has at most one definition, then adjacent functions, then commands."""
    rows: list[tuple[list[Any], list[Declaration], list[Command]]] = [([], [], [])]
    for item in items:
        part = 2 if isinstance(item, Command) else 1 if isinstance(item, Declaration) else 0
        if any(rows[-1][part + 1 if part else 0 :]):
            rows.append(([], [], []))
        row: tuple[list[Any], ...] = rows[-1]
        row[part].append(item)
    return tuple(Section(*map(tuple, row)) for row in rows)


def _main_of(sections: Iterable[Section]) -> Declaration | None:
    mains = [each for part in sections for each in part.recursive if each.name == "main"]
    return mains[-1] if mains else None


def implied_main(sections: Sequence[Section]) -> Declaration | None:
    """The function `main` of a program that has only declarations, which is called unasked."""
    return None if any(each.commands for each in sections) else _main_of(sections)


def unused_main(program: Block) -> Declaration | None:
    """The function `main` of a finished program, if nothing names it."""
    main = _main_of(program.sections)
    if main is None or any(type(node) is Name and node.name == "main" for node in walk(program)):
        return None
    return main


def with_main_called(sections: tuple[Section, ...]) -> tuple[Section, ...]:
    main = implied_main(sections)
    if main is None:
        return sections
    span = main.binders[0]
    call = Discard(FunctionCall(Name("main", span=span), (), span=span), span=span)
    return (*sections[:-1], replace(sections[-1], commands=(call,)))
