"""A module's source, at one of the four stages."""

import ast
import sys
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from common.errors import ProgramError
from common.source import Source, Span
from terzetto.elimination.context import Context, Rewriting
from terzetto.elimination.reading.module import Function, Module
from terzetto.elimination.reading.recursion import Group, Recursion
from terzetto.elimination.reporting import KeptCall, kept_calls
from terzetto.elimination.stages.comprehensions import NO_STOP
from terzetto.elimination.stages.consuming import expose_calls
from terzetto.elimination.stages.cps import cps
from terzetto.elimination.stages.defunctionalized import defunctionalized
from terzetto.elimination.stages.entering import caller, entry, install
from terzetto.elimination.stages.iterative import iterative
from terzetto.elimination.stages.named import named
from terzetto.elimination.trees import Block
from terzetto.elimination.writing.names import ModuleNames, identifiers
from terzetto.elimination.writing.printer import Printer
from terzetto.elimination.writing.text import Text

STAGES = ("named", "cps", "defunctionalized", "iterative")
_AFTER_NAMING = {"cps": cps, "defunctionalized": defunctionalized, "iterative": iterative}

LONGEST_SOURCE = 1_000_000
TOO_LONG = f"it is too long: derive takes a file of at most {LONGEST_SOURCE:,} bytes"

_INNERMOST = sys.maxsize
_RECURSION_LIMIT = 50_000  # the passes recurse on the syntax, as deep as Python's parser allows


class Derived(str):
    """The derived module's source, which also says what was done."""

    functions: tuple[str, ...] = ()  # those that were rewritten
    kept: tuple[KeptCall, ...] = ()
    assumptions: tuple[str, ...] = ()


class NotRecursive(ValueError):
    """A function was asked for that is not there, or does not recurse."""


def derive_module(
    source: str, stage: str, only: Collection[str], name: str, lean: bool = False
) -> Derived:
    if not isinstance(source, str):
        raise TypeError(f"a module is given as text, not as {type(source).__name__}")
    if stage not in STAGES:
        raise ValueError(f"stage must be one of {', '.join(STAGES)}, not {stage!r}")
    if len(source) > LONGEST_SOURCE:
        raise ProgramError("syntax", TOO_LONG, Span(Source("", name), 0, 0))
    mark = "\ufeff" * source.startswith("\ufeff")
    source = source.removeprefix(mark)
    _refuse_bad_syntax(source, name)
    with _room():
        too_deep: set[int] = set()
        while True:
            try:
                return _Derivation(source, stage, only, lean, too_deep).result(mark)
            except _TooDeep as group:
                too_deep.add(group.line)


class _TooDeep(Exception):
    """Python cannot compile what the group whose first function is on this line has become."""

    def __init__(self, line: int) -> None:
        self.line = line


class _Derivation:
    def __init__(
        self, source: str, stage: str, only: Collection[str], lean: bool, too_deep: set[int]
    ) -> None:
        self._source, self._stage, self._only, self._lean = source, stage, only, lean
        self._assumptions: set[str] = set()
        self._recursion = recursion = self._analysed(source)
        known = {name for f in recursion.module.functions.values() for name in (f.name, f.path)}
        recursive = {name for e in recursion.references for name in (e.caller.name, e.caller.path)}
        for wanted in only:
            if wanted not in known:
                raise NotRecursive(f"there is no function `{wanted}`")
            if wanted not in recursive:
                raise NotRecursive(f"`{wanted}` is not recursive")

        def chosen(function: Function) -> bool:
            return not only or function.name in only or function.path in only

        self._groups = []
        for group in (each for each in recursion.groups if any(map(chosen, each.functions))):
            if group.functions[0].node.lineno in too_deep:
                for each in group.references:
                    each.obstacle = "the result would nest more deeply than Python allows"
            else:
                self._groups.append(group)
        rewritten = {each for group in self._groups for each in group.functions}
        self._rewritten = sorted(rewritten, key=lambda each: each.place)
        self._names = ModuleNames(source, recursion.module, self._rewritten)
        self._kept = kept_calls(recursion, self._groups, lambda f: chosen(f) or f in rewritten)

    def _analysed(self, source: str) -> Recursion:
        recursion = Recursion(Module(tree := ast.parse(source)), self._only)
        self._exposed: set[ast.AST] = set()
        while changed := expose_calls(recursion):
            self._exposed |= changed
            recursion = Recursion(Module(tree), self._only)
        return recursion

    def result(self, mark: str) -> Derived:
        # A function's text holds that of the functions within it, so those go first.
        rounds: dict[int, dict[tuple[str, int], int]] = defaultdict(dict)
        for group in self._groups:
            depth = group.functions[0].path.count(".") if group.side_by_side else 0
            holds_none = not any(self._holds(group, other) for other in self._groups)
            depth = _INNERMOST if holds_none else depth
            rounds[depth][_key(group)] = group.functions[0].node.lineno
        source, recursion = self._source, self._recursion
        for depth in sorted(rounds, reverse=True):
            if source is not self._source:
                recursion = self._analysed(source)
            text = Text(source)
            for group in recursion.groups:
                if line := rounds[depth].pop(_key(group), 0):
                    try:
                        self._rewrite(recursion, group, text, line)
                    except RecursionError:
                        raise _TooDeep(line) from None
            for line in rounds[depth].values():
                raise _TooDeep(line)
            source = text.edited()
        derived = Derived(mark + self._with_helpers(source))
        derived.functions = tuple(each.path for each in self._rewritten)
        derived.kept = tuple(self._kept)
        if self._rewritten:
            freeing = _LEAN if self._lean else _NOT_LEAN
            derived.assumptions = (*_ALWAYS_ASSUMED, freeing, *sorted(self._assumptions))
        return derived

    def _holds(self, group: Group, other: Group) -> bool:
        around = self._recursion.module.around(other.functions[0].home)
        return other is not group and not set(around).isdisjoint(group.functions)

    def _rewrite(self, recursion: Recursion, group: Group, text: Text, line: int) -> None:
        module, functions = recursion.module, group.functions
        # A function within another of the group is written as a part of that one.
        outermost = [e for e in functions if set(module.around(e.home)).isdisjoint(functions)]
        spans = {each: text.body_span(each) for each in outermost}
        steps = {each: text.step(each) for each in outermost}
        comments = {n: lines for each in outermost for n, lines in text.comments(each).items()}
        before = {each: _spelt(each.body) for each in outermost if self._stage == "named"}
        context = Context(recursion, group, self._names, self._stage, self._lean)
        rewriting = self._staged(context, outermost)
        self._assumptions |= context.assumptions
        self._assumptions.update(NO_STOP for each in functions if each.node in self._exposed)

        first = outermost[0]
        printer = Printer(text, steps[first], comments)
        if rewriting.frames:
            text.insert_before(first.top, "\n".join(printer.lines(rewriting.frames, "")) + "\n\n\n")
        place = first.top if context.is_lifted or isinstance(first.node, ast.Lambda) else first.node
        margin = text.indentation(place)
        for worker in [*(caller(context) if context.is_open else []), *rewriting.workers]:
            lines = printer.lines([worker], margin)
            _check_depth(lines, margin, line)
            text.insert_before(place, "\n".join(lines) + ("\n\n" if margin else "\n\n\n"))
        for function, body in rewriting.bodies.items():
            if function not in before or before[function] != _spelt(body):
                inner = text.indentation(function.node) + steps[function]
                if function.is_lambda:
                    body = [
                        ast.Expr(each.value)
                        for each in body
                        if isinstance(each, ast.Return) and each.value
                    ]
                lines = printer.lines(body, inner)
                _check_depth(lines, inner, line)
                text.replace_body(function, spans[function], lines)

    def _staged(self, context: Context, outermost: list[Function]) -> Rewriting:
        inner = [each for each in reversed(context.functions) if each not in outermost]
        if self._stage == "named":  # a lambda has no room for a statement, so it stays
            for function in (each for each in inner if not each.is_lambda):
                install(function, named(context, [function]).bodies[function])
            return named(context, [each for each in outermost if not each.is_lambda])
        entries = {each: entry(context, each) for each in context.functions if context.is_open}
        for function in inner:
            install(function, entries.pop(function))
        rewriting = _AFTER_NAMING[self._stage](context, named(context, context.functions))
        rewriting.bodies |= entries
        return rewriting

    def _with_helpers(self, source: str) -> str:
        if not self._names.given:
            return source
        text, given = Text(source), set(self._names.given.values())
        uses = {top: used for top in ast.parse(source).body if (used := identifiers(top) & given)}
        if uses:
            definitions = self._names.definitions(set[str]().union(*uses.values()))
            text.insert_before(next(iter(uses)), "".join(each + "\n\n\n" for each in definitions))
        return text.edited()


_ALWAYS_ASSUMED = (
    "the functions and their defaults are not replaced from outside",
    "no other module rebinds a global, or a method, while they run",
    "nothing depends on Python's stack itself: its depth or its frames",
)
_NOT_LEAN = "an object may be freed later than Python would free it"
_LEAN = "nothing depends on when an object is freed, which may be sooner or later than before"


def _key(group: Group) -> tuple[str, int]:
    """What identifies it after the text has changed. The stages add lambdas of their own."""
    first = min(group.functions, key=lambda each: each.is_lambda)
    return first.path, first.namesakes


def _spelt(body: Block) -> list[str]:
    return [ast.dump(each) for each in body]


def _check_depth(lines: list[str], margin: str, line: int) -> None:
    """Python allows 100 levels of indentation, and 20 of loops and `try`."""
    try:
        compile(
            "\n".join([*(["def _():"] if margin else []), *lines]), "", "exec", dont_inherit=True
        )
    except (RecursionError, MemoryError):
        raise _TooDeep(line) from None
    except SyntaxError as error:
        if error.msg.startswith("too many"):
            raise _TooDeep(line) from None


def _refuse_bad_syntax(source: str, name: str) -> None:
    """Compiling runs nothing, and finds more than parsing does."""
    try:
        with warnings.catch_warnings(action="ignore"):
            compile(source, name, "exec", dont_inherit=True)
        return
    except SyntaxError as error:
        message, line, column = error.msg, error.lineno or 1, error.offset or 1
    except ValueError as error:
        message, line, column = str(error), 1, 1
    except (RecursionError, MemoryError):
        message, line, column = "it nests too deeply", 1, 1
    text = source.replace("\r\n", "\n").replace("\r", "\n")
    offset = sum(len(each) + 1 for each in text.split("\n")[: line - 1]) + max(column - 1, 0)
    offset = min(offset, len(text))
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    span = Span(Source(text, name), offset, offset)
    raise ProgramError("syntax", f"this is not Python {version}: {message}", span)


@contextmanager
def _room() -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, _RECURSION_LIMIT))
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)  # `ast` spells a long hexadecimal literal in decimal
    try:
        with warnings.catch_warnings(action="ignore"):  # about the user's code, such as its escapes
            yield
    finally:
        sys.setrecursionlimit(limit)
        sys.set_int_max_str_digits(digits)
