"""The errors that rules raise, so that all three back ends refuse in the same words."""

from typing import Any

from common.errors import ProgramError
from common.source import NOWHERE, Span
from common.values import (
    Denotable,
    Function,
    Location,
    NoValue,
    Opaque,
    Procedure,
    Storable,
    describe,
)


def refusal(
    kind: str, demand: str, value: Denotable, span: Span, hint: str | None = None
) -> ProgramError:
    """`value` is not what a rule demands. If it is no value, that is the error to report."""
    if type(value) is not NoValue:
        return ProgramError(kind, f"{demand}, but got {describe(value)}", span, hint)
    where = "" if value.span is NOWHERE else f" ({value.span.place})"
    return ProgramError("no-value", f"{demand}, but {value.reason}{where}", span, missing=value)


def not_storable(value: Denotable, span: Span) -> ProgramError:
    hint = "to name a function, declare it with `fun` or `const`"
    return refusal("not-storable", "a variable holds an integer or a boolean", value, span, hint)


def printable(value: Denotable, span: Span) -> Storable:
    if isinstance(value, (int, Opaque)):
        return value
    raise refusal("type", "`print` needs an integer or a boolean", value, span)


def bad_guard(value: Denotable, span: Span) -> ProgramError:
    hint = "compare it, as in `… != 0`" if type(value) is int else None
    return refusal("guard", "the guard must be a boolean", value, span, hint)


def not_a_variable(operator: str, value: Denotable, span: Span) -> ProgramError:
    hint = "only `var` and `new` make variables; a constant or a plain argument needs no `!`"
    if operator == "!" and type(value) is bool:
        hint += "; to negate, write `not`"
    if operator != "!":
        hint = "declare the target with `var`, or pass the variable itself, with no `!` before it"
    return refusal("not-a-variable", f"`{operator}` needs a variable", value, span, hint)


def name_not_expressible(name: str, value: Location | Procedure[Any], span: Span) -> ProgramError:
    if type(value) is Location:
        hint = f"write `!{name}` for its content"
    else:
        hint = f"a procedure gives no result; call it as a command: `{name}(…);`"
    message = f"`{name}` is {describe(value)}, which cannot be the value of an expression"
    return ProgramError("not-expressible", message, span, hint)


def construct_not_expressible(keyword: str, span: Span) -> ProgramError:
    message = f"what `{keyword}` makes cannot be the value of an expression"
    return ProgramError("not-expressible", message, span, "declare it, or pass it as an argument")


def not_recursive(span: Span) -> ProgramError:
    return ProgramError("syntax", "a recursive declaration must be a `Fun` or a `Proc`", span)


def bad_application(callee: Denotable, given: int, span: Span) -> ProgramError:
    """The callee is no function of `given` parameters."""
    if type(callee) is Function:
        return _wrong_arity("function", callee.arity, given, span)
    return refusal("not-callable", "an application needs a function", callee, span)


def bad_call(callee: Denotable, given: int, span: Span) -> ProgramError:
    """The callee is no procedure of `given` parameters."""
    if type(callee) is Procedure:
        return _wrong_arity("procedure", callee.arity, given, span)
    hint = None
    if type(callee) is Function:
        hint = "a function gives a result, which must be used: `print` it or assign it"
    return refusal("not-callable", "a call needs a procedure", callee, span, hint)


def _wrong_arity(what: str, arity: int, given: int, span: Span) -> ProgramError:
    takes = "1 argument" if arity == 1 else f"{arity} arguments"
    return ProgramError("arity", f"this {what} takes {takes}, but got {given}", span)
