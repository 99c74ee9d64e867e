"""The kernel language: the statements that the machine runs.

An identifier is a `str`. As in the lecture's `{Number.'+' 1 U N}`, a constant may stand for an
argument or a field. Every statement has the span of the text that it was translated from.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from common.source import Source, Span
from terzetto.oz.kernel.values import Feature, Literal, Value

# Beyond this many, one `local` declares them all. Otherwise a long list would nest as deep.
_MOST_NESTED_LOCALS = 64


@dataclass(slots=True, eq=False, repr=False)
class Constant:
    """A number, a literal or a string; or a part of the library, which has a `name`."""

    value: Value
    name: str | None = None


Operand: TypeAlias = str | Constant


@dataclass(slots=True, eq=False, repr=False)
class RecordValue:
    """label(f1:x1 … fn:xn)"""

    label: Literal
    arity: tuple[Feature, ...]
    fields: tuple[Operand, ...]


@dataclass(slots=True, eq=False, repr=False)
class ProcedureValue:
    """proc {$ y1 … yn} s end"""

    parameters: tuple[str, ...]
    body: Statement
    free: tuple[str, ...]
    name: str  # what it prints as; it may be empty


@dataclass(slots=True, eq=False, repr=False)
class RecordPattern:
    """label(f1:y1 … fn:yn), or if it is open, label(f1:y1 … fn:yn ...)"""

    label: Literal
    arity: tuple[Feature, ...]
    names: tuple[str, ...]
    open: bool = False


Pattern: TypeAlias = Constant | RecordPattern


@dataclass(slots=True, eq=False, repr=False)
class Statement:
    span: Span


@dataclass(slots=True, eq=False, repr=False)
class Skip(Statement):
    """skip"""


@dataclass(slots=True, eq=False, repr=False)
class Sequence(Statement):
    """s1 s2"""

    first: Statement
    rest: Statement


@dataclass(slots=True, eq=False, repr=False)
class Local(Statement):
    """local x in s end"""

    binders: dict[str, Span]
    body: Statement


@dataclass(slots=True, eq=False, repr=False)
class BindVariables(Statement):
    """x = y"""

    left: str
    right: str


@dataclass(slots=True, eq=False, repr=False)
class BindValue(Statement):
    """x = v"""

    target: str
    value: Constant | RecordValue | ProcedureValue


@dataclass(slots=True, eq=False, repr=False)
class If(Statement):
    """if x then s1 else s2 end"""

    condition: str
    then: Statement
    otherwise: Statement


@dataclass(slots=True, eq=False, repr=False)
class Case(Statement):
    """case x of pattern then s1 else s2 end"""

    subject: str
    pattern: Pattern
    then: Statement
    otherwise: Statement


@dataclass(slots=True, eq=False, repr=False)
class Apply(Statement):
    """{x y1 … yn}"""

    procedure: Operand
    arguments: tuple[Operand, ...]


@dataclass(slots=True, eq=False, repr=False)
class Spawn(Statement):
    """thread s end"""

    body: Statement


@dataclass(slots=True, eq=False, repr=False)
class Catch(Statement):
    """catch x then s end, which only a `try` puts on the stack"""

    name: str
    handler: Statement


@dataclass(slots=True, eq=False, repr=False)
class Try(Statement):
    """try s1 catch x then s2 end"""

    body: Statement
    catch: Catch


@dataclass(slots=True, eq=False, repr=False)
class Raise(Statement):
    """raise x end"""

    exception: str
    again: bool = False  # it only passes on what was caught, so a report names the first place


def sequence_of(statements: list[Statement], span: Span) -> Statement:
    """s1 (s2 (… sn)), however they were grouped."""
    flat = [part for statement in statements[:-1] for part in parts_of(statement)]
    whole = statements[-1] if statements else Skip(span)
    for statement in reversed(flat):
        whole = Sequence(statement.span, statement, whole)
    return whole


def parts_of(statement: Statement) -> Iterator[Statement]:
    while type(statement) is Sequence:
        yield statement.first
        statement = statement.rest
    yield statement


def declaring(binders: dict[str, Span], body: Statement, span: Span) -> Statement:
    """local x1 in … local xn in s end … end"""
    if len(binders) > _MOST_NESTED_LOCALS:
        return Local(span, binders, body)
    for name, binder in reversed(binders.items()):
        body = Local(span, {name: binder}, body)
    return body


def free_names(statement: Statement) -> set[str]:
    free: set[str] = set()
    for part in parts_of(statement):
        free.update(name for name in operands_of(part) if isinstance(name, str))
        for bound, inner in _scopes_of(part):
            names = free_names(inner)
            names.difference_update(bound)
            if len(names) > len(free):
                names, free = free, names
            free |= names
    return free


def operands_of(statement: Statement) -> tuple[Operand, ...]:
    """What a statement looks up itself, apart from the statements inside it."""
    match statement:
        case BindVariables(_, left, right):
            return left, right
        case BindValue(_, target, RecordValue(fields=fields)):
            return target, *fields
        case BindValue(_, target, ProcedureValue(free=free)):
            return target, *free
        case BindValue(_, name) | If(_, name) | Case(_, name) | Raise(_, name):
            return (name,)
        case Apply(_, procedure, arguments):
            return procedure, *arguments
    return ()


def _scopes_of(statement: Statement) -> list[tuple[tuple[str, ...], Statement]]:
    """Each statement inside this one, with the identifiers that are bound for it."""
    match statement:
        case Local(_, binders, body):
            return [(tuple(binders), body)]
        case Case(_, _, RecordPattern(names=names), then, otherwise):
            return [(names, then), ((), otherwise)]
        case If(_, _, then, otherwise) | Case(_, _, _, then, otherwise):
            return [((), then), ((), otherwise)]
        case Spawn(_, body):
            return [((), body)]
        case Try(_, body, catch):
            return [((), body), ((catch.name,), catch.handler)]
    return []


class LibrarySource(Source):
    """Text of the prelude. A report names the place in the program that called it instead."""
