"""Making and applying functions and procedures (slides 12 and 41).

Making one does the work: it builds a Python function that binds the parameters and runs the
body's meaning. Applying it only calls that. In the operational style it is the other way round.

Scoping changes nothing outside this file. Each maker has two cases, which are the two domains of
slide 41. A static function keeps the environment where it was made, and a dynamic one keeps none.
"""

from collections.abc import Sequence

from common import refusals
from common.environment import Env
from common.run import Run
from common.source import Span
from common.store import Store
from common.values import Denotable, Function, Procedure, Value
from denotational.domains import Abstraction, Meaning

Arguments = Sequence[Denotable]


def make_function(parameters: Sequence[str], body: Meaning[Value], env: Env, run: Run) -> Value:
    """makefun:  λds.λσ. E⟦e⟧ ρ[ds/xs] σ
    Under dynamic scoping,  λρ.λds.λσ. E⟦e⟧ ρ[ds/xs] σ
    """

    def static(arguments: Arguments, _: Env, store: Store, run: Run) -> Value:
        return body(env.bindlist(parameters, arguments), store, run)

    def dynamic(arguments: Arguments, caller: Env, store: Store, run: Run) -> Value:
        return body(caller.bindlist(parameters, arguments), store, run)

    efun = static if run.switches.scoping == "static" else dynamic
    return Function(len(parameters), efun)


def make_recursive_function(
    name: str, parameters: Sequence[str], body: Meaning[Value], env: Env, run: Run
) -> Value:
    """makefunrec:  fix F  where F(φ) = λds.λσ. E⟦e⟧ ρ[φ/f][ds/xs] σ
    Under dynamic scoping,  F(φ) = λρ.λds.λσ. E⟦e⟧ ρ[φ/f][ds/xs] σ
    The knot is tied by name, as the slide's `let rec` does.
    """

    def static(arguments: Arguments, _: Env, store: Store, run: Run) -> Value:
        inner = env.bind(name, fixed_point).bindlist(parameters, arguments)
        return body(inner, store, run)

    def dynamic(arguments: Arguments, caller: Env, store: Store, run: Run) -> Value:
        inner = caller.bind(name, fixed_point).bindlist(parameters, arguments)
        return body(inner, store, run)

    efun = static if run.switches.scoping == "static" else dynamic
    fixed_point: Value = Function(len(parameters), efun)
    return fixed_point


def make_procedure(
    parameters: Sequence[str], body: Meaning[Store], env: Env, run: Run
) -> Denotable:
    """makeproc:  λds.λσ. B⟦b⟧ ρ[ds/xs] σ
    Under dynamic scoping,  λρ.λds.λσ. B⟦b⟧ ρ[ds/xs] σ
    """

    def static(arguments: Arguments, _: Env, store: Store, run: Run) -> Store:
        return body(env.bindlist(parameters, arguments), store, run)

    def dynamic(arguments: Arguments, caller: Env, store: Store, run: Run) -> Store:
        return body(caller.bindlist(parameters, arguments), store, run)

    proc = static if run.switches.scoping == "static" else dynamic
    return Procedure(len(parameters), proc)


def apply_function(
    callee: Value, arguments: Arguments, span: Span, caller: Env, store: Store, run: Run
) -> Value:
    """applyfun:  φ ds σ, if φ takes as many as ds
    Under dynamic scoping, φ ρ ds σ
    """
    if type(callee) is not Function or callee.arity != len(arguments):
        raise refusals.bad_application(callee, len(arguments), span)
    efun: Abstraction[Value] = callee.definition
    with run.begin_call(span):  # spends fuel and depth
        return efun(arguments, caller, store, run)


def apply_procedure(
    callee: Denotable, arguments: Arguments, span: Span, caller: Env, store: Store, run: Run
) -> Store:
    """applyproc:  π ds σ, if π takes as many as ds
    Under dynamic scoping, π ρ ds σ
    """
    if type(callee) is not Procedure or callee.arity != len(arguments):
        raise refusals.bad_call(callee, len(arguments), span)
    proc: Abstraction[Store] = callee.definition
    with run.begin_call(span):  # spends fuel and depth
        return proc(arguments, caller, store, run)
