"""Why a name is unbound where it is used."""

from collections.abc import Sequence

from common.binding import Binder
from common.syntax import Declaration, Name, Node
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.chapters.returning.syntax import Routine
from terzetto.chapters.variables.syntax import For, Update
from terzetto.languages.imp.hints.outline import Outline
from terzetto.languages.pseudo.hints.left_out import FOREIGN_NAMES
from terzetto.languages.pseudo.tokens import WRITING
from terzetto.text.diagnostics import spelling_hint

_MOST_LISTED = 6


def unbound(use: Name, outline: Outline, callers: Sequence[Node], *, static: bool) -> str:
    """`callers` are the calls that were under way."""
    name = use.name
    bindings = outline.bindings.get(name)
    if not bindings:
        return _counter(name, outline) or _undeclared(use, outline)
    if binding := outline.binding_of(use):
        return (
            f"under dynamic scoping a body sees its callers' names, and the `{name}` at "
            f"{binding.span.place} is not among them; `--scoping static` would find it"
        )
    hint = _out_of_scope(use, bindings, outline)
    if static and any(outline.binding(name, call) for call in callers):
        hint += f". A caller has a `{name}`, so the program may be meant for `--scoping dynamic`"
    return hint


def _counter(name: str, outline: Outline) -> str | None:
    for node in outline.parent:
        match node:
            case For(Update("=", Name() as counter)) if counter.name == name:
                return (
                    f"the `for` at {node.span.place} declares `{name}` only for itself: "
                    f"declare `int {name};` before it"
                )
    return None


def _undeclared(use: Name, outline: Outline) -> str:
    name, parent = use.name, outline.parent[use]
    if name in FOREIGN_NAMES:
        return FOREIGN_NAMES[name]
    if name in (*WRITING, "read"):
        return f"`{name}(x)` is a command: it needs something in its brackets, and gives no value"
    declare = f"declare it first, as in `int {name} = 0;`"
    if isinstance(parent, FunctionCall) and parent.function is use:
        declare = f"declare it first, as in `int {name}(…) {{ … }}`"
        functions = [f"`{each.name}`" for each in outline.parent if isinstance(each, Routine)]
        if parent.span == use.span:
            declare += "; a name alone is a call, so remove it if it is not part of the program"
        elif 0 < len(functions) <= _MOST_LISTED:
            declare += f", or call a function that the program has: {', '.join(functions)}"
    close = spelling_hint(name, (*outline.bindings, "write", "read", "true", "false", "return"))
    return f"{close} If not, {declare}" if close else declare


def _out_of_scope(use: Name, bindings: Sequence[Binder], outline: Outline) -> str:
    name = use.name
    for inside in outline.upwards(use):
        for binding in bindings:
            if binding.node is inside:
                return f"an initialiser does not see its own variable: declare `{name}` first"
            if (
                binding.node in outline.rank
                and outline.parent[binding.node] is outline.parent[inside]
            ):
                return _declared_later(inside, binding)
    binding = ([each for each in bindings if each.span.start < use.span.start] or bindings[:1])[-1]
    why = "it is seen only in its own block; declare it outside"
    if isinstance(binding.node, Routine):
        why = "a parameter is seen only in its own function; pass it on as an argument"
    return f"`{name}` is declared at {binding.span.place}, but is not in scope here: {why}"


def _declared_later(user: Node, later: Binder) -> str:
    hint = f"`{later.name}` is declared only later, at {later.span.place}"
    if isinstance(user, Declaration) and isinstance(later.node, Declaration):
        return f"{hint}: two functions see each other only if nothing else stands between them"
    return f"{hint}: move its declaration before {user.span.place}"
