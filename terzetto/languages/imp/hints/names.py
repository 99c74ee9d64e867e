"""Why a name is out of reach."""

import re

from common.binding import Binder
from common.source import Span
from common.syntax import Declaration, Definition, Fun, Let, Name, Node, Proc
from common.traversal import children, walk
from terzetto.languages.imp.grammar import KEYWORDS
from terzetto.languages.imp.hints.failure import Failure
from terzetto.languages.imp.hints.habits import FOREIGN_NAMES
from terzetto.languages.imp.hints.outline import Code, Outline
from terzetto.languages.imp.hints.variables import is_target
from terzetto.languages.imp.hints.wording import code, write
from terzetto.text.diagnostics import spelling_hint


def unbound(failure: Failure, use: Name) -> str | None:
    outline, name = failure.outline, use.name
    bindings = outline.bindings.get(name)
    if not bindings:
        return _undeclared(use, outline)
    if not failure.static and (binding := outline.binding_of(use)):
        return (
            f"the `{name}` at {binding.span.place} has ended: under dynamic scoping a body sees "
            "its caller's names, and keeps none from where it was made"
        )
    named = {binding.node: binding for binding in bindings}
    first_in = {outline.parent[node]: node for node in reversed(named) if type(node) is Declaration}
    for inside in outline.upwards(use):
        if isinstance(inside, Declaration | Let) and inside in named:
            return _own_declaration(inside)
        if later := first_in.get(outline.parent[inside]):
            return _declared_later(inside, later, outline)
    before = [each for each in bindings if each.span.start < use.span.start]
    return _elsewhere((before or bindings[:1])[-1], outline)


def _undeclared(use: Name, outline: Outline) -> str | None:
    name = use.name
    hint = FOREIGN_NAMES.get(name) or spelling_hint(name, (*sorted(KEYWORDS), *outline.bindings))
    if is_target(use, outline):
        declare = f"declare it first, as in `var {name} = 0;`"
        mistyped = spelling_hint(name, outline.bindings)
        return f"{mistyped} If not, {declare}" if mistyped else declare
    return hint


def _own_declaration(binder: Declaration | Let) -> str:
    bound = binder.bound
    if isinstance(binder, Declaration) and isinstance(bound, Code):
        return f"a `const` is not recursive: {write(*_as_recursive(binder))}"
    if isinstance(bound, Fun):
        keyword = bound.span._replace(end=bound.span.start + len("fun"))
        return f"a `let` is not recursive: {write((f'rec {binder.name}', keyword))}"
    return (
        f"a `{_keyword(binder)}` is not recursive: "
        f"`{binder.name}` can be used only after its own declaration"
    )


def _declared_later(user: Node, later: Declaration, outline: Outline) -> str:
    place = later.binders[0].place
    if not (_declares_code(user) and _declares_code(later)):
        return (
            f"`{later.name}` is declared only later, at {place}: "
            f"move `{code(later.span)}` before {user.span.place}"
        )
    assert isinstance(user, Declaration)
    if constants := [each for each in (user, later) if _keyword(each) == "const"]:
        edits = [edit for each in constants for edit in _as_recursive(each)]
        return f"a `const` is not recursive, and is in no recursive group: {write(*edits)}"
    if user.span.source is not later.span.source:
        return "each entry is a recursive group of its own: enter the two declarations together"
    block, rank = outline.parent[user], outline.rank
    group = [each for each in children(block) if rank[each] == rank[user]]
    splitter = next(each for each in children(block) if rank[each] > rank[user])
    declared = {each.name for each in group if isinstance(each, Declaration)}
    needs_group = any(isinstance(each, Name) and each.name in declared for each in walk(splitter))
    what = f"`{_keyword(splitter)}`" if isinstance(splitter, Declaration) else "command"
    where = f"before {group[0].span.place}"
    if needs_group or not isinstance(splitter, Declaration):
        where = f"after the declaration at {later.span.place}"
    return (
        f"the {what} at {splitter.span.place} splits the recursive group, so `{user.name}` does "
        f"not see `{later.name}`: move `{code(splitter.span)}` {where}"
    )


def _elsewhere(binding: Binder, outline: Outline) -> str:
    node = binding.node
    if isinstance(node, Code):
        why = "a parameter is seen only in its own body; pass it on as an argument"
    elif not isinstance(node, Definition):
        why = f"it is seen only in the body of its `{_keyword(node)}`"
    elif isinstance(outline.parent[outline.parent[node]], Proc):
        why = "it is local to its procedure; declare it outside, or pass it as an argument"
    else:
        why = "it is seen only between its own braces; declare it before them"
    return f"`{binding.name}` is declared at {binding.span.place}, but is not in scope here: {why}"


def _as_recursive(constant: Declaration) -> list[tuple[str, Span]]:
    """The edits that make a `const` of a function or a procedure into a `fun` or a `proc`."""
    bound, whole = constant.bound, constant.span
    assert isinstance(bound, Code)
    head = f"{constant.name}({', '.join(bound.parameters)})"
    before_body = whole._replace(end=bound.body.span.start)
    if isinstance(bound, Proc):
        closing = whole._replace(start=bound.span.end - 1)
        return [(f"proc {head}", before_body), ("}", closing)]
    arrow = whole.start + before_body.text.rindex("->") + len("->")
    return [(f"fun {head} =", whole._replace(end=arrow))]


def _declares_code(node: Node) -> bool:
    return isinstance(node, Declaration) and isinstance(node.bound, Code)


def _keyword(binder: Node) -> str:
    span = binder.span
    word = re.match(r"\w+", span.source.text[span.start : span.start + 40])
    return word[0] if word else binder.form.outline
