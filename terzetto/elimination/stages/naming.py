"""Taking recursive calls out of expressions, while all else is evaluated in its old order."""

import ast
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from terzetto.elimination.context import Context
from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.cpython import (
    CONVERSION,
    ends_in_short_circuit,
    formats_at_once,
    passes_on_truth,
)
from terzetto.elimination.reading.module import Function
from terzetto.elimination.reading.purity import Purity
from terzetto.elimination.stages.comprehensions import Comprehensions
from terzetto.elimination.trees import Block, assign, expression, falls_through, load, negated
from terzetto.elimination.writing.names import last_word

_ORDINALS = ("first", "second", "third", "fourth")
_LONGEST_CHAIN = 8  # of operands of `and` or `or`, each of which nests the next


class Naming(ABC):
    def __init__(self, context: Context, function: Function) -> None:
        self.context = context
        self._purity = Purity(context.module, function)
        self._comprehensions = Comprehensions(context, function, self._purity)
        self._names = context.variables[function]
        self._waits: dict[ast.AST, bool] = {}
        self._out: Block = []

    @abstractmethod
    def block(self, block: Block) -> Block:
        """The same statements, with each call standing alone."""

    def emit(self, *statements: ast.stmt) -> None:
        self._out += statements

    @contextmanager
    def nested(self) -> Iterator[Block]:
        outer, self._out = self._out, []
        yield self._out
        self._out = outer

    def fresh(self, *wishes: str) -> str:
        name = self._names.fresh(*wishes)
        self._purity.ours.add(name)
        return name

    def is_pure(self, node: ast.expr) -> bool:
        return self._purity.holds(node)

    def waits(self, node: ast.AST) -> bool:
        """Whether it holds a call that is to move."""
        if node not in self._waits:
            # A list, since recursion through a generator would use up the C stack.
            children = () if node in self.context.module.functions else ast.iter_child_nodes(node)
            below = [self.waits(child) for child in children]
            self._waits[node] = node in self.context.calls or any(below)
        return self._waits[node]

    def value(self, node: ast.expr, role: str = "value") -> ast.expr:
        """Emit the expression's calls, and give what is left of it."""
        if not self.waits(node):
            return node
        if isinstance(node, ast.NamedExpr):
            self.deliver(node.value, node.target.id)
            return load(node.target.id)
        if self._branches(node) or node in self.context.calls:
            name = self.fresh(*self._wishes(node, role))
            self.context.subjects[node] = self._subject(node, role)
            self.deliver(node, name, scratch=True)
            return load(name)
        if loop := self._as_loop(node):
            self.emit(*self.block(loop[0]))
            return loop[1]
        self.operands(node)
        return node

    def deliver(self, node: ast.expr, name: str | None, scratch: bool = False) -> None:
        """Emit `name = node`, or `return node`. Nobody sees a scratch name before the end."""

        def give(value: ast.expr) -> Block:
            if isinstance(value, ast.Name) and value.id == name and scratch:
                return []
            return [assign(name, value) if name else ast.Return(value)]

        def choose(test: ast.expr, chosen: Block, other: ast.expr) -> None:
            with self.nested() as otherwise:
                self.deliver(other, name, scratch)
            if not chosen:
                self.emit(ast.If(negated(test), otherwise, []))
            elif falls_through(chosen):
                self.emit(ast.If(test, chosen, otherwise))
            else:
                self.emit(ast.If(test, chosen, []), *otherwise)

        if node in self.context.calls:
            self.emit(*give(self.standalone(node)))
        elif not self._branches(node):
            self.emit(*give(self.value(node)))
        elif isinstance(node, ast.IfExp):
            test = self.test(node.test)
            with self.nested() as chosen:
                self.deliver(node.body, name, scratch)
            choose(test, chosen, node.orelse)
        else:
            first, rest, is_or = self._halves(node, flat=name is None)
            if isinstance(node, ast.BoolOp) and passes_on_truth(node, first):
                kept, truth = self.fresh("found" if is_or else "value"), self.fresh("holds")
                self._decide(node, first, kept, truth)
                choose(load(truth) if is_or else negated(load(truth)), give(load(kept)), rest)
                return
            if _is_boolean(first):
                first, outcome = self.test(first), ast.Constant(is_or)
                choose(first if is_or else negated(first), give(outcome), rest)
                return
            if name and scratch:
                self.deliver(first, name, scratch)
                first = load(name)
            else:
                wish = "found" if is_or else "holds"
                first = self.saved(self.value(first, wish), wish=wish)
            choose(first if is_or else negated(first), give(first), rest)

    def _decide(self, outer: ast.BoolOp, node: ast.expr, name: str, truth: str) -> None:
        """Emit `name = node` and its truth, where a short-circuit's answer is not asked again."""
        if isinstance(node, ast.IfExp) and passes_on_truth(outer, node):
            test = self.test(node.test)
            branches = []
            for branch, word in ((node.body, "body"), (node.orelse, "orelse")):
                with self.nested() as out:
                    if passes_on_truth(outer, node, word):
                        self._decide(outer, branch, name, truth)
                    else:
                        self._ask(branch, name, truth)
                branches.append(out)
            self.emit(ast.If(test, *branches))
        elif isinstance(node, ast.BoolOp):
            first, rest, is_or = self._halves(node)
            if passes_on_truth(node, first):
                self._decide(node, first, name, truth)
            else:
                self._ask(first, name, truth)
            with self.nested() as otherwise:
                self._decide(outer, rest, name, truth)
            self.emit(ast.If(negated(load(truth)) if is_or else load(truth), otherwise, []))
        else:
            self._ask(node, name, truth)

    def _ask(self, node: ast.expr, name: str, truth: str) -> None:
        self.deliver(node, name, scratch=True)
        self.emit(assign(truth, expression(f"True if {name} else False")))

    def test(self, node: ast.expr) -> ast.expr:
        """As `value`, where only the truth matters, and no operand may be asked for it twice."""
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not) and self.waits(node):
            return ast.UnaryOp(ast.Not(), self.test(node.operand))
        if not self._branches(node):
            return self.value(node, "holds")
        flag = self.fresh("holds")

        def decide(node: ast.expr) -> Block:
            with self.nested() as out:
                if not self._branches(node):
                    if node in self.context.calls:
                        self.context.subjects[node] = self._subject(node, "holds")
                        self.deliver(node, flag)
                    elif isinstance(node, ast.BoolOp | ast.IfExp) or ends_in_short_circuit(node):
                        self.emit(
                            assign(flag, expression("True if T else False", T=self.test(node)))
                        )
                    else:
                        self.emit(assign(flag, self.test(node)))
                elif isinstance(node, ast.IfExp):
                    self.emit(ast.If(self.test(node.test), decide(node.body), decide(node.orelse)))
                else:
                    first, rest, is_or = self._halves(node)
                    first, settled = self.test(first), [assign(flag, ast.Constant(is_or))]
                    branches = (settled, decide(rest)) if is_or else (decide(rest), settled)
                    self.emit(ast.If(first, *branches))
            return out

        self.emit(*decide(node))
        return load(flag)

    def standalone(self, call: ast.expr) -> ast.expr:
        """A recursive call whose arguments hold no other, and assign nothing."""
        self.operands(call, keep_all=any(scopes.walrus_targets([call])))
        return call

    def operands(self, node: ast.AST, keep_all: bool = False) -> None:
        """In place. Whatever is evaluated before the last call is kept in a variable."""
        if isinstance(node, ast.BinOp) and formats_at_once(node):
            self._format_early(node)
        slots = list(self._slots(node))
        waiting = [index for index, slot in enumerate(slots) if self.waits(slot.get())]
        last = len(slots) if keep_all else max(waiting, default=-1)
        ordinals = dict(zip(waiting, _ORDINALS, strict=False))
        for index, slot in enumerate(slots[: last + 1]):
            role = ordinals.get(index, "value") if slot.role == "value" else slot.role
            operand = self.value(slot.get(), role if len(waiting) > 1 else "value")
            if index < last and slot.role == "**":
                operand = self.saved(ast.Dict([None], [operand]), wish="entries")
            elif index < last:
                operand = self.saved(operand, wish=slot.role)
            slot.set(operand)
        self._waits[node] = node in self.context.calls

    def _format_early(self, node: ast.BinOp) -> None:
        """Python makes an f-string of `"%s %r" % (a, b)`, and so formats `a` before it has `b`."""
        assert isinstance(node.left, ast.Constant) and isinstance(node.right, ast.Tuple)
        operands, parts = node.right.elts, CONVERSION.split(str(node.left.value))
        last = max((index for index, each in enumerate(operands) if self.waits(each)), default=0)
        fields = [index for index in range(1, len(parts), 2) if parts[index] != "%%"]
        for index, field in enumerate(fields[:last]):
            operand = self.value(operands[index])
            if not isinstance(operand, ast.Constant):
                text = expression(f"{parts[field]!r} % (OPERAND,)", OPERAND=operand)
                operands[index], parts[field] = self.saved(text, wish="text"), "%s"
        node.left = ast.Constant("".join(parts))

    def saved(self, node: ast.expr, anew: bool = False, wish: str = "value") -> ast.expr:
        """Evaluate it now. What this gives means the same after any call."""
        if self.is_pure(node) and not (anew and isinstance(node, ast.Name)):
            return node
        match node:
            case ast.Starred():
                return ast.Starred(self.saved(ast.List([node], ast.Load()), wish="items"), node.ctx)
            case ast.FormattedValue():
                return ast.FormattedValue(self.saved(ast.JoinedStr([node]), wish="text"), -1, None)
            case ast.Slice() | ast.Tuple() if _has_slice(node):
                self.operands(node, keep_all=True)
                return node
        self.context.module.eager.discard(node)  # it now outlives a call
        word = last_word(node)
        name = self.fresh(word, f"old_{word}") if word else self.fresh(wish)
        self.emit(assign(name, node))
        return load(name)

    def joined(self, operator: ast.boolop, operands: list[ast.expr]) -> ast.expr:
        return ast.BoolOp(operator, operands) if len(operands) > 1 else operands[0]

    def _branches(self, node: ast.expr) -> bool:
        """Whether a short-circuit decides if one of its calls is made."""
        match node:
            case ast.IfExp(first, body, orelse):
                later = [body, orelse]
            case ast.BoolOp(_, [first, *later]):
                pass
            case ast.Compare(_, _, [_, *later]):
                return any(map(self.waits, later))
            case _:
                return False
        if any(map(self.waits, later)):
            return True
        # In a variable, the operand that has settled `first` would be asked for its truth again.
        while isinstance(first, ast.UnaryOp) and isinstance(first.op, ast.Not):
            first = first.operand
        return ends_in_short_circuit(first) and self._branches(first)

    def _halves(self, node: ast.expr, flat: bool = False) -> tuple[ast.expr, ast.expr, bool]:
        """What is evaluated first, what may be skipped, and whether truth skips it."""
        if isinstance(node, ast.Compare):
            first = ast.Compare(node.left, node.ops[:1], node.comparators[:1])
            self.operands(first, keep_all=True)
            return (
                first,
                ast.Compare(first.comparators[0], node.ops[1:], node.comparators[1:]),
                False,
            )
        assert isinstance(node, ast.BoolOp)
        count = len(node.values)
        cut = count // 2 if count > _LONGEST_CHAIN and not flat else 1
        start, rest = (
            self.joined(node.op, each) for each in (node.values[:cut], node.values[cut:])
        )
        return start, rest, isinstance(node.op, ast.Or)

    def _as_loop(self, node: ast.expr) -> tuple[Block, ast.expr] | None:
        match node:
            case ast.Call(_, [ast.GeneratorExp() as inner, *_]) if self._loops(inner):
                return self._comprehensions.consumed(node, inner)
            case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
                return self._comprehensions.collected(node) if self._loops(node) else None
        return None

    def _loops(self, comprehension: ast.expr) -> bool:
        return any(map(self.waits, scopes.inside(comprehension)))

    def _slots(self, node: ast.AST) -> Iterator["_Slot"]:
        """The operands, in the order of their evaluation."""
        match node:
            case ast.Call(_, arguments, keywords):
                call = self.context.calls.get(node)
                if not call or not call.callee or call.guarded:
                    yield _Slot(node, "func", role="function")
                yield from (_Slot(arguments, index) for index in range(len(arguments)))
                for each in keywords:
                    yield _Slot(each, "value", role=each.arg or "**")
            case ast.Dict(keys, values):
                for index, key in enumerate(keys):
                    yield from [_Slot(keys, index, role="key")] if key else []
                    yield _Slot(values, index, role="value" if key else "**")
            case ast.Subscript():
                yield from (_Slot(node, "value"), _Slot(node, "slice", role="index"))
            case ast.BinOp():
                yield from (_Slot(node, "left", role="left"), _Slot(node, "right", role="right"))
            case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
                yield _Slot(node.generators[0], "iter")
            case _:
                for field, value in ast.iter_fields(node):
                    if isinstance(value, ast.expr):
                        yield _Slot(node, field)
                    elif isinstance(value, list) and field != "ops":
                        yield from (_Slot(value, index) for index in range(len(value)))

    def _wishes(self, node: ast.expr, role: str) -> list[str]:
        """`left` for `size(tree.left)`; otherwise the part that it plays."""
        if not isinstance(node, ast.Call):
            return [role if role.isidentifier() else "value"]
        attributes = [each for each in _inputs(node) if isinstance(each, ast.Attribute)]
        words = [word for each in attributes[:1] if (word := last_word(each))]
        if not words and role in ("value", *_ORDINALS) and (part := self._part(node)):
            words = [f"{part}_value"]
        return [*words, role if role.isidentifier() else "value"]

    def _subject(self, node: ast.expr, role: str) -> str:
        """What a frame that awaits this call is said to await: `test`, for `run(test, env)`."""
        wish = self._wishes(node, role)[0]
        if wish not in ("value", "holds", "function") and not wish.endswith("_value"):
            return wish
        part = self._part(node) if isinstance(node, ast.Call) else None
        return part or {"holds": "test"}.get(wish, wish)

    def _part(self, call: ast.Call) -> str | None:
        parts = (each for each in _inputs(call)[:2] if self._purity.is_a_part(each))
        return next(map(last_word, parts), None)


class _Slot:
    """Where an operand hangs: in a field of a node, or at an index of a list."""

    def __init__(self, holder: Any, key: str | int, role: str = "value") -> None:
        self._fields: Any = holder if isinstance(holder, list) else vars(holder)
        self._key = key
        self.role = role

    def get(self) -> ast.expr:
        operand: ast.expr = self._fields[self._key]
        return operand

    def set(self, operand: ast.expr) -> None:
        self._fields[self._key] = operand


def _inputs(call: ast.Call) -> list[ast.expr]:
    """The receiver, unless it is just `self`, and the arguments."""
    receiver = getattr(call.func, "value", None) if isinstance(call.func, ast.Attribute) else None
    plain = receiver is None or getattr(receiver, "id", None) in ("self", "cls")
    return [*([] if plain or receiver is None else [receiver]), *call.args]


def _is_boolean(node: ast.expr) -> bool:
    match node:
        case ast.Compare(_, operators):
            return all(
                isinstance(each, ast.Is | ast.IsNot | ast.In | ast.NotIn) for each in operators
            )
        case ast.BoolOp(_, operands):
            return all(map(_is_boolean, operands))
    negates = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    return negates and not ends_in_short_circuit(node)


def _has_slice(node: ast.expr) -> bool:
    """A slice is no value: it can stand only between square brackets."""
    return any(isinstance(each, ast.Slice) for each in getattr(node, "elts", [node]))
