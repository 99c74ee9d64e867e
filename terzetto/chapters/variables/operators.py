"""The primitives of pseudocode's expressions, which all three styles share."""

from common.source import Span
from common.syntax import Name
from common.values import Denotable, Value
from terzetto.chapters.arrays.syntax import Index
from terzetto.chapters.variables.syntax import For, Update
from terzetto.extensions import (
    Expression,
    Function,
    NoValue,
    ProgramError,
    Run,
    primitive,
    refusals,
    show,
)


@primitive("==")
def equal(a: Value, b: Value, span: Span, run: Run) -> Value:
    """Values of unlike kinds differ, and an array is equal only to itself."""
    if type(a) is not int or type(b) is not int:
        for operand in (*(each for each in (a, b) if type(each) is NoValue), a, b):
            if type(operand) in (NoValue, Function):
                demand = "only integers, booleans and arrays can be compared"
                raise refusals.refusal("type", demand, operand, span)
    return type(a) is type(b) and a == b


@primitive("!=")
def unequal(a: Value, b: Value, span: Span, run: Run) -> Value:
    return not equal(a, b, span, run)


def truth_of(operator: str, value: Value, span: Span) -> bool:
    if type(value) is not bool:
        raise refusals.refusal("type", f"`{operator}` needs booleans", value, span)
    return value


def stepped(operator: str, value: Value, span: Span) -> int:
    if type(value) is not int:
        raise refusals.refusal("type", f"`{operator}` needs an integer", value, span)
    return value + 1 if operator == "++" else value - 1


def written(value: Value, span: Span) -> str:
    if not isinstance(value, int):
        raise refusals.refusal("type", "`write` needs an integer or a boolean", value, span)
    return show(value)


def undeclared(missing: NoValue, span: Span) -> ProgramError:
    return ProgramError("no-value", missing.reason, span, missing=missing)


def may_be_a_place(target: Expression) -> bool:
    """Any other target is refused without being evaluated."""
    return type(target) is Name or type(target) is Index


def not_a_place(operator: str, denoted: Denotable | None, span: Span) -> ProgramError:
    """`denoted` is None for a target that is neither a name nor a cell."""
    demand = f"`{operator}` needs a variable or a cell"
    if denoted is None:
        return ProgramError("not-a-variable", f"{demand}, but got an expression", span)
    return refusals.refusal("not-a-variable", demand, denoted, span)


def counter_of(loop: For) -> tuple[Name, Expression] | None:
    """The i and the e of a loop that begins with `i = e`."""
    start = loop.start
    if type(start) is Update and start.operator == "=" and type(start.target) is Name:
        return start.target, start.value
    return None
