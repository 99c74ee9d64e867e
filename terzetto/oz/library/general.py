"""Equality, types, booleans, procedures, exceptions and the end of a run."""

import operator
from collections.abc import Sequence

from terzetto.oz.kernel.statements import Apply
from terzetto.oz.kernel.store import deref, equal, unify
from terzetto.oz.kernel.values import (
    FALSE,
    TRUE,
    UNIT,
    Builtin,
    Closure,
    Name,
    Record,
    Term,
    Value,
    is_tuple,
    make_list,
    make_record,
)
from terzetto.oz.library import builtin as kinds
from terzetto.oz.library.builtin import (
    ANYTHING,
    BUILTINS,
    INTEGER,
    PROCEDURE,
    VALUE,
    builtin,
    elements,
    shortcut_on_integers,
)
from terzetto.oz.machine import faults
from terzetto.oz.machine.threads import Exit, SemanticStatement, Thread

builtin("Value.'=='", ANYTHING, ANYTHING)(equal)
builtin("Value.'\\\\='", ANYTHING, ANYTHING)(lambda left, right: not equal(left, right))
builtin("Value.'='", ANYTHING, ANYTHING, returns=False)(unify)
shortcut_on_integers("Value.'=='", operator.eq)
shortcut_on_integers("Value.'\\\\='", operator.ne)

# Types.

for _module in ("Number", "Float", "Atom", "Literal", "Record", "Procedure"):
    _types = getattr(kinds, _module.upper()).types
    builtin(f"{_module}.is Is{_module}", VALUE)(lambda value, types=_types: type(value) in types)
builtin("Int.is IsInt", VALUE)(lambda value: type(value) is int)
builtin("Name.is IsName", VALUE)(lambda value: type(value) is Name)
builtin("Bool.is IsBool", VALUE)(lambda value: value in (TRUE, FALSE))
builtin("Unit.is IsUnit", VALUE)(lambda value: value is UNIT)
builtin("Name.new NewName")(Name)


@builtin("Tuple.is IsTuple", VALUE)
def is_a_tuple(value: Value) -> bool:
    return is_tuple(value.arity) if isinstance(value, Record) else isinstance(value, (str, Name))


@builtin("Value.type", VALUE)
def type_of(value: Value) -> str:
    if isinstance(value, Record):
        return "tuple" if is_tuple(value.arity) else "record"
    return {int: "int", float: "float", str: "atom", Name: "name"}.get(type(value), "procedure")


# Booleans. The second argument is not looked at, but passed on if it decides.


def _truth(value: Value) -> bool:
    if value not in (TRUE, FALSE):
        raise faults.not_boolean(value)
    return value is TRUE


builtin("Bool.'not' Not", VALUE)(lambda a: not _truth(a))
builtin("Bool.and And", VALUE, ANYTHING)(lambda a, b: _truth(a) and b)
builtin("Bool.'or' Or", VALUE, ANYTHING)(lambda a, b: _truth(a) or b)
BUILTINS.update({"Bool.'true'": TRUE, "Bool.'false'": FALSE, "Unit.'unit'": UNIT})

# Procedures and exceptions.

builtin("Procedure.arity ProcedureArity", PROCEDURE)(lambda procedure: procedure.arity)


def application(procedure: Term, arguments: Sequence[Term], thread: Thread) -> SemanticStatement:
    """The semantic statement ({P X1 … Xn}, E)."""
    names = tuple(f"X{position}" for position in range(1, len(arguments) + 1))
    env = {"P": procedure, **dict(zip(names, arguments, strict=True))}
    return Apply(thread.at, "P", names), env


@builtin("Procedure.apply", PROCEDURE, VALUE, returns=False, with_thread=True)
def apply_to_list(thread: Thread, procedure: Closure | Builtin, arguments: Value) -> None:
    statement = application(procedure, list(elements(arguments)), thread)
    thread.machine.run.tick(thread.at)  # it can be made to apply itself for ever
    thread.stack.append(statement)


@builtin("Exception.'raise' Raise", ANYTHING, returns=False)
def raise_value(exception: Term) -> None:
    raise faults.Raised(deref(exception))


@builtin("Exception.raiseError", ANYTHING, returns=False)
def raise_error(cause: Term) -> None:
    raise faults.error(cause)


for _label in ("error", "system"):
    builtin(f"Exception.{_label}", ANYTHING)(
        lambda cause, label=_label: make_record(label, {1: cause, "debug": UNIT})
    )


@builtin("Exception.failure", ANYTHING)
def failure(cause: Term) -> Value:
    return make_record("failure", {"debug": make_record("failure", {"info": make_list([cause])})})


@builtin("Application.exit", INTEGER, returns=False, with_thread=True)
def exit_with(thread: Thread, status: int) -> None:
    raise Exit(status, thread.place(thread.at))


@builtin("System.eq", ANYTHING, ANYTHING)
def is_the_same(left: Term, right: Term) -> bool:
    """It never waits, and two records are the same only if they were made as one."""
    left, right = deref(left), deref(right)
    return type(left) is type(right) and left == right


@builtin("`For.accumulator`", ANYTHING)
def accumulator(content: Term) -> Builtin:
    """A procedure {Swap Old New}, by which a loop's `collect` and its like reach its value so far.

    They can be called from anywhere in the body, so it cannot be a parameter of the loop.
    """

    def swap(arguments: list[Term], thread: Thread) -> None:
        nonlocal content
        unify(arguments[0], content)
        content = arguments[1]

    return Builtin("Swap", 2, swap)
