"""The operators, on operands that are translated already. Each checks what is not proved."""

from collections.abc import Sequence

from common.syntax import Literal, operator_of
from terzetto.compiler.analysis.flow import BOOL, INT
from terzetto.compiler.analysis.terms import Term
from terzetto.compiler.translation import code
from terzetto.compiler.translation.code import Code, combine, helper, infix
from terzetto.compiler.translation.writer import Writer


def operation(term: Term, operands: Sequence[Code], out: Writer) -> Code:
    node, symbol = term.node, term.node.operator
    if out.target.is_foreign(node):
        text = out.target.foreign(node, [operand.within(code.SIGN) for operand in operands])
        return combine(text, code.PRIMARY, *operands, pure=False)
    operands = _checked(term, operands, out)
    if len(operands) == 1:
        return _unary(symbol, operands[0])
    left, right = operands
    if symbol in ("+", "-"):
        return infix(left, symbol, right, code.SUM)
    if symbol == "*":
        return _product(term, infix(left, "*", right, code.PRODUCT), out)
    if symbol in ("/", "%"):
        return _division(term, left, right, out)
    if symbol == "and":  # Python's own may skip the second operand
        return infix(left, "and", right, code.AND) if right.pure else _both(left, "&", right)
    if symbol == "or":
        return infix(left, "or", right, code.OR) if right.pure else _both(left, "|", right)
    return infix(left, symbol, right, code.COMPARISON)


def _checked(term: Term, operands: Sequence[Code], out: Writer) -> Sequence[Code]:
    symbol, flows = term.node.operator, [part.flow for part in term.parts]
    takes = operator_of(term.node).takes
    wanted: str | None = BOOL if takes is bool else INT
    if takes is None and out.target.compares_booleans(symbol):
        wanted = next((kind for kind in (INT, BOOL) for each in flows if each.only(kind)), None)
    if wanted and all(flow.only(wanted) for flow in flows):
        return operands
    operands = [out.named(operand) for operand in operands]
    types = [f"type({operand.text})" for operand in operands]
    if wanted:
        unsure = [each for each, flow in zip(types, flows, strict=True) if not flow.only(wanted)]
        condition = " or ".join(f"{each} is not {wanted}" for each in unsure)
    else:
        condition = f"{types[0]} is not {types[1]} or {types[0]} not in (int, bool)"
    out.refuse_if(condition, symbol, term.node.span, *operands)
    return operands


def _unary(symbol: str, operand: Code) -> Code:
    if symbol == "iszero":
        return infix(operand, "==", Code("0"), code.COMPARISON)
    if symbol == "not":
        return combine(f"not {operand.within(code.NOT)}", code.NOT, operand)
    return combine(f"-{operand.within(code.SIGN)}", code.SIGN, operand)


def _both(left: Code, symbol: str, right: Code) -> Code:
    return infix(left, symbol, right, code.BIT_AND if symbol == "&" else code.BIT_OR)


def _product(term: Term, product: Code, out: Writer) -> Code:
    if not out.target.is_run:
        return helper("_sized", product, out.target.place(term.node.span))
    product = out.named(product)
    limit = code.integer(out.target.max_bits).text
    out.refuse_if(f"{product.text}.bit_length() > {limit}", "size", term.node.span, product)
    return product


def _division(term: Term, left: Code, right: Code, out: Writer) -> Code:
    """Python's `//` and `%` round down, which is towards zero only if no operand is negative."""
    name, symbol = ("_quotient", "//") if term.node.operator == "/" else ("_remainder", "%")
    place = out.target.place(term.node.span)
    if not out.target.is_run:
        return helper(name, left, right, place)
    left, right = out.named(left), out.named(right)
    divisor, condition = term.parts[1].node, f"{left.text} >= 0"
    if not (type(divisor) is Literal and type(divisor.value) is int and divisor.value > 0):
        condition += f" and {right.text} > 0"
    quick, general = infix(left, symbol, right, code.PRODUCT), helper(name, left, right, place)
    return combine(f"{quick.text} if {condition} else {general.text}", code.CONDITIONAL, general)
