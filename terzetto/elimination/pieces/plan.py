"""A group of functions as pieces, ready for any of the last three stages."""

import ast
import re
from collections.abc import Iterator
from typing import Any

from terzetto.elimination.context import Context
from terzetto.elimination.pieces import Invoke, Jump, Piece, Protect, variables
from terzetto.elimination.pieces.cutting import cut
from terzetto.elimination.pieces.lifetimes import mark_holds
from terzetto.elimination.pieces.tidying import absorb_joins, find_needs, tidy
from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.liveness import changed_after_capture, maybe_unbound
from terzetto.elimination.reading.module import Function
from terzetto.elimination.reading.recursion import Call
from terzetto.elimination.trees import (
    TRIES,
    Block,
    assign,
    code,
    expression,
    load,
    placed,
    rebuilt,
    statements,
    with_blocks,
)
from terzetto.elimination.writing.names import Names, camel, last_word

# A frame with more variables shares one object with its neighbours. Copying n variables at each
# of n calls would make the output grow with the square of the function's length.
_WIDEST_FRAME = 12
_RULE_PREFIX = re.compile("^_*(?:visit|eval|evaluate|exec|execute|on)_(?=[A-Za-z])|_lambda$")


class Plan:
    def __init__(self, context: Context, bodies: dict[Function, Block], one_scope: bool) -> None:
        """`one_scope` says that all calls will share one set of Python's variables."""
        self.context = context
        self.pieces: dict[Function, list[Piece]] = {}  # each function's entry comes first
        self.parameters: dict[Function, list[str]] = {}
        self.variables: dict[Function, list[str]] = {}
        self._one_scope = one_scope
        self._procedures = self._find_procedures()
        # Whether the middle stages will drop Python's frames on the way.
        self.unwinds = context.freeing.prompt or any(
            isinstance(each, (*TRIES, ast.With))
            for body in bodies.values()
            for each in statements(body)
        )
        for function, body in bodies.items():
            self._add(function, self._constructing(body, context.variables[function]))
        self.all = [piece for pieces in self.pieces.values() for piece in pieces]
        every = [each for piece in self.all for each in statements(piece.body)]
        self.has_handlers = any(isinstance(each, Protect) for each in every)
        self.has_handling = any(isinstance(each, Jump) and each.afresh for each in every)

    def assigned(self, *pieces: Piece) -> set[str]:
        return {name for piece in pieces for name in _assigned(piece)}

    def frame_name(self, piece: Piece) -> str:
        """`IfAwaitsTest`: the branch, the node's class or the function, and what it waits for."""
        function, title = piece.function, self.context.title(piece.function)
        if function.is_method and "." in title:
            owner = self.context.owner(function)
        else:
            owner = piece.branch or _RULE_PREFIX.sub("", title.replace(".", "_"))
        if piece.kind == "catch":
            return f"{camel(owner)}Catches"
        return camel(owner) + "Awaits" + camel(re.sub(r"(?<=.)_\d+$", "", piece.topic))

    def _find_procedures(self) -> bool:
        """Whether every function gives None, so that a last call is a tail call."""
        nodes = (node for each in self.context.functions for node in statements(each.body))
        return not any(isinstance(node, ast.Return) and node.value for node in nodes)

    def _gives_nothing(self, call: Invoke) -> bool:
        return self._procedures and call.callee is not None and not call.override

    def _add(self, function: Function, body: Block) -> None:
        context, names = self.context, self.context.variables[function]
        body = self._lifted(function, self._plain(body))
        parameters = context.parameters(function)
        own = {*function.scope.bindings, *scopes.bound_names(body), *parameters}
        own -= function.scope.declared.keys() - set(parameters)
        hiding = {
            name: context.names.fresh(names.fresh(f"{name}_"))
            for name in sorted(own & context.outer)
        }
        names.taken.update(hiding.values())
        scopes.rename(body, hiding)
        own = {hiding.get(name, name) for name in own}
        self.parameters[function] = parameters = [hiding.get(name, name) for name in parameters]
        # Python would keep the user's variables alive, and none of our temporaries.
        self._held = {hiding.get(name, name) for name in function.scope.bindings} | {context.local}
        self._held.update(parameters)

        unbound = maybe_unbound(body, parameters) & own
        shared = unbound | changed_after_capture(body, context.module.eager)
        kept: set[str] = set()
        while shared := (shared | self._uncopyable(function, body)) & (own - kept):
            body = variables.keep_together(context, body, context.local, shared, unbound)
            start = [f"{context.local} = {context.module_names['_Locals']}()"] * (not kept)
            start += [f"{context.local}.{name} = {name}" for name in parameters if name in shared]
            body[bool(kept) : bool(kept)] = code("\n".join(start))
            kept |= shared
            self._held -= shared
        if self._one_scope:
            body = variables.close_over_copies(body, own | {context.local}, context, names)
        self.pieces[function] = self._cut(function, body, names)

    def _lifted(self, function: Function, body: Block) -> Block:
        """The body, as it must be written away from its class and the functions around it."""
        context = self.context
        if shared := set(context.captures[function].shared):
            holder = context.enclosing
            body = variables.keep_together(context, body, holder, shared, set())
            body = code(f"{holder} = {context.module_names['_Outer']}({holder})") + body
        if function.positional:
            _spell_out_super(body, function.positional[0])
        if "__class__" in context.captures[function].copied:
            scopes.rename(body, {"__class__": context.own_class})
        elif context.is_lifted and context.classes.is_as_written(function):
            scopes.rename(body, {"__class__": context.owner(function)})
        return body

    def _constructing(self, block: Block, names: Names) -> Block:
        """A call that may be to a class is made in three steps, of which `__init__` is one."""
        out: Block = []
        for node in block:
            call = getattr(node, "value", None)
            if (
                not isinstance(call, ast.Call)
                or not self.context.calls.get(call, Call()).constructs
            ):
                out.append(with_blocks(node, lambda inner: self._constructing(inner, names)))
                continue
            new, given = names.fresh("new"), names.fresh("initialised")
            maker = load(self.context.module_names["_New"])
            start = assign(new, ast.Call(maker, [call.func, *call.args], call.keywords))
            inner = expression(f"{new}.function(*{new}.arguments, **{new}.keywords)")
            self.context.calls[inner] = Call()
            self.context.subjects[inner] = last_word(call.func) or "instance"
            self.context.branches[inner] = self.context.branches[call]
            rest = rebuilt(node, value=expression(f"{new}.result({given})"))
            rest.lineno = 0
            out += placed([start, assign(given, inner), rest], node)
        return out

    def _uncopyable(self, function: Function, body: Block) -> set[str]:
        """By a trial cut: what a handler would see stale, and all that is in a wide frame."""
        found: set[str] = set()
        for piece in self._cut(function, body, Names(self.context.variables[function].taken)):
            found |= scopes.bound_names(piece.guards).intersection(piece.needs)
            if len(wide := set(piece.needs).difference(self.parameters[function])) > _WIDEST_FRAME:
                found |= wide
        return found

    def _cut(self, function: Function, body: Block, names: Names) -> list[Piece]:
        context, parameters = self.context, self.parameters[function]
        entry = cut(context, function, body, names)
        pieces = tidy(entry, self._gives_nothing)
        if self._one_scope:
            pieces = absorb_joins(entry)
        if context.freeing.keeps:
            entry.needs = parameters
            mark_holds(pieces, self._held, context, joins=self.unwinds and not self._one_scope)
            if not self._one_scope:
                pieces += self._hold_across_tail_calls(pieces)
        assigned = [name for piece in pieces for name in _assigned(piece)]
        own = (name for name in assigned if name not in function.scope.declared)
        every = dict.fromkeys([*parameters, *own])
        self.variables[function] = [name for name in every if name != context.receiver]
        find_needs(pieces, self.variables[function])
        # Those that seem to have no value at the start are never read without one.
        spare = [name for name in entry.needs if name not in parameters]
        entry.body[:0] = [assign(name, ast.Constant(None)) for name in spare]
        entry.needs = parameters
        return pieces

    def _hold_across_tail_calls(self, pieces: list[Piece]) -> Iterator[Piece]:
        """In the middle stages Python's own frames hold all, unless the stack `unwinds`."""
        result = self.context.result
        for piece in list(pieces):
            for call in statements(piece.body):
                if isinstance(call, Invoke) and not call.then and not self.unwinds:
                    call.holds = frozenset()
                elif isinstance(call, Invoke) and not call.then and call.holds:
                    rest: Block = [ast.Return(load(result))]
                    call.then = Piece(
                        "await", "last", piece.function, rest, result, holds=call.holds
                    )
                    yield call.then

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
