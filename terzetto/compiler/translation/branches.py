"""A chain of `if`s, of expressions or of commands, as statements that do not nest with it."""

from collections.abc import Callable, Sequence

from common.syntax import If, IfCommand
from terzetto.compiler.analysis.terms import Term
from terzetto.compiler.translation.code import Code
from terzetto.compiler.translation.writer import Writer

# Past these, the chain ends by setting a flag, and goes on under `if flag:`.
_MOST_ELIFS = 40
_MOST_ELSES = 3


def chain_of(term: Term) -> list[Term]:
    """This `if`, and each that is the whole `else` of the one before."""
    chain = [term]
    while True:
        last = chain[-1].parts[2]
        if last.node is None and len(last.parts) == 1:
            last = last.parts[0]
        if type(last.node) not in (If, IfCommand):
            return chain
        chain.append(last)


def branches(
    chain: Sequence[Term],
    guard: Callable[[Term, Writer], Code],
    write: Callable[[Term], None],
    out: Writer,
) -> None:
    start, outer_elifs, is_flagged = out.gap(), out.elifs, False
    # Taken before the branches take theirs, or one of them would overwrite it.
    flag = out.temporary() if len(chain) > _MOST_ELSES else None
    elses = 0  # those still open, since the next guard needed statements
    for link in chain:
        if link is chain[0]:
            header = f"if {guard(link, out).text}:"
        elif elses >= _MOST_ELSES or out.elifs - outer_elifs >= _MOST_ELIFS:
            if not is_flagged:
                is_flagged = True
                out.fill(start, f"{flag} = False")
            out.open("else:")
            out.line(f"{flag} = True")
            out.close()
            out.indentation, out.elifs, elses = start.indentation, outer_elifs, 0
            out.line(f"if {flag}:")
            out.indent()
            out.line(f"{flag} = False")
            header = f"if {guard(link, out).text}:"
        else:
            before = out.gap()
            out.indent()
            header = f"if {guard(link, out).text}:"
            if out.written == before.written:
                out.indentation -= 1
                header, out.elifs = f"el{header}", out.elifs + 1
            else:
                out.fill(before, "else:")
                elses += 1
        out.open(header)
        write(link.parts[1])
        out.close()
    last = chain[-1].parts[2]
    if last.node is not None or last.parts:
        out.open("else:")
        write(last)
        out.close()
    out.indentation, out.elifs = start.indentation, outer_elifs
