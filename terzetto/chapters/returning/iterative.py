"""The machine's rule for `return`. The record of a call is the one whose label is Expr3."""

from terzetto.chapters.returning.syntax import Return
from terzetto.extensions import (
    COM1,
    COM2,
    EMPTY,
    EXPR1,
    EXPR3,
    Continuation,
    Label,
    Machine,
    iterative,
)


@iterative(Return)
def return_(node: Return, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (return e)  →  Expr1 e · Com2 (return e)
    [Expr3 f(as) | Com2 (return e) · items], v on T  →  [Expr3 f(as) | ], v on T
    [other | Com2 (return e) · items], v on T  →  the record ends; the same in the one below
    A bare `return` has no v, and begins as Com2 does.
    """
    if label is COM1 and node.value is not None:
        return EXPR1, node.value, (COM2, node, rest)

    if machine.label[0] is EXPR3:
        nothing: Continuation = EMPTY
        return nothing

    result = machine.evaluated
    rest = machine.close_record()
    machine.evaluated += result
    return COM2, node, rest
