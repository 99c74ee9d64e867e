"""The exceptions that the machine raises, and what a reader is told when nothing catches them.

They are Oz values in Mozart's shapes, `failure(…)` and `error(kernel(…) …)`, so `try` can match
them. A limit is a ProgramError instead, which no `try` sees.
"""

from collections.abc import Sequence

from common.errors import ProgramError
from common.source import NOWHERE, Span
from terzetto.oz.kernel.display import show_briefly
from terzetto.oz.kernel.names import is_invented
from terzetto.oz.kernel.spelling import is_character, quote
from terzetto.oz.kernel.statements import LibrarySource, operands_of
from terzetto.oz.kernel.store import Clash, Suspension, UntilNeeded, deref
from terzetto.oz.kernel.values import (
    NIL,
    UNIT,
    Builtin,
    Closure,
    Record,
    Term,
    Value,
    is_cons,
    make_list,
    make_record,
    make_tuple,
)
from terzetto.oz.machine.threads import Thread
from terzetto.text.diagnostics import brief

# The most fields or characters that one step may make.
MOST_ELEMENTS = 5_000_000


class Raised(Exception):
    def __init__(self, exception: Term) -> None:
        self.exception = exception


def error(cause: Term) -> Raised:
    return Raised(make_record("error", {1: cause, "debug": UNIT}))


def kernel_error(*details: Term) -> Raised:
    return error(make_tuple("kernel", details))


def failure(clash: Clash) -> Value:
    return make_record("failure", {"debug": make_tuple("eq", (clash.left, clash.right))})


def out_of_range(expected: str) -> Raised:
    """Where Mozart's library unifies in order to check."""
    return Raised(make_record("failure", {"debug": make_tuple("needs", [expected])}))


def not_boolean(condition: Value) -> Raised:
    return kernel_error("boolCaseType", condition)


def bad_call(callee: Value, arguments: Sequence[Term]) -> Raised:
    cause = "arity" if isinstance(callee, (Closure, Builtin)) else "apply"
    return kernel_error(cause, callee, make_list(arguments))


def wrong_type(operation: str, arguments: Sequence[Term], expected: str) -> Raised:
    return kernel_error("type", operation, make_list(arguments), expected, 0, NIL)


def too_large(what: str) -> ProgramError:
    return ProgramError("size", f"the limit of {MOST_ELEMENTS:,} {what} was reached", NOWHERE)


def store_full(span: Span) -> ProgramError:
    message = "the host's limit on the size of the store was reached"
    hint = "an endless list needs `fun lazy`; the limit grows with --max-depth"
    return ProgramError("host", message, span, hint)


def uncaught(exception: Term, span: Span) -> ProgramError:
    kind, message, hint = "exception", f"nothing catches `{show_briefly(exception)}`", None
    match _parts(exception):
        case ["failure", debug] if (clash := _parts(debug))[:1] == ["eq"] and len(clash) == 3:
            left, right = map(show_briefly, clash[1:])
            kind, message = "failure", f"`{left}` and `{right}` cannot be unified"
            hint = "a variable is bound only once: `local` or `declare` makes a new one, `==` tests"
        case ["failure", debug] if len(needs := _parts(debug)) == 2 and needs[0] == "needs":
            wanted = show_briefly(needs[1]).strip("'")
            kind, message = "failure", f"`{brief(span.text, 40)}` fails: it needs {wanted}"
        case ["for", "noDefaultValue"]:
            message, hint = "this loop ends without a value", "`default:E` gives it one"
        case ["error", cause, _] if (details := _parts(cause))[:1] == ["kernel"]:
            kind, message, hint = _explain(details[1:]) or (kind, message, hint)
            if kind == "match" and span.text.startswith("{"):
                found = "".join(f", at `{show_briefly(each)}`" for each in details[2:])
                message = f"`{brief(span.text, 40)}` fails inside the library{found}"
                hint = "the library expects a list here, or a position from 1"
    return ProgramError(kind, message, span, hint)


def _explain(details: list[Term]) -> tuple[str, str, str | None] | None:
    match details:
        case ["boolCaseType", value]:
            return "guard", f"the condition is `{show_briefly(value)}`, not true or false", None
        case ["noElse"]:
            return "match", "the condition is false, and this `if` has no `else` for a value", None
        case ["noElse", value]:
            return "match", f"no pattern matches `{show_briefly(value)}`", None
        case ["div0" | "mod0", _]:
            return "division-by-zero", "division by zero", None
        case [".", record, feature]:
            shown = f"`{show_briefly(record)}` has no feature `{show_briefly(feature)}`"
            return "feature", shown, None
        case ["stringNoInt" | "stringNoFloat" as cause, text]:
            number = "an integer" if cause == "stringNoInt" else "a float"
            return "type", f"`{_as_text(text)}` is not the text of {number}", None
        case ["recordConstruction", _, fields]:
            return "type", f"a record cannot have a feature twice: `{show_briefly(fields)}`", None
        case ["apply", value, _]:
            return "not-callable", f"`{show_briefly(value)}` is no procedure", None
        case ["arity", Closure() | Builtin() as callee, arguments]:
            takes = f"{callee.arity} argument{'s' * (callee.arity != 1)}"
            given = len(_elements(arguments))
            message = f"`{show_briefly(callee)}` takes {takes}, but is given {given}"
            return "arity", message, "a function's result counts as its last argument"
        case ["type", str(operation), arguments, str(expected), *_]:
            values = _elements(arguments)
            shown = " and ".join(f"`{show_briefly(value)}`" for value in values)
            mixed = {int, float} <= set(map(type, values)) or operation == "Float.'/'"
            hint = "Oz never converts a number: use IntToFloat, or `div` for integers"
            message = f"{operation} needs {expected}, but is given {shown}"
            return "type", message, hint if mixed else None
    return None


def _as_text(term: Term) -> str:
    codes = [code for code in _elements(term) if isinstance(code, int) and is_character(code)]
    return brief(quote("".join(map(chr, codes)), '"')) if codes else show_briefly(term)


def _parts(term: Term) -> list[Term]:
    """A record's label and fields."""
    term = deref(term)
    return [term.label, *map(deref, term.fields)] if isinstance(term, Record) else []


def _elements(term: Term) -> list[Term]:
    cells: dict[Record, Term] = {}
    while is_cons(term) and term not in cells:  # a program may raise a cyclic list here
        cells[term] = deref(term.fields[0])
        term = deref(term.fields[1])
    return list(cells.values())


def still_suspended(thread: Thread, suspension: Suspension) -> ProgramError:
    """Names the statement, and the variable as the statement or else its declaration writes it."""
    statement, env = thread.stack[-1]
    span, variable = thread.place(statement.span), suspension.variables[0]
    names = [
        name
        for name in operands_of(statement)
        if isinstance(name, str) and deref(env[name]) is variable and not is_invented(name)
    ]
    if names and span is statement.span:
        awaited = f"`{names[0]}`"
    elif type(variable.binder.source) is not LibrarySource and variable.binder.text:
        awaited = f"`{brief(variable.binder.text, 40)}`"
    else:
        awaited = "a variable"
    verb = "needs" if isinstance(suspension, UntilNeeded) else "binds"
    message = f"`{brief(span.text, 40)}` is suspended: it waits for {awaited}, which nothing {verb}"
    return thread.locate(ProgramError("suspended", message, span))
