"""Which expressions can wait until after a call: those with no effect, and the same value then."""

import ast

from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.liveness import maybe_unbound
from terzetto.elimination.reading.module import Function, Module

_DISPLAYS: dict[type, type] = {
    ast.List: list,
    ast.ListComp: list,
    ast.Set: set,
    ast.SetComp: set,
    ast.Dict: dict,
}


class Purity:
    def __init__(self, module: Module, function: Function) -> None:
        self._module = module
        self._function = function
        self.ours: set[str] = set()  # generated variables, all pure
        self.collectors: set[str] = set()  # those of them whose methods are pure too
        walruses = {each.id for each in scopes.walrus_targets(function.body)}
        unbound = maybe_unbound(function.body, function.parameters) & function.scope.bindings.keys()
        self._changing = walruses | unbound
        self._assigned: dict[ast.AST, ast.expr] = {}
        for node in scopes.own_nodes(function.body):
            match node:
                case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                    self._assigned[target] = value
        self._containers: dict[str, list[type | None]] = {}

    def holds(self, node: ast.expr) -> bool:
        match node:
            case ast.Constant() | ast.UnaryOp(ast.USub(), ast.Constant(int() | float())):
                return True
            case ast.Name(name):
                return name in self.ours or self._is_fixed(name)
            case ast.Attribute(ast.Constant(value), method):
                return hasattr(value, method)
            case ast.Attribute(ast.Name(name), method):
                return name in self.collectors or (self._is_fixed(name) and self._has(name, method))
        return False

    def is_a_part(self, node: ast.expr) -> bool:
        """Whether it is a variable of the body, as `child` would be, and no parameter."""
        if not isinstance(node, ast.Name) or node.id.startswith("_"):
            return False
        return node.id not in self._function.parameters and not self._is_outer(node.id)

    def _is_outer(self, name: str) -> bool:
        return name not in self.ours and name not in self._function.scope.bindings

    def _is_fixed(self, name: str) -> bool:
        scope = self._function.scope
        home = scope.home(name)
        if name in self._changing or not home or name in home.shared:
            return False
        return name in home.bindings or self._module.is_builtin(name, scope)

    def _has(self, name: str, method: str) -> bool:
        """Whether the name is sure to have this method: as a list, `self` or a standard module."""
        meanings = self._module.meanings(name, self._function.scope)
        if name == self._function.receiver:
            methods = self._function.home.bindings.get(method, [])
            known = [self._module.functions.get(each) for each in methods]
            fixed = bool(known) and method not in self._module.stores
            return fixed and all(each and not each.decorators for each in known)
        if len(meanings) == 1 and isinstance(meanings[0], ast.alias):
            return meanings[0].name in ("math", "operator", "itertools")
        if name not in self._containers:
            kinds = {_DISPLAYS.get(type(self._assigned.get(each))) for each in meanings}
            self._containers[name] = list(kinds) or [None]
        return all(kind and hasattr(kind, method) for kind in self._containers[name])
