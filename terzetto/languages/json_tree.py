"""Syntax tree to JSON, for interpreters with no parser. `docs/convert.md` has the format."""

import json

from common.errors import ProgramError
from common.syntax import Block, Literal, Node, Section
from common.values import Opaque, show
from terzetto.languages.nesting import descend

TREE_VERSION = 1


def print_block(block: Block) -> str:
    parts = [f'{{"version": {TREE_VERSION}, "program": ']
    descend(lambda: _write(block, parts), lambda: block.span)
    return "".join(parts) + "}\n"


def _write(value: object, parts: list[str]) -> None:
    """Not `json.dumps`, which recurses on the C stack and refuses very long integers."""
    if isinstance(value, Literal) and isinstance(value.value, Opaque):
        raise ProgramError("convert", "the JSON tree has no such number", value.span)
    if isinstance(value, (Node, Section)):
        parts.append(f'{{"type": "{type(value).__name__}"')
        for field in value.form.parts if isinstance(value, Node) else value.__match_args__:
            parts.append(f', "{field}": ')
            _write(getattr(value, field), parts)
        parts.append("}")
    elif isinstance(value, tuple):
        parts.append("[")
        for position, item in enumerate(value):
            parts.append(", " if position else "")
            _write(item, parts)
        parts.append("]")
    else:
        parts.append(show(value) if isinstance(value, int) else json.dumps(value))
