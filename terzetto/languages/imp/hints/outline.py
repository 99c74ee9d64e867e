"""A syntax tree, indexed to go upwards and from a name to its binding."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from common.binding import Binder, binders
from common.source import Span
from common.syntax import (
    Apply,
    Block,
    Call,
    Expression,
    Fun,
    Name,
    Node,
    Proc,
    Rec,
)
from common.traversal import children, inside, walk

Code = Fun | Proc


class Outline:
    def __init__(self, root: Block) -> None:
        self.root = root
        self.at: dict[Span, Node] = {}  # the innermost, where two are written as one
        self.parent: dict[Node, Node] = {}
        self.code_around: dict[Node, Code | None] = {root: None}
        self.rank: dict[Node, int] = {}  # in its block. A recursive group has one
        self.bindings: defaultdict[str, list[Binder]] = defaultdict(list)
        self._names: defaultdict[str, list[Name]] = defaultdict(list)
        self._declared: defaultdict[tuple[Node, str], list[tuple[int, Binder]]]
        self._declared = defaultdict(list)  # each with the first rank that sees it
        self._found: dict[tuple[Node, str], Binder | None] = {}
        self._uses: defaultdict[Binder | None, list[Name]] = defaultdict(list)
        for node in walk(root):
            self._index(node)

    def _index(self, node: Node) -> None:
        self.at[node.span] = node
        for child in children(node):
            self.parent[child] = node
            self.code_around[child] = node if isinstance(node, Code) else self.code_around[node]
        if isinstance(node, Name):
            self._names[node.name].append(node)
        elif isinstance(node, Block):
            self._index_block(node)
        for binder in binders(node):
            self.bindings[binder.name].append(binder)

    def _index_block(self, block: Block) -> None:
        rank = 0
        for section in block.sections:
            for each in section.declarations:
                self.rank[each], rank = rank, rank + 1
                self._declare(block, each, rank)
            for each in section.recursive:
                self.rank[each] = rank
                self._declare(block, each, rank)
            for command in section.commands:
                self.rank[command] = rank = rank + 1
            rank += 1

    def _declare(self, block: Block, declaration: Node, rank: int) -> None:
        for binder in binders(declaration):
            self._declared[block, binder.name].append((rank, binder))

    def upwards(self, node: Node) -> Iterator[Node]:
        """The node and all that it is inside, but for the root."""
        while node is not self.root:
            yield node
            node = self.parent[node]

    def binding(self, name: str, seen_from: Node) -> Binder | None:
        """By static scoping."""
        passed, found = [], None
        for node in self.upwards(seen_from):
            if (node, name) in self._found:
                found = self._found[node, name]
                break
            passed.append((node, name))
            if found := self._bound_for(node, name):
                break
        self._found.update(dict.fromkeys(passed, found))
        return found

    def _bound_for(self, child: Node, name: str) -> Binder | None:
        parent = self.parent[child]
        if isinstance(parent, Block):
            declared = reversed(self._declared.get((parent, name), ()))
            return next((each for rank, each in declared if rank <= self.rank[child]), None)
        for binder in reversed(binders(parent)):
            if binder.name == name and any(child in inside(parent, f) for f in binder.part.scope):
                return binder
        return None

    def binding_of(self, node: Node) -> Binder | None:
        return self.binding(node.name, node) if isinstance(node, Name) else None

    def uses(self, binding: Binder) -> list[Name]:
        for name in self._names.pop(binding.name, ()):  # all of one spelling are sorted at once
            self._uses[self.binding_of(name)].append(name)
        return self._uses[binding]

    def callee(self, call: Apply | Call) -> Code | None:
        """What it calls, if the text alone says so."""
        called: Node | None = called_by(call)
        if binding := self.binding_of(called_by(call)):
            called = binding.bound
        if isinstance(called, Rec):
            called = called.function
        if isinstance(called, Code) and len(called.parameters) == len(call.arguments):
            return called
        return None

    def given(self, binding: Binder) -> list[Expression]:
        """What a name is bound to: for a parameter, by each call that the text shows."""
        if binding.bound is not None:
            return [binding.bound]
        return [call.arguments[binding.position] for call in self._calls.get(binding.node, ())]

    def receiver(self, node: Node) -> Binder | None:
        """The name that is bound to what this expression denotes, if the text says which."""
        match parent := self.parent[node]:
            case Apply() | Call() if node in parent.arguments and (code := self.callee(parent)):
                return binders(code)[parent.arguments.index(node)]
        return next((binder for binder in binders(parent) if binder.bound is node), None)

    @cached_property
    def _calls(self) -> dict[Node | None, list[Apply | Call]]:
        calls: dict[Node | None, list[Apply | Call]] = defaultdict(list)
        for node in self.parent:
            if isinstance(node, Apply | Call):
                calls[self.callee(node)].append(node)
        return calls


def called_by(call: Apply | Call) -> Expression:
    return call.function if isinstance(call, Apply) else call.procedure
