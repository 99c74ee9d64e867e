"""`while (!done)`, which means the opposite of what a C programmer thinks."""

from collections.abc import Callable, Collection, Iterator

from common.syntax import Assign, Binary, Content, Literal, Name, New, Node, Proc, While
from terzetto.languages.imp.hints.outline import Outline
from terzetto.languages.imp.hints.rerun import Rerun
from terzetto.languages.imp.hints.variables import is_target
from terzetto.languages.imp.hints.wording import code, write


def bare_contents(loop: While) -> Iterator[Content]:
    """Each `!x` that is the guard, or is joined into it by `and` and `or`."""
    pending = [loop.guard]
    while pending:
        match node := pending.pop():
            case Binary("and" | "or"):
                pending += (node.right, node.left)
            case Content(Name()):
                yield node


def misread_loops(
    loops: list[While], outline: Outline, rerun: Callable[[Collection[Node]], Rerun]
) -> Iterator[str]:
    """A note for each loop that never ran, and whose `!` was likely meant as `not`."""
    likely = [
        (loop, content)
        for loop in loops
        for content in bare_contents(loop)
        if _waits_for_true(loop, content, outline)
    ]
    if not likely:
        return
    again = rerun({node for loop, content in likely for node in (loop.guard, content)})
    for loop, content in likely:
        repeats = any(isinstance(n, While | Proc) for n in outline.upwards(outline.parent[loop]))
        never_ran = again.truths[loop.guard] == again.truths[content] == {False}
        if never_ran and (again.whole or not repeats):
            text, name = code(content.span), code(content.variable.span)
            edit = write((f"not {text}", content.span))
            yield (
                f"the loop at {loop.span.place} never ran: `{text}` is the content of `{name}`, "
                f"not its negation. To loop until it is true, {edit}"
            )


def _waits_for_true(loop: While, content: Content, outline: Outline) -> bool:
    """The loop sets the flag to true or, failing a literal, finds it as `var … = false` left it."""
    binding = outline.binding_of(content.variable)
    if binding is None:
        return False
    changes = [use for use in outline.uses(binding) if type(outline.parent[use]) is not Content]
    inside = [use for use in changes if loop in outline.upwards(use)]
    if inside and is_target(inside[0], outline):
        match outline.parent[inside[0]]:
            case Assign(_, Literal(bool(value))):
                return value
    home = outline.code_around[loop]
    earlier = [
        use
        for use in changes
        if outline.code_around[use] is home
        and (use.span.source is not loop.span.source or use.span.start < loop.span.start)
    ]
    if earlier:
        match outline.parent[earlier[-1]]:
            case Assign(_, Literal(False)):
                return len(changes) > len(earlier)
        return False
    match binding.bound:
        case New(Literal(False)):
            return bool(changes)
    return False
