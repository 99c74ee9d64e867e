"""A module's classes: which inherit from which, and whose methods are surely as written."""

import ast
import sys
from collections import defaultdict
from functools import cache

from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.module import Function, Module
from terzetto.elimination.reading.scopes import Scope

_HARMLESS_DECORATORS = ("dataclass", "total_ordering", "final")
_BOUND_OTHERWISE = ("__new__", "__init_subclass__", "__class_getitem__")
_HOOKS = ("__init_subclass__", "__getattribute__")


class Classes:
    def __init__(self, module: Module) -> None:
        self._module = module
        self.all = [each for node, each in module.scopes.items() if isinstance(node, ast.ClassDef)]
        self.defining: dict[str, list[Scope]] = defaultdict(list)  # by the name of a member
        self.lineage: dict[Scope, list[Scope]] = {}  # a class, and then its ancestors
        self._heirs: dict[Scope, list[Scope]] = defaultdict(list)
        self.providers = cache(self._providers)
        self._plain: dict[Scope, bool] = {}
        self._sets_any_attribute = any(map(self._may_set_a_method, module.scope_of))
        for kind in self.all:
            bases = filter(None, map(self.named, _bases(kind)))
            inherited = (each for base in bases for each in self.lineage.get(base, [base]))
            self.lineage[kind] = list(dict.fromkeys([kind, *inherited]))
            for ancestor in self.lineage[kind]:
                self._heirs[ancestor].append(kind)
            for name in kind.bindings:
                self.defining[name].append(kind)

    def named(self, node: ast.expr) -> Scope | None:
        if isinstance(node, ast.Name):
            match self._module.meanings(node.id, self._module.scope_of[node]):
                case [ast.ClassDef() as definition]:
                    return self._module.scopes[definition]
        return None

    def _providers(self, kind: Scope, name: str, heirs: bool) -> set[Scope]:
        """The classes that may supply this member to a class, and perhaps to its heirs."""
        found = set()
        for each in self._heirs[kind] if heirs else [kind]:
            found.update([base for base in self.lineage[each] if name in base.bindings][:1])
        return found

    def family(self, kind: Scope) -> set[Scope]:
        return {each for heir in self._heirs[kind] for each in self.lineage[heir]}

    def fields(self, kind: Scope) -> list[str]:
        """The annotated names, in the order in which a dataclass takes them."""
        return [
            node.target.id
            for each in reversed(self.lineage[kind])
            for node in scopes.inside(each.node)
            if isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name)
        ]

    def is_as_written(self, method: Function) -> bool:
        """Whether `Class.method` surely gives this function, wherever the module runs it."""
        module, kind = self._module, method.home
        if not method.is_method or method.name in _BOUND_OTHERWISE or method.name in module.stores:
            return False
        if method.decorators not in ([], ["staticmethod"], ["classmethod"]):
            return False
        if kind not in self._plain:
            self._plain[kind] = self._is_plain(kind)
        builtin = all(module.is_builtin(each, kind) for each in method.decorators)
        return builtin and self._plain[kind] and is_bound_once(method, module)

    def _is_plain(self, kind: Scope) -> bool:
        """Whether it has one global name, and nothing wraps or calls a method as it is made."""
        module, node = self._module, kind.node
        assert isinstance(node, ast.ClassDef)
        methods = [module.functions[each] for each in node.body if each in module.functions]
        if kind.parent is not module.scope or self._sets_any_attribute or node.name[:2] == "__":
            return False
        if any(module.meanings(node.name, each.scope) != [node] for each in methods):
            return False
        used = {each.id for each in scopes.own_nodes(node.body) if isinstance(each, ast.Name)}
        if any(each.name in used and each.decorators[:1] != ["property"] for each in methods):
            return False
        return all(map(self._leaves_methods_alone, self.lineage[kind]))

    def _leaves_methods_alone(self, kind: Scope) -> bool:
        assert isinstance(kind.node, ast.ClassDef)
        decorators = [getattr(each, "func", each) for each in kind.node.decorator_list]
        parents = [*_bases(kind), *(each.value for each in kind.node.keywords)]
        foreign = [each for each in parents if each not in _bases(kind) or not self.named(each)]
        return (
            all(ast.unparse(each).endswith(_HARMLESS_DECORATORS) for each in decorators)
            and all(self._module.origin(each) in sys.stdlib_module_names for each in decorators)
            and all(self._module.origin(each) in sys.stdlib_module_names for each in foreign)
            and not any(hook in kind.bindings for hook in _HOOKS)
        )

    def _may_set_a_method(self, node: ast.AST) -> bool:
        """A `setattr` on anything but `self` may be on a class."""
        match node:
            case ast.Call(ast.Name("setattr") | ast.Attribute(_, "__setattr__"), [target, *_]):
                return not (isinstance(target, ast.Name) and target.id == "self")
        return False


def is_bound_once(function: Function, module: Module) -> bool:
    """Whether its name has no other meaning, the stubs of `overload` aside."""
    others = module.meanings(function.name, function.home)
    stubs = [module.functions.get(each) for each in others if each is not function.node]
    return not function.is_lambda and all(
        stub and any(each.endswith("overload") for each in stub.decorators) for stub in stubs
    )


def _bases(kind: Scope) -> list[ast.expr]:
    assert isinstance(kind.node, ast.ClassDef)
    return [each.value if isinstance(each, ast.Subscript) else each for each in kind.node.bases]
