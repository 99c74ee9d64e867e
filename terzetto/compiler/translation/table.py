"""Finding a name. Under dynamic scoping, one table holds each name's current binding, or None.

A binding puts itself there and, when it ends, puts back the one that it hid. An error ends the
run, so nothing need be put back then.
"""

from collections.abc import Sequence

from terzetto.compiler.analysis.terms import Slot, Term
from terzetto.compiler.translation.code import Code, helper
from terzetto.compiler.translation.writer import Writer

Saved = list[tuple[str, str]]  # an entry of the table, and the temporary that holds what it hid


def look_up(term: Term, out: Writer) -> Code:
    name = term.node.name
    if term.binding is not None:
        return Code(_entry(name), height=1) if term.in_table else Code(term.binding.python)
    unbound = helper("_Missing", out.target.place(term.node.span), repr(name))
    if not term.in_table:
        return unbound._replace(pure=True)
    found = out.named(Code(_entry(name), height=1))
    out.open(f"if {found.text} is None:")
    out.line(f"{found.text} = {unbound.text}")
    out.close()
    return found


def put_in_table(bindings: Sequence[Slot], out: Writer, *, for_good: bool = False) -> Saved:
    saved = []
    for binding in bindings:
        if binding.in_table:
            entry = _entry(binding.name)
            if not for_good:
                saved.append((entry, out.named(Code(entry, height=1)).text))
            out.line(f"{entry} = {binding.python}")
    return saved


def leave_table(saved: Saved, out: Writer) -> None:
    for entry, hidden in reversed(saved):
        out.line(f"{entry} = {hidden}")


def _entry(name: str) -> str:
    return f"_current[{name!r}]"
