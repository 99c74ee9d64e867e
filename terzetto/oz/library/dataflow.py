"""Dataflow, laziness, futures, time and chance."""

from typing import cast

from terzetto.oz.kernel.store import (
    Suspension,
    UntilNeeded,
    deref,
    failure_of,
    need,
    trigger,
    unify,
)
from terzetto.oz.kernel.values import (
    PAIR,
    Feature,
    Future,
    Record,
    Term,
    Value,
    Variable,
    make_tuple,
)
from terzetto.oz.library.builtin import (
    ANYTHING,
    INTEGER,
    RECORD,
    VALUE,
    WrongType,
    builtin,
)
from terzetto.oz.library.general import application, type_of
from terzetto.oz.machine.threads import Sleep, Thread

builtin("Value.wait Wait", VALUE, returns=False)(lambda value: None)
builtin("Value.isDet IsDet", ANYTHING)(lambda term: type(deref(term)) is not Variable)
builtin("Value.isKinded IsKinded", ANYTHING)(lambda term: False)  # only a constraint makes one


@builtin("Value.status", ANYTHING)
def status(term: Term) -> Value:
    term = deref(term)
    if not isinstance(term, Variable):
        return make_tuple("det", [type_of(term)])
    return "free" if not term.future else "future" if failure_of(term) is None else "failed"


builtin("Value.isFree IsFree", ANYTHING)(lambda term: status(term) == "free")
builtin("Value.isFuture IsFuture", ANYTHING)(lambda term: status(term) == "future")
builtin("Value.isFailed IsFailed", ANYTHING)(lambda term: status(term) == "failed")


@builtin("Record.waitOr", RECORD)
def wait_for_a_field(record: Value) -> Feature:
    """The first feature whose field is bound."""
    if not isinstance(record, Record):
        raise WrongType("a record with fields")
    fields = [deref(field) for field in record.fields]
    for feature, field in zip(record.arity, fields, strict=True):
        if not isinstance(field, Variable):
            return feature
    raise Suspension(*cast(list[Variable], fields))


@builtin("WaitTwo", ANYTHING, ANYTHING)
def wait_two(first: Term, second: Term) -> Feature:
    return wait_for_a_field(make_tuple(PAIR, [first, second]))


builtin("Value.waitOr WaitOr", ANYTHING, ANYTHING, returns=False)(wait_two)


@builtin("Value.isNeeded IsNeeded", ANYTHING)
def is_needed(term: Term) -> bool:
    term = deref(term)
    return not isinstance(term, Variable) or term.waiting is not None


@builtin("Value.waitNeeded WaitNeeded", ANYTHING, returns=False)
def wait_needed(term: Term) -> None:
    if not is_needed(term):
        raise UntilNeeded(cast(Variable, deref(term)))


@builtin("Value.makeNeeded", ANYTHING, returns=False)
def make_needed(term: Term) -> None:
    if isinstance(variable := deref(term), Variable):
        need(variable)


@builtin("ByNeed Value.byNeed", ANYTHING, ANYTHING, returns=False, with_thread=True)
def by_need(thread: Thread, procedure: Term, result: Term) -> None:
    """{ByNeed P X} starts the thread {P X} once X is needed: waited for, or bound to a value."""
    computation = thread.fork(*application(procedure, [result], thread))
    if is_needed(result):
        computation.wake()
    else:
        trigger(cast(Variable, deref(result)), computation)


@builtin("`Future.new`")
def new_future() -> Variable:
    variable = Variable()
    variable.future = Future()
    return variable


@builtin("`Future.bind`", ANYTHING, ANYTHING, returns=False)
def bind_future(future: Term, term: Term) -> None:
    if isinstance(variable := deref(future), Variable):
        variable.future = None
    unify(future, term)


@builtin("Value.failed Value.byNeedFail", ANYTHING)
def failed_value(exception: Term) -> Variable:
    variable = Variable()
    variable.future = Future(exception)
    need(variable)
    return variable


# Time and chance, which are the same in every run.


@builtin("Time.delay Delay", INTEGER, returns=False)
def delay(milliseconds: int) -> None:
    raise Sleep(max(0, milliseconds))


builtin("Time.time", with_thread=True)(lambda thread: thread.machine.clock() // 1000)

_MOST_RANDOM = 2**31 - 1
builtin("OS.rand", with_thread=True)(lambda thread: thread.machine.random.getrandbits(31))


@builtin("OS.srand", INTEGER, returns=False, with_thread=True)
def seed(thread: Thread, number: int) -> None:
    thread.machine.random.seed(number)


@builtin("OS.randLimits", ANYTHING)
def random_limits(least: Term) -> int:
    unify(least, 0)
    return _MOST_RANDOM
