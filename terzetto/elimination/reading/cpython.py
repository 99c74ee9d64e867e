"""Where CPython's optimiser changes what a program can see. The running version is asked."""

import ast
import re
from functools import cache

CONVERSION = re.compile(r"(%[-+ #0]*\d*(?:\.\d*)?[sra%])")


def formats_at_once(node: ast.BinOp) -> bool:
    """Whether `text % (a, b)` formats each operand before it evaluates the next."""
    match node:
        case ast.BinOp(ast.Constant(str(text)), ast.Mod(), ast.Tuple(operands)):
            return ast.Starred not in map(type, operands) and _formats_at_once(text, len(operands))
    return False


def _formats_at_once(text: str, count: int) -> bool:
    """The text is then taken apart, and is no constant of the compiled code."""
    return text not in compile(f"{text!r} % ({'x, ' * count})", "", "eval").co_consts


def ends_in_short_circuit(node: ast.expr) -> bool:
    """Whether its value may be an operand that has been asked for its truth already."""
    match node:
        case ast.IfExp(_, body, orelse):
            return ends_in_short_circuit(body) or ends_in_short_circuit(orelse)
        case ast.UnaryOp(ast.Not(), operand):
            return ends_in_short_circuit(operand)
        case ast.BoolOp(_, [*tested, last]):
            return not all(map(_gives_a_bool, tested)) or ends_in_short_circuit(last)
    return False


def passes_on_truth(outer: ast.BoolOp, operand: ast.expr, branch: str | None = None) -> bool:
    """Whether `outer` takes over what a short-circuit in its operand has found, unasked.

    In `(a and b) or c`, some versions ask a false `a` once, and some twice.
    """
    if isinstance(operand, ast.IfExp):
        return any(
            _asks_once(shape) and passes_on_truth(outer, getattr(operand, word))
            for word, shape in (
                ("body", "(x or 0) if t else 0"),
                ("orelse", "0 if not t else x or 0"),
            )
            if branch in (None, word)
        )
    if not isinstance(operand, ast.BoolOp) or not ends_in_short_circuit(operand):
        return False
    # One that is not among its operands is a part of the same chain, which we have halved.
    same_line = getattr(outer, "lineno", 0) in (0, getattr(operand, "lineno", 0))
    return operand not in outer.values or _asks_once("x or 0" if same_line else "\nx or 0")


def _gives_a_bool(node: ast.expr) -> bool:
    """A comparison is taken for one. What NumPy gives instead has no effect when it is asked."""
    match node:
        case ast.Compare() | ast.Constant():
            return True
        case ast.UnaryOp(ast.Not(), operand):
            return not ends_in_short_circuit(operand)
        case ast.Call(ast.Name("isinstance" | "callable" | "hasattr" | "len" | "bool")):
            return True
    return False


@cache
def _asks_once(operand: str) -> bool:
    asked: list[None] = []

    class Counted:
        def __bool__(self) -> bool:
            asked.append(None)
            return True

    eval(f"({operand}) and y", {"x": Counted(), "y": 0, "t": True})
    return len(asked) == 1
