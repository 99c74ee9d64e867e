"""From expressions that change the environment to commands, and expressions that do not.

The parser reports each construct once it has read its operands, which is the order of evaluation.
Operands wait on a stack as expressions, and each assignment becomes a command. Since that may
change what a waiting operand reads, those are first saved in constants:

    A + (A := 5)   ⟹   var A = 0;  const operand = !A;  A := 5;  RESULT := operand + !A;

Exp has no branches, so the text alone says where each name is first met: it is declared there.
"""

from typing import NamedTuple

from common.source import Span
from common.syntax import (
    Assign,
    Binary,
    Block,
    Command,
    Content,
    Declaration,
    Expression,
    Literal,
    Name,
    New,
    Section,
    Unary,
)

RESULT = "RESULT"

# A taller operand is saved too, so that a sum of any length is a shallow tree.
_TALLEST_OPERAND = 100


def is_invented(name: str) -> bool:
    """No name of Exp has a space."""
    return " " in name


class _Operand(NamedTuple):
    expression: Expression
    height: int = 0


class Translation:
    def __init__(self, start: Span) -> None:
        self._sections: list[tuple[list[Declaration], list[Command]]] = []
        self._created: set[str] = set()
        self._waiting: list[_Operand] = []
        self._saved = 0  # so many of the oldest waiting operands read no variable
        self._create(RESULT, start, Literal(0, span=start), start)

    # What the parser reports

    def integer(self, value: int, span: Span) -> None:
        self._push(Literal(value, span=span))

    def variable(self, name: Name) -> None:
        if name.name not in self._created:
            self._create(name.name, name.span, Literal(0, span=name.span), name.span)
        self._push(Content(name, span=name.span))

    def negation(self, span: Span) -> None:
        operand = self._pop()
        self._push(Unary("-", operand.expression, span=span), operand.height + 1)

    def operation(self, operator: str, span: Span) -> None:
        right, left = self._pop(), self._pop()
        height = max(left.height, right.height) + 1
        self._push(Binary(operator, left.expression, right.expression, span=span), height)

    def assignment(self, target: Name, span: Span) -> None:
        value = self._pop().expression
        self._save_waiting()
        if target.name in self._created:
            self._sections[-1][1].append(Assign(target, value, span=span))
        else:
            self._create(target.name, target.span, value, span)
        self._push(Content(target, span=target.span))

    def discard(self) -> None:
        """An expression before a `;` is evaluated all the same: a product may be too large."""
        if self._waiting[-1].height:
            self._save_waiting()
        self._pop()

    def finish(self, last: Span, span: Span) -> Block:
        """`last` is the last expression, whose value waits."""
        self.assignment(Name(RESULT, span=_end_of(last)), last)
        sections = [Section(tuple(plain), commands=tuple(rest)) for plain, rest in self._sections]
        return Block(tuple(sections), span=span)

    # The waiting operands

    def _push(self, expression: Expression, height: int = 0) -> None:
        self._waiting.append(_Operand(expression, height))
        if height >= _TALLEST_OPERAND:
            self._save_waiting()

    def _pop(self) -> _Operand:
        self._saved = min(self._saved, len(self._waiting) - 1)
        return self._waiting.pop()

    def _save_waiting(self) -> None:
        """One name serves each place on the stack, since its old value has been used by then."""
        for place in range(self._saved, len(self._waiting)):
            operand = self._waiting[place].expression
            if type(operand) is not Literal:
                name, span = f"operand {place + 1}", operand.span
                self._declare(Declaration(name, operand, binders=(_end_of(span),), span=span))
                self._waiting[place] = _Operand(Name(name, span=span))
        self._saved = len(self._waiting)

    # Declarations

    def _create(self, name: str, binder: Span, value: Expression, span: Span) -> None:
        self._created.add(name)
        self._declare(Declaration(name, New(value, span=span), binders=(binder,), span=span))

    def _declare(self, declaration: Declaration) -> None:
        if not self._sections or self._sections[-1][1]:
            self._sections.append(([], []))
        self._sections[-1][0].append(declaration)


def _end_of(span: Span) -> Span:
    """The place of a name that the text does not spell."""
    return Span(span.source, span.end, span.end)
