"""Static scope, read off the text: each use with its definition, free names, and holes."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from common.source import Span
from common.syntax import Apply, Block, Declaration, Fun, Let, Name, New, Node, Proc, Rec
from common.traversal import children
from terzetto.languages.nesting import descend
from terzetto.languages.program import Program, bound_names

_DECLARED_AS: dict[type, str] = {
    New: "variable",
    Fun: "function",
    Rec: "function",
    Proc: "procedure",
}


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
        outer = len(self.trail)
        match node:
            case Name():
                self.use(node)
            case Let():
                self.visit(node.bound)
                self.bind(node, _DECLARED_AS.get(type(node.bound), "constant"), node.body.span)
                self.visit(node.body)
            case Rec():
                self.bind(node, "function", node.function.body.span)
                self.visit(node.function)
            case Apply(Fun() as function) if function.span == node.span:  # a front end's `let`
                for argument in node.arguments:
                    self.visit(argument)
                self.bind(function, "constant", function.body.span)
                self.visit(function.body)
            case Fun() | Proc():
                self.bind(node, "parameter", node.body.span)
                self.visit(node.body)
            case Block():
                self.visit_block(node)
            case _:
                for child in children(node):
                    self.visit(child)
        while len(self.trail) > outer:
            self.visible[self.trail.pop()].pop()

    def visit_block(self, block: Block) -> None:
        for section in block.sections:
            for each in section.declarations:
                self.visit(each.bound)
                self.declare(each, _rest_of(block, each.span, each.span.end))
            for each in section.recursive:
                first = section.recursive[0].span
                self.declare(each, _rest_of(block, first, first.start))
            for each in section.recursive:
                self.visit(each.bound)
            for command in section.commands:
                self.visit(command)

    def declare(self, declaration: Declaration, scope: Span) -> None:
        self.bind(declaration, _DECLARED_AS.get(type(declaration.bound), "constant"), scope)

    def bind(self, binder: Node, kind: str, scope: Span) -> None:
        for name, span in bound_names(binder):
            written = self.program.written_name(name)
            if written is None:
                continue
            new = self.definitions.setdefault((name, span), Definition(written, kind, span, scope))
            hidden = self.visible[written]
            if hidden and hidden[-1] is not new and new not in hidden[-1].hidden_by[-1:]:
                hidden[-1].hidden_by.append(new)
            hidden.append(new)
            self.trail.append(written)

    def use(self, node: Name) -> None:
        written = self.program.written_name(node.name)
        if written is not None:
            definition = self.visible[written][-1] if self.visible[written] else None
            self.uses[node.span, definition] = Use(written, node.span, definition)


def _rest_of(block: Block, declaration: Span, start: int) -> Span:
    """A script can build a block from parts written elsewhere; the scope is then all of it."""
    source, first, end = block.span
    if declaration.source is not source or not first <= start <= end:
        return block.span
    while start < end and source.text[start].isspace():
        start += 1
    return Span(source, start, end)
