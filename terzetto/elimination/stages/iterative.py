"""The last stage: the frames lie on a list, every call is a jump, and one loop runs it all.

A frame is now a tuple under its class's name, since Python matches those three times as fast.
"""

import ast
from functools import partial

from terzetto.elimination.context import Context, Rewriting
from terzetto.elimination.pieces import Invoke, Jump, Piece, Protect, Reraise, Unprotect
from terzetto.elimination.pieces.plan import Plan
from terzetto.elimination.trees import (
    LOOPS,
    Block,
    assign,
    blocks,
    case_of,
    code,
    define,
    exits,
    falls_through,
    load,
    placed,
    rebuilt,
    statements,
    with_blocks,
)
from terzetto.elimination.writing.names import Names


def iterative(context: Context, named: Rewriting) -> Rewriting:
    plan = Plan(context, named.bodies, one_scope=True)
    machine = _Machine(plan)
    declarations = context.declarations(plan.assigned(*plan.all))
    first, *others = context.functions
    if not others:
        start = (
            code(f"{context.task} = {machine.labels[plan.all[0]]!r}") if len(plan.all) > 1 else []
        )
        return Rewriting({first: declarations + machine.loop(start)})

    name = context.module_names.fresh(f"_{first.name.strip('_')}_loop")
    bodies = {}
    for function, (entry, *_) in plan.pieces.items():
        pairs = zip(entry.needs, function.parameters, strict=True)
        arguments = [repr(machine.labels[entry]), *(f"{inner}={outer}" for inner, outer in pairs)]
        bodies[function] = code(f"return LOOP({', '.join(arguments)})", LOOP=context.sibling(name))
    registers = dict.fromkeys(
        f"{each}=None" for names in plan.parameters.values() for each in names
    )
    return Rewriting(
        bodies, [define(name, [context.task, *registers], declarations + machine.loop([]))]
    )


class _Machine:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._context = plan.context
        self._current: Piece | None = None  # the piece that `task` names
        # With no frames there is no stack, and a `return` is final.
        self._has_stack = any(each.kind in ("await", "catch") for each in plan.all)
        self.labels: dict[Piece, str] = {}
        taken = Names((), of_variables=False)
        for piece in plan.all:
            several = len(plan.pieces) > 1
            wish = {
                "entry": piece.topic,
                "join": f"{piece.function.name}_{piece.topic}" if several else piece.topic,
            }.get(piece.kind, plan.frame_name(piece))
            self.labels[piece] = taken.fresh(wish)
        self._done = taken.fresh("done")

    def loop(self, start: Block) -> Block:
        context, plan = self._context, self._plan
        if len(plan.all) == 1:
            return code("while True: STEP", STEP=self._piece(plan.all[0]))
        cases = [case_of(self._frame(each), self._piece(each)) for each in plan.all]
        if self._has_stack:
            start = code(f"{context.stack} = [{self._done!r}]") + start
            cases.append(case_of(repr(self._done), code(f"return {context.result}")))
        step: Block = [ast.Match(load(context.task), cases)]
        if plan.has_handling:
            start += code(f"{context.handling} = [None]")
            # Only code in an `except` or a `finally` can have an exception as its context.
            within = f"""
try:
    if {context.handling}[-1] is not None:
        {context.module_names["_reraise"]}({context.handling}[-1])
finally:
    STEP
    continue
"""
            step = code(within, STEP=step)
        if plan.has_handlers:
            start += code(f"{context.handlers} = []")
            unwinding = f"""
try: STEP
except {context.module_names["BaseException"]} as {context.error}:
    if not {context.handlers}:
        raise
    {context.height}, {context.task} = {context.handlers}.pop()
    del {context.stack}[{context.height}:]
    {context.result} = {context.error}
"""
            step = code(unwinding, STEP=step)
        return start + code("while True: STEP", STEP=step)

    def _frame(self, piece: Piece) -> str:
        """As an expression and as a pattern. Other pieces find their variables where they are."""
        fields = piece.needs if piece.kind in ("await", "catch") else []
        return f"({', '.join([repr(self.labels[piece]), *fields])})"

    def _piece(self, piece: Piece) -> Block:
        self._current = piece
        result = self._context.result
        naming = [] if piece.receives in (None, result) else code(f"{piece.receives} = {result}")
        return naming + (_without_last_continue(self._block(piece.body)) or code("pass"))

    def _block(self, block: Block, in_loop: bool = False) -> Block:
        """`in_loop` is for a loop of the user's, which has to be left before ours goes on."""
        context = self._context
        onward = code("break" if in_loop else "continue")
        out: Block = []
        for index, node in enumerate(block):
            match node:
                case ast.Return(ast.expr() as value) if self._has_stack:
                    made = self._give(value) + onward
                case Jump(piece):
                    made = self._go(piece, in_loop) + onward
                case Invoke():
                    made = self._invoke(node) + onward
                case Protect(handler):
                    height = f"{context.module_names['len']}({context.stack})"
                    made = code(f"{context.handlers}.append(({height}, {self._frame(handler)}))")
                case Unprotect():
                    made = code(f"{context.handlers}.pop()")
                case Reraise(call):
                    made = [ast.Expr(call)]
                case ast.For() | ast.While() if self._leaves(node.body):
                    if not in_loop and self._can_take(node, rest := block[index + 1 : index + 9]):
                        body, orelse = self._block(node.body, True), self._block(rest)
                        return [*out, rebuilt(node, body=body, orelse=orelse), *onward]
                    made = self._flagged(node, in_loop)
                case _:
                    made = [with_blocks(node, partial(self._block, in_loop=in_loop))]
            out += placed(made, node)
        return out

    def _can_take(self, loop: ast.For | ast.While, rest: Block) -> bool:
        """Whether the rest can be the loop's `else`, so that a `break` leads to the next task."""
        others = [each for each in statements(loop.body + rest) if isinstance(each, LOOPS)]
        if loop.orelse or ast.Break in exits(loop.body) or any(self._leaves([n]) for n in others):
            return False
        return not falls_through(rest or [loop])

    def _flagged(self, loop: ast.For | ast.While, in_loop: bool) -> Block:
        """Whether there is a task, after the loop, tells how it ended."""
        self._current = None
        task, onward = self._context.task, "break" if in_loop else "continue"
        body, orelse = self._block(loop.body, True), self._block(loop.orelse, in_loop)
        start = [] if in_loop else code(f"{task} = None")
        return [*start, rebuilt(loop, body=body, orelse=orelse), *code(f"if {task}: {onward}")]

    def _leaves(self, block: Block) -> bool:
        kinds = (Jump, ast.Return) if self._has_stack else Jump
        return any(isinstance(each, kinds) for each in statements(block))

    def _give(self, value: ast.expr) -> Block:
        context = self._context
        there = _is_name(value, context.result)
        return [
            *([] if there else [assign(context.result, value)]),
            *code(f"{context.task} = {context.stack}.pop()"),
        ]

    def _go(self, piece: Piece, in_loop: bool = False) -> Block:
        if len(self._plan.all) == 1 or (piece is self._current and not in_loop):
            return []
        return code(f"{self._context.task} = {self.labels[piece]!r}")

    def _invoke(self, node: Invoke) -> Block:
        out = code(f"{self._context.stack}.append({self._frame(node.then)})") if node.then else []
        if node.override:
            test, call = node.override
            answer: Block = (
                self._give(call) + code("continue") if self._has_stack else [ast.Return(call)]
            )
            out.append(ast.If(test, answer, []))
        entry = self._plan.pieces[node.callee][0]
        return out + _passing(node.arguments, entry.needs) + self._go(entry)


def _passing(arguments: list[tuple[int, ast.expr]], parameters: list[str]) -> Block:
    """One assignment, of all the parameters that change."""
    if arguments and isinstance(spread := arguments[0][1], ast.Starred):
        return code(f"[{', '.join(parameters)}] = VALUES", VALUES=spread.value)
    moves = {parameters[i]: value for i, value in arguments if not _is_name(value, parameters[i])}
    values = list(moves.values())
    if not values:
        return []
    together = values[0] if len(values) == 1 else ast.Tuple(values, ast.Load())
    return code(f"{', '.join(moves)} = VALUES", VALUES=together)


def _is_name(node: ast.expr, name: str) -> bool:
    return isinstance(node, ast.Name) and node.id == name


def _without_last_continue(block: Block) -> Block:
    """Our loop goes on by itself at the end of a piece, and an `else` is plainer than a jump."""
    match block:
        case [*rest, ast.For() | ast.While() as loop, ast.Continue()]:
            return [*rest, rebuilt(loop, orelse=_without_last_continue(loop.orelse))]
        case [*rest, ast.Continue()]:
            return _with_else(rest)
        case [*rest, ast.If() | ast.Match() as last]:
            return [*rest, with_blocks(last, _without_last_continue)]
    return block


def _with_else(block: Block) -> Block:
    """`if a: …; continue` before a short, flat end becomes `if a: … else: …`."""
    for index in reversed(range(max(0, len(block) - 6), len(block))):
        match block[index]:
            case ast.If(_, [_, *_, ast.Continue()] as body, []) as branch:
                chosen = _without_last_continue(body)
                return _with_else(
                    [*block[:index], rebuilt(branch, body=chosen, orelse=block[index + 1 :])]
                )
            case statement if index < len(block) - 1 and any(blocks(statement)):
                break
    return block
