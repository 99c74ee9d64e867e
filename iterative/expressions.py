"""The machine's rules for expressions (slides 28 to 30). Each names its case there.

A rule has a transition for each `label`, in the order of its docstring. It gets the `rest` of the
continuation, and returns that with its own items on top, which is on the left:

    Expr1 a · Expr2 e    return EXPR1, a, (EXPR2, e, rest)
    v on T               machine.evaluated, the stack of expressible values
    d on D               machine.denoted, the stack of denotable values
    [label | items]      an activation record
    ρ, σ, the run        machine.env, machine.memory, machine.run

`machine.end` ends the locations that a construct made. Closing a record does so for all of its own.
"""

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
from common.values import STORABLE, Location, Procedure
from iterative.continuations import EMPTY, Continuation, push_arguments
from iterative.functions import (
    apply_function,
    make_function,
    make_procedure,
    make_recursive_function,
)
from iterative.labels import EXPR1, EXPR2, EXPR3, EXPRD1, EXPRD2, Label
from iterative.machine import Machine

# sem


def literal(node: Literal, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Eint, Ebool:  Expr1 k  →  k on T"""
    machine.evaluated.append(node.value)
    return rest


def name(node: Name, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Den:  Expr1 x  →  ρ(x) on T, if that is expressible"""
    value = machine.env.lookup(node.name, node.span)
    if type(value) is Location or type(value) is Procedure:
        raise refusals.name_not_expressible(node.name, value, node.span)
    machine.evaluated.append(value)
    return rest


def unary(node: Unary, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Iszero, Minus, Not:
    Expr1 (op e)  →  Expr1 e · Expr2 (op e)
    Expr2 (op e), v on T  →  op v on T
    """
    if label is EXPR1:
        return EXPR1, node.operand, (EXPR2, node, rest)

    operand = machine.evaluated.pop()
    operator = machine.unary_operator(node.operator)
    machine.evaluated.append(operator(operand, node.span, machine.run))
    return rest


def binary(node: Binary, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Eq, Prod, Sum, Diff, And, Or:
    Expr1 (a op b)  →  Expr1 a · Expr1 b · Expr2 (a op b)
    Expr2 (a op b), w · v on T  →  v op w on T
    """
    if label is EXPR1:
        return EXPR1, node.left, (EXPR1, node.right, (EXPR2, node, rest))

    right = machine.evaluated.pop()
    left = machine.evaluated.pop()
    operator = machine.binary_operator(node.operator)
    machine.evaluated.append(operator(left, right, node.span, machine.run))
    return rest


def content(node: Content, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Val:
    Expr1 (!e)  →  Exprd1 e · Expr2 (!e)
    Expr2 (!e), ℓ on D  →  σ(ℓ) on T
    """
    if label is EXPR1:
        return EXPRD1, node.variable, (EXPR2, node, rest)

    location = machine.denoted.pop()
    if type(location) is not Location:
        raise refusals.not_a_variable("!", location, node.span)
    machine.evaluated.append(machine.memory.read(location, node.span))
    machine.end(node.locals)
    return rest


def conditional(node: If, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Ifthenelse:
    Expr1 (if g then a else b)  →  Expr1 g · Expr2 (if …)
    Expr2 (if …), true on T  →  Expr1 a;  for false, Expr1 b
    """
    if label is EXPR1:
        return EXPR1, node.guard, (EXPR2, node, rest)

    guard = machine.evaluated.pop()
    if type(guard) is not bool:
        raise refusals.bad_guard(guard, node.span)
    branch = node.then if guard else node.otherwise
    return EXPR1, branch, rest


def let(node: Let, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Let:
    Expr1 (let x = a in b)  →  Exprd1 a · Expr2 (let …)
    Expr2 (let …), d on D  →  a record [Expr3 (let …) | Expr1 b] with ρ[d/x]
    [Expr3 (let …) | ], v on T  →  the record ends; v on the T below
    """
    if label is EXPR1:
        return EXPRD1, node.bound, (EXPR2, node, rest)

    if label is EXPR2:
        env = machine.env.bind(node.name, machine.denoted.pop())
        machine.open_record((EXPR3, node), env, rest)
        return EXPR1, node.body, EMPTY

    value = machine.evaluated.pop()
    rest = machine.close_record()
    machine.evaluated.append(value)
    return rest


def function(node: Fun, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Fun:  Expr1 (fun (xs) -> e)  →  ⟪xs, e, ρ⟫ on T"""
    machine.evaluated.append(make_function(node, machine.env, machine.run))
    return rest


def recursive_function(
    node: Rec, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Rec:  Expr1 (rec f(xs) -> e)  →  ⟪f, xs, e, ρ⟫ on T"""
    value = make_recursive_function(node, machine.env, machine.run)
    machine.evaluated.append(value)
    return rest


def application(node: Apply, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Appl:
    Expr1 f(as)  →  Expr1 f · Exprd1 as · Expr2 f(as)
    Expr2 f(as), φ on T, ds on D  →  φ applied to ds, in a new record
    [Expr3 f(as) | ], v on T  →  the record ends; v on the T below
    """
    if label is EXPR1:
        rest = push_arguments(node.arguments, (EXPR2, node, rest))
        return EXPR1, node.function, rest

    if label is EXPR2:
        arguments = machine.pop_arguments(node.arguments)
        callee = machine.evaluated.pop()
        return apply_function(callee, arguments, node, rest, machine)

    value = machine.evaluated.pop()
    machine.run.end_call()
    rest = machine.close_record()
    machine.evaluated.append(value)
    return rest


def not_expressible(
    node: New | Proc, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Newloc, Proc:  these can be denoted, but Expr1 has no transition."""
    keyword = "new" if type(node) is New else "proc"
    raise refusals.construct_not_expressible(keyword, node.span)


# semden


def denoted_name(node: Name, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Den:  Exprd1 x  →  ρ(x) on D"""
    machine.denoted.append(machine.env.lookup(node.name, node.span))
    return rest


def new(node: New, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Newloc:
    Exprd1 (new e)  →  Expr1 e · Exprd2 (new e)
    Exprd2 (new e), storable v on T  →  a fresh ℓ on D, σ[v/ℓ]
    """
    if label is EXPRD1:
        return EXPR1, node.initial, (EXPRD2, node, rest)

    value = machine.evaluated.pop()
    if not isinstance(value, STORABLE):
        raise refusals.not_storable(value, node.span)
    machine.denoted.append(machine.allocate(value))
    return rest


def procedure(node: Proc, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Proc:  Exprd1 (proc (xs) { b })  →  ⟪xs, b, ρ⟫ on D"""
    machine.denoted.append(make_procedure(node, machine.env, machine.run))
    return rest


def denoted_value(
    node: Expression, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Fun, and every other expression:
    Exprd1 e  →  Expr1 e · Exprd2 e
    Exprd2 e, v on T  →  v on D
    """
    if label is EXPRD1:
        return EXPR1, node, (EXPRD2, node, rest)

    machine.denoted.append(machine.evaluated.pop())
    return rest
