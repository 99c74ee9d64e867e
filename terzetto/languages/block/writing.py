"""A term as SWI-Prolog writes it back, for `put`.

The course declares `not` as a prefix operator, and `and` and `or` as operators that group to the
left, all of one priority. So each needs brackets as an argument or as a right operand.
"""

from common import syntax
from common.syntax import Expression
from common.values import show
from terzetto.languages.block.operators import BINARY

_FUNCTORS = {operator.symbol: functor for functor, operator in BINARY.items()}


def written(expression: Expression) -> str:
    parts = [""]
    pending: list[Expression | str] = [expression]
    while pending:
        match pending.pop():
            case " and" | " or" as infix:  # a space before it brings one after it
                parts.append(f"{infix} " if _is_word(parts[-1][-1]) else infix.lstrip())
            case str(text) | syntax.Content(syntax.Name(text)):
                touches = _is_word(parts[-1][-1:]) and _is_word(text[0])
                parts.append(f" {text}" if touches else text)
            case syntax.Literal(value):
                pending.append(show(value))
            case syntax.Unary("not", operand):
                pending += (operand, "not")
            case syntax.Unary("iszero", syntax.Binary(_, left, right)):
                pending += (")", *_enclosed(right), ",", *_enclosed(left), "eq(")
            case syntax.Binary(symbol, left, right) as term if _is_operation(term):
                pending += (*_enclosed(right), f" {_FUNCTORS[symbol]}", left)
            case syntax.Binary(symbol, left, right):
                pending += (")", *_enclosed(right), ",", *_enclosed(left), f"{_FUNCTORS[symbol]}(")
    return "".join(parts)


def _is_word(character: str) -> bool:
    return character.isalnum() or character == "_"


def _is_operation(term: Expression) -> bool:
    match term:
        case syntax.Binary(symbol):
            return _FUNCTORS[symbol] in ("and", "or")
        case syntax.Unary("not"):
            return True
    return False


def _enclosed(term: Expression) -> tuple[Expression | str, ...]:
    """Last part first."""
    return (")", term, "(") if _is_operation(term) else (term,)
