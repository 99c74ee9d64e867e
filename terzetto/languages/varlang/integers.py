"""Varlang for `convert`, whose notations have integers and no doubles.

A Varlang program has no input and no branches, so one run shows all that it can do. If each step
of that run gives the very number that integers give, the same tree on integers prints the same.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from operator import add, mul, sub, truediv

from common.environment import Env
from common.errors import ProgramError
from common.host.integers import parse_integer
from common.run import Run
from common.source import Source, Span
from common.syntax import Block, Expression, Literal, Print, Section
from common.traversal import walk
from common.values import Value
from terzetto.languages.nesting import check_nesting
from terzetto.languages.varlang.doubles import PRIMITIVES, Double
from terzetto.languages.varlang.parser import parse_expressions
from terzetto.running.engine import Engine, rules_of

_EXACT = {"+": add, "-": sub, "*": mul, "/": truediv}


def on_integers(source: Source, expressions: Sequence[Expression]) -> Block:
    """A block that prints what the file prints. Raises a ProgramError of the kind `convert`."""
    trees = parse_expressions(source, _integer_part)
    prints = tuple(Print((tree,), span=tree.span) for tree in trees)
    block = Block((Section(commands=prints),), span=trees[0].span.through(trees[-1].span))
    primitives = replace(PRIMITIVES, binary={symbol: _exactly(symbol) for symbol in _EXACT})
    engine = Engine("iterative", Run(), replace(rules_of("iterative"), primitives=primitives))
    try:
        for expression, tree in zip(expressions, trees, strict=True):
            _require_same_literals(expression, tree)
            result = engine.apply("sem", expression, Env(), engine.empty_store())
            if str(result) != str(int(result.value)):
                message = f"Varlang prints this as {result}, and no integer is printed so"
                raise ProgramError("convert", message, expression.span)
        check_nesting(Block((Section(commands=(block,)),)))  # a level to spare, for a minus sign
    except ProgramError as error:
        raise ProgramError("convert", f"cannot convert: {error.message}", error.span) from None
    return block


def _integer_part(literal: str) -> int:
    return parse_integer(literal.partition(".")[0])


def _require_same_literals(expression: Expression, tree: Expression) -> None:
    for node, twin in zip(walk(expression), walk(tree), strict=True):
        if isinstance(node, Literal) and isinstance(twin, Literal):
            assert isinstance(node.value, Double)
            _require_integer(node.value, twin.value, node.span)


def _exactly(symbol: str) -> Callable[[Value, Value, Span, Run], Value]:
    def primitive(a: Value, b: Value, span: Span, run: Run) -> Value:
        result = PRIMITIVES.binary[symbol](a, b, span, run)
        assert isinstance(a, Double) and isinstance(b, Double) and isinstance(result, Double)
        whole = result.value.is_integer()  # and so the divisor is not zero
        exact = _EXACT[symbol](Fraction(a.value), Fraction(b.value)) if whole else None
        _require_integer(result, exact, span)
        return result

    return primitive


def _require_integer(double: Double, exact: object, span: Span) -> None:
    if not double.value.is_integer():
        message = f"the double {double} arises here, and the other notations have only integers"
        raise ProgramError("convert", message, span)
    if double.value != exact:
        message = f"this is rounded to the double {double}, and integers are never rounded"
        raise ProgramError("convert", message, span)
