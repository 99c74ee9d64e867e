"""The third stage: each continuation is a frame, which one function knows how to resume."""

import ast

from common.host.overriding import override
from terzetto.elimination.context import Context, Rewriting
from terzetto.elimination.pieces import Piece
from terzetto.elimination.pieces.plan import Plan
from terzetto.elimination.stages.passing import Passing
from terzetto.elimination.trees import Block, case_of, code, define, expression, load


def defunctionalized(context: Context, named: Rewriting) -> Rewriting:
    stage = _Frames(Plan(context, named.bodies, one_scope=False))
    workers = [stage.function(each) for each in stage.plan.all if each not in stage.classes]
    workers.append(stage.resumption())
    arguments = ", ".join([context.frame, context.error, *stage.state])
    catch = f"catch=lambda {context.frame}, {context.error}: {stage.resume}({arguments})"
    rewriting = stage.entered(workers, "None", catch)
    rewriting.frames = [stage.frame_class(each) for each in stage.classes]
    return rewriting


class _Frames(Passing):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan, "start")
        fresh = self.context.module_names.fresh
        self.resume = fresh("_resume", f"_resume_{self.context.stem}")
        self.classes = {
            each: fresh("_" + plan.frame_name(each))
            for each in plan.all
            if each.kind in ("await", "catch")
        }
        self._joins = {
            each: fresh(f"_{each.function.name.strip('_')}_{each.topic}")
            for each in plan.all
            if each.kind == "join"
        }

    @override
    def continuation(self, piece: Piece, out: Block) -> ast.expr:
        return expression(self._frame(piece))

    @override
    def jump(self, piece: Piece) -> ast.Call:
        arguments = [*piece.needs, self.context.then, *self.state]
        return ast.Call(load(self._joins[piece]), list(map(load, arguments)), [])

    @override
    def give(self, continuation: ast.expr, value: ast.expr) -> ast.Call:
        arguments = [continuation, value, *map(load, self.state)]
        return ast.Call(load(self.resume), arguments, [])

    def function(self, piece: Piece) -> ast.FunctionDef:
        name = self._joins.get(piece) or self.worker[piece.function]
        body = self.context.declarations(self.plan.assigned(piece)) + self.block(piece.body)
        return define(name, [*piece.needs, self.context.then, *self.state], body)

    def resumption(self) -> ast.FunctionDef:
        context = self.context
        cases = [case_of("None", code(f"return {context.result}"))]
        for piece in self.classes:
            unnamed = piece.receives in (None, context.result)
            naming = [] if unnamed else code(f"{piece.receives} = {context.result}")
            cases.append(case_of(self._frame(piece), naming + self.block(piece.body)))
        body = [
            *context.declarations(self.plan.assigned(*self.classes)),
            ast.Match(load(context.frame), cases),
        ]
        return define(self.resume, [context.frame, context.result, *self.state], body)

    def frame_class(self, piece: Piece) -> ast.stmt:
        fields = [*piece.needs, self.context.then]
        this = self.context.frame if "self" in fields else "self"
        [definition] = code(f"""
class {self.classes[piece]}:
    __slots__ = __match_args__ = {tuple(fields)!r}

    def __init__({this}, {", ".join(fields)}):
        {"; ".join(f"{this}.{each} = {each}" for each in fields)}
""")
        return definition

    def _frame(self, piece: Piece) -> str:
        return f"{self.classes[piece]}({', '.join([*piece.needs, self.context.then])})"
