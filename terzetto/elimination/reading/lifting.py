"""What a function must take along when its code is lifted out of a class or another function."""

import ast
from dataclasses import dataclass

from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.classes import Classes
from terzetto.elimination.reading.liveness import changed_after_capture, maybe_unbound
from terzetto.elimination.reading.module import Function, Module
from terzetto.elimination.reading.obstacles import captured_names


@dataclass(frozen=True)
class Captures:
    """The variables of the functions around it."""

    copied: tuple[str, ...] = ()  # those that keep their value
    shared: tuple[str, ...] = ()  # those that may change, or have no value yet
    assigned: frozenset[str] = frozenset()  # the shared ones that it assigns

    @property
    def names(self) -> set[str]:
        return {*self.copied, *self.shared}


def captures_of(function: Function, module: Module, classes: Classes) -> Captures:
    names = sorted(captured_names(function))
    shared = [name for name in names if _may_change(name, function, module)]
    copied = [name for name in names if name not in shared]
    spelt = {getattr(node, "id", None) for each in function.body for node in ast.walk(each)}
    if spelt & {"super", "__class__"} and _class_around(function, module):
        copied += [] if classes.is_as_written(function) else ["__class__"]
    stored = {name for name, node in scopes.mentions(function.body) if scopes.name_bound(node)}
    return Captures(tuple(copied), tuple(shared), frozenset(stored.intersection(shared)))


def _may_change(name: str, function: Function, module: Module) -> bool:
    home = function.scope.home(name)
    if not home or not (owner := module.functions.get(home.node)):
        return True  # it is a comprehension's
    if any(getattr(each, "decorator_list", None) for each in home.bindings[name]):
        return True  # a decorator may call it before it has its name
    unbound = maybe_unbound(owner.body, owner.parameters)
    return name in unbound or name in changed_after_capture(owner.body, module.eager)


def mangled(name: str, owner: str) -> str:
    """A private name, as Python spells it outside the class."""
    private = name.startswith("__") and not name.endswith("__") and owner.strip("_")
    return f"_{owner.lstrip('_')}{name}" if private else name


def mangle(function: Function, module: Module) -> None:
    """In place. A class within the function mangles its own names."""
    owner = _class_around(function, module)
    waiting: list[ast.AST] = [*function.body]
    while owner and waiting:
        node = waiting.pop()
        for field in {ast.Name: ["id"], ast.Attribute: ["attr"], ast.arg: ["arg"]}.get(
            type(node), ["name"] * isinstance(node, scopes.DEFINITIONS)
        ):
            setattr(node, field, mangled(getattr(node, field), owner))
        if isinstance(node, ast.Global):
            node.names = [mangled(each, owner) for each in node.names]
        inner = isinstance(node, ast.ClassDef)
        waiting += scopes.outside(node) if inner else ast.iter_child_nodes(node)


def _class_around(function: Function, module: Module) -> str | None:
    scope = function.home
    while scope.parent and not isinstance(scope.node, ast.ClassDef):
        scope = scope.parent
    return scope.node.name if isinstance(scope.node, ast.ClassDef) else None
