"""Making and applying functions and procedures (slides 12 and 41).

Making one does the work: it builds a Python function that binds the parameters and runs the
body's meaning. Applying it only calls that. In the operational style it is the other way round.

Scoping changes nothing outside this file. Under static scoping the Python function keeps the
environment where it was made; under dynamic scoping it has no `home`, and uses the caller's.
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
    home = env if run.static else None

    def efun(arguments: Arguments, caller: Env, store: Store) -> Value:
        outer = caller if home is None else home
        return body(outer.bindlist(parameters, arguments), store)

    return Function(len(parameters), efun)


def make_recursive_function(
    name: str, parameters: Sequence[str], body: Meaning[Value], env: Env, run: Run
) -> Value:
    """makefunrec:  fix F  where F(φ) = λds.λσ. E⟦e⟧ ρ[φ/f][ds/xs] σ
    Under dynamic scoping, ρ is the caller's.
    The knot is tied by name, as the slide's `let rec` does.
    """
    home = env if run.static else None

    def functional(itself: Value, arguments: Arguments, caller: Env, store: Store) -> Value:
        outer = caller if home is None else home
        inner = outer.bind(name, itself).bindlist(parameters, arguments)
        return body(inner, store)

    def efun(arguments: Arguments, caller: Env, store: Store) -> Value:
        return functional(fixed_point, arguments, caller, store)

    fixed_point: Value = Function(len(parameters), efun)
    return fixed_point


def make_procedure(
    parameters: Sequence[str], body: Meaning[Store], env: Env, run: Run
) -> Denotable:
    """makeproc:  λds.λσ. B⟦b⟧ ρ[ds/xs] σ
    Under dynamic scoping,  λρ.λds.λσ. B⟦b⟧ ρ[ds/xs] σ
    """
    home = env if run.static else None

    def proc(arguments: Arguments, caller: Env, store: Store) -> Store:
        outer = caller if home is None else home
        return body(outer.bindlist(parameters, arguments), store)

    return Procedure(len(parameters), proc)


def apply_function(
    callee: Value, arguments: Arguments, span: Span, caller: Env, store: Store
) -> Value:
    """applyfun:  φ ds σ, if φ takes as many as ds
    Under dynamic scoping, φ ρ ds σ
    """
    if type(callee) is not Function or callee.arity != len(arguments):
        raise refusals.bad_application(callee, len(arguments), span)
    efun: Abstraction[Value] = callee.definition
    with store.run.begin_call(span):  # spends fuel and depth
        return efun(arguments, caller, store)


def apply_procedure(
    callee: Denotable, arguments: Arguments, span: Span, caller: Env, store: Store
) -> Store:
    """applyproc:  π ds σ, if π takes as many as ds
    Under dynamic scoping, π ρ ds σ
    """
    if type(callee) is not Procedure or callee.arity != len(arguments):
        raise refusals.bad_call(callee, len(arguments), span)
    proc: Abstraction[Store] = callee.definition
    with store.run.begin_call(span):  # spends fuel and depth
        return proc(arguments, caller, store)
