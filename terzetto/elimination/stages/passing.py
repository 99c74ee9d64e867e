"""What `cps` and `defunctionalized` share: every step ends in a call that is given the rest."""

import ast
from abc import ABC, abstractmethod
from functools import partial

from terzetto.elimination.context import Rewriting
from terzetto.elimination.pieces import Invoke, Jump, Piece, Protect, Reraise, Unprotect
from terzetto.elimination.pieces.plan import Plan
from terzetto.elimination.trees import (
    TRIES,
    Block,
    case_of,
    code,
    define,
    load,
    placed,
    tuple_of,
    with_blocks,
)
from terzetto.elimination.writing.names import snake


class Passing(ABC):
    def __init__(self, plan: Plan, suffix: str) -> None:
        self.plan = plan
        self.context = context = plan.context
        fresh = context.module_names.fresh
        self.worker = {
            each: fresh(f"_{snake(context.entries[each])}_{suffix}") for each in context.functions
        }
        self._apply = fresh(f"_{context.stem}_apply") if context.is_open else ""
        self.state = [context.handlers] * plan.has_handlers + [context.handling] * plan.has_handling
        self._puts_off = False

    @abstractmethod
    def continuation(self, piece: Piece, out: Block) -> ast.expr:
        """What stands for a piece that awaits a result or an exception. May define it in `out`."""

    @abstractmethod
    def jump(self, piece: Piece) -> ast.Call:
        """The call that goes on with this piece."""

    @abstractmethod
    def give(self, continuation: ast.expr, value: ast.expr) -> ast.Call:
        """The call that hands a result on."""

    def block(self, block: Block, in_try: bool = False) -> Block:
        out: Block = []
        for node in block:
            start = len(out)
            match node:
                case ast.Return(ast.expr() as value):
                    out.append(self._tail(self.give(load(self.context.then), value), in_try))
                case Jump(piece, afresh):
                    out.append(self._tail(self.jump(piece), in_try or afresh))
                case Invoke():
                    self._invoke(node, out)
                case Protect(handler):
                    made = self.continuation(handler, out)
                    out += code(f"{self.context.handlers}.append(HANDLER)", HANDLER=made)
                case Unprotect():
                    out += code(f"{self.context.handlers}.pop()")
                case Reraise(call):
                    out.append(ast.Expr(call))
                case _:
                    within = in_try or isinstance(node, TRIES)
                    out.append(with_blocks(node, partial(self.block, in_try=within)))
            placed(out[start:], node)
        return out

    def entered(self, workers: list[ast.FunctionDef], finish: str, catch: str = "") -> Rewriting:
        """The workers, and the way into them from each function. Ask for it last."""
        context = self.context
        if not context.is_open:
            bodies = {
                each: self._start(self.worker[each], each.parameters, finish, catch)
                for each in context.functions
            }
            return Rewriting(bodies, workers)
        pair = [context.task, context.saved]
        start = self._start(self._apply, [tuple_of(pair)], finish, catch)
        return Rewriting({}, [*workers, self._application(), define(context.loop, pair, start)])

    def _application(self) -> ast.FunctionDef:
        """The function that goes on from what `_call` has found."""
        context, cases = self.context, []
        rest = [context.then, *self.state]
        for function, worker in self.worker.items():
            parameters = self.plan.parameters[function]
            pattern = f"{context.entries[function]!r}, {tuple_of(parameters)}"
            cases.append(case_of(pattern, code(f"return {worker}({', '.join(parameters + rest)})")))
        given = self.give(load(context.then), load(context.result))
        cases.append(case_of(f"'return', {context.result}", [ast.Return(given)]))
        return define(self._apply, [context.task, *rest], [ast.Match(load(context.task), cases)])

    def _start(self, worker: str, parameters: list[str], finish: str, catch: str) -> Block:
        context, given = self.context, self.context.module_names
        arguments = ", ".join([*parameters, finish, *self.state])
        if not (self._puts_off or self.state):
            return code(f"return {worker}({arguments})")
        lines = [f"{context.handlers} = []"] * self.plan.has_handlers
        lines += [f"{context.handling} = [None]"] * self.plan.has_handling
        options = ", ".join([*self.state, catch] if self.state and catch else self.state)
        lines.append(f"return {given['_run']}({given['_Later']}({worker}, {arguments}), {options})")
        return code("\n".join(lines))

    def _tail(self, call: ast.Call, later: bool) -> ast.stmt:
        """Made from within a `try`, the call would put all the rest of the run inside it."""
        later |= self.context.freeing.prompt  # and Python's frames would keep objects alive
        self._puts_off |= later
        if later:
            call = ast.Call(
                load(self.context.module_names["_Later"]), [call.func, *call.args], call.keywords
            )
        return ast.Return(call)

    def _invoke(self, node: Invoke, out: Block) -> None:
        context = self.context
        then = self.continuation(node.then, out) if node.then else load(context.then)
        if node.callee is None:
            arguments = [node.arguments[0][1], then, *map(load, self.state)]
            out.append(self._tail(ast.Call(load(self._apply), arguments, []), False))
            return
        if node.override:
            test, call = node.override
            out.append(ast.If(test, [self._tail(self.give(then, call), False)], []))
        names = [*self.plan.parameters[node.callee], context.then, *self.state]
        given = [*node.arguments, (len(names) - len(self.state) - 1, then)]
        given += [(names.index(each), load(each)) for each in self.state]
        in_order = sorted(given, key=lambda each: each[0])
        # Keywords keep the order of evaluation, where it is not that of the parameters.
        cut = next((n for n, each in enumerate(given) if each != in_order[n]), len(given))
        keywords = [ast.keyword(names[index], value) for index, value in given[cut:]]
        call = ast.Call(load(self.worker[node.callee]), [each for _, each in given[:cut]], keywords)
        out.append(self._tail(call, False))
