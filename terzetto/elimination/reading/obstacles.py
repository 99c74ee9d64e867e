"""Why a function, or a group of functions, cannot be rewritten."""

import ast
from collections import defaultdict
from collections.abc import Container

from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.module import Function, Module
from terzetto.elimination.trees import exits

_SEE_THE_FRAME = ("locals", "vars", "dir", "eval", "exec")
_SEE_THE_STACK = ("_getframe", "currentframe")


def outer_names(function: Function) -> set[str]:
    """The names that it uses and that are not its own."""
    used = {name for name, _ in scopes.mentions(function.body)}
    return (used | function.scope.declared.keys()) - function.scope.bindings.keys()


def captured_names(function: Function) -> set[str]:
    """Those of its outer names that are variables of the functions around it."""
    homes = {name: function.scope.home(name) for name in outer_names(function)}
    return {name for name, home in homes.items() if home and home.parent}


def obstacle_in(function: Function, module: Module, calls: Container[ast.AST]) -> str | None:
    """Why no call to this function can move, nor any that it makes."""
    name = f"`{function.name}`"
    if isinstance(function.node, ast.AsyncFunctionDef):
        return f"{name} is a coroutine"
    variables = {*function.scope.bindings, *captured_names(function)}
    if any(each.startswith("__") and not each.endswith("__") for each in variables):
        return f"{name} has a variable whose name a class would mangle"
    around = [function.node, *module.ancestors(function.node)]
    if any(isinstance(each, ast.JoinedStr) for each in around):
        return f"{name} stands in an f-string"
    generic = {each.name for node in around for each in getattr(node, "type_params", ())}
    if outer_names(function) & generic:
        return f"{name} uses its type parameters as it runs"
    docstring = None if isinstance(function.node, ast.Lambda) else ast.get_docstring(function.node)
    if "RecursionError:" in (docstring or ""):  # as a doctest has it
        return f"{name} promises a `RecursionError` in its docstring"
    for node in scopes.own_nodes(function.body):
        if isinstance(node, ast.Yield | ast.YieldFrom):
            return f"{name} is a generator function"
        if isinstance(node, ast.TryStar) and (
            exits([node]) or any(each in calls for each in ast.walk(node))
        ):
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


def clash(functions: list[Function], lifted: bool) -> str | None:
    """The functions will share one scope, where a name can have only one meaning."""
    homes: dict[str, set[object]] = defaultdict(set)
    for function in functions:
        captured = captured_names(function) if lifted else set()
        for name in outer_names(function) - captured:
            homes[name].add(function.scope.home(name))
        for name, node in scopes.mentions(function.body):
            deletes = isinstance(getattr(node, "ctx", None), ast.Del)
            if name in captured and (deletes or isinstance(node, ast.ExceptHandler)):
                return f"`{function.name}` deletes `{name}`, a variable of a function around it"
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
