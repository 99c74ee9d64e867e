"""A group of functions as pieces, ready for any of the last three stages."""

import ast
from collections.abc import Iterator
from typing import Any

from terzetto.elimination.context import Context
from terzetto.elimination.pieces import Jump, Piece, Protect, variables
from terzetto.elimination.pieces.cutting import cut
from terzetto.elimination.pieces.tidying import find_needs, tidy
from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.liveness import maybe_unbound
from terzetto.elimination.reading.references import Function
from terzetto.elimination.trees import (
    Block,
    assign,
    code,
    load,
    placed,
    statements,
    with_blocks,
)
from terzetto.elimination.writing.names import Names, camel

# A frame with more variables shares one object with its neighbours. Copying n variables at each
# of n calls would make the output grow with the square of the function's length.
_WIDEST_FRAME = 12


class Plan:
    def __init__(self, context: Context, bodies: dict[Function, Block], one_scope: bool) -> None:
        """`one_scope` says that all calls will share one set of Python's variables."""
        self.context = context
        self.pieces: dict[Function, list[Piece]] = {}  # each function's entry comes first
        self.parameters: dict[Function, list[str]] = {}
        self._procedures = self._find_procedures()
        for function, body in bodies.items():
            self._add(function, body, one_scope)
        self.all = [piece for pieces in self.pieces.values() for piece in pieces]
        every = [each for piece in self.all for each in statements(piece.body)]
        self.has_handlers = any(isinstance(each, Protect) for each in every)
        self.has_handling = any(isinstance(each, Jump) and each.afresh for each in every)

    def assigned(self, *pieces: Piece) -> set[str]:
        return {name for piece in pieces for name in _assigned(piece)}

    def frame_name(self, piece: Piece) -> str:
        owner = camel(piece.function.name)
        return f"{owner}Catches" if piece.kind == "catch" else f"{owner}Awaits{camel(piece.topic)}"

    def _find_procedures(self) -> bool:
        """Whether every function gives None, so that a last call is a tail call."""
        nodes = (node for each in self.context.functions for node in statements(each.body))
        return not any(isinstance(node, ast.Return) and node.value for node in nodes)

    def _add(self, function: Function, body: Block, one_scope: bool) -> None:
        context, names = self.context, self.context.variables[function]
        own = {*function.scope.bindings, *scopes.bound_names(body)} - function.scope.declared.keys()
        hiding = {
            name: context.names.fresh(names.fresh(f"{name}_"))
            for name in sorted(own & context.outer)
        }
        names.taken.update(hiding.values())
        scopes.rename(body, hiding)
        own = {hiding.get(name, name) for name in own}
        parameters = [hiding.get(name, name) for name in function.parameters]
        self.parameters[function] = parameters
        body = self._plain(body)
        if parameters:
            _spell_out_super(body, parameters[0])

        unbound = maybe_unbound(body, parameters) & own
        shared = unbound | variables.changed_after_capture(body, context.module.eager)
        kept: set[str] = set()
        while shared := (shared | self._uncopyable(function, body)) & (own - kept):
            body = variables.keep_together(context, body, shared, unbound)
            kept |= shared
        if kept:
            start = [f"{context.local} = {context.module_names['_Locals']}()"]
            start += [f"{context.local}.{name} = {name}" for name in parameters if name in kept]
            body = code("\n".join(start)) + body
            own.add(context.local)
        if one_scope:
            body = variables.close_over_copies(body, own, context, names)
        self.pieces[function] = self._cut(function, body, names)

    def _uncopyable(self, function: Function, body: Block) -> set[str]:
        """By a trial cut: what a handler would see stale, and all that is in a wide frame."""
        found: set[str] = set()
        for piece in self._cut(function, body, Names(self.context.variables[function].taken)):
            found |= scopes.bound_names(piece.guards).intersection(piece.needs)
            if len(wide := set(piece.needs).difference(self.parameters[function])) > _WIDEST_FRAME:
                found |= wide
        return found

    def _cut(self, function: Function, body: Block, names: Names) -> list[Piece]:
        entry = cut(self.context, function, body, names)
        pieces = tidy(entry, lambda call: self._procedures and not call.override)
        assigned = [name for piece in pieces for name in _assigned(piece)]
        ordered = dict.fromkeys([*self.parameters[function], *assigned])
        find_needs(pieces, [name for name in ordered if name not in function.scope.declared])
        # Those that seem to have no value at the start are never read without one.
        spare = [name for name in entry.needs if name not in self.parameters[function]]
        entry.body[:0] = [assign(name, ast.Constant(None)) for name in spare]
        entry.needs = self.parameters[function]
        return pieces

    def _plain(self, block: Block) -> Block:
        """Without declarations, which the stages make anew, and annotations, which do nothing."""
        out: Block = []
        for node in block:
            match node:
                case ast.AnnAssign(target, _, ast.expr() as value):
                    out += placed([assign(target, value)], node)
                case ast.Global() | ast.Nonlocal() | ast.AnnAssign(ast.Name()):
                    pass
                case _:
                    out.append(with_blocks(node, self._plain))
        return out or [ast.Pass()] * bool(block)


def _assigned(piece: Piece) -> Iterator[str]:
    yield from [piece.receives] if piece.receives else []
    yield from (name for name, _ in scopes.bindings(piece.body))


def _spell_out_super(nodes: list[Any], receiver: str) -> None:
    """Bare `super()` looks for `self` in the first parameter, where it may no longer be."""
    for node in scopes.own_nodes(nodes):
        match node:
            case ast.Call(ast.Name("super"), []):
                node.args = [load("__class__"), load(receiver)]
            case ast.ListComp() | ast.SetComp() | ast.DictComp():
                _spell_out_super(scopes.inside(node), receiver)
