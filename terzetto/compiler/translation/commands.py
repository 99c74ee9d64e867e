"""Commands, declarations and blocks, as Python statements."""

from __future__ import annotations

from collections.abc import Callable

from common import syntax
from terzetto.compiler.analysis.flow import PROCEDURE
from terzetto.compiler.analysis.terms import Term
from terzetto.compiler.translation import code, functions
from terzetto.compiler.translation.branches import branches, chain_of
from terzetto.compiler.translation.expressions import (
    declare,
    define_function,
    guard,
    in_order,
    plain_variable,
    shared_variable,
    storable,
)
from terzetto.compiler.translation.table import Saved, leave_table, put_in_table
from terzetto.compiler.translation.writer import Writer


def block(term: Term, out: Writer, *, outermost: bool = False) -> None:
    saved: Saved = []
    for part in term.parts:
        _step(part, out)
        if type(part.node) is not syntax.Block:
            saved += put_in_table(part.binds, out, for_good=outermost)
    leave_table(saved, out)


def define_procedure(name: str, term: Term, out: Writer) -> None:
    saved = functions.begin(name, term, out)
    block(term.parts[0], out)
    leave_table(saved, out)
    functions.end(name, out)


def _step(term: Term, out: Writer) -> None:
    temporaries = out.frame.temporaries
    _RULES[type(term.node)](term, out)
    out.frame.temporaries = temporaries


def _declaration(term: Term, out: Writer) -> None:
    (binding,), (bound,) = term.binds, term.parts
    if type(bound.node) is syntax.Proc:
        define_procedure(out.name(binding), bound, out)
    else:
        declare(binding, bound, out)


def _recursive_group(term: Term, out: Writer) -> None:
    names = [out.name(binding) for binding in term.binds]
    for name, part in zip(names, term.parts, strict=True):
        (define_function if type(part.node) is syntax.Fun else define_procedure)(name, part, out)


def _target(term: Term, rule: str, out: Writer) -> str:
    if binding := plain_variable(term.parts[0]):
        return out.assigned(binding)
    variable = shared_variable(term.parts[0], rule, term, out)
    if not variable.pure:  # Python would evaluate the right side first
        variable = out.named(variable)
    return f"{variable.within(code.PRIMARY)}[0]"


def _assignment(term: Term, out: Writer) -> None:
    target = _target(term, ":=", out)
    out.line(f"{target} = {storable(term.parts[1], 'store', term, out).text}")


def _call(term: Term, out: Writer) -> None:
    out.line(functions.call(term, PROCEDURE, in_order(term.parts, out), out).text)


def _if(term: Term, out: Writer) -> None:
    branches(chain_of(term), guard, lambda commands: block(commands, out), out)


def _while(term: Term, out: Writer) -> None:
    target, header = out.target, out.gap()
    out.frame.loops += 1
    out.span = term.node.span
    out.indent()
    truth = guard(term, out)
    # Python 3.11 specializes a running function only in a loop that ends with a plain jump.
    if target.is_run or out.written > header.written:
        out.fill(header, "while True:")
        out.open(f"if not {truth.within(code.NOT)}:")
        out.line("break")
        out.close()
    else:
        out.fill(header, f"while {truth.text}:")
    if target.fuel is not None:
        out.refuse_if(functions.fuel_is_spent(target.fuel), "tick", term.node.span)
    if target.is_run:
        out.line("_ticks += 1")
    written = out.written
    block(term.parts[1], out)
    if out.written == written:
        out.line("pass")
    out.indentation -= 1
    out.frame.loops -= 1


def _print(term: Term, out: Writer) -> None:
    values = iter(in_order(term.parts, out, lambda item, out: storable(item, "print", term, out)))
    items = [repr(item) if isinstance(item, str) else next(values).text for item in term.node.items]
    out.line(f"_print({', '.join(items)})")


def _read(term: Term, out: Writer) -> None:
    target = _target(term, "read", out)
    out.line(f"{target} = _read({term.node.prompt!r}, {out.target.place(term.node.span)})")


_RULES: dict[type, Callable[[Term, Writer], None]] = {
    syntax.Declaration: _declaration,
    syntax.Section: _recursive_group,
    syntax.Assign: _assignment,
    syntax.Call: _call,
    syntax.IfCommand: _if,
    syntax.While: _while,
    syntax.Print: _print,
    syntax.Read: _read,
    syntax.Skip: lambda term, out: None,
    syntax.Block: block,
}
