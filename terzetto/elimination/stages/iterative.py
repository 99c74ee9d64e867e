"""The last stage: the frames lie on a list, every call is a jump, and one loop runs it all.

A frame is now a tuple under its class's name, since Python matches those three times as fast.
"""

import ast
import math
from collections.abc import Container, Sequence
from functools import partial

from terzetto.elimination.context import Context, Rewriting
from terzetto.elimination.pieces import Invoke, Jump, Piece, Protect, Reraise, Unprotect
from terzetto.elimination.pieces.plan import Plan
from terzetto.elimination.reading.lifting import mangled
from terzetto.elimination.reading.module import Function
from terzetto.elimination.trees import (
    LOOPS,
    Block,
    assign,
    blocks,
    case_of,
    code,
    define,
    exits,
    expression,
    falls_through,
    load,
    placed,
    rebuilt,
    statements,
    tuple_of,
    with_blocks,
)
from terzetto.elimination.writing.names import snake

# Python tries the cases of a `match` one by one, and compares a string sooner than a tuple.
_MOST_PATTERNS = 8  # with more cases, each matches its label alone and then unpacks
_LONGEST_MATCH = 16  # with more, they are split among several `match` statements


def iterative(context: Context, named: Rewriting) -> Rewriting:
    plan = Plan(context, named.bodies, one_scope=True)
    machine = _Machine(plan)
    declarations = context.declarations(plan.assigned(*plan.all))
    if context.is_open:
        pair = [context.task, context.saved]
        return Rewriting({}, [define(context.loop, pair, declarations + machine.loop([]))])
    first, *others = context.functions
    if not others:
        label = machine.labels[plan.all[0]]
        start = [] if machine.is_one_task else code(f"{context.task} = {label!r}")
        return Rewriting({first: declarations + machine.loop(start)})

    name = context.module_names.fresh(f"_{context.stem}_loop")
    bodies = {}
    for function, (entry, *_) in plan.pieces.items():
        pairs = zip(entry.needs, function.parameters, strict=True)
        arguments = [repr(machine.labels[entry]), *(f"{inner}={outer}" for inner, outer in pairs)]
        bodies[function] = code(f"return {name}({', '.join(arguments)})")
    registers = dict.fromkeys(
        f"{each}=None" for names in plan.parameters.values() for each in names
    )
    return Rewriting(
        bodies, [define(name, [context.task, *registers], declarations + machine.loop([]))]
    )


class _Machine:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._context = context = plan.context
        self._current: Piece | None = None  # the piece that `task` names
        self._function = context.functions[0]  # whose piece is being written
        self._prompt = context.freeing.prompt
        # With no frames there is no stack, and a `return` is final.
        self._has_stack = context.is_open or self._prompt or any(map(_is_frame, plan.all))
        self.is_one_task = len(plan.all) == 1 and not self._has_stack
        # Whether `task` is only a label, with its variables in `saved`.
        self._unpacks = self._has_stack and (
            context.is_open or self._prompt or len(plan.all) > _MOST_PATTERNS
        )
        self._state = f"{context.task}, {context.saved}" if self._unpacks else context.task
        self._keeps = False  # whether a tail call has had to keep something alive
        self.labels: dict[Piece, str] = {}
        for piece in plan.all:
            label = context.entries[piece.function]
            if piece.kind == "join":
                prefix = f"{snake(label)}_" * (len(plan.pieces) > 1)
                label = context.labels.fresh(prefix + piece.topic)
            elif self._unpacks and not self._prompt and _only_discards(piece):
                label = "discard"
            elif _is_frame(piece):
                label = context.labels.fresh(plan.frame_name(piece))
            self.labels[piece] = label
        # A function that would only jump has no case, and its callers go straight on.
        self._skipped: set[Piece] = set()
        for piece in plan.all:
            onward = None if context.is_open or self._prompt else self._only_leads_to(piece)
            if onward and (label := self.labels[onward]) != (old := self.labels[piece]):
                self._skipped.add(piece)
                self.labels |= {each: label for each, its in self.labels.items() if its == old}

    def _only_leads_to(self, piece: Piece) -> Piece | None:
        match piece:
            case Piece("entry", body=[Jump(Piece("join") as join)]):
                return join
            case Piece("entry", body=[Invoke(Function() as callee, arguments, None, None) as call]):
                entry = self._plan.pieces[callee][0]
                return None if call.holds or _passing(arguments, entry.needs) else entry
        return None

    def loop(self, start: Block) -> Block:
        context, plan = self._context, self._plan
        steps = {each: self._piece(each) for each in plan.all if each not in self._skipped}
        if context.receiver:
            owner = context.owner(context.functions[0])
            names = ", ".join(repr(mangled(each.name, owner)) for each in context.functions)
            asking = f"{context.module_names['_overridden']}({context.receiver}, {owner}, {names})"
            start = code(f"{context.overridden} = {asking}") + start
        if self._has_stack:
            bottom = "('done', None)" if self._unpacks else "'done'"
            start = code(f"{context.stack} = [{bottom}]") + start
        elif self._keeps:
            start = code(f"{context.stack} = []") + start
        step = steps[plan.all[0]] if self.is_one_task else self._dispatch(steps)
        if context.is_open:  # an interpreter's user may well write an endless recursion
            # `len` is quicker than a slice, but CPython's own tests replace it while this runs.
            given = context.module_names
            step[:0] = code(f"""
if {context.stack}[{given["_DEEPEST"]}:]:
    raise {given["RecursionError"]}("maximum recursion depth exceeded")
""")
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
            state = f"({self._state})" if self._unpacks else self._state
            unwinding = f"""
try: STEP
except {context.module_names["BaseException"]} as {context.error}:
    if not {context.handlers}:
        raise
    {context.height}, {state} = {context.handlers}.pop()
    del {context.stack}[{context.height}:]
    {context.result} = {context.error}
"""
            step = code(unwinding, STEP=step)
        return start + code("while True: STEP", STEP=step)

    def _dispatch(self, steps: dict[Piece, Block]) -> Block:
        context = self._context
        cases = {self.labels[piece]: step for piece, step in steps.items()}
        patterns = {self.labels[piece]: self._frame(piece) for piece in steps}
        popping = f"{self._state} = {context.stack}.pop()"
        if context.is_open:
            cases["return"] = code(f"{context.result} = {context.saved}; {popping}")
        if self._keeps and self._has_stack:
            cases["release"], patterns["release"] = code(popping), "('release', _)"
        if self._has_stack:
            cases["done"], patterns["done"] = code(f"return {context.result}"), "'done'"

        def matching(labels: Sequence[str]) -> Block:
            chosen = {each: repr(each) if self._unpacks else patterns[each] for each in labels}
            return [ast.Match(load(context.task), [case_of(chosen[e], cases[e]) for e in labels])]

        labels = list(cases)
        if not self._unpacks or len(labels) <= _LONGEST_MATCH:
            return matching(labels)
        size = math.isqrt(2 * len(labels))
        *parts, last = [labels[start : start + size] for start in range(0, len(labels), size)]
        step = matching(last)
        for part in reversed(parts):
            test = expression(f"{context.task} in {{{', '.join(map(repr, part))}}}")
            step = [ast.If(test, matching(part), step)]
        return step

    def _frame(self, piece: Piece, held: Container[str] | None = None) -> str:
        """As an expression and as a pattern. Other pieces find their variables where they are.

        Of the variables that a frame only keeps alive, just those that are `held` have a value.
        """
        fields = [
            name if held is None or name in held or name in piece.reads else "None"
            for name in (piece.needs if _is_frame(piece) else [])
        ]
        if self._unpacks:
            fields = [fields[0] if len(fields) == 1 else tuple_of(fields)]
        return f"({', '.join([repr(self.labels[piece]), *fields])})"

    def _piece(self, piece: Piece) -> Block:
        context = self._context
        self._current, self._function = piece, piece.function
        lines, spent = [], []
        takes_arguments = context.is_open and piece.kind == "entry"
        # What a frame only keeps alive can stay in `saved`.
        needs = piece.needs if takes_arguments or piece.reads or self._prompt else []
        if self._unpacks and needs and (takes_arguments or _is_frame(piece)):
            comma = "," * (takes_arguments and len(piece.needs) == 1)
            lines.append(f"{', '.join(piece.needs)}{comma} = {context.saved}")
            spent.append(context.saved)
        if _is_frame(piece) and piece.receives != context.result:
            lines += [f"{piece.receives} = {context.result}"] * bool(piece.receives)
            spent.append(context.result)
        start = code("\n".join(lines)) + self._cleared(spent)
        return start + _without_last_continue(self._block(piece.body)) or code("pass")

    def _cleared(self, names: list[str]) -> Block:
        """All calls share the loop's variables, which would keep a finished call's objects."""
        return code(" = ".join([*names, "None"])) if names and self._prompt else []

    def _block(self, block: Block, in_loop: bool = False) -> Block:
        """`in_loop` is for a loop of the user's, which has to be left before ours goes on."""
        context = self._context
        onward = code("break" if in_loop else "continue")
        out: Block = []
        for index, node in enumerate(block):
            match node:
                case ast.Return(ast.expr() as value) if self._has_stack:
                    made = self._give(value) + onward
                case Jump(piece, _, holds):
                    made = self._go(piece, in_loop, holds) + onward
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
        return [
            *([] if _is_name(value, context.result) else [assign(context.result, value)]),
            *self._cleared(self._variables()),
            *code(f"{self._state} = {context.stack}.pop()"),
        ]

    def _variables(self, but: Container[str] = ()) -> list[str]:
        names = self._plan.variables[self._function]
        return [each for each in names if each not in but and each != self._context.result]

    def _go(self, piece: Piece, in_loop: bool = False, held: Container[str] = ()) -> Block:
        if _is_frame(piece):
            result = self._context.result
            giving = f"{result} = {piece.receives}\n" * (piece.receives not in (None, result))
            return code(f"{giving}{self._state} = {self._frame(piece, held)}")
        if self.is_one_task or (piece is self._current and not in_loop):
            return []
        return code(f"{self._context.task} = {self.labels[piece]!r}")

    def _invoke(self, node: Invoke) -> Block:
        context = self._context
        out = self._wait(node)
        if node.callee is None:
            out += code(f"{self._state} = CALL", CALL=node.arguments[0][1])
            return out + self._cleared(self._variables())
        if node.override:
            test, call = node.override
            answer: Block = (
                self._give(call) + code("continue") if self._has_stack else [ast.Return(call)]
            )
            out.append(ast.If(test, answer, []))
        entry = self._plan.pieces[node.callee][0]
        if not context.is_open:
            out += _passing(node.arguments, entry.needs)
            return out + self._cleared(self._variables(but=entry.needs)) + self._go(entry)
        values = [value for _, value in node.arguments]
        if [index for index, _ in node.arguments] != list(range(len(values))):
            out += _passing(node.arguments, entry.needs)  # in the order of their evaluation
            values = list(map(load, entry.needs))
        pair = f"{self._state} = {self.labels[entry]!r}, VALUES"
        out += code(pair, VALUES=ast.Tuple(values, ast.Load()))
        return out + self._cleared(self._variables())

    def _wait(self, node: Invoke) -> Block:
        """Push the frame. A tail call has none, but may have objects to keep alive."""
        context = self._context
        if node.then:
            return code(f"{context.stack}.append({self._frame(node.then, node.holds)})")
        held = [
            f"*{name}.__dict__.values()" if name == context.local else name
            for name in self._variables()
            if name in node.holds
        ]
        if not held:
            return []
        self._keeps = True
        in_order = held[::-1] if self._prompt else held  # a tuple frees its last item first
        return code(f"{context.module_names['_keep']}({context.stack}, {', '.join(in_order)})")


def _only_discards(piece: Piece) -> bool:
    match piece:
        case Piece("await", body=[ast.Return(ast.Constant(None))], receives=None):
            return True
    return False


def _is_frame(piece: Piece) -> bool:
    return piece.kind in ("await", "catch")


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
