"""The machine's rule for a call. An argument by name or by need is data: ⟪a, ρ⟫."""

from typing import Any

from common.host.overriding import override
from common.values import Denotable
from iterative.continuations import items_of
from terzetto.chapters.binding.iterative import outer_environment
from terzetto.chapters.passing.places import (
    BY_PLACE,
    CopyBack,
    Delayed,
    from_place,
    from_value,
    is_place,
    mode_of,
)
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.returning.results import nothing_from
from terzetto.chapters.returning.syntax import Routine
from terzetto.extensions import (
    EXPR1,
    EXPR2,
    EXPR3,
    EXPR4,
    EXPR5,
    EXPRD1,
    Continuation,
    Function,
    Label,
    Location,
    Machine,
    Opaque,
    Run,
    iterative,
    refusals,
)


class PendingCall(Opaque):
    """A call's progress, which waits on the caller's D from its callee to its last copy back.

    `waiting` has the positions of the arguments to pass, the next one last, and
    `copies` what is to be copied back.
    """

    __slots__ = ("closure", "copies", "mode", "passed", "waiting")

    def __init__(self, callee: Function[Any], run: Run) -> None:
        self.closure = callee.definition
        self.passed: list[Denotable] = [0] * callee.arity
        positions = range(callee.arity)
        self.waiting = [*(positions if run.switches.order == "right" else reversed(positions))]
        self.copies: list[CopyBack] = []
        self.mode = ""  # of the argument that is under way

    @override
    def __str__(self) -> str:
        if self.waiting:
            return f"call of {self.closure.code.name}, at argument {self.waiting[-1] + 1}"
        back = ", ".join(copy.span.text for copy in self.copies)
        return f"call of {self.closure.code.name}" + f", to copy back to {back}" * bool(back)


@iterative(FunctionCall)
def function_call(
    node: FunctionCall, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Expr1 f(as)  →  Expr1 f · Expr2 f(as)
    Expr2 f(as), φ on T  →  the call on D, and it goes on to its first argument
    Expr4 f(as), v on T or ℓ on D  →  the call has that parameter, and goes on to the next
    [Expr3 f(as) | ], v on T  →  the record ends; v on the T below, and Expr5 f(as) for each copy
    Expr5 f(as)  →  σ[σ(ℓ′)/ℓ], for the next parameter ℓ′ that is copied back to a place ℓ
    """
    if label is EXPR1:
        return EXPR1, node.function, (EXPR2, node, rest)

    call: Any
    if label is EXPR2:
        callee = machine.evaluated.pop()
        if type(callee) is not Function or callee.arity != len(node.arguments):
            raise refusals.bad_application(callee, len(node.arguments), node.span)
        machine.denoted.append(call := PendingCall(callee, machine.run))
        return _go_on(call, node, rest, machine)

    if label is EXPR4:
        return _go_on(_receive(node, machine), node, rest, machine)

    if label is EXPR3:
        result = machine.evaluated.pop() if machine.evaluated else nothing_from(node.span)
        machine.run.end_call()
        rest = machine.close_record()
        machine.evaluated.append(result)
        call = machine.denoted[-1]
    else:
        call = machine.denoted[-1]
        call.copies.pop(0).perform(machine.memory)
    if call.copies:
        return EXPR5, node, rest
    machine.denoted.pop()
    return rest


def _go_on(
    call: PendingCall, node: FunctionCall, rest: Continuation, machine: Machine
) -> Continuation:
    """An argument by name or need is passed at once, as ⟪a, ρ⟫. For any other,
    Exprd1 a · Expr4 f(as) if it is a place and the mode takes one, or else Expr1 a · Expr4 f(as).
    After the last, a new record [Expr3 f(as) | b's items] with ρ′[ds/xs].
    """
    code: Routine = call.closure.code
    while call.waiting:
        argument = node.arguments[at := call.waiting[-1]]
        mode = call.mode = mode_of(code.formals[at], machine.run)
        if mode != "name" and mode != "need":
            is_located = mode in BY_PLACE and is_place(argument, machine.env)
            return EXPRD1 if is_located else EXPR1, argument, (EXPR4, node, rest)
        has_place = is_place(argument, machine.env)
        call.passed[call.waiting.pop()] = Delayed(
            mode, argument, machine.env, has_place, argument.span
        )
    outer = outer_environment(call.closure, node.function, machine)
    inner = outer.bindlist(code.parameters, call.passed)
    machine.run.begin_call(node.span)  # spends fuel and depth
    machine.open_record((EXPR3, node), inner, rest)
    return items_of(code.body)


def _receive(node: FunctionCall, machine: Machine) -> PendingCall:
    """ℓ is passed as it is by reference, or else as a fresh location to copy back to ℓ.
    v is passed as a fresh location with v.
    """
    place: Any = machine.denoted.pop() if type(machine.denoted[-1]) is Location else None
    call: Any = machine.denoted[-1]
    at, store, run = call.waiting.pop(), machine.memory, machine.run
    formal, span = call.closure.code.formals[at], node.arguments[at].span
    if place is None:
        call.passed[at] = from_value(formal, call.mode, machine.evaluated.pop(), span, store, run)
    else:
        call.passed[at] = parameter = from_place(call.mode, place, store)
        if parameter is not place:
            call.copies.append(CopyBack(parameter, place, span))
    return call  # type: ignore[no-any-return]
