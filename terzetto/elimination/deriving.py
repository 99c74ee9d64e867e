"""A module's source, at one of the four stages."""

import ast
import sys
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from common.errors import ProgramError
from common.source import Source, Span
from terzetto.elimination.context import Context, Rewriting
from terzetto.elimination.reading.recursion import Group, find_recursion
from terzetto.elimination.reading.references import Function, Module, Reference
from terzetto.elimination.reading.scopes import captures, inside, own_nodes
from terzetto.elimination.stages.cps import cps
from terzetto.elimination.stages.defunctionalized import defunctionalized
from terzetto.elimination.stages.iterative import iterative
from terzetto.elimination.stages.named import named
from terzetto.elimination.trees import load
from terzetto.elimination.writing.names import ModuleNames, identifiers
from terzetto.elimination.writing.printer import Printer
from terzetto.elimination.writing.text import Text

STAGES = ("named", "cps", "defunctionalized", "iterative")
_AFTER_NAMING = {"cps": cps, "defunctionalized": defunctionalized, "iterative": iterative}

_RECURSION_LIMIT = 50_000  # the passes recurse on the syntax, as deep as Python's parser allows


class KeptCall(NamedTuple):
    """A recursive call that still uses Python's stack."""

    line: int
    function: str  # in which it stands
    message: str


class Derived(str):
    """The derived module's source, which also says what was done."""

    functions: tuple[str, ...] = ()  # those that were rewritten
    kept: tuple[KeptCall, ...] = ()
    assumptions: tuple[str, ...] = ()


class NotRecursive(ValueError):
    """A function was asked for that is not there, or does not recurse."""


def derive_module(source: str, stage: str, only: Collection[str], name: str) -> Derived:
    if not isinstance(source, str):
        raise TypeError(f"a module is given as text, not as {type(source).__name__}")
    if stage not in STAGES:
        raise ValueError(f"stage must be one of {', '.join(STAGES)}, not {stage!r}")
    mark = "\ufeff" * source.startswith("\ufeff")
    source = source.removeprefix(mark)
    _refuse_bad_syntax(source, name)
    with _room():
        too_deep: set[int] = set()
        while True:
            try:
                return _Derivation(source, stage, only, too_deep).result(mark)
            except _TooDeep as group:
                too_deep.add(group.line)


class _TooDeep(Exception):
    """Python cannot compile what the group whose first function is on this line has become."""

    def __init__(self, line: int) -> None:
        self.line = line


class _Derivation:
    def __init__(self, source: str, stage: str, only: Collection[str], too_deep: set[int]) -> None:
        self._source = source
        self._stage = stage
        self._module = Module(ast.parse(source))
        self._assumptions: set[str] = set()
        groups, references = find_recursion(self._module)
        for wanted in only:
            if not any(wanted in (each.caller.name, each.caller.path) for each in references):
                known = any(wanted in (f.name, f.path) for f in self._module.functions.values())
                raise NotRecursive(
                    f"`{wanted}` is not recursive" if known else f"there is no function `{wanted}`"
                )

        def chosen(function: Function) -> bool:
            return not only or function.name in only or function.path in only

        self._groups = []
        for group in (each for each in groups if any(map(chosen, each.functions))):
            if group.functions[0].node.lineno in too_deep:
                for each in group.calls.values():
                    each.obstacle = "the result would nest more deeply than Python allows"
            else:
                self._groups.append(group)
        self._rewritten = [each for group in self._groups for each in group.functions]
        self._rewritten.sort(key=lambda each: each.node.lineno)
        self._names = ModuleNames(source, self._module, self._rewritten)
        rewritten = set(self._rewritten)
        self._kept = {
            _kept(each)
            for each in references
            if each.obstacle and (chosen(each.caller) or each.caller in rewritten)
        }
        if not only:
            self._kept.update(_recursive_lambdas(self._module))

    def result(self, mark: str) -> Derived:
        # A function's text holds that of the functions within it, so those go first.
        rounds: dict[int, dict[tuple[str, int], int]] = defaultdict(dict)
        for group in self._groups:
            first = group.functions[0]
            rounds[first.path.count(".")][first.path, first.namesakes] = first.node.lineno
        source, module, groups = self._source, self._module, self._groups
        for depth in sorted(rounds, reverse=True):
            if source is not self._source:
                module = Module(ast.parse(source))
                groups, _ = find_recursion(module)
            text = Text(source)
            for group in sorted(groups, key=lambda each: each.functions[0].node.lineno):
                first = group.functions[0]
                if line := rounds[depth].pop((first.path, first.namesakes), 0):
                    try:
                        self._rewrite(module, group, text, line)
                    except RecursionError:
                        raise _TooDeep(line) from None
            for line in rounds[depth].values():
                raise _TooDeep(line)
            source = text.edited()
        derived = Derived(mark + self._with_helpers(source))
        derived.functions = tuple(each.path for each in self._rewritten)
        derived.kept = tuple(sorted(self._kept))
        if self._rewritten:
            derived.assumptions = (*_ALWAYS_ASSUMED, *sorted(self._assumptions))
        return derived

    def _rewrite(self, module: Module, group: Group, text: Text, line: int) -> None:
        first = group.functions[0]
        spans = {each: text.body_span(each) for each in group.functions}
        comments = {n: lines for each in spans for n, lines in text.comments(each).items()}
        before = {
            each: list(map(ast.unparse, each.body)) for each in spans if self._stage == "named"
        }
        context = Context(module, group, self._names)
        rewriting: Rewriting = named(context)
        if self._stage != "named":
            rewriting = _AFTER_NAMING[self._stage](context, rewriting)
        self._assumptions |= context.assumptions

        margin, step = text.indentation(first.node), text.step(first)
        printer = Printer(text, step, comments)
        if rewriting.frames:
            text.insert_before(first.top, "\n".join(printer.lines(rewriting.frames, "")) + "\n\n\n")
        for worker in rewriting.workers:
            worker.decorator_list = [load(self._names["staticmethod"])] * first.is_method
            lines = printer.lines([worker], margin)
            _check_depth(lines, margin, line)
            text.insert_before(first.node, "\n".join(lines) + ("\n\n" if margin else "\n\n\n"))
        for function, body in rewriting.bodies.items():
            if function not in before or before[function] != list(map(ast.unparse, body)):
                inner = text.indentation(function.node) + text.step(function)
                lines = printer.lines(body, inner)
                _check_depth(lines, inner, line)
                text.replace_body(function, spans[function], lines)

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
    "nothing depends on Python's stack itself: its depth, its frames, or when they free an object",
)


def _kept(reference: Reference) -> KeptCall:
    state = "stays recursive" if reference.certain else "may be recursive, and stays"
    message = f"this use of `{reference.callee.name}` {state}: {reference.obstacle}"
    return KeptCall(reference.node.lineno, reference.caller.path, message)


def _recursive_lambdas(module: Module) -> Iterator[KeptCall]:
    """What a class binds, its lambdas do not see."""
    homes = [module.scope.node, *module.functions]
    for node in (each for home in homes for each in own_nodes(inside(home))):
        match node:
            case ast.Assign([ast.Name(name)], ast.Lambda() as value):
                uses = [use for each, use in captures(value) if each == name]
                for use in (each for each in uses if isinstance(each, ast.Name)):
                    why = "it is in a lambda, and only a `def` can be rewritten"
                    yield KeptCall(use.lineno, name, f"this use of `{name}` stays recursive: {why}")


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
    try:
        with warnings.catch_warnings(action="ignore"):  # about the user's code, such as its escapes
            yield
    finally:
        sys.setrecursionlimit(limit)
