"""Writing translations as a Python module that needs no Terzetto."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from common.errors import ProgramError
from common.host.overriding import override
from common.operators import Primitives
from common.run import MAX_BITS, MAX_DEPTH
from common.source import Span
from common.switches import Switches
from common.syntax import Binary, Block, Unary
from common.values import Opaque
from terzetto.compiler.copying import definitions_for
from terzetto.compiler.runtime import checks, standalone
from terzetto.compiler.translation import Ending, translate
from terzetto.compiler.translation.target import Target
from terzetto.compiler.translation.writer import TooDeep

_MODULE = '''\
"""Compiled by Terzetto, for {scoping} scoping. It needs only Python 3.11 or later.

The program comes first. Names that begin with `_` are the compiler's, and a string such as '3:5'
is a line and a column of the source, for an error to name.
"""

{imports}

_MAX_DEPTH = {max_depth:_}  # calls under way
_MAX_BITS = {max_bits:_}  # of a product


{functions}

# What the program calls.


{definitions}


if __name__ == "__main__":
    sys.exit({launch})
'''


class Dialect(NamedTuple):
    """How a front end's own constants and operators are written.

    An operator is a format of its operands and `at`. It may call functions of the module `library`.
    """

    constant: Callable[[Any], str] = repr
    operators: Mapping[str, str] = {}
    library: str | None = None
    failure: str = ""  # what a program prints when it fails


def write_module(
    file: str,
    programs: Sequence[tuple[Block, Ending]],
    switches: Switches,
    primitives: Primitives,
    dialect: Dialect,
) -> str:
    """The programs run in turn, each from nothing. Raises a ProgramError of the kind `convert`."""
    target = _Standalone(switches, primitives, dialect)
    names = ["main"] if len(programs) == 1 else [f"main_{n + 1}" for n in range(len(programs))]
    try:
        functions = "\n\n".join(
            translate(block, target, name, ending).text.rstrip() + "\n"
            for name, (block, ending) in zip(names, programs, strict=True)
        )
    except TooDeep as error:
        message = "cannot convert: this is nested more deeply than Python allows"
        hint = "`run --backend compiled` can still run it"
        raise ProgramError("convert", message, error.span, hint) from None
    failure = f", {dialect.failure!r}" if dialect.failure else ""
    launch = f"_launch({file!r}, [{', '.join(names)}]{failure})"
    libraries = [checks.__name__, standalone.__name__, *filter(None, [dialect.library])]
    imports, definitions = definitions_for(functions + launch, libraries)
    return _MODULE.format(
        scoping=switches.scoping,
        imports="\n".join(imports),
        max_depth=MAX_DEPTH,
        max_bits=MAX_BITS,
        functions=functions,
        definitions="\n\n\n".join(definitions),
        launch=launch,
    )


class _Standalone(Target):
    is_run = False
    too_deep = "_depth > _MAX_DEPTH"

    def __init__(self, switches: Switches, primitives: Primitives, dialect: Dialect) -> None:
        super().__init__(switches, primitives, MAX_DEPTH, MAX_BITS)
        self.dialect = dialect

    @override
    def place(self, span: Span) -> str:
        return f"'{span.line}:{span.column}'"

    @override
    def call_mark(self, span: Span) -> str:
        return ""

    @override
    def constant(self, value: Opaque) -> str:
        return self.dialect.constant(value)

    @override
    def foreign(self, node: Unary | Binary, operands: list[str]) -> str:
        return self.dialect.operators[node.operator].format(*operands, at=self.place(node.span))
