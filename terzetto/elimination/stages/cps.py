"""The second stage: what remains after a call is a function, which the call is given."""

import ast

from common.host.overriding import override
from terzetto.elimination.context import Context, Rewriting
from terzetto.elimination.pieces import Piece
from terzetto.elimination.pieces.plan import Plan
from terzetto.elimination.reading.module import Function
from terzetto.elimination.stages.passing import Passing
from terzetto.elimination.trees import Block, code, define, expression, load

# A continuation is defined where it is passed, until that would push the text too far right.
_DEEPEST = 4


def cps(context: Context, named: Rewriting) -> Rewriting:
    stage = _Continuations(Plan(context, named.bodies, one_scope=False), "cps")
    workers = [stage.function(each) for each in context.functions]
    identity = f"lambda {context.result}: {context.result}"
    return stage.entered(workers, identity)


class _Continuations(Passing):
    def function(self, function: Function) -> ast.FunctionDef:
        entry, *others = self.plan.pieces[function]
        self._names = self.context.variables[function]
        self._changing = self.plan.assigned(*others)  # the others are read from the entry's scope
        self._apart: dict[Piece, str] = {}  # the pieces defined at the top, and their names
        self._waiting: list[Piece] = []
        self._depth = 0
        body = self.block(entry.body)
        definitions: Block = []
        for piece in self._waiting:  # which grows
            definitions.append(self._define(piece, self._apart[piece], self._passed(piece)))
        declarations = self.context.declarations(self.plan.assigned(entry))
        parameters = [*entry.needs, self.context.then, *self.state]
        return define(self.worker[function], parameters, declarations + definitions + body)

    @override
    def continuation(self, piece: Piece, out: Block) -> ast.expr:
        if self._depth < _DEEPEST:
            name = self._name(piece)
            out.append(self._define(piece, name, None))
            return load(name)
        received = piece.receives or "_"
        arguments = ", ".join([received, *self._passed(piece)])
        return expression(f"lambda {received}: {self._set_apart(piece)}({arguments})")

    @override
    def jump(self, piece: Piece) -> ast.Call:
        return ast.Call(load(self._set_apart(piece)), list(map(load, self._passed(piece))), [])

    @override
    def give(self, continuation: ast.expr, value: ast.expr) -> ast.Call:
        return ast.Call(continuation, [value], [])

    def _name(self, piece: Piece) -> str:
        prefix = {"await": "after_", "catch": "on_"}.get(piece.kind, "")
        return self._names.fresh(prefix + piece.topic)

    def _passed(self, piece: Piece) -> list[str]:
        return [name for name in piece.needs if name in self._changing]

    def _set_apart(self, piece: Piece) -> str:
        if piece not in self._apart:
            self._apart[piece] = self._name(piece)
            self._waiting.append(piece)
        return self._apart[piece]

    def _define(self, piece: Piece, name: str, passed: list[str] | None) -> ast.stmt:
        """With `passed` None, it finds its variables in the functions around it."""
        assigned = self.plan.assigned(piece)
        declarations = self.context.declarations(assigned)
        if passed is None and (updated := [each for each in piece.needs if each in assigned]):
            declarations += code(f"nonlocal {', '.join(updated)}")
        held = [each for each in piece.needs if each in piece.holds]
        if held and self.plan.unwinds:  # a closure keeps alive only what it names
            declarations += code(f"{self._names.fresh('kept')} = {', '.join(held)}")
        self._depth += 1
        body = self.block(piece.body)
        self._depth -= 1
        received = [] if piece.kind == "join" else [piece.receives or "_"]
        return define(name, received + (passed or []), declarations + body)
