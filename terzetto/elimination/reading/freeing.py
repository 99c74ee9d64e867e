"""How closely the derived code has to follow the moments at which Python frees an object."""

import ast
from functools import lru_cache
from typing import NamedTuple

from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.module import Function, Module
from terzetto.elimination.trees import TRIES, exits

_WATCH_FREEING = {"__del__", "weakref"}
_ARITHMETIC = {
    f"__{side}{name}__"
    for side in ("", "r", "i")
    for name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow")
}
# What these give ends its work when it is freed.
_RESOURCES = ("open", "TemporaryDirectory", "TemporaryFile", "NamedTemporaryFile", "scandir")
_PLAIN_ITERABLES = {"items", "keys", "values", "split", "splitlines", "copy", "get", "findall"}


class Freeing(NamedTuple):
    keeps: bool  # a waiting call keeps its objects alive, though it will not use them again
    prompt: bool  # an object is also freed as soon as Python would free it
    trusts_arithmetic: bool  # `n - 1` shows that `n` is a number, which need not be kept


def freeing_of(module: Module, functions: list[Function], lean: bool) -> Freeing:
    watched, cleans_up, identifies = _signs(module)
    nodes = [node for each in functions for node in scopes.own_nodes(each.body)]
    prompt = watched or cleans_up or any(_holds_a_resource(each, module) for each in nodes)
    trusts = not (watched or identifies or module.words & _ARITHMETIC)
    return Freeing(not lean, prompt and not lean, trusts)


@lru_cache(maxsize=1)
def _signs(module: Module) -> tuple[bool, bool, bool]:
    """Whether it watches objects being freed, has a generator that cleans up, and uses `id`."""
    return (
        not module.words.isdisjoint(_WATCH_FREEING),
        any(map(_cleans_up, module.functions.values())),
        any(isinstance(each, ast.Name) and each.id == "id" for each in module.scope_of),
    )


def _cleans_up(function: Function) -> bool:
    """Whether it is a generator that runs some code when it is dropped half-way."""
    if any(each.endswith("contextmanager") for each in function.decorators):
        return False
    return any(
        isinstance(node, ast.Yield | ast.YieldFrom)
        for each in scopes.own_nodes(function.body)
        if isinstance(each, ast.With) or (isinstance(each, TRIES) and _sees_closing(each))
        for node in scopes.own_nodes(each.body)
    )


def _sees_closing(node: ast.Try | ast.TryStar) -> bool:
    caught = [ast.unparse(each.type) if each.type else "BaseException" for each in node.handlers]
    return bool(node.finalbody) or any("BaseExc" in each or "Exit" in each for each in caught)


def _holds_a_resource(node: ast.AST, module: Module) -> bool:
    match node:
        case ast.Call(ast.Name(name) | ast.Attribute(_, name)) if name in _RESOURCES:
            return not isinstance(module.parents.get(node), ast.withitem)
        case ast.For(_, ast.Call(source), body) if exits(body) - {ast.Continue}:
            # It may leave another module's generator half-way.
            name = getattr(source, "attr", "") or getattr(source, "id", "")
            known = name in _PLAIN_ITERABLES or any(
                name == e.name for e in module.functions.values()
            )
            return not known and module.origin(source) not in ("builtins", "itertools", "re", "ast")
    return False
