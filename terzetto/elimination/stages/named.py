"""The first stage: each recursive call stands alone, as `x = f(…)`, `f(…)` or `return f(…)`."""

import ast
from collections.abc import Iterable

from common.host.overriding import override
from terzetto.elimination.context import Context, Rewriting
from terzetto.elimination.reading.module import Function
from terzetto.elimination.stages.naming import Naming
from terzetto.elimination.trees import (
    Block,
    assign,
    code,
    expression,
    falls_through,
    load,
    negated,
    placed,
    rebuilt,
    with_blocks,
)


def named(context: Context, functions: Iterable[Function]) -> Rewriting:
    return Rewriting({each: _Statements(context, each).block(each.body) for each in functions})


class _Statements(Naming):
    @override
    def block(self, block: Block) -> Block:
        with self.nested() as out:
            for statement in block:
                if self.waits(statement):
                    with self.nested() as its_part:
                        self._statement(statement)
                    out += placed(its_part, statement)
                else:
                    out.append(statement)
        return out

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Return(ast.expr() as value):
                self.deliver(value, None)
            case ast.Expr(value):
                self._discard(value)
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
                ast.Name(name), _, ast.expr() as value
            ):
                self.deliver(value, name)
            case ast.Assign(targets, value):
                self._assignment(targets, value)
            case ast.AnnAssign(target, _, value):
                if value:
                    self._assignment([target], value)
                else:
                    self.operands(target)
                    self.emit(rebuilt(node))
            case ast.AugAssign():
                self._update(node)
            case ast.Delete(targets):
                self._delete(targets)
            case ast.Assert(test, message):
                with self.nested() as checking:
                    self._assertion(self.test(test), message)
                self.emit(*code("if __debug__: CHECKING", CHECKING=checking))
            case ast.If():
                self._if(node)
            case ast.While(test) if self.waits(test):
                self._while(node)
            case ast.For(target, items, body, orelse):
                items = self.value(items)
                target, body = self._plain_target(target, body)
                self.emit(ast.For(target, items, self.block(body), self.block(orelse), lineno=0))
            case ast.With():
                self._with(node.items, node.body)
            case ast.Match():
                self._match(node)
            case ast.Raise():
                self.operands(node)
                self.emit(rebuilt(node))
            case _:
                self.emit(with_blocks(node, self.block))

    def _discard(self, value: ast.expr) -> None:
        match value:
            case ast.IfExp(test, body, orelse):
                self._if(ast.If(test, [ast.Expr(body)], [ast.Expr(orelse)]))
            case _ if value in self.context.calls:
                if (subject := self._subject(value, "value")) != "value":
                    self.context.subjects[value] = subject
                self.emit(ast.Expr(self.standalone(value)))
            case _:
                if not isinstance(rest := self.value(value), ast.Name):
                    self.emit(ast.Expr(rest))

    def _assignment(self, targets: list[ast.expr], value: ast.expr) -> None:
        if not any(map(self.waits, targets)):
            unpacks = len(targets) == 1 and isinstance(targets[0], ast.Tuple | ast.List)
            direct = unpacks and value in self.context.calls
            value = self.standalone(value) if direct else self.value(value)
            self.emit(ast.Assign(targets, value, lineno=0))
            return
        value = self.saved(self.value(value), anew=len(targets) > 1)
        for target in targets:
            if isinstance(target, ast.Tuple | ast.List) and self.waits(target):
                parts = [
                    each.value if isinstance(each, ast.Starred) else each for each in target.elts
                ]
                names = [self.fresh("part") for _ in parts]
                stars = ["*" * isinstance(each, ast.Starred) for each in target.elts]
                pattern = "".join(
                    f"{star}{name}, " for star, name in zip(stars, names, strict=True)
                )
                self.emit(*code(f"{pattern} = VALUE", VALUE=value))
                for part, name in zip(parts, names, strict=True):
                    self._assignment([part], load(name))
            else:
                self.operands(target)
                self.emit(assign(target, value))

    def _update(self, node: ast.AugAssign) -> None:
        """`x += e` reads `x` before it evaluates `e`."""
        target = node.target
        if isinstance(target, ast.Name) and self.is_pure(target):
            self.emit(ast.AugAssign(target, node.op, self.value(node.value)))
            return
        self.operands(target, keep_all=True)
        old = self.fresh("total" if isinstance(node.op, ast.Add) else "old")
        self.emit(assign(old, rebuilt(target, ctx=ast.Load())))
        self.emit(ast.AugAssign(ast.Name(old, ast.Store()), node.op, self.value(node.value)))
        self.emit(assign(target, load(old)))

    def _delete(self, targets: list[ast.expr]) -> None:
        for target in targets:
            if isinstance(target, ast.Tuple | ast.List):
                self._delete(target.elts)
            else:
                self.operands(target)
                self.emit(ast.Delete([target]))

    def _assertion(self, test: ast.expr, message: ast.expr | None) -> None:
        if message is None or not self.waits(message):
            self.emit(ast.Assert(test, message))
            return
        with self.nested() as failing:
            self.emit(ast.Assert(ast.Constant(False), self.value(message)))
        self.emit(ast.If(negated(test), failing, []))

    def _if(self, node: ast.If) -> None:
        match node:
            case ast.If(ast.BoolOp(ast.And(), [first, *rest]), body, []) if len(rest) < 4 and any(
                map(self.waits, rest)
            ):
                self._if(ast.If(first, [ast.If(self.joined(ast.And(), rest), body, [])], []))
            case ast.If(test, body, orelse):
                test, body = self.test(test), self.block(body)
                chained = len(orelse) == 1 and isinstance(orelse[0], ast.If)
                orelse = self.block(orelse)
                if chained and len(orelse) > 1 and not falls_through(body):
                    self.emit(ast.If(test, body, []), *orelse)
                else:
                    self.emit(ast.If(test, body, orelse))

    def _while(self, node: ast.While) -> None:
        stop = code("break")
        if node.orelse:
            finished = self.fresh("finished")
            self.emit(*code(f"{finished} = False"))
            stop = code(f"{finished} = True; break")
        with self.nested() as body:
            self.emit(ast.If(negated(self.test(node.test)), stop, []), *self.block(node.body))
        self.emit(*code("while True: BODY", BODY=body))
        if node.orelse:
            self.emit(ast.If(load(finished), self.block(node.orelse), []))

    def _plain_target(self, target: ast.expr, body: Block) -> tuple[ast.expr, Block]:
        if not self.waits(target):
            return target, body
        item = self.fresh("item")
        return ast.Name(item, ast.Store()), [assign(target, load(item)), *body]

    def _with(self, items: list[ast.withitem], body: Block) -> None:
        first, *others = items
        if any(map(self.waits, items)) and others:
            others, body = [], [ast.With(others, body, lineno=0)]
        manager, target = self.value(first.context_expr), first.optional_vars
        if target:
            target, body = self._plain_target(target, body)
        self.emit(ast.With([ast.withitem(manager, target), *others], self.block(body), lineno=0))

    def _match(self, node: ast.Match) -> None:
        """A guard that calls moves into its case, and the later cases into another `match`."""
        subject = self.value(node.subject)
        if not any(case.guard and self.waits(case.guard) for case in node.cases):
            self.emit(with_blocks(ast.Match(subject, node.cases), self.block))
            return
        subject = self.saved(subject, anew=True, wish="subject")
        matched = self.fresh("matched")
        runs: list[list[ast.match_case]] = [[]]
        for case in node.cases:
            body = (
                [*code(f"{matched} = True"), *case.body] if falls_through(case.body) else case.body
            )
            if case.guard and self.waits(case.guard):
                guarded = self.block([ast.If(case.guard, body, [])])
                runs[-1].append(ast.match_case(case.pattern, None, guarded))
                runs.append([])
            else:
                runs[-1].append(ast.match_case(case.pattern, case.guard, self.block(body)))
        first, *later = [ast.Match(subject, cases) for cases in runs if cases]
        if any(falls_through(case.body) for case in node.cases):
            unmatched = expression(f"not {matched}")
            self.emit(*code(f"{matched} = False"), first)
            self.emit(*(ast.If(unmatched, [each], []) for each in later))
        else:
            self.emit(first, *later)
