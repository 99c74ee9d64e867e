"""From a tree to the text of one Python function. `expressions` and `commands` hold the rules."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from common.host.recursion import recurse
from common.syntax import MAX_NESTING, Block, Expression
from terzetto.compiler.analysis.resolver import analyse
from terzetto.compiler.translation import commands, expressions
from terzetto.compiler.translation.target import Target
from terzetto.compiler.translation.writer import Writer

# A block's own names, oldest first, each with the Python for its content if it is a variable.
Declared = Sequence[tuple[str, str | None]]
Ending = Callable[[Declared], Sequence[str]]

_FRAMES = 40 * MAX_NESTING


class Translation(NamedTuple):
    text: str
    declared: Declared
    may_recurse: bool
    returns_functions: bool


def translate(tree: Block | Expression, target: Target, name: str, ending: Ending) -> Translation:
    """A function of this name, which gives an expression's value or runs a block.

    `ending` gives a block's last lines. Raises TooDeep.
    """
    return recurse(lambda: _translate(tree, target, name, ending), _FRAMES)


def _translate(tree: Block | Expression, target: Target, name: str, ending: Ending) -> Translation:
    analysis = analyse(tree, static=target.static, is_foreign=target.is_foreign)
    out = Writer(analysis, target, commands.define_procedure)
    out.open(f"def {name}():")
    out.begin_body()
    if analysis.table:
        out.line(f"_current = {dict.fromkeys(analysis.table)!r}")
    if analysis.numbers_locations:
        out.line("_next_location = _numbering()")
    if target.is_run:
        out.line("_ticks = _run.ticks")
        out.open("try:")
    declared: list[tuple[str, str | None]] = []
    if isinstance(tree, Block):
        commands.block(analysis.term, out, outermost=True)
        for binding in analysis.term.binds:
            content = binding.python if binding.is_plain else f"{binding.python}[0]"
            declared.append((binding.name, content if binding.is_variable else None))
        for line in ending(declared):
            out.line(line)
    else:
        expressions.value_into("return", analysis.term, out)
    if target.is_run:
        out.close()
        out.open("finally:")
        out.line("_run.ticks = _ticks")
        out.close()
    out.end_body()
    return Translation(out.text(), declared, analysis.deepest is None, analysis.returns_functions)
