"""A module's functions, and each place where one refers to another."""

from __future__ import annotations

import ast
import builtins
import sys
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.scopes import COMPREHENSIONS, DEFINITIONS, SCOPES, Scope
from terzetto.elimination.trees import Block

# The built-in functions that use a generator up, with their most arguments and their keywords.
_CONSUMERS: dict[str, tuple[int, set[str]]] = {
    **{name: (1, set()) for name in ("any", "all", "list", "tuple", "set", "frozenset", "dict")},
    **{name: (1, {"key", "default"}) for name in ("min", "max")},
    "sorted": (1, {"key", "reverse"}),
    "sum": (2, {"start"}),
}


@dataclass(eq=False)
class Function:
    node: ast.FunctionDef | ast.AsyncFunctionDef
    scope: Scope
    home: Scope  # where it is defined
    block: Block  # the statements among which it stands
    top: ast.stmt  # the module's statement that holds it
    path: str  # as in `Tree.walk`
    namesakes: int  # how many earlier functions have the same path

    @property
    def name(self) -> str:
        return self.node.name

    @cached_property
    def parameters(self) -> list[str]:
        return [each.arg for each in scopes.parameters(self.node.args)]

    @property
    def body(self) -> Block:
        return self.node.body[ast.get_docstring(self.node, clean=False) is not None :]

    @property
    def decorators(self) -> list[str]:
        return [ast.unparse(each) for each in self.node.decorator_list]

    @property
    def is_method(self) -> bool:
        return isinstance(self.home.node, ast.ClassDef)

    @property
    def receiver(self) -> str | None:
        """The name of `self` or `cls`, if it means the same throughout."""
        positional = [*self.node.args.posonlyargs, *self.node.args.args]
        if not self.is_method or not positional or "staticmethod" in self.decorators:
            return None
        return positional[0].arg if len(self.scope.bindings[positional[0].arg]) == 1 else None


@dataclass(eq=False)
class Reference:
    caller: Function
    callee: Function
    node: ast.expr  # the call, or the bare name
    obstacle: str | None  # why it cannot move
    dynamic: bool = False  # through `self` or `cls`, where a subclass may step in
    certain: bool = True  # or else it only shares the method's name


class Module:
    def __init__(self, tree: ast.Module) -> None:
        self.scope = Scope(tree)
        self.functions: dict[ast.AST, Function] = {}
        self.references: list[Reference] = []
        self.eager: set[ast.AST] = set()  # generators and keys that are used up at once
        self._scopes: dict[ast.AST, Scope] = {}
        self._paths: Counter[str] = Counter()
        self._parents = {c: node for node in ast.walk(tree) for c in ast.iter_child_nodes(node)}
        # A star may bring in another `sum` or `any`, as NumPy's does.
        self._foreign_star = any(
            isinstance(node, ast.ImportFrom)
            and node.names[0].name == "*"
            and (node.level or node.module not in sys.stdlib_module_names)
            for node in scopes.own_nodes(tree.body)
        )
        for top in tree.body:
            self._open(top, self.scope, top, "")
        for function in self.functions.values():
            for statement in function.node.body:
                self._search(statement, function.scope, function, None)

    def meanings(self, name: str, scope: Scope) -> list[ast.AST]:
        home = scope.home(name)
        return home.bindings.get(name, []) if home else []

    def is_builtin(self, name: str, scope: Scope) -> bool:
        return hasattr(builtins, name) and not self.meanings(name, scope)

    def _open(self, node: ast.AST, scope: Scope, top: ast.stmt, prefix: str) -> None:
        for child in scopes.outside(node):
            self._open(child, scope, top, prefix)
        if not isinstance(node, SCOPES):
            return
        inner = self._scopes[node] = Scope(node, scope)
        if isinstance(node, (*DEFINITIONS, ast.ClassDef)):
            path, prefix = prefix + node.name, f"{prefix}{node.name}."
        if isinstance(node, DEFINITIONS):
            fields = (value for _, value in ast.iter_fields(self._parents[node]))
            block = next(each for each in fields if isinstance(each, list) and node in each)
            self.functions[node] = Function(node, inner, scope, block, top, path, self._paths[path])
            self._paths[path] += 1
        for child in scopes.inside(node):
            self._open(child, inner, top, prefix)

    def _search(self, node: ast.AST, scope: Scope, caller: Function, obstacle: str | None) -> None:
        if isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Load):
            self._consider(node, scope, caller, obstacle)
        elif isinstance(node, ast.Call):
            self._note_eager(node, scope)
        elif isinstance(node, ast.Starred) and isinstance(node.value, ast.GeneratorExp):
            self.eager.add(node.value)
        if isinstance(node, ast.Lambda):
            obstacle = "it is in a lambda"
        elif isinstance(node, (*DEFINITIONS, ast.ClassDef)):
            obstacle = "it is part of a definition"
        elif isinstance(node, ast.GeneratorExp) and node not in self.eager:
            obstacle = "it is in a generator that is handed to other code"
        elif isinstance(node, ast.stmt) and type(node).__name__ == "TypeAlias":
            obstacle = "it is in a type alias"
        for child in scopes.outside(node):
            if isinstance(node, ast.ExceptHandler) and child is node.type:
                self._search(child, scope, caller, "it names what an `except` catches")
            elif not (isinstance(node, ast.AnnAssign) and child is node.annotation):
                self._search(child, scope, caller, obstacle)
        if isinstance(node, SCOPES) and not isinstance(node, DEFINITIONS):
            first = len(self.references)
            for child in scopes.inside(node):
                self._search(child, self._scopes[node], caller, obstacle)
            if isinstance(node, COMPREHENSIONS) and self._is_captured(node):
                for reference in self.references[first:]:
                    reference.obstacle = "it is in a comprehension whose variable a closure keeps"

    def _is_captured(self, comprehension: ast.AST) -> bool:
        own = self._scopes[comprehension].bindings
        closures = scopes.closures(scopes.inside(comprehension), self.eager)
        return any(name in own for name, _ in scopes.mentions(closures))

    def _note_eager(self, call: ast.Call, scope: Scope) -> None:
        match call.func:
            case ast.Attribute(ast.Constant(str() | bytes()), "join"):
                most, keywords = 1, set[str]()
            case ast.Name(name) if name in _CONSUMERS and self.is_builtin(name, scope):
                most, keywords = _CONSUMERS[name]
                if self._foreign_star:
                    return
            case _:
                return
        if all(each.arg in keywords for each in call.keywords):
            keys = [each.value for each in call.keywords if each.arg == "key"]
            self.eager.update(key for key in keys if isinstance(key, ast.Lambda))
            plain = not any(isinstance(each, ast.Starred) for each in call.args)
            if plain and 0 < len(call.args) <= most and isinstance(call.args[0], ast.GeneratorExp):
                self.eager.add(call.args[0])

    def _consider(
        self, node: ast.Name | ast.Attribute, scope: Scope, caller: Function, obstacle: str | None
    ) -> None:
        parent = self._parents[node]
        call = parent if isinstance(parent, ast.Call) and parent.func is node else None
        if isinstance(parent, ast.Attribute):  # as in `fib.calls += 1`
            return
        obstacle = obstacle if call else "the function is handed to other code"

        def refer(meanings: list[ast.AST], obstacle: str | None, **how: bool) -> None:
            for callee in (self.functions[each] for each in meanings if each in self.functions):
                if call or "property" not in callee.decorators:
                    self.references.append(Reference(caller, callee, call or node, obstacle, **how))

        namesake = caller.is_method and getattr(node, "attr", None) == caller.name
        if isinstance(node, ast.Name):
            refer(self.meanings(node.id, scope), obstacle)
            if call and (made := self._class_named(node, scope)):
                refer(made.bindings.get("__init__", []), "it is made through the class")
        elif owner := self._class_named(node.value, scope):
            refer(owner.bindings.get(node.attr, []), obstacle)
        elif method := self._method_received(node.value, scope):
            for meaning in method.home.bindings.get(node.attr, []):
                unbound = "classmethod" in method.decorators and not (
                    meaning in self.functions and self.functions[meaning].decorators
                )
                refer([meaning], "it is on another object" if unbound else obstacle, dynamic=True)
        elif call and namesake and not self._is_elsewhere(node.value, scope):
            refer([caller.node], "it is on another object", certain=False)

    def _class_named(self, node: ast.expr, scope: Scope) -> Scope | None:
        match self.meanings(node.id, scope) if isinstance(node, ast.Name) else []:
            case [ast.ClassDef() as definition]:
                return self._scopes[definition]
        return None

    def _method_received(self, node: ast.expr, scope: Scope) -> Function | None:
        """The method whose `self` this is."""
        if not isinstance(node, ast.Name) or not (home := scope.home(node.id)):
            return None
        method = self.functions.get(home.node)
        return method if method and method.receiver == node.id else None

    def _is_elsewhere(self, node: ast.expr, scope: Scope) -> bool:
        """Whether this receiver is surely no instance: `super()`, a module, a built-in class."""
        match node:
            case ast.Call(ast.Name("super")) | ast.Constant():
                return True
            case ast.Attribute(value):
                return self._is_elsewhere(value, scope)
            case ast.Name(name):
                return all(isinstance(each, ast.alias) for each in self.meanings(name, scope))
        return False
