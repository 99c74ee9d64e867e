"""Copying from our own source the definitions that a text needs, and those that they need."""

import ast
import re
import sys
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from inspect import getsource
from typing import NamedTuple


class _Definition(NamedTuple):
    text: str
    line: int
    needs: frozenset[str]


class _Import(NamedTuple):
    module: str
    is_whole: bool


def definitions_for(text: str, modules: Sequence[str]) -> tuple[list[str], list[str]]:
    """Imports of the standard library, and definitions, for the `_names` in the text."""
    used = set(re.findall(r"\b_[A-Za-z]\w*", text))
    pending = [(module, name) for module in modules for name in used & _contents(module).keys()]
    seen: set[tuple[str, str]] = set()
    whole: set[str] = set()
    parts: dict[str, set[str]] = {}
    copied: dict[tuple[str, int], str] = {}
    while pending:
        module, name = wanted = pending.pop()
        found = None if wanted in seen else _contents(module).get(name)
        seen.add(wanted)
        if isinstance(found, _Definition):
            copied[module, found.line] = found.text
            pending += [(module, each) for each in found.needs]
        elif found is None:
            continue
        elif found.module.partition(".")[0] not in sys.stdlib_module_names:
            pending.append((found.module, name))
        elif found.is_whole:
            whole.add(found.module)
        else:
            parts.setdefault(found.module, set()).add(name)
    imports = [f"import {module}" for module in sorted(whole)]
    imports += [f"from {each} import {', '.join(sorted(parts[each]))}" for each in sorted(parts)]
    # In the order of the modules given, so that a class is there before an annotation names it.
    rank = {module: position for position, module in enumerate(modules)}
    order = sorted(copied, key=lambda place: (rank.get(place[0], len(rank)), place))
    return imports, [copied[place] for place in order]


@cache
def _contents(module: str) -> dict[str, _Definition | _Import]:
    source = getsource(import_module(module))
    lines = source.split("\n")
    contents: dict[str, _Definition | _Import] = {}
    for statement in ast.parse(source).body:
        match statement:
            case ast.Import(names):
                contents |= {each.name: _Import(each.name, is_whole=True) for each in names}
            case ast.ImportFrom(str(origin), names):
                # What is imported under another name is left for the text to define.
                kept = [each.name for each in names if not each.asname]
                contents |= dict.fromkeys(kept, _Import(origin, is_whole=False))
            case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Assign([ast.Name(name)]):
                first = min(each.lineno for each in [statement, *_decorators(statement)])
                text = "\n".join(lines[first - 1 : statement.end_lineno])
                needs = {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
                contents[name] = _Definition(text, first, frozenset(needs))
    return contents


def _decorators(statement: ast.stmt) -> list[ast.expr]:
    return getattr(statement, "decorator_list", [])
