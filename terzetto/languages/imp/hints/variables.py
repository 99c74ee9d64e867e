"""A variable where a value belongs, or a value where a variable does.

Either end could be changed, the use or what the name was given. So we first settle what each name
is meant to be, and every hint moves towards that: following one never brings its opposite.
"""

from common.binding import Binder, binders
from common.nodes import DENOTED, TARGET
from common.syntax import (
    Apply,
    Call,
    Content,
    Declaration,
    Expression,
    If,
    Let,
    Name,
    New,
    Node,
)
from common.traversal import role_of
from terzetto.languages.imp.hints.failure import Failure, Link
from terzetto.languages.imp.hints.outline import Code, Outline, called_by
from terzetto.languages.imp.hints.wording import code, write

_MOST_VOTERS = 20  # arguments, or names handed on to: a long chain must not take its square


def variable_as_value(failure: Failure, use: Name) -> str | None:
    """None if the use itself lacks its `!`."""
    outline = failure.outline
    if chooser := _chooses_a_target(use, outline):
        return (
            f"`{code(chooser.span)}` is evaluated, so it cannot give a variable: "
            f"use `{use.name}` itself there, in each branch of an `if` if there is a choice"
        )
    links = failure.trail(use, lambda given: _may_be_variable(given, outline))
    value: Link | None = None  # the outermost name that should have had a value
    for link in links:
        if link.given is None or _meant_as_variable(link, outline, got_one=True):
            break
        value = link
    if value is None or not isinstance(value.given, Name | New):
        return None
    failure.note(value.given.span, f"`{use.name}` gets its variable here")
    wrong = [value.given, *_likewise(value, outline)]
    edits = [
        (code(each.initial.span) if isinstance(each, New) else f"!{code(each.span)}", each.span)
        for each in wrong
    ]
    return f"`{value.binding.name}` is used as a value, but is given a variable: {write(*edits)}"


def _chooses_a_target(use: Name, outline: Outline) -> Node | None:
    """The `if` or `let` whose result this name is, if that stands where a variable is wanted."""
    node: Node = use
    while isinstance(parent := outline.parent[node], If | Let):
        if node is (parent.guard if isinstance(parent, If) else parent.bound):
            break
        node = parent
    return node if node is not use and role_of(node, parent) == TARGET else None


def _likewise(link: Link, outline: Outline) -> list[Expression]:
    """The later arguments of the same call that have the same slip."""
    callee, position = link.binding.node, link.binding.position
    call = outline.parent[link.given] if link.given else None
    if not (isinstance(callee, Code) and isinstance(call, Apply | Call)):
        return []
    return [
        argument
        for index, argument in enumerate(call.arguments[: position + 4])
        if index > position
        and _is_variable(argument, outline)
        and any(_is_evaluated(use, outline) for use in outline.uses(binders(callee)[index]))
        and not _meant_as_variable(Link(binders(callee)[index], argument), outline, got_one=True)
    ]


def value_as_variable(failure: Failure, target: Expression, got: str) -> str | None:
    """`got` is what the target of `!`, `:=` or `read` denoted, in the error's words."""
    outline, node = failure.outline, failure.node
    links = failure.trail(target, lambda given: not _is_variable(given, outline))
    storable = "integer" in got or "boolean" in got
    if isinstance(node, Content) and not (
        storable and links and _meant_as_variable(links[0], outline, got_one=False)
    ):
        note_origin(failure, target)
        return _needless_mark(node, "boolean" in got)
    if not storable or not links:
        note_origin(failure, target)
        return "only a variable can be changed, and only `var` and `new` make one"
    wanting = links[0]  # the outermost name that should have had a variable
    for link in links[1:]:
        if wanting.binding.bound is not None or _lead(outline.uses(link.binding), outline) < 0:
            break
        wanting = link
    binder, given = wanting.binding.node, wanting.given
    name = wanting.binding.name
    if given is None and not isinstance(binder, Code):
        return (
            f"`{name}` is a constant of `{binder.form.outline}`; to change it, copy it to a `var`"
        )
    if given is None:
        return f"`{name}` needs a variable: pass one with no `!`, or make one with `new`"
    failure.note(given.span, f"`{links[0].binding.name}` gets its value here")
    if isinstance(binder, Declaration):
        keyword = binder.span._replace(end=binder.span.start + len("const"))
        return f"`{name}` is a constant; for a variable, {write(('var', keyword))}"
    copy = f"new {code(given.span)}"
    if isinstance(given, Content):
        shared = write((code(given.variable.span), given.span))
        return f"`{name}` needs a variable, not its content: {shared}; `{copy}` would give a copy"
    fresh = write((copy, given.span))
    return f"`{name}` needs a variable, and `new` makes one: {fresh}; its content is then `!{name}`"


def _needless_mark(node: Content, boolean: bool) -> str:
    rest = code(node.span._replace(start=node.span.start + 1))
    if boolean and not isinstance(node.variable, Name):
        edit = write((f"not {rest}", node.span))
        return f"`!` gives a variable's content; to negate, write `not`. Here, {edit}"
    negation = f"; to negate, write `not {rest}`" * boolean
    return f"`{rest}` is not a variable, so it needs no `!`: {write((rest, node.span))}{negation}"


def note_origin(failure: Failure, refused: Node) -> None:
    """Point to the argument or declaration that a refused name or content came from."""
    outline = failure.outline
    links = failure.trail(refused.variable if isinstance(refused, Content) else refused)
    origin: Node | None = links[-1].given if links else None
    if isinstance(refused, Content):
        if not isinstance(origin, New) or may_change(links[-1].binding, outline):
            return
        origin = origin.initial
    if origin is not None:
        failure.note(origin.span, f"`{code(refused.span)}` comes from here")


def may_change(binding: Binder, outline: Outline) -> bool:
    return any(not isinstance(outline.parent[use], Content) for use in outline.uses(binding))


def _meant_as_variable(link: Link, outline: Outline, *, got_one: bool) -> bool:
    """It is if it is declared so or assigned. Otherwise its uses and what it is given vote.

    `got_one` is whether it stood for a variable in this run.
    """
    binding = link.binding
    if binding.kind == "variable":
        return True
    uses = _uses_handed_on(binding, outline)
    if any(is_target(use, outline) for use in uses):
        return True
    others = [each for each in outline.given(binding) if each is not link.given]
    variables = [got_one, *(_may_be_variable(each, outline) for each in others[:_MOST_VOTERS])]
    return any(variables) and _lead(uses, outline) > variables.count(False)


def _lead(uses: list[Name], outline: Outline) -> int:
    """How many more of them need a variable than need a value."""
    return sum(
        isinstance(outline.parent[use], Content) or is_target(use, outline) for use in uses
    ) - sum(_is_evaluated(use, outline) for use in uses)


def _uses_handed_on(binding: Binder, outline: Outline) -> list[Name]:
    """Its uses, and those of each name that it is passed to."""
    seen, uses = {binding}, list(outline.uses(binding))
    for use in uses:  # the list grows
        receiver = outline.receiver(use)
        if receiver and receiver not in seen and len(seen) < _MOST_VOTERS:
            seen.add(receiver)
            uses += outline.uses(receiver)
    return uses


def is_target(use: Name, outline: Outline) -> bool:
    parent = outline.parent[use]
    return type(parent) is not Content and role_of(use, parent) == TARGET


def _is_evaluated(use: Name, outline: Outline) -> bool:
    parent = outline.parent[use]
    if isinstance(parent, Apply | Call):
        return use is called_by(parent)
    return role_of(use, parent) not in (DENOTED, TARGET)


def _is_variable(node: Node, outline: Outline) -> bool:
    binding = outline.binding_of(node)
    return binding.kind == "variable" if binding else isinstance(node, New)


def _may_be_variable(node: Node, outline: Outline) -> bool:
    """Whether a `var` or a `new` reaches it, or a call that the text does not show might."""
    seen, sources = set(), [node]
    for source in sources:  # the list grows
        if isinstance(source, New):
            return True
        if (binding := outline.binding_of(source)) and binding not in seen:
            seen.add(binding)
            given = outline.given(binding)
            if not given or len(seen) == _MOST_VOTERS:
                return True
            sources += given
    return False
