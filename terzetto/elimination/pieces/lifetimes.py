"""Which variables a waiting call must hold on to, since Python's frame would keep them alive.

A variable counts from its assignment on, unless it is known to hold a number.
"""

import ast
from collections.abc import Iterator

from terzetto.elimination.context import Context
from terzetto.elimination.pieces import Invoke, Jump, Piece, Protect
from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.liveness import Live, caught_names
from terzetto.elimination.trees import Block, blocks, exhaustive, falls_through, statements

_ORDERINGS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)
_ARITHMETIC = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.FloorDiv, ast.Mod, ast.Pow, ast.RShift)
_GIVE_ATOMS = ("len", "int", "float", "ord", "bool", "isinstance", "range")


def mark_holds(pieces: list[Piece], own: set[str], context: Context, joins: bool) -> None:
    """Set `holds` on each call, handler and piece. `own` are the user's variables.

    `joins` says that a variable would be lost at a jump as well.
    """
    every = [each for piece in pieces for each in statements(piece.body)]
    own = own - caught_names([each for piece in pieces for each in piece.body])
    loops = {name for each in every if isinstance(each, Invoke) for name in each.loops}
    objects = _Objects(pieces, own | loops, context).before
    for node in (each for each in every if each in objects):
        if isinstance(node, Invoke):
            node.holds = objects[node] & (own | node.loops)
            if node.then:
                node.then.holds |= node.holds
            else:
                node.holds -= node.passed
        elif isinstance(node, Protect):
            node.handler.holds |= objects[node] & own
        elif isinstance(node, Jump) and joins:
            node.piece.holds |= objects[node] & own
    for node in every:
        if isinstance(node, Jump):
            node.holds = node.piece.holds if joins else node.piece.holds & objects.get(node, set())


class _Objects:
    """A forward analysis: the variables that may hold an object, at each way out of a piece."""

    def __init__(self, pieces: list[Piece], variables: set[str], context: Context) -> None:
        self._variables = frozenset(variables)
        self._context = context
        self._trusts = context.freeing.trusts_arithmetic
        self.before: dict[ast.stmt, Live] = {}
        self._at_start = {pieces[0]: self._variables.intersection(pieces[0].needs)}
        self._waiting = {pieces[0]}
        while self._waiting:
            piece = min(self._waiting, key=lambda each: each.rank)
            self._waiting.remove(piece)
            self._block(piece.body, self._at_start[piece] | self._variables & {piece.receives})

    def _reach(self, node: ast.stmt, piece: Piece | None, objects: Live) -> None:
        self.before[node] = self.before.get(node, objects) | objects
        if piece and not (piece in self._at_start and objects <= self._at_start[piece]):
            self._at_start[piece] = self._at_start.get(piece, objects) | objects
            self._waiting.add(piece)

    def _block(self, block: Block, objects: Live) -> Live:
        for node in block:
            objects = self._statement(node, objects)
        return objects if falls_through(block) else frozenset()

    def _statement(self, node: ast.stmt, objects: Live) -> Live:
        match node:
            case Jump(piece):
                self._reach(node, piece, objects)
            case Invoke(_, arguments, then):
                for _, argument in arguments:
                    objects = self._evaluated(argument, objects)
                self._reach(node, then, objects)
            case Protect(handler):
                self._reach(
                    node, handler, objects | self._variables.intersection(self._made(handler))
                )
            case ast.If(head) | ast.Match(head):
                objects = self._evaluated(head, objects)
                patterns = [[each.pattern, each.guard] for each in getattr(node, "cases", ())]
                ends = []
                for index, block in enumerate(blocks(node)):
                    bound = scopes.bound_names(filter(None, patterns[index] if patterns else ()))
                    ends.append(self._block(block, objects | self._variables & bound))
                skipped = isinstance(node, ast.Match) and not exhaustive(node)
                return frozenset(objects if skipped else ()).union(*ends)
            case ast.Assign(places, value):
                objects = self._evaluated(value, objects)
                bound = scopes.bound_names(places)
                atoms = all(self._is_atom(each, objects) for each in _assigned(places, value))
                return objects - bound if atoms else objects | self._variables & bound
            case ast.AugAssign(ast.Name(name) as place, operator, value):
                objects = self._evaluated(ast.BinOp(place, operator, value), objects)
                atom = self._is_atom(place, objects) and self._is_atom(value, objects)
                return objects if atom else objects | self._variables & {name}
            case _:
                objects |= self._variables & scopes.bound_names([node])
                for block in blocks(node):
                    self._block(block, objects)
        return objects

    def _made(self, handler: Piece) -> Iterator[str]:
        """The variables to which the guarded statements assign what an ordinary call has made."""
        for node in statements(handler.guards):
            match node:
                case ast.Assign(places, ast.Call() as call) if call not in self._context.calls:
                    yield from scopes.bound_names(places)

    def _evaluated(self, node: ast.AST, objects: Live) -> Live:
        """What is known once it has been evaluated without an error."""
        if isinstance(node, (*scopes.SCOPES, ast.Constant, ast.Name)):
            return objects | self._variables & scopes.bound_names(scopes.walrus_targets([node]))
        if isinstance(node, ast.BoolOp | ast.IfExp):  # only the first operand is sure to run
            first = node.test if isinstance(node, ast.IfExp) else node.values[0]
            objects = self._evaluated(first, objects)
            return objects | self._variables & scopes.bound_names([node])
        for child in ast.iter_child_nodes(node):
            objects = self._evaluated(child, objects)
        match node:
            case ast.NamedExpr(ast.Name(name)):
                return objects | self._variables & {name}
            case ast.BinOp(left, kind, right) | ast.Compare(left, [kind], [right]) if (
                self._trusts and isinstance(kind, (*_ARITHMETIC, *_ORDERINGS))
            ):
                if isinstance(left, ast.Name) and self._is_atom(right, objects):
                    return objects - {left.id}
                # A string on the left of `%` takes any object on the right.
                if isinstance(right, ast.Name) and not isinstance(kind, ast.Mod):
                    return objects - {right.id} if self._is_atom(left, objects) else objects
        return objects

    def _is_atom(self, node: ast.expr, objects: Live) -> bool:
        """Whether it is a number, a string or the like, whose end nobody can notice."""
        if isinstance(node, ast.Constant) or node in self._context.numbers:
            return True
        match node:
            case ast.Name(name) if self._trusts:
                return name in self._variables and name not in objects
            case ast.Call(ast.Name(name)) if self._trusts and name in _GIVE_ATOMS:
                return not self._context.module.meanings(name, self._context.module.scope)
            case ast.BinOp(left, _, right):
                return self._is_atom(left, objects) and self._is_atom(right, objects)
            case ast.UnaryOp(_, operand):
                return self._is_atom(operand, objects)
        return False


def _assigned(places: list[ast.expr], value: ast.expr) -> list[ast.expr]:
    unpacks = all(isinstance(each, ast.Tuple) for each in (*places, value))
    return getattr(value, "elts", []) if unpacks else [value]
