"""Running a translation in this process, to the very outcome that the back ends give.

Compiled code keeps no list of calls and words no error. When a rule refuses, the calls under way
are read from Python's traceback, and the refused step is put to `common`, which raises the error.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from types import CodeType, TracebackType
from typing import Any, NoReturn

from common import refusals
from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.host.recursion import recurse
from common.operators import PRIMITIVES, Primitives
from common.run import Run
from common.source import Span
from common.store import Store
from common.syntax import Binary, Block, Expression, Unary
from common.values import Function, Location, NoValue, Opaque, Procedure, show
from terzetto.compiler.analysis.resolver import UnknownConstruct
from terzetto.compiler.runtime import checks
from terzetto.compiler.translation import Declared, translate
from terzetto.compiler.translation.target import Target
from terzetto.compiler.translation.writer import TooDeep

# A frame has room for all of a function's names, used or not. 200,000 of this size take 1.6 GB.
_LARGEST_FRAME = 1000
_CALLS_BETWEEN_CHECKS = 64
_SECONDS_BETWEEN_CHECKS = 0.002
_BYTES_IN_A_TRACEBACK = 400  # for each call
_MARK = "\0"  # no translation holds one otherwise, since `repr` escapes it


def compiled(
    tree: Block | Expression, run: Run, primitives: Primitives
) -> Callable[[], Any] | None:
    """What gives `semp` of a block or `sem` of an expression, from nothing, or None if it cannot
    be compiled. Of a block's names, only the variables keep their values.
    """
    target = _InProcess(run, primitives)
    try:
        translation = translate(tree, target, "main", _returning)
        module = compile(target.one_call_a_line(translation.text), "<compiled>", "exec")
    except (TooDeep, UnknownConstruct, RecursionError):
        return None
    (main,) = _inner(module)
    if translation.may_recurse and _largest_frame(main) > _LARGEST_FRAME:
        return None

    def perform() -> Any:
        execute = partial(target.execute, module, translation.returns_functions)
        result = recurse(lambda: run.perform(execute), run.host_cap)
        if isinstance(tree, Block):
            return _state(translation.declared, result)
        return target.exported(result)

    return perform


def _returning(declared: Declared) -> list[str]:
    return [f"return [{', '.join(content for _, content in declared if content)}]"]


def _state(declared: Declared, contents: Sequence[Any]) -> tuple[Env, Store]:
    env, store, remaining = Env(), Store(), iter(contents)
    for name, is_variable in declared:
        value = store.allocate(next(remaining)) if is_variable else NoValue("it was compiled away")
        env = env.declare(name, value)
    return env, store


def _inner(function: CodeType) -> Iterator[CodeType]:
    return (constant for constant in function.co_consts if isinstance(constant, CodeType))


def _largest_frame(main: CodeType) -> int:
    largest, pending = 0, list(_inner(main))
    while pending:
        each = pending.pop()
        names = each.co_nlocals + len(each.co_cellvars) + len(each.co_freevars)
        largest = max(largest, names + each.co_stacksize)
        pending += _inner(each)
    return largest


class _InProcess(Target):
    """A place is an index into `spans`."""

    is_run = True
    too_deep = "_depth > _deepest and _may_not_pass(_depth)"

    def __init__(self, run: Run, primitives: Primitives) -> None:
        super().__init__(run.switches, primitives, run.max_depth, run.max_bits)
        self.run = run
        self.fuel = run.fuel
        self.spans: list[Span] = []
        self.constants: list[Opaque] = []
        self.call_on_line: dict[int, Span] = {}

    # While translating

    @override
    def place(self, span: Span) -> str:
        self.spans.append(span)
        return str(len(self.spans) - 1)

    @override
    def call_mark(self, span: Span) -> str:
        return f"{_MARK}{self.place(span)}{_MARK}"

    @override
    def constant(self, value: Opaque) -> str:
        self.constants.append(value)
        return f"_constants[{len(self.constants) - 1}]"

    @override
    def foreign(self, node: Unary | Binary, operands: list[str]) -> str:
        return f"_operate({node.operator!r}, {self.place(node.span)}, {', '.join(operands)})"

    def one_call_a_line(self, text: str) -> str:
        """Each marked call begins a line, so that a traceback tells which it was."""
        first, *rest = text.split(_MARK)
        pieces, line = [first], 1 + first.count("\n")
        for place, piece in zip(rest[::2], rest[1::2], strict=True):
            if not pieces[-1].rstrip(" ").endswith("\n"):
                pieces.append("\\\n")
                line += 1
            self.call_on_line[line] = self.spans[int(place)]
            pieces.append(piece)
            line += piece.count("\n")
        return "".join(pieces)

    # While running

    def execute(self, module: CodeType, returns_functions: bool) -> Any:
        def may_not_pass(depth: int) -> bool:
            """Calls under way can fill the memory, so it is checked as they grow."""
            run.memory.set_aside(_CALLS_BETWEEN_CHECKS * _BYTES_IN_A_TRACEBACK)
            namespace["_deepest"] = min(run.max_depth, depth + _CALLS_BETWEEN_CHECKS)
            return depth > run.max_depth

        run = self.run
        namespace: dict[str, Any] = vars(checks) | {
            "_deepest": min(run.max_depth, _CALLS_BETWEEN_CHECKS),
            "_may_not_pass": may_not_pass,
            "_run": run,
            "_constants": self.constants,
            "_operate": self.operate,
            "_print": self.print_line,
            "_read": lambda prompt, at: run.read_integer(prompt, self.spans[at]),
        }
        exec(module, namespace)
        try:
            with self.checking_memory() if returns_functions else nullcontext():
                return namespace["main"]()
        except (checks._Refusal, ProgramError, RecursionError, MemoryError) as stop:
            run.calls += self.calls_in(stop.__traceback__, namespace)
            if not isinstance(stop, checks._Refusal):
                raise
            rule, at, values = stop.args
        self.refuse(rule, self.spans[at], [self.exported(value) for value in values])

    def checking_memory(self) -> AbstractContextManager[None]:
        """Closures can fill it at any depth. An alarm checks, so that calls stay as quick."""
        from common.host.alarm import processor_alarm

        is_full = False

        def check(_: object) -> None:
            nonlocal is_full
            if not is_full and (is_full := self.run.memory.is_nearly_full()):
                raise MemoryError

        return processor_alarm(_SECONDS_BETWEEN_CHECKS, check)

    def print_line(self, *items: Any) -> None:
        self.run.write(
            " ".join([each if type(each) is str else show(each) for each in items]) + "\n"
        )

    def operate(self, operator: str, at: int, *operands: Any) -> Any:
        return self.primitive(operator, self.spans[at], [self.exported(each) for each in operands])

    def primitive(self, operator: str, span: Span, values: Sequence[Any]) -> Any:
        if len(values) == 1:
            return self.primitives.unary[operator](values[0], span, self.run)
        return self.primitives.binary[operator](values[0], values[1], span, self.run)

    # When a rule has refused

    def calls_in(self, entry: TracebackType | None, namespace: dict[str, Any]) -> list[Span]:
        """Each of the program's frames but the last is in a call."""
        calls: list[Span] = []
        known: dict[tuple[int, int], Span] = {}  # Python finds a line by reading through the code
        caller = None
        while entry is not None:
            if entry.tb_frame.f_globals is namespace:
                if caller is not None:
                    key = id(caller.tb_frame.f_code), caller.tb_lasti
                    if key not in known:
                        known[key] = self.call_on_line[caller.tb_lineno]
                    calls.append(known[key])
                caller = entry
            entry = entry.tb_next
        return calls

    def exported(self, value: Any) -> Any:
        """As `common` has it, though good only for describing a variable or a function."""
        if type(value) is checks._Missing:
            return NoValue(value.reason, self.spans[value.at], value.name)
        if type(value) is list:
            return Location(0)
        if callable(value):
            _, arity = getattr(value, "shape", (None, 0))
            return (Procedure if checks._is_procedure(value) else Function)(arity, None)
        return value

    def refuse(self, rule: str, span: Span, values: Sequence[Any]) -> NoReturn:
        run = self.run
        match rule:
            case "enter":  # the callee refused, and the call is not yet under way
                run.begin_call(run.calls.pop())
            case "tick":
                run.tick(span)
            case "size":
                run.product(values[0], 1, span)
            case "zero":
                PRIMITIVES.binary["/"](0, 0, span, run)
            case "guard":
                raise refusals.bad_guard(values[0], span)
            case "store":
                raise refusals.not_storable(values[0], span)
            case "print":
                refusals.printable(values[0], span)
            case "!" | ":=" | "read":
                raise refusals.not_a_variable(rule, values[0], span)
            case "name":
                raise refusals.name_not_expressible(values[1], values[0], span)
            case "new" | "proc":
                raise refusals.construct_not_expressible(rule, span)
            case "function":
                raise refusals.bad_application(values[0], values[1], span)
            case "procedure":
                raise refusals.bad_call(values[0], values[1], span)
            case _:
                self.primitive(rule, span, values)
        raise AssertionError(f"compiled code refused `{rule}` at {span.place}, and no rule does")
