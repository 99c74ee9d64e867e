"""The machine's rules, one for each kernel statement.

A step pops a semantic statement (s, E) from a thread's stack ST and applies the rule for s.
Each rule is written as what (s, E) turns into on top of the stack, and what happens to the store σ.
E + {x → y} is adjunction, and E|{x…} is projection.

No rule calls another, so the host's stack stays flat. A rule whose activation condition is false
raises a Suspension before it has changed anything, and is tried again when the thread wakes.
"""

from collections.abc import Callable, Mapping
from typing import Any

from terzetto.oz.kernel.statements import (
    Apply,
    BindValue,
    BindVariables,
    Case,
    Catch,
    Constant,
    If,
    Local,
    Operand,
    Pattern,
    Raise,
    RecordValue,
    Sequence,
    Skip,
    Spawn,
    Try,
)
from terzetto.oz.kernel.store import deref, determined, unify
from terzetto.oz.kernel.values import (
    FALSE,
    TRUE,
    Builtin,
    Closure,
    Environment,
    Record,
    Term,
    Value,
    Variable,
)
from terzetto.oz.machine import faults
from terzetto.oz.machine.threads import Thread


def skip(node: Skip, env: Environment, thread: Thread) -> None:
    """(skip, E)  →  nothing"""


def sequence(node: Sequence, env: Environment, thread: Thread) -> None:
    """(s1 s2, E)  →  (s1, E) · (s2, E)"""
    thread.stack.append((node.rest, env))
    thread.stack.append((node.first, env))


def local(node: Local, env: Environment, thread: Thread) -> None:
    """(local x in s end, E)  →  (s, E + {x → y}), where y is new in σ"""
    inner = env.copy()
    for name, binder in node.binders.items():
        inner[name] = Variable(binder)
    thread.stack.append((node.body, inner))


def bind_variables(node: BindVariables, env: Environment, thread: Thread) -> None:
    """(x = y, E)  →  nothing, and E(x) is unified with E(y) in σ"""
    unify(env[node.left], env[node.right])


def bind_value(node: BindValue, env: Environment, thread: Thread) -> None:
    """(x = v, E)  →  nothing, and E(x) is unified in σ with the value that v makes:
    l(f1:y1 … fn:yn)  makes  l(f1:E(y1) … fn:E(yn))
    proc {$ ys} s end  makes  (proc {$ ys} s end, E|{the free identifiers of the procedure})
    """
    written = node.value
    if isinstance(written, Constant):
        value = written.value
    elif isinstance(written, RecordValue):
        value = Record(written.label, written.arity, look_up(written.fields, env))
    else:
        value = Closure(written, {name: env[name] for name in written.free})
    unify(env[node.target], value)


def conditional(node: If, env: Environment, thread: Thread) -> None:
    """(if x then s1 else s2 end, E), once E(x) is bound  →  (s1, E) for true, (s2, E) for false"""
    condition = determined(env[node.condition])
    if condition is not TRUE and condition is not FALSE:
        raise faults.not_boolean(condition)
    thread.stack.append((node.then if condition is TRUE else node.otherwise, env))


def case(node: Case, env: Environment, thread: Thread) -> None:
    """(case x of l(f1:y1 … fn:yn) then s1 else s2 end, E), once E(x) is bound
    →  (s1, E + {y1 → E(x).f1, …, yn → E(x).fn}) if E(x) has that label and arity, else (s2, E)
    """
    inner = matched(determined(env[node.subject]), node.pattern, env)
    thread.stack.append((node.otherwise, env) if inner is None else (node.then, inner))


def apply(node: Apply, env: Environment, thread: Thread) -> None:
    """({x y1 … yn}, E), once E(x) is bound to (proc {$ z1 … zn} s end, CE)
    →  (s, CE + {z1 → E(y1), …, zn → E(yn)})

    Nothing is pushed to return to, so a call that comes last leaves the stack as high as it was.
    """
    named = node.procedure
    procedure = determined(env[named]) if isinstance(named, str) else named.value
    arguments = look_up(node.arguments, env)
    if type(procedure) is Builtin and procedure.arity == len(arguments):
        thread.at = node.span
        procedure.perform(arguments, thread)
    elif type(procedure) is Closure and len(procedure.code.parameters) == len(arguments):
        thread.enter(node.span)
        inner = procedure.env.copy()
        inner.update(zip(procedure.code.parameters, arguments))  # noqa: B905
        thread.stack.append((procedure.code.body, inner))
    else:
        raise faults.bad_call(procedure, arguments)


def spawn(node: Spawn, env: Environment, thread: Thread) -> None:
    """(thread s end, E)  →  nothing, and there is a new stack [(s, E)] over the same σ"""
    thread.fork(node.body, env).wake()


def try_(node: Try, env: Environment, thread: Thread) -> None:
    """(try s1 catch x then s2 end, E)  →  (s1, E) · (catch x then s2 end, E)"""
    thread.stack.append((node.catch, env))
    thread.stack.append((node.body, env))


def catch(node: Catch, env: Environment, thread: Thread) -> None:
    """(catch x then s end, E)  →  nothing, since no exception came"""


def raise_(node: Raise, env: Environment, thread: Thread) -> None:
    """(raise y end, E) · … · (catch x then s end, E′)  →  (s, E′ + {x → E(y)})

    A failed unification or a wrong operand raises too, so `unwind` does the work for all of them.
    """
    raise faults.Raised(deref(env[node.exception]))


def unwind(exception: Term, thread: Thread) -> bool:
    """Pop the stack down to its topmost `catch`, and push the handler. False if it has none."""
    stack = thread.stack
    for height in reversed(range(len(stack))):
        statement, env = stack[height]
        if type(statement) is Catch:
            stack[height:] = [(statement.handler, env | {statement.name: exception})]
            return True
    return False


def look_up(operands: tuple[Operand, ...], env: Environment) -> list[Term]:
    terms = []
    for operand in operands:  # a comprehension would cost a frame, at almost every step
        terms.append(env[operand] if isinstance(operand, str) else operand.value)
    return terms


def matched(value: Value, pattern: Pattern, env: Environment) -> Environment | None:
    """The environment with the pattern's identifiers adjoined, or None if it does not match."""
    if isinstance(pattern, Constant):
        return env if type(value) is type(pattern.value) and value == pattern.value else None
    if type(value) is not Record:
        return env if not pattern.arity and value == pattern.label else None
    if value.label != pattern.label or not (pattern.open or value.arity == pattern.arity):
        return None
    inner = env.copy()
    fields = [value.get(feature) for feature in pattern.arity] if pattern.open else value.fields
    for name, field in zip(pattern.names, fields):  # noqa: B905
        if field is None:
            return None
        inner[name] = field
    return inner


RULES: Mapping[type, Callable[[Any, Environment, Thread], None]] = {
    Skip: skip,
    Sequence: sequence,
    Local: local,
    BindVariables: bind_variables,
    BindValue: bind_value,
    If: conditional,
    Case: case,
    Apply: apply,
    Spawn: spawn,
    Try: try_,
    Catch: catch,
    Raise: raise_,
}
