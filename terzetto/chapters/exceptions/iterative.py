"""The machine's rules for exceptions. A handler is the label of a record."""

from typing import Any

from common.host.overriding import override
from common.source import Span
from common.syntax import Call
from terzetto.chapters.exceptions.syntax import ExceptionDeclaration, Throw, Try, TryCatch
from terzetto.chapters.exceptions.throwing import (
    Declared,
    catches_of,
    exception_named,
    key_of,
    uncaught,
)
from terzetto.extensions import (
    COM1,
    COM2,
    EMPTY,
    EXPR3,
    Continuation,
    Label,
    Machine,
    Opaque,
    iterative,
)


class InFlight(Opaque):
    """An exception that is looking for its handler, with the calls that it has left so far."""

    __slots__ = ("exception", "left", "name")

    def __init__(self, name: str, exception: object) -> None:
        self.name, self.exception = name, exception
        self.left: list[Span] = []

    @override
    def __str__(self) -> str:
        return f"exception {self.name}"


@iterative(ExceptionDeclaration)
def exception_declaration(
    node: ExceptionDeclaration, label: Label, rest: Continuation, machine: Machine
) -> Continuation:
    """Dec1 (exception E)  →  ρ becomes ρ[ε/E], where ε is fresh"""
    machine.env = machine.env.declare(key_of(node.name), Declared(node.name))
    return rest


@iterative(Throw)
def throw(node: Throw, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (throw E)  →  ρ(E) on D, Com2 (throw E)
    [Com2 (try b catch F h) | Com2 (throw E) · items], ρ(F) on D  →  the record ends; Com1 h below
    [other | Com2 (throw E) · items], ε on D  →  the record ends; the same in the one below
    In the first record, it is uncaught.
    """
    if label is COM1:
        machine.denoted.append(InFlight(node.name, exception_named(node.name, machine.env)))
        return COM2, node, rest

    thrown: Any = machine.denoted.pop()
    calls, owner = machine.run.calls, machine.label[1]
    if machine.depth == 1:
        calls += reversed(thrown.left)  # the error tells where it came from
        raise uncaught(node.name, thrown.exception, node.span)
    for catch in catches_of(owner) if type(owner) in (Try, TryCatch) else ():
        if exception_named(catch.name, machine.env) == thrown.exception:
            return COM1, catch.handler, machine.close_record()
    if calls and calls[-1] is owner.span and (type(owner) is Call or machine.label[0] is EXPR3):
        thrown.left.append(owner.span)
        machine.run.end_call()
    rest = machine.close_record()
    machine.denoted.append(thrown)
    return COM2, node, rest


@iterative(Try)
def try_(node: Try | TryCatch, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (try b catch E h …)  →  a record [Com2 (try …) | Com1 b]
    [Com2 (try …) | ]  →  the record ends
    """
    if label is COM1:
        machine.open_record((COM2, node), machine.env, rest)
        return COM1, node.body, EMPTY

    return machine.close_record()


@iterative(TryCatch)
def try_catch(node: TryCatch, label: Label, rest: Continuation, machine: Machine) -> Continuation:
    """Com1 (try b catch E h)  →  a record [Com2 (try …) | Com1 b]
    [Com2 (try …) | ]  →  the record ends
    """
    return try_(node, label, rest, machine)
