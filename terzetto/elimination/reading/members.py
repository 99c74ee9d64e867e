"""For the flow analysis: what `x.name`, `getattr` and an annotation may stand for."""

import ast
import io
import re
import sys
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from terzetto.elimination.reading.classes import Classes
from terzetto.elimination.reading.module import Function, Module
from terzetto.elimination.reading.scopes import Scope
from terzetto.elimination.reading.values import (
    NONE,
    Class,
    Instance,
    Target,
    Value,
    Values,
    container_of,
    targets,
    union,
)

# So many objects have these methods that the name alone says nothing about the receiver.
_KINDS = (dict, list, set, str, bytes, int, io.TextIOWrapper, io.BufferedReader, re.Match)
COMMON = frozenset(name for kind in _KINDS for name in dir(kind)) | {
    "acquire",
    "release",
    "send",
    "recv",
    "put",
    "wait",
    "cancel",
    "open",
    "reset",
    "shutdown",
}
_DISPLAYS = (ast.List, ast.Dict, ast.Set, ast.ListComp, ast.DictComp, ast.SetComp, ast.JoinedStr)


class Field(NamedTuple):
    kind: Scope | None  # None if it was assigned on anything but `self`
    name: str
    is_field: bool = True  # or, as a tuple, it would equal the class's own variable


class Members:
    def __init__(
        self, module: Module, read: Callable[[Hashable], Values], trusted: Iterable[str]
    ) -> None:
        """A `trusted` method is one that the user named, so even a common name is followed."""
        self._module = module
        self._read = read
        self._common = COMMON - {each.rpartition(".")[2] for each in trusted}
        self.classes = Classes(module)
        self.kinds = set(self.classes.all)
        self._by_name = {getattr(each.node, "name", ""): each for each in self.classes.all}

    def of(self, node: ast.Attribute, owners: Values) -> Values:
        name, owner = node.attr, node.value
        if self._module.origin(owner):
            return NONE
        if isinstance(owner, ast.Call) and ast.unparse(owner.func) == "super":
            method = next((each for each in self._around(node) if each.is_method), None)
            bases = self.classes.lineage[method.home][1:] if method else []
            return union(self.on(Instance(each), name, heirs=False) for each in bases)
        if method := self.received_by(owner):
            kinds = [None, *self.classes.family(method.home)]
            stored = union(self._read(Field(each, name)) for each in kinds)
        else:
            stored = self._read(name) if owners or name not in COMMON else NONE
        if name not in self.classes.defining:
            return stored
        if method:
            kind = Class if "classmethod" in method.decorators else Instance
            owners = frozenset([kind(method.home)])
        heirs = not self.classes.named(owner)
        found = self._on_all(owners, name, heirs) | stored
        called = getattr(self._module.parents[node], "func", None) is node
        if called and heirs and not method and name not in self._common:
            found |= NONE if self._is_settled(owner) else self._guessed(name)
        return found

    def on(self, owner: Value, name: str, heirs: bool = True) -> Values:
        return self._on_all([owner], name, heirs)

    def _on_all(self, owners: Iterable[Value], name: str, heirs: bool) -> Values:
        providers = {
            (kind, isinstance(owner, Instance))
            for owner in owners
            if isinstance(owner, (Class, Instance))
            for kind in self.classes.providers(owner.scope, name, heirs)
        }
        return frozenset(
            _bound(each, through_instance) if isinstance(each, Target) else each
            for kind, through_instance in providers
            for each in self._read((kind, name))
        )

    def by_getattr(self, owner: ast.expr, owners: Values, name: ast.expr) -> Values:
        """The members whose names fit what is known of the string."""
        pattern = self._pattern(name)
        fitting = [
            each
            for each in self.classes.defining
            if re.fullmatch(pattern, each) and not each.startswith("__")
        ]
        if method := self.received_by(owner):
            owners = frozenset([Instance(method.home)])
        elif re.search(r"\w", pattern) and not self.is_foreign(owner):
            return union(map(self._guessed, fitting))
        return union(self._on_all(owners, each, heirs=True) for each in fitting)

    def among_globals(self, table: ast.expr, name: ast.expr) -> Values:
        """What `globals()[name]` may be."""
        if not isinstance(table, ast.Call) or ast.unparse(table) != "globals()":
            return NONE
        scope, pattern = self._module.scope, self._pattern(name)
        names = [each for each in scope.bindings if re.fullmatch(pattern, each)]
        return frozenset(targets(union(self._read((scope, each)) for each in names)))

    def annotated(self, annotation: ast.AST | None) -> Values:
        match annotation:
            case ast.Name(name) if name in self._by_name:
                return frozenset([Instance(self._by_name[name])])
            case ast.Constant(str(text)):
                outer, _, inner = text.replace("Optional[", "").partition("[")
                plain, held = (
                    union(self.annotated(ast.Name(word)) for word in re.findall(r"\w+", part))
                    for part in (outer, inner)
                )
                return plain | container_of(held)
            case ast.BinOp() | ast.Tuple():
                return union(map(self.annotated, ast.iter_child_nodes(annotation)))
            case ast.Subscript(generic, argument):
                kind = ast.unparse(generic).rpartition(".")[2].lower()
                if kind in ("optional", "union"):
                    return self.annotated(argument)
                held = NONE if kind in ("type", "callable") else self.annotated(argument)
                return self.annotated(generic) or container_of(held)
        return NONE

    def received_by(self, node: ast.expr) -> Function | None:
        """The method whose `self` or `cls` this is."""
        if not isinstance(node, ast.Name):
            return None
        home = self._module.scope_of[node].home(node.id)
        method = self._module.functions.get(home.node) if home else None
        return method if method and method.receiver == node.id else None

    def is_foreign(self, node: ast.expr) -> bool:
        """Whether it is surely no instance of the module's classes, but a list or the like."""
        if isinstance(node, ast.Constant) or self._module.origin(node):
            return True
        values = self._assigned(node)
        made = [each for each in values if not isinstance(each, ast.Constant) or each.value]
        return bool(made) and all(map(self._makes_foreign, made))

    def _is_settled(self, node: ast.expr) -> bool:
        """Whether the module itself shows what it is, and leaves nothing to guess."""
        made = [each for each in self._assigned(node) if not isinstance(each, ast.Constant)]
        own = [isinstance(each, ast.Call) and self.classes.named(each.func) for each in made]
        # A local `Leaf()` is a leaf. An attribute may be given another object from outside.
        return self.is_foreign(node) or (isinstance(node, ast.Name) and bool(own) and all(own))

    def _makes_foreign(self, value: ast.expr | None) -> bool:
        if (
            isinstance(value, ast.Call)
            and self._module.origin(value.func) in sys.stdlib_module_names
        ):
            name = ast.unparse(value.func).rpartition(".")[2]
            return name[0].isupper() or name in ("open", "compile", "list", "dict", "set", "deque")
        return isinstance(value, (*_DISPLAYS, ast.Constant))

    def _assigned(self, node: ast.expr) -> list[ast.expr | None]:
        """All that is assigned to a variable or an attribute. None is for any other binding."""
        module = self._module
        places: Iterable[ast.AST] = ()
        if isinstance(node, ast.Name):
            places = module.meanings(node.id, module.scope_of[node])
        elif isinstance(node, ast.Attribute):
            places = module.stores.get(node.attr, ())
        statements = [module.parents[each] for each in places]
        return [e.value if isinstance(e, ast.Assign | ast.AnnAssign) else None for e in statements]

    def _around(self, node: ast.AST) -> Iterable[Function]:
        return self._module.around(self._module.scope_of[node])

    def _guessed(self, name: str) -> Values:
        members = union(
            self.on(Instance(each), name, False) for each in self.classes.defining[name]
        )
        return frozenset(each._replace(guessed=True) for each in targets(members))

    def _pattern(self, name: ast.expr, follow: bool = True) -> str:
        """A regular expression for the strings that this may be."""
        match name:
            case ast.Constant(str(text)):
                return re.escape(text)
            case ast.JoinedStr(parts):
                return _joined(self._pattern(each, follow) for each in parts)
            case ast.BinOp(left, ast.Add(), right):
                return _joined([self._pattern(left, follow), self._pattern(right, follow)])
            case ast.BinOp(ast.Constant(str(text)), ast.Mod()) | ast.Call(
                ast.Attribute(ast.Constant(str(text)), "format")
            ):
                return _joined([re.escape(re.split("[%{]", text)[0]), ".*"])
            case ast.Name() if follow and len(values := self._assigned(name)) == 1 and values[0]:
                return self._pattern(values[0], follow=False)
        return ".*"


def _joined(patterns: Iterable[str]) -> str:
    """Only what precedes the first unknown part and follows the last is kept."""
    first, *others = "".join(patterns).split(".*")
    return ".*".join([first, *others[-1:]])


def _bound(target: Target, through_instance: bool) -> Target:
    decorators = target.function.decorators
    bound = "classmethod" in decorators or (through_instance and "staticmethod" not in decorators)
    return target._replace(bound=bound)
