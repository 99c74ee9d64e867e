"""Making and calling functions and procedures. The callee counts the tick and checks the depth."""

from collections.abc import Sequence

from terzetto.compiler.analysis.flow import PROCEDURE
from terzetto.compiler.analysis.terms import Term
from terzetto.compiler.translation import code
from terzetto.compiler.translation.code import Code, combine, helper
from terzetto.compiler.translation.table import Saved, put_in_table
from terzetto.compiler.translation.writer import Writer

# CPython makes a call with over 30 arguments through C, whose stack a recursion would overflow.
# So a long list goes as one tuple.
_MOST_ARGUMENTS = 24


def begin(name: str, term: Term, out: Writer) -> Saved:
    """Write up to the body, and give what must be put back in the table after it."""
    routine, target, span = term.made, out.target, term.node.span
    arity, out.span = len(routine.parameters), span
    out.blank_line()
    if routine.is_checked or routine.kind == PROCEDURE:
        out.line(f"@_{routine.kind}({arity})")
    out.enter(routine)
    parameters = [out.name(binding) for binding in term.binds[len(term.binds) - arity :]]
    header = ["_arguments"] if arity > _MOST_ARGUMENTS else parameters
    out.open(f"def {_def_name(name)}({', '.join(header + ['_depth'] * out.counts_depth)}):")
    # It also keeps like functions apart, which Python 3.11 would compare each with each.
    out.line(f'"""From line {span.line}, column {span.column}."""')
    out.begin_body()
    limits = [target.too_deep] * out.counts_depth
    if target.fuel is not None:
        limits.append(fuel_is_spent(target.fuel))
    if limits:
        out.refuse_if(" or ".join(limits), "enter", span)
    if target.is_run:
        out.frame.nonlocals["_ticks"] = None
        out.line("_ticks += 1")
    if arity > _MOST_ARGUMENTS:
        out.line(f"{', '.join(parameters)} = _arguments")
    return put_in_table(term.binds, out)


def end(name: str, out: Writer) -> None:
    out.end_body()
    if _def_name(name) != name:
        out.line(f"{name} = {_def_name(name)}")
    out.blank_line()


def call(term: Term, kind: str, codes: Sequence[Code], out: Writer) -> Code:
    callee, span = codes[0], term.node.span
    arguments = [argument.text for argument in codes[1:]]
    if not term.is_sure_call(kind):
        callee = helper("_callee", callee, repr(kind), str(len(arguments)), out.target.place(span))
    if len(arguments) > _MOST_ARGUMENTS:
        arguments = [f"({', '.join(arguments)})"]
    if out.counts_depth:
        arguments.append("_depth + 1" if out.frame.level else "1")
    # In a run, brackets keep the marks of `f(a)(b)` apart.
    first = (
        f"({callee.text})" if out.target.is_run and callee.height else callee.within(code.PRIMARY)
    )
    text = f"{out.target.call_mark(span)}{first}({', '.join(arguments)})"
    return combine(text, code.PRIMARY, callee, *codes[1:], pure=False)


def fuel_is_spent(fuel: int) -> str:
    return f"_ticks >= {code.integer(fuel).text}"


def _def_name(name: str) -> str:
    """A `def` cannot bind an attribute."""
    return "_defined" if "." in name else name
