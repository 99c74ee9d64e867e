"""Equality, types, booleans, procedures, dataflow, laziness and time."""

from collections.abc import Sequence
from typing import cast

from terzetto.oz.kernel.statements import Apply
from terzetto.oz.kernel.store import Suspension, UntilNeeded, deref, equal, trigger, unify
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
    Variable,
    is_tuple,
    make_tuple,
)
from terzetto.oz.library import builtin as kinds
from terzetto.oz.library.builtin import (
    ANYTHING,
    INTEGER,
    PROCEDURE,
    VALUE,
    WrongType,
    builtin,
    elements,
)
from terzetto.oz.machine import faults
from terzetto.oz.machine.threads import SemanticStatement, Sleep, Thread

builtin("Value.'=='", ANYTHING, ANYTHING)(equal)
builtin("Value.'\\\\='", ANYTHING, ANYTHING)(lambda left, right: not equal(left, right))
builtin("Value.'='", ANYTHING, ANYTHING, returns=False)(unify)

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


# Booleans. Unlike `andthen` and `orelse`, these wait for both arguments.


def _truths(*values: Value) -> list[bool]:
    if any(value not in (TRUE, FALSE) for value in values):
        raise WrongType("true or false")
    return [value is TRUE for value in values]


builtin("Bool.'not' Not", VALUE)(lambda a: not _truths(a)[0])
builtin("Bool.and And", VALUE, VALUE)(lambda a, b: all(_truths(a, b)))
builtin("Bool.'or' Or", VALUE, VALUE)(lambda a, b: any(_truths(a, b)))

# Procedures and exceptions.

builtin("Procedure.arity ProcedureArity", PROCEDURE)(lambda procedure: procedure.arity)


def _application(procedure: Term, arguments: Sequence[Term], thread: Thread) -> SemanticStatement:
    """The semantic statement ({P X1 … Xn}, E)."""
    names = tuple(f"X{position}" for position in range(1, len(arguments) + 1))
    env = {"P": procedure, **dict(zip(names, arguments, strict=True))}
    return Apply(thread.at, "P", names), env


@builtin("Procedure.apply", PROCEDURE, VALUE, returns=False, with_thread=True)
def apply_to_list(thread: Thread, procedure: Closure | Builtin, arguments: Value) -> None:
    statement = _application(procedure, list(elements(arguments)), thread)
    thread.machine.run.tick(thread.at)  # it can be made to apply itself for ever
    thread.stack.append(statement)


@builtin("Exception.'raise' Raise", ANYTHING, returns=False)
def raise_value(exception: Term) -> None:
    raise faults.Raised(deref(exception))


@builtin("Exception.raiseError", ANYTHING, returns=False)
def raise_error(cause: Term) -> None:
    raise faults.error(cause)


# Dataflow and laziness.

builtin("Value.wait Wait", VALUE, returns=False)(lambda value: None)
builtin("Value.isDet IsDet", ANYTHING)(lambda term: type(deref(term)) is not Variable)
builtin("Value.isFree IsFree", ANYTHING)(lambda term: type(deref(term)) is Variable)


@builtin("Value.status", ANYTHING)
def status(term: Term) -> Value:
    term = deref(term)
    return "free" if isinstance(term, Variable) else make_tuple("det", [type_of(term)])


@builtin("WaitTwo", ANYTHING, ANYTHING)
def wait_two(first: Term, second: Term) -> int:
    first, second = deref(first), deref(second)
    if isinstance(first, Variable) and isinstance(second, Variable):
        raise Suspension(first, second)
    return 2 if isinstance(first, Variable) else 1


builtin("Value.waitOr WaitOr", ANYTHING, ANYTHING, returns=False)(wait_two)


@builtin("Value.isNeeded IsNeeded", ANYTHING)
def is_needed(term: Term) -> bool:
    term = deref(term)
    return not isinstance(term, Variable) or term.waiting is not None


@builtin("Value.waitNeeded WaitNeeded", ANYTHING, returns=False)
def wait_needed(term: Term) -> None:
    if not is_needed(term):
        raise UntilNeeded(cast(Variable, deref(term)))


@builtin("ByNeed Value.byNeed", ANYTHING, ANYTHING, returns=False, with_thread=True)
def by_need(thread: Thread, procedure: Term, result: Term) -> None:
    """{ByNeed P X} starts the thread {P X} once X is needed: waited for, or bound to a value."""
    computation = thread.fork(*_application(procedure, [result], thread))
    if is_needed(result):
        computation.wake()
    else:
        trigger(cast(Variable, deref(result)), computation)


# Time and chance, which are the same in every run.


@builtin("Time.delay Delay", INTEGER, returns=False)
def delay(milliseconds: int) -> None:
    raise Sleep(max(0, milliseconds))


_MOST_RANDOM = 2**31 - 1
builtin("OS.rand", with_thread=True)(lambda thread: thread.machine.random.getrandbits(31))


@builtin("OS.srand", INTEGER, returns=False, with_thread=True)
def seed(thread: Thread, number: int) -> None:
    thread.machine.random.seed(number)


@builtin("OS.randLimits", ANYTHING)
def random_limits(least: Term) -> int:
    unify(least, 0)
    return _MOST_RANDOM
