"""The machine's rules for expressions: evaluated (Expr), then denoted (Exprd).

In the transitions, as in the code, the top of a stack is on the left. T is the temporary values,
`evaluated`; D is the temporary denotable values, `denoted`; and [label | items] is a record.
The `rest` of the continuation lies under the items that a transition shows, and is left out.
"""

from collections.abc import Sequence

from common import refusals
from common.syntax import (
    Apply,
    Binary,
    Content,
    Expression,
    Fun,
    If,
    Let,
    Literal,
    Name,
    New,
    Proc,
    Rec,
    Unary,
)
from common.values import STORABLE, Closure, Denotable, Function, Location, Procedure
from iterative.labels import EXPR1, EXPR2, EXPR3, EXPRD1, EXPRD2, Label
from iterative.machine import Machine
from iterative.stacks import EMPTY, Continuation


def literal(node: Literal, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 k  →  k on T"""
    machine.evaluated = node.value, machine.evaluated
    return rest


def name(node: Name, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 x  →  ρ(x) on T, if that is expressible"""
    value = machine.env.known.get(node.name) or machine.env.lookup(node.name, node.span)
    if type(value) is Location or type(value) is Procedure:
        raise refusals.name_not_expressible(node.name, value, node.span)
    machine.evaluated = value, machine.evaluated
    return rest


def unary(node: Unary, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 (op e)  →  Expr1 e · Expr2 (op e)
    Expr2 (op e), v on T  →  op v on T
    """
    if label is EXPR1:
        return EXPR1, node.operand, (EXPR2, node, rest)
    operand, below = machine.evaluated
    operator = machine.primitives.unary[node.operator]
    machine.evaluated = operator(operand, node.span, machine.run), below
    return rest


def binary(node: Binary, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 (a op b)  →  Expr1 a · Expr1 b · Expr2 (a op b)
    Expr2 (a op b), w · v on T  →  v op w on T
    """
    if label is EXPR1:
        return EXPR1, node.left, (EXPR1, node.right, (EXPR2, node, rest))
    right, (left, below) = machine.evaluated
    operator = machine.primitives.binary[node.operator]
    machine.evaluated = operator(left, right, node.span, machine.run), below
    return rest


def content(node: Content, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 (!e)  →  Exprd1 e · Expr2 (!e)
    Expr2 (!e), ℓ on D  →  σ(ℓ) on T
    """
    if label is EXPR1:
        return EXPRD1, node.variable, (EXPR2, node, rest)
    location, machine.denoted = machine.denoted
    if type(location) is not Location:
        raise refusals.not_a_variable("!", location, node.span)
    try:
        value = machine.memory.cells[location.number]
    except KeyError:
        value = machine.memory.read(location, node.span)
    machine.evaluated = value, machine.evaluated
    if node.fresh:
        _, machine.allocated = machine.allocated
        machine.memory.end_expression(node.fresh)
    return rest


def conditional(node: If, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 (if g then a else b)  →  Expr1 g · Expr2 (if …)
    Expr2 (if …), true on T  →  Expr1 a;  for false, Expr1 b
    """
    if label is EXPR1:
        return EXPR1, node.guard, (EXPR2, node, rest)
    guard, machine.evaluated = machine.evaluated
    if type(guard) is not bool:
        raise refusals.bad_guard(guard, node.span)
    return EXPR1, node.then if guard else node.otherwise, rest


def let(node: Let, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 (let x = a in b)  →  Exprd1 a · Expr2 (let …)
    Expr2 (let …), d on D  →  a new record [Expr3 (let …) | Expr1 b] with ρ[d/x]
    [Expr3 (let …) | ], v on T  →  the record ends; v on the T below
    """
    if label is EXPR1:
        return EXPRD1, node.bound, (EXPR2, node, rest)
    if label is EXPR2:
        bound, machine.denoted = machine.denoted
        inner = machine.env.bind((node.name,), (bound,))
        machine.open_record(rest, (EXPR3, node), inner, node.fresh)
        return EXPR1, node.body, EMPTY
    value, _ = machine.evaluated
    rest = machine.close_record(machine.memory.end_expression)
    machine.evaluated = value, machine.evaluated
    return rest


def function(node: Fun, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 (fun (xs) -> e)  →  ⟪xs, e, ρ⟫ on T;  under dynamic scoping, ⟪xs, e⟫"""
    closure = Closure(node, machine.env if machine.run.static else None)
    machine.evaluated = Function(len(node.parameters), closure), machine.evaluated
    return rest


def recursive_function(
    node: Rec, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Expr1 (rec f(xs) -> e)  →  ⟪f, xs, e, ρ⟫ on T;  each application binds f to it again"""
    code = node.function
    closure = Closure(code, machine.env if machine.run.static else None, node.name)
    machine.evaluated = Function(len(code.parameters), closure), machine.evaluated
    return rest


def application(node: Apply, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Expr1 f(as)  →  Expr1 f · Exprd1 as · Expr2 f(as)
    Expr2 f(as), ⟪xs, e, ρ′⟫ on T, ds on D  →  a new record [Expr3 f(as) | Expr1 e] with ρ′[ds/xs]
    [Expr3 f(as) | ], v on T  →  the record ends; v on the T below
    """
    if label is EXPR1:
        return EXPR1, node.function, denote_all(node.arguments, (EXPR2, node, rest))
    if label is EXPR2:
        arguments = take_arguments(node.arguments, machine)
        callee, machine.evaluated = machine.evaluated
        if type(callee) is not Function or callee.arity != len(arguments):
            raise refusals.bad_application(callee, len(arguments), node.span)
        closure: Closure[Fun] = callee.definition
        outer = machine.env if closure.env is None else closure.env
        if closure.name is not None:
            outer = outer.bind((closure.name,), (callee,))
        machine.run.enter(node.span)
        inner = outer.bind(closure.code.parameters, arguments)
        machine.open_record(rest, (EXPR3, node), inner, node.fresh)
        return EXPR1, closure.code.body, EMPTY
    value, _ = machine.evaluated
    machine.run.calls.pop()
    rest = machine.close_record(machine.memory.end_expression)
    machine.evaluated = value, machine.evaluated
    return rest


def not_expressible(
    node: New | Proc, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Expr1 (new e) and Expr1 (proc (xs) { b }) have no transition."""
    raise refusals.construct_not_expressible("new" if type(node) is New else "proc", node.span)


def denoted_name(node: Name, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Exprd1 x  →  ρ(x) on D"""
    value = machine.env.known.get(node.name) or machine.env.lookup(node.name, node.span)
    machine.denoted = value, machine.denoted
    return rest


def new(node: New, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Exprd1 (new e)  →  Expr1 e · Exprd2 (new e)
    Exprd2 (new e), v on T  →  a fresh ℓ on D and in the record's store, holding v
    """
    if label is EXPRD1:
        return EXPR1, node.initial, (EXPRD2, node, rest)
    initial, machine.evaluated = machine.evaluated
    if not isinstance(initial, STORABLE):
        raise refusals.not_storable(initial, node.span)
    location = machine.memory.allocate(initial)
    machine.allocated = location, machine.allocated
    machine.denoted = location, machine.denoted
    return rest


def procedure(node: Proc, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Exprd1 (proc (xs) { b })  →  ⟪xs, b, ρ⟫ on D;  under dynamic scoping, ⟪xs, b⟫"""
    closure = Closure(node, machine.env if machine.run.static else None)
    machine.denoted = Procedure(len(node.parameters), closure), machine.denoted
    return rest


def denoted_value(
    node: Expression, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Exprd1 e  →  Expr1 e · Exprd2 e, for every other expression
    Exprd2 e, v on T  →  v on D
    """
    if label is EXPRD1:
        return EXPR1, node, (EXPRD2, node, rest)
    value, machine.evaluated = machine.evaluated
    machine.denoted = value, machine.denoted
    return rest


def denote_all(arguments: Sequence[Expression], below: Continuation) -> Continuation:
    """The lecture's `pushargs`, but with the first argument on top."""
    for argument in reversed(arguments):
        below = EXPRD1, argument, below
    return below


def take_arguments(arguments: Sequence[Expression], machine: Machine) -> list[Denotable]:
    """The lecture's `getargs`: what the arguments denoted, first to last."""
    taken = []
    for _ in arguments:
        value, machine.denoted = machine.denoted
        taken.append(value)
    taken.reverse()
    return taken
