"""Expressions. Each writes the statements that it needs, and gives the Python for its value.

A function is a Python function. A variable is a Python variable if it is never shared, and
otherwise a list that holds its content.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from common import syntax
from terzetto.compiler.analysis.flow import (
    BOOL,
    FUNCTION,
    MISSING,
    STORABLE,
    UNKNOWN,
    Variable,
    is_expressible,
)
from terzetto.compiler.analysis.terms import Slot, Term
from terzetto.compiler.translation import code, functions
from terzetto.compiler.translation.branches import branches, chain_of
from terzetto.compiler.translation.code import Code, combine, helper
from terzetto.compiler.translation.operators import operation
from terzetto.compiler.translation.table import leave_table, look_up, put_in_table
from terzetto.compiler.translation.writer import Writer

# CPython recurses over an expression, so a taller one is evaluated in steps.
_TALLEST = 30
_LONGEST_CONDITIONAL = 3


def value(term: Term, out: Writer) -> Code:
    """The term is evaluated or denoted, as the analysis met it."""
    out.span = term.node.span
    result = _RULES[type(term.node)](term, out)
    return out.named(result) if result.height > _TALLEST else result


def value_into(sink: str, term: Term, out: Writer) -> None:
    """`sink` begins a statement: `return` or `x =`."""
    if type(term.node) is syntax.If:
        branches(chain_of(term), guard, lambda branch: value_into(sink, branch, out), out)
    elif type(term.node) is syntax.Let and not (term.binds[0].in_table or _outlived(term.parts)):
        declare(term.binds[0], term.parts[0], out)
        value_into(sink, term.parts[1], out)
    else:
        out.line(f"{sink} {value(term, out).text}")


def in_order(
    terms: Sequence[Term], out: Writer, translate: Callable[[Term, Writer], Code] = value
) -> list[Code]:
    """Left to right: what may fail or call is evaluated before the statements of a later term."""
    codes, gaps = [], []
    for term in terms:
        codes.append(translate(term, out))
        if not codes[-1].pure:
            gaps.append((len(codes) - 1, out.gap()))
    written = out.written
    for index, gap in gaps:
        if gap.written < written:
            temporary = out.temporary()
            out.fill(gap, f"{temporary} = {codes[index].text}")
            codes[index] = Code(temporary)
    return codes


def guard(term: Term, out: Writer) -> Code:
    """That of an `if` or a `while`."""
    truth = value(term.parts[0], out)
    if not term.parts[0].flow.only(BOOL):
        truth = out.named(truth)
        out.refuse_if(f"type({truth.text}) is not bool", "guard", term.node.span, truth)
    out.span = term.node.span
    return truth


def storable(term: Term, rule: str, owner: Term, out: Writer) -> Code:
    content = value(term, out)
    if term.flow.only(*STORABLE):
        return content
    return helper("_storable", content, repr(rule), out.target.place(owner.node.span))


def plain_variable(term: Term) -> Slot | None:
    return term.binding if term.binding and term.binding.is_plain else None


def shared_variable(term: Term, rule: str, owner: Term, out: Writer) -> Code:
    variable = value(term, out)
    if term.flow.only_variables():
        return variable
    if not any(type(atom) is Variable or atom == UNKNOWN for atom in term.flow.atoms):
        return helper("_refuse", repr(rule), out.target.place(owner.node.span), variable)
    variable = out.named(variable)
    out.refuse_if(f"type({variable.text}) is not list", rule, owner.node.span, variable)
    return variable


def declare(binding: Slot, bound: Term, out: Writer) -> None:
    name = out.name(binding)
    if binding.is_plain:
        out.line(f"{name} = {storable(bound.parts[0], 'store', bound, out).text}")
    elif type(bound.node) is syntax.Fun:
        define_function(name, bound, out)
    else:
        value_into(f"{name} =", bound, out)


def define_function(name: str, term: Term, out: Writer) -> None:
    saved = functions.begin(name, term, out)
    if saved:
        result = out.temporary()
        value_into(f"{result} =", term.parts[0], out)
        leave_table(saved, out)
        out.line(f"return {result}")
    else:
        value_into("return", term.parts[0], out)
    functions.end(name, out)


def _literal(term: Term, out: Writer) -> Code:
    constant = term.node.value
    return (
        code.integer(constant) if isinstance(constant, int) else Code(out.target.constant(constant))
    )


def _name(term: Term, out: Writer) -> Code:
    if not term.parts:  # it is denoted
        return look_up(term, out)
    (denoted,) = term.parts
    found = look_up(denoted, out)
    if all(is_expressible(atom) and atom != UNKNOWN for atom in denoted.flow.atoms):
        return found
    return helper("_expressible", found, repr(term.node.name), out.target.place(term.node.span))


def _operation(term: Term, out: Writer) -> Code:
    return operation(term, in_order(term.parts, out), out)


def _content(term: Term, out: Writer) -> Code:
    if binding := plain_variable(term.parts[0]):
        return Code(binding.python)
    variable = shared_variable(term.parts[0], "!", term, out)
    if out.analysis.numbers_locations and MISSING in term.flow.atoms:
        return helper("_content", variable, out.target.place(term.node.span))
    return combine(f"{variable.within(code.PRIMARY)}[0]", code.PRIMARY, variable)


def _conditional(term: Term, out: Writer) -> Code:
    """Python's conditional expression if neither branch needs a statement."""
    if len(chain_of(term)) > _LONGEST_CONDITIONAL:
        result = out.temporary()
        value_into(f"{result} =", term, out)
        return Code(result)
    truth, arms, written = guard(term, out), [], out.written
    for branch in term.parts[1:]:
        header = out.gap()
        out.indent()
        arms.append((header, value(branch, out), out.gap()))
        out.indentation -= 1
    if out.written == written:
        then, otherwise = arms[0][1], arms[1][1]
        text = f"{then.within(code.OR)} if {truth.within(code.OR)} else {otherwise.text}"
        return combine(text, code.CONDITIONAL, truth, then, otherwise)
    result = out.temporary()
    for text, (header, arm, end) in zip((f"if {truth.text}:", "else:"), arms, strict=True):
        out.fill(header, text)
        out.fill(end, f"{result} = {arm.text}")
    return Code(result)


def _let(term: Term, out: Writer) -> Code:
    (binding,), (bound, body) = term.binds, term.parts
    declare(binding, bound, out)
    saved = put_in_table(term.binds, out)
    result = value(body, out)
    if saved or _outlived([bound]):
        result = out.named(result)
        leave_table(saved, out)
        if _outlived([bound]):
            out.line(f"_end({binding.python})")
    return result


def _application(term: Term, out: Writer) -> Code:
    codes = in_order(term.parts, out)
    if not _outlived(term.parts):
        return functions.call(term, FUNCTION, codes, out)
    codes = [out.named(each) for each in codes]
    result = out.named(functions.call(term, FUNCTION, codes, out))
    for part, variable in zip(term.parts, codes, strict=True):
        if _outlived([part]):
            out.line(f"_end({variable.text})")
    return result


def _outlived(terms: Sequence[Term]) -> bool:
    return any(
        type(each.node) is syntax.New and each.parts and each.made.outlived for each in terms
    )


def _function(term: Term, out: Writer) -> Code:
    name = out.local("anonymous")
    define_function(name, term, out)
    return Code(name)


def _recursive_function(term: Term, out: Writer) -> Code:
    (function,) = term.parts
    name = out.name(function.binds[0])
    define_function(name, function, out)
    return Code(name)


def _new(term: Term, out: Writer) -> Code:
    if not term.parts:  # it is evaluated
        return helper("_refuse", "'new'", out.target.place(term.node.span))
    initial = storable(term.parts[0], "store", term, out)
    if out.analysis.numbers_locations:
        return combine(f"[{initial.text}, _next_location()]", code.PRIMARY, initial, pure=False)
    return combine(f"[{initial.text}]", code.PRIMARY, initial)


def _procedure(term: Term, out: Writer) -> Code:
    if not term.parts:  # it is evaluated
        return helper("_refuse", "'proc'", out.target.place(term.node.span))
    name = out.local("anonymous")
    out.define_procedure(name, term, out)
    return Code(name)


_RULES: dict[type, Callable[[Term, Writer], Code]] = {
    syntax.Literal: _literal,
    syntax.Name: _name,
    syntax.Unary: _operation,
    syntax.Binary: _operation,
    syntax.Content: _content,
    syntax.If: _conditional,
    syntax.Let: _let,
    syntax.Fun: _function,
    syntax.Rec: _recursive_function,
    syntax.Apply: _application,
    syntax.New: _new,
    syntax.Proc: _procedure,
}
