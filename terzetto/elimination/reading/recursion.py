"""Which functions recurse together, and which of their calls can be moved off Python's stack."""

import ast
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.references import Function, Module, Reference
from terzetto.elimination.trees import exits

_SEE_THE_FRAME = ("locals", "vars", "dir", "eval", "exec")
_SEE_THE_STACK = ("_getframe", "currentframe")


@dataclass(eq=False)
class Group:
    """Functions that call each other, and the calls among them that will move."""

    functions: list[Function]
    calls: dict[ast.AST, Reference]


def find_recursion(module: Module) -> tuple[list[Group], list[Reference]]:
    """The groups, and every recursive reference. Those that no group moves have an obstacle."""
    recursive = [each for circle in _circles(module.references) for each in circle]
    obstacle_in = cache(lambda function: _obstacle_in(function, module))
    for each in recursive:
        each.obstacle = each.obstacle or obstacle_in(each.callee) or obstacle_in(each.caller)
        if not each.obstacle and each.caller.block is not each.callee.block:
            each.obstacle = f"`{each.callee.name}` is not defined beside `{each.caller.name}`"
    groups = []
    for circle in _circles(each for each in recursive if not each.obstacle):
        functions = sorted({each.caller for each in circle}, key=lambda each: each.node.lineno)
        if obstacle := _clash(functions):
            for each in circle:
                each.obstacle = obstacle
        else:
            groups.append(Group(functions, {each.node: each for each in circle}))
    moved = {each for group in groups for each in group.calls.values()}
    for each in recursive:
        if not each.obstacle and each not in moved:
            each.obstacle = f"the way back from `{each.callee.name}` has a call that cannot move"
    return groups, recursive


def outer_names(function: Function) -> set[str]:
    """The names that it uses and that are not its own."""
    used = {name for name, _ in scopes.mentions(function.body)}
    return (used | function.scope.declared.keys()) - function.scope.bindings.keys()


def _circles(references: Iterable[Reference]) -> list[list[Reference]]:
    """The references within each strongly connected component, by Tarjan's algorithm."""
    leaving: dict[Function, list[Reference]] = defaultdict(list)
    for each in references:
        leaving[each.caller].append(each)
    lowest: dict[Function, int] = {}
    root: dict[Function, Function] = {}
    path: list[Function] = []

    def visit(function: Function) -> None:
        number = lowest[function] = len(lowest)
        path.append(function)
        for callee in (each.callee for each in leaving.get(function, ())):
            if callee not in lowest:
                visit(callee)
            if callee not in root:
                lowest[function] = min(lowest[function], lowest[callee])
        while lowest[function] == number and function not in root:
            root[path.pop()] = function

    circles: dict[Function, list[Reference]] = defaultdict(list)
    for function, its_references in leaving.items():
        if function not in lowest:
            visit(function)
        for each in its_references:
            if root[each.callee] is root[function]:
                circles[root[function]].append(each)
    return list(circles.values())


def _obstacle_in(function: Function, module: Module) -> str | None:
    """Why no call to this function can move, nor any that it makes."""
    name = f"`{function.name}`"
    if isinstance(function.node, ast.AsyncFunctionDef):
        return f"{name} is a coroutine"
    for decorator in function.decorators:
        plain = function.is_method and decorator in ("staticmethod", "classmethod")
        if not (plain and module.is_builtin(decorator, function.home)):
            return f"{name} is under the decorator `{decorator.partition('(')[0]}`"
    if function.is_method and function.name in (
        "__new__",
        "__init_subclass__",
        "__class_getitem__",
    ):
        return f"{name} is not bound as other methods are"
    others = [
        each
        for each in module.meanings(function.name, function.home)
        if each is not function.node and not _is_overload(each, module)
    ]
    if others:
        return f"{name} is bound again, on line {getattr(others[0], 'lineno', '?')}"
    if any(each.startswith("__") and not each.endswith("__") for each in function.scope.bindings):
        return f"{name} has a variable whose name a class would mangle"
    if outer_names(function) & {each.name for each in getattr(function.node, "type_params", ())}:
        return f"{name} uses its type parameters as it runs"
    if "RecursionError:" in (ast.get_docstring(function.node) or ""):  # as a doctest has it
        return f"{name} promises a `RecursionError` in its docstring"
    for node in scopes.own_nodes(function.body):
        if isinstance(node, ast.Yield | ast.YieldFrom):
            return f"{name} is a generator function"
        if isinstance(node, ast.TryStar) and (exits([node]) or _calls_within(node, module)):
            return f"{name} calls or leaves from within `try` with `except*`"
    for node in ast.walk(function.node):
        if type(node).__name__ == "Interpolation":
            return f"{name} has a template string, which keeps the text of its expressions"
        types = scopes.postponed(node) if node is not function.node else []
        if used := {each for each, _ in scopes.mentions(types)} & function.scope.bindings.keys():
            return f"{name} has a type that looks at `{min(used)}` only when it is asked for"
        match node:
            case ast.Call(ast.Name(called), arguments) if called in _SEE_THE_FRAME:
                told_where = len(arguments) > (called in ("eval", "exec"))
                if module.is_builtin(called, function.scope) and not told_where:
                    return f"{name} looks at its own variables, through `{called}`"
            case ast.Attribute(_, called) | ast.Name(called) if called in _SEE_THE_STACK:
                return f"{name} looks at Python's stack, through `{called}`"
            case ast.ExceptHandler(ast.expr() as caught) if "RecursionError" in ast.unparse(caught):
                return f"{name} catches `RecursionError`"
    return None


def _is_overload(node: ast.AST, module: Module) -> bool:
    stub = module.functions.get(node)
    return stub is not None and any(each.endswith("overload") for each in stub.decorators)


def _calls_within(node: ast.AST, module: Module) -> bool:
    within = set(ast.walk(node))
    return any(each.node in within for each in module.references)


def _clash(functions: list[Function]) -> str | None:
    """The functions will share one scope, where a name can have only one meaning."""
    outer = {function: outer_names(function) for function in functions}
    homes: dict[str, set[object]] = defaultdict(set)
    for function in functions:
        for name in outer[function]:
            homes[name].add(function.scope.home(name))
    clashes = {name for name, its_homes in homes.items() if len(its_homes) > 1}
    for function in functions:
        for name in homes.keys() & function.scope.bindings.keys():
            # Any other variable can be renamed.
            if any(
                isinstance(each, (*scopes.DEFINITIONS, ast.ClassDef))
                or (isinstance(each, ast.alias) and "." in each.name)
                for each in function.scope.bindings[name]
            ):
                clashes.add(name)
    return f"`{min(clashes)}` has two meanings among these functions" if clashes else None
