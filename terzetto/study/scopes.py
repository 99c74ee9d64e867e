"""Static scope, read off the text: each use with its definition, free names, and holes."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from common.binding import Binder, binders, binders_for
from common.source import Span
from common.syntax import Apply, Block, Fun, Name, Node, Rec
from common.traversal import inside
from terzetto.chapters.variables.operators import counter_of
from terzetto.chapters.variables.syntax import For, VariableDeclaration
from terzetto.languages.nesting import descend
from terzetto.languages.program import Program


@dataclass(eq=False)
class Definition:
    """`hidden_by` are the definitions of the same name whose scopes are holes in this one."""

    name: str
    kind: str
    span: Span
    scope: Span
    uses: list[Span] = field(default_factory=list)
    hidden_by: list[Definition] = field(default_factory=list)


@dataclass(frozen=True)
class Use:
    name: str
    span: Span
    definition: Definition | None  # None if the name is free here


@dataclass(frozen=True)
class Scopes:
    """Both in the order of the text."""

    definitions: list[Definition]
    uses: list[Use]

    @property
    def free(self) -> list[Use]:
        return [use for use in self.uses if use.definition is None]


def analyse(program: Program) -> Scopes:
    resolver = _Resolver(program)
    descend(resolver.visit_program, lambda: Span(program.source, 0, 0))
    definitions = sorted(resolver.definitions.values(), key=lambda each: _order(each.span))
    uses = sorted(resolver.uses.values(), key=lambda each: _order(each.span))
    for use in uses:
        if use.definition is not None:
            use.definition.uses.append(use.span)
    return Scopes(definitions, uses)


def _order(span: Span) -> tuple[str, int]:
    return span.source.name, span.start


class _Resolver:
    def __init__(self, program: Program) -> None:
        self.program = program
        # By place, since a script may use one term many times.
        self.definitions: dict[tuple[str, Span], Definition] = {}
        self.uses: dict[tuple[Span, Definition | None], Use] = {}
        self.visible: defaultdict[str, list[Definition]] = defaultdict(list)  # innermost last
        self.trail: list[str] = []  # the names in `visible`, in the order of their binding

    def visit_program(self) -> None:
        for tree in self.program.trees():
            self.visit(tree)

    def visit(self, node: Node) -> None:
        match node:
            case Name():
                self.use(node)
            case Apply(Fun() as function) if function.span == node.span:  # a front end's `let`
                for argument in node.arguments:
                    self.visit(argument)
                for binder in binders(function):
                    self.define(binder, function.body.span, "constant")
                self.visit(function)
            case For() if (counter := counter_of(node)) and not self.visible[counter[0].name]:
                self.visit_counting(node, *counter)
            case Block():
                outer = len(self.trail)
                self.visit_block(node)
                self.leave(outer)
            case _:
                for name in node.form.parts:
                    outer = len(self.trail)
                    for binder in binders_for(node, name):
                        self.bind(binder, _extent(binder))
                    for child in inside(node, name):
                        self.visit(child)
                    self.leave(outer)

    def visit_counting(self, loop: For, counter: Name, first: Node) -> None:
        """A `for` that begins by assigning to an unbound name declares it."""
        outer = len(self.trail)
        self.visit(first)
        (binder,) = binders(VariableDeclaration(counter.name, span=counter.span))
        self.bind(binder, loop.span._replace(start=loop.guard.span.start))
        for part in (loop.guard, loop.step, *loop.body):
            self.visit(part)
        self.leave(outer)

    def visit_block(self, block: Block) -> None:
        for section in block.sections:
            for each in section.declarations:
                scope = _rest_of(block, each.span, each.span.end)
                for binder in binders(each):
                    self.define(binder, scope)
                self.visit(each)
                for binder in binders(each):
                    self.bind(binder, scope)
            for binder in (binder for each in section.recursive for binder in binders(each)):
                first = section.recursive[0].span
                self.bind(binder, _rest_of(block, first, first.start))
            for node in (*section.recursive, *section.commands):
                self.visit(node)

    def define(self, binder: Binder, scope: Span, kind: str | None = None) -> Definition | None:
        """The first scope that it is given counts. None for a name that a translation invented."""
        written = self.program.written_name(binder.name)
        if written is None:
            return None
        new = Definition(written, kind or binder.kind, binder.span, scope)
        return self.definitions.setdefault((binder.name, binder.span), new)

    def bind(self, binder: Binder, scope: Span) -> None:
        if new := self.define(binder, scope):
            hidden = self.visible[new.name]
            if hidden and hidden[-1] is not new and new not in hidden[-1].hidden_by[-1:]:
                hidden[-1].hidden_by.append(new)
            hidden.append(new)
            self.trail.append(new.name)

    def leave(self, outer: int) -> None:
        while len(self.trail) > outer:
            self.visible[self.trail.pop()].pop()

    def use(self, node: Name) -> None:
        written = self.program.written_name(node.name)
        if written is not None:
            definition = self.visible[written][-1] if self.visible[written] else None
            self.uses[node.span, definition] = Use(written, node.span, definition)


def _extent(binder: Binder) -> Span:
    """From the first to the last of the parts that see the name."""
    node = binder.node
    if isinstance(node, Rec):  # its function is written as one with it
        return node.function.body.span
    spans = sorted(
        (each.span for name in binder.part.scope for each in inside(node, name)), key=_order
    )
    return spans[0].through(spans[-1]) if spans else node.span._replace(start=node.span.end)


def _rest_of(block: Block, declaration: Span, start: int) -> Span:
    """A script can build a block from parts written elsewhere; the scope is then all of it."""
    source, first, end = block.span
    if declaration.source is not source or not first <= start <= end:
        return block.span
    while start < end and (source.text[start].isspace() or source.text[start] in ";,"):
        start += 1
    return Span(source, start, end)
