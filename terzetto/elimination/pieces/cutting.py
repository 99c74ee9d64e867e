"""Cutting a function, whose calls stand alone, into pieces. What holds no call stays whole."""

import ast
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, TypeAlias

from terzetto.elimination.context import Context
from terzetto.elimination.pieces import RANKS, Jump, Piece, Protect, Reraise, Unprotect
from terzetto.elimination.pieces.arguments import invocation
from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.module import Function
from terzetto.elimination.trees import (
    LOOPS,
    Block,
    always,
    assign,
    blocks,
    code,
    exits,
    expression,
    falls_through,
    load,
    negated,
    placed,
    rebuilt,
    with_blocks,
)
from terzetto.elimination.writing.names import Names, last_word

Way: TypeAlias = Literal["end", "return", "break", "continue"]
_WAYS: dict[type[ast.stmt], Way] = {
    ast.Return: "return",
    ast.Break: "break",
    ast.Continue: "continue",
}


@dataclass(frozen=True)
class _Exits:
    """What `return`, `break` and `continue` have become, at some place."""

    returns: Callable[[ast.expr], Block]
    jumps: Callable[[Way], Block]
    outcome: str  # the variable in which a result waits while a `try` is left

    def take(self, way: Way) -> Block:
        return self.returns(load(self.outcome)) if way == "return" else self.jumps(way)


def cut(context: Context, function: Function, body: Block, names: Names) -> Piece:
    """The function's first piece, from which the others are reached."""
    entry = Piece("entry", function.name, function)
    outermost = _Exits(lambda value: [ast.Return(value)], lambda way: [], names.fresh("outcome"))
    cutter = _Cutter(context, function, body, names)
    cutter.fill(entry.body, body, outermost, [ast.Return(ast.Constant(None))])
    return entry


class _Cutter:
    """A method is given the open end of a piece, `out`, and gives the open end that it leaves."""

    def __init__(self, context: Context, function: Function, body: Block, names: Names) -> None:
        self._context = context
        self._function = function
        self._names = names
        self._uses = Counter(name for name, _ in scopes.mentions(body))
        self._must_cut = cache(self._holds_a_cut)
        self._loops: frozenset[str] = frozenset()  # the variables of the loops that are open
        self._boxes: dict[ast.stmt, str] = {}  # for a loop, the list that holds its iterator

    def fill(self, out: Block, block: Block, ways: _Exits, ending: Block) -> Block:
        end = out
        for statement in block:
            start = len(end)
            first, end = end, self._statement(statement, end, ways)
            placed(first[start : start + 1], statement)
            if not falls_through(end):
                return out
        end += ending
        return out

    def _holds_a_cut(self, statement: ast.stmt) -> bool:
        if getattr(statement, "value", None) in self._context.calls:
            return True
        if any(self._must_cut(each) for block in blocks(statement) for each in block):
            return True
        # A jump must not be made before the clean-up that could cancel it.
        cleans_up = isinstance(statement, ast.With) or bool(getattr(statement, "finalbody", None))
        return cleans_up and bool(exits([statement]))

    def _is_whole(self, block: Block) -> bool:
        return not any(map(self._must_cut, block))

    def _join(self, topic: str) -> Piece:
        return Piece("join", topic, self._function)

    def _statement(self, node: ast.stmt, out: Block, ways: _Exits) -> Block:
        if not self._must_cut(node):
            out += self._whole([node], ways)
            return out
        match node:
            case ast.If() | ast.Match():
                after = self._join("after_if" if isinstance(node, ast.If) else "after_match")
                out.append(self._branches(node, ways, after))
                out += [Jump(after)] if falls_through(out) else []
            case ast.For() if self._closes_promptly(node):
                after = self._closing_loop(node, out, ways)
            case ast.While() | ast.For():
                after = self._loop(node, out, ways)
            case ast.With():
                after = self._with(node, out, ways)
            case ast.Try(finalbody=[]):
                after = self._try(node, out, ways)
            case ast.Try():
                after = self._finally(node, out, ways)
            case _:
                return self._call(node, out, ways)
        after.rank = next(RANKS)
        return after.body

    def _whole(self, block: Block, ways: _Exits, in_loop: bool = False) -> Block:
        """A block with no cut in it, where only the exits change."""
        out: Block = []
        for node in block:
            if isinstance(node, ast.Return):
                out += placed(ways.returns(node.value or ast.Constant(None)), node)
            elif isinstance(node, ast.Break | ast.Continue) and not in_loop:
                out += placed(ways.jumps(_WAYS[type(node)]), node)
            elif isinstance(node, LOOPS):
                body = self._whole(node.body, ways, in_loop=True)
                out.append(rebuilt(node, body=body, orelse=self._whole(node.orelse, ways, in_loop)))
            else:
                out.append(with_blocks(node, lambda inner: self._whole(inner, ways, in_loop)))
            if not falls_through(out):
                break
        return out

    def _call(self, node: ast.stmt, out: Block, ways: _Exits) -> Block:
        assert isinstance(node, ast.Return | ast.Assign | ast.Expr)
        assert isinstance(node.value, ast.Call)
        context, call = self._context, node.value
        callee = context.calls[call].callee
        word = callee.name.strip("_") if callee else last_word(call.func) or "call"
        rest = Piece("await", word, self._function, branch=context.branches.get(call))
        match node:
            case ast.Assign([ast.Name(name)]) if name not in self._function.scope.declared:
                rest.topic = rest.receives = name
            case ast.Assign([target]):
                words = filter(None, map(last_word, getattr(target, "elts", [target])[:2]))
                rest.topic = "_and_".join(words) or rest.topic
                rest.receives = self._context.result
                rest.body.append(assign(target, load(rest.receives)))
            case ast.Return():
                rest.receives = self._context.result
                rest.body += ways.returns(load(rest.receives))
        rest.topic = context.subjects.get(call, rest.topic)
        before, invoke = invocation(context, call, rest)
        invoke.loops = self._loops
        out += *before, invoke
        return rest.body

    def _branches(self, node: ast.stmt, ways: _Exits, after: Piece) -> ast.stmt:
        def branch(block: Block) -> Block:
            if self._is_whole(block):
                return self._whole(block, ways)
            if len(block) == 1 and isinstance(block[0], ast.If):
                return [self._branches(block[0], ways, after)]
            return self.fill([], block, ways, [Jump(after)])

        return with_blocks(node, branch)

    def _closes_promptly(self, loop: ast.For) -> bool:
        plain = isinstance(loop.iter, ast.List | ast.Tuple) or self._counts(loop)
        return self._context.freeing.prompt and loop not in self._boxes and not plain

    def _counts(self, loop: ast.For) -> bool:
        ranges = isinstance(loop.iter, ast.Call) and getattr(loop.iter.func, "id", "") == "range"
        return ranges and self._context.module.is_builtin("range", self._function.scope)

    def _closing_loop(self, loop: ast.For, out: Block, ways: _Exits) -> Piece:
        """Frames may hold copies of a variable, so the iterator lies in a list that is emptied."""
        box = self._boxes[loop] = self._names.fresh("iterator")
        out += code(f"{box} = [{self._context.module_names['iter']}(ITEMS)]", ITEMS=loop.iter)
        return self._finally(ast.Try([loop], [], [], code(f"{box}.clear()")), out, ways)

    def _loop(self, node: ast.While | ast.For, out: Block, ways: _Exits) -> Piece:
        around = within_loop = self._loops
        loop, after, body = self._join("loop"), self._join("after_loop"), node.body
        if isinstance(node, ast.While):
            finished = None if always(node.test) else negated(node.test)
        else:
            word = (last_word(node.target) or "item").strip("_") or "item"
            loop.topic = f"next_{word.rstrip('0123456789_') or word}"
            items = self._names.fresh("_".join(filter(None, ["remaining", last_word(node.iter)])))
            if self._serves_only(node):
                item = ast.unparse(node.target)
            else:
                item = self._names.fresh("item", "upcoming")
                body = [assign(node.target, load(item)), *body]
            given = self._context.module_names
            if node in self._boxes:
                items = f"{self._boxes[node]}[0]"
            else:
                out += code(f"{items} = {given['iter']}(ITEMS)", ITEMS=node.iter)
            following = expression(f"{given['next']}({items}, {given['_END']})")
            loop.body.append(assign(item, following))
            if self._counts(node):
                self._context.numbers.add(following)
            else:
                variables = scopes.bound_names([node.target]) - self._function.scope.declared.keys()
                within_loop = around | variables | {items}
            finished = expression(f"{item} is {given['_END']}")
        out.append(Jump(loop))
        if finished:
            loop.body.append(ast.If(finished, self.fill([], node.orelse, ways, [Jump(after)]), []))
        within = replace(ways, jumps=lambda way: [Jump(after if way == "break" else loop)])
        self._loops = within_loop
        self.fill(loop.body, body, within, [Jump(loop)])
        self._loops = around
        return after

    def _serves_only(self, loop: ast.For) -> bool:
        """Whether the loop's variable is named in its body alone, so may hold the end mark."""
        if not isinstance(loop.target, ast.Name) or loop.target.id in self._context.outer:
            return False
        if any(scopes.closures(loop.body, self._context.module.eager)):
            return False
        within = sum(name == loop.target.id for name, _ in scopes.mentions(loop.body))
        return within + 1 == self._uses[loop.target.id]

    def _protected(
        self,
        out: Block,
        body: Block,
        ways: _Exits,
        on_error: Block,
        on_leaving: Callable[[Way], Block],
    ) -> Block:
        """Run `body` under a handler. Each way out of it first takes the handler down."""
        error = self._context.error
        handler = Piece("catch", "error", self._function, on_error, error, guards=body)

        @cache
        def leaving(way: Way) -> Piece:
            piece = self._join("leave_try" if way == "end" else f"{way}_from_try")
            piece.body += Unprotect(), *on_leaving(way)
            return piece

        def returns(value: ast.expr) -> Block:
            kept = isinstance(value, ast.Name) and value.id == ways.outcome
            return [*([] if kept else [assign(ways.outcome, value)]), Jump(leaving("return"))]

        within = _Exits(returns, lambda way: [Jump(leaving(way))], ways.outcome)
        out.append(Protect(handler))
        return self.fill(out, body, within, [Jump(leaving("end"))])

    def _onward(self, way: Way, ways: _Exits, after: Piece) -> Block:
        return [Jump(after)] if way == "end" else ways.take(way)

    def _reraise(self, error: str) -> Block:
        return [Reraise(expression(f"{self._context.module_names['_reraise']}({error})"))]

    def _try(self, node: ast.Try, out: Block, ways: _Exits) -> Piece:
        after, error = self._join("after_try"), self._context.error
        clauses = []
        for clause in node.handlers:
            if self._is_whole(clause.body):
                clauses.append(rebuilt(clause, body=self._whole(clause.body, ways)))
            else:
                naming = code(f"{clause.name} = {error}") if clause.name else []
                handling = self._handling(error, clause.body, ways, after)
                clauses.append(rebuilt(clause, name=None, body=naming + handling))
        on_error: Block = [ast.Try(self._reraise(error), clauses, [], [])]
        on_error += [Jump(after)] if falls_through(on_error) else []

        def on_leaving(way: Way) -> Block:
            return (
                self.fill([], node.orelse, ways, [Jump(after)]) if way == "end" else ways.take(way)
            )

        self._protected(out, node.body, ways, on_error, on_leaving)
        return after

    def _handling(self, error: str, body: Block, ways: _Exits, after: Piece) -> Block:
        """Run `body`, and all that it calls, as part of the handling of this exception."""
        handling, start = self._context.handling, self._join("handle_error")

        def on_leaving(way: Way) -> Block:
            handled = self._join("error_handled")
            handled.body += self._onward(way, ways, after)
            return [*code(f"{handling}.pop()"), Jump(handled, afresh=True)]

        on_error = [*code(f"{handling}.pop()"), *self._reraise(self._context.error)]
        self._protected(start.body, body, ways, on_error, on_leaving)
        return [*code(f"{handling}.append({error})"), Jump(start, afresh=True)]

    def _finally(self, node: ast.Try, out: Block, ways: _Exits) -> Piece:
        after, error, final = self._join("after_try"), self._context.error, node.finalbody
        body: Block = [rebuilt(node, finalbody=[])] if node.handlers else node.body
        if self._is_whole(final) and not exits(final) and falls_through(final):
            on_error: Block = [ast.Try(self._reraise(error), [], [], final)]
            self._protected(
                out, body, ways, on_error, lambda way: final + self._onward(way, ways, after)
            )
            return after

        # The ways out share one copy of the clause, and a variable says which was taken.
        why, outcome = self._names.fresh("leaving"), ways.outcome
        clean_up, onward = self._join("clean_up"), self._join("after_finally")

        def on_leaving(way: Way) -> Block:
            unset = [] if way == "return" else code(f"{outcome} = None")
            if way != "end":
                onward.body.append(ast.If(expression(f"{why} == {way!r}"), ways.take(way), []))
            return [*unset, *code(f"{why} = {way!r}"), Jump(clean_up)]

        on_error = [*code(f"{why}, {outcome} = 'raise', {error}"), Jump(clean_up)]
        self._protected(out, body, ways, on_error, on_leaving)
        onward.body += code(f"if {why} == 'raise': RERAISE", RERAISE=self._reraise(outcome))
        onward.body.append(Jump(after))
        current = f"{outcome} if {why} == 'raise' else {self._context.handling}[-1]"
        within = replace(ways, outcome=self._names.fresh("outcome"))
        clean_up.body += self._handling(current, final, within, onward)
        return after

    def _with(self, node: ast.With, out: Block, ways: _Exits) -> Piece:
        first, *others = node.items
        after, error, given = (
            self._join("after_with"),
            self._context.error,
            self._context.module_names,
        )
        body: Block = [ast.With(others, node.body, lineno=0)] if others else node.body
        leave = self._names.fresh("leave")
        if first.optional_vars:
            value = self._names.fresh("entered")
            out += code(f"{value}, {leave} = {given['_enter']}(IT)", IT=first.context_expr)
            if isinstance(first.optional_vars, ast.Name):
                out.append(assign(first.optional_vars, load(value)))
            else:  # which may fail
                body = [assign(first.optional_vars, load(value)), *body]
        else:
            out += code(f"{leave} = {given['_enter']}(IT)[1]", IT=first.context_expr)
        asking = f"""
try: RERAISE
except {given["BaseException"]}:
    if not {leave}({given["type"]}({error}), {error}, {error}.__traceback__):
        raise
"""
        on_error = [*code(asking, RERAISE=self._reraise(error)), Jump(after)]
        closing = f"{leave}(None, None, None)"
        self._protected(
            out, body, ways, on_error, lambda way: code(closing) + self._onward(way, ways, after)
        )
        return after
