"""A module's scopes and functions, and the generators in it that are used up at once."""

from __future__ import annotations

import ast
import builtins
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.branches import word_for
from terzetto.elimination.reading.scopes import DEFINITIONS, SCOPES, Scope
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
    node: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
    name: str  # a lambda is named for the variable or the key that holds it
    body: Block  # without the docstring
    scope: Scope
    home: Scope  # where it is defined
    top: ast.stmt  # the module's statement that holds it
    path: str  # as in `Tree.walk`
    namesakes: int  # how many earlier functions have the same path

    @cached_property
    def parameters(self) -> list[str]:
        return [each.arg for each in scopes.parameters(self.node.args)]

    @cached_property
    def positional(self) -> list[str]:
        return [each.arg for each in (*self.node.args.posonlyargs, *self.node.args.args)]

    @cached_property
    def decorators(self) -> list[str]:
        return [ast.unparse(each) for each in getattr(self.node, "decorator_list", ())]

    @property
    def is_lambda(self) -> bool:
        return isinstance(self.node, ast.Lambda)

    @property
    def is_method(self) -> bool:
        return isinstance(self.home.node, ast.ClassDef) and not self.is_lambda

    @property
    def receiver(self) -> str | None:
        """The name of `self` or `cls`, if it means the same throughout."""
        if not self.is_method or not self.positional or "staticmethod" in self.decorators:
            return None
        return self.positional[0] if len(self.scope.bindings[self.positional[0]]) == 1 else None

    @property
    def place(self) -> tuple[int, int]:
        return self.node.lineno, self.node.col_offset


class Module:
    def __init__(self, tree: ast.Module) -> None:
        self.tree = tree
        self.scope = Scope(tree)
        self.scopes: dict[ast.AST, Scope] = {}  # by the node that opens each
        self.scope_of: dict[ast.AST, Scope] = {}  # where each node is evaluated
        self.parents: dict[ast.AST, ast.AST] = {}
        self.functions: dict[ast.AST, Function] = {}
        self.eager: set[ast.AST] = set()  # generators and keys that are used up at once
        self.stores: dict[str, list[ast.Attribute]] = defaultdict(list)  # by the attribute's name
        self.words: set[str] = set()  # each name and attribute that the module spells
        self._paths: Counter[str] = Counter()
        self._foreign_star = False
        for top in tree.body:
            self.parents[top] = tree
            self._open(top, self.scope, top, "")
        for node in self.scope_of:
            self._note_eager(node)

    def meanings(self, name: str, scope: Scope) -> list[ast.AST]:
        home = scope.home(name)
        return home.bindings.get(name, []) if home else []

    def is_builtin(self, name: str, scope: Scope) -> bool:
        return hasattr(builtins, name) and not self.meanings(name, scope)

    def origin(self, node: ast.expr) -> str | None:
        """The module that a dotted name starts in: `builtins`, or one that is imported."""
        while isinstance(node, ast.Attribute):
            node = node.value
        if not isinstance(node, ast.Name) or node not in self.scope_of:
            return None
        match self.meanings(node.id, self.scope_of[node]):
            case []:
                return "builtins" if hasattr(builtins, node.id) else "*"
            case [ast.alias() as first, *others] if all(type(each) is ast.alias for each in others):
                statement = self.parents[first]
                if isinstance(statement, ast.ImportFrom):
                    return "." if statement.level else (statement.module or "").partition(".")[0]
                return first.name.partition(".")[0]
        return None

    def ancestors(self, node: ast.AST) -> Iterator[ast.AST]:
        while node in self.parents:
            yield (node := self.parents[node])

    def block_of(self, statement: ast.AST) -> Block:
        """The statements among which it stands."""
        fields = (value for _, value in ast.iter_fields(self.parents[statement]))
        return next(each for each in fields if isinstance(each, list) and statement in each)

    def around(self, scope: Scope | None) -> Iterator[Function]:
        """The functions that this scope is or lies in, from the inside out."""
        while scope:
            if scope.node in self.functions:
                yield self.functions[scope.node]
            scope = scope.parent

    def is_consumed(self, node: ast.AST) -> bool:
        """Whether an iterator that stands here is starred, or given to `sum` or its like."""
        match self.parents.get(node):
            case ast.Starred():
                return True
            case ast.Call(_, [first, *_] as arguments) as call if first is node:
                plain = not any(isinstance(each, ast.Starred) for each in arguments)
                return plain and len(arguments) <= self._most_arguments(call)
        return False

    def _open(self, node: ast.AST, scope: Scope, top: ast.stmt, prefix: str) -> None:
        self.scope_of[node] = scope
        self._note_words(node)
        for child in ast.iter_child_nodes(node):
            self.parents[child] = node
        if isinstance(node, scopes.COMPREHENSIONS):
            first = node.generators[0]
            self.parents.update(dict.fromkeys(ast.iter_child_nodes(first), first))
        for child in scopes.outside(node):
            self._open(child, scope, top, prefix)
        if not isinstance(node, SCOPES):
            return
        inner = self.scopes[node] = Scope(node, scope)
        if isinstance(node, (*DEFINITIONS, ast.Lambda)):
            if isinstance(node, ast.Lambda):
                name = self._lambda_name(node)
                body: Block = [ast.Return(node.body, lineno=0)]
            else:
                name, body = node.name, node.body[ast.get_docstring(node, False) is not None :]
            path = prefix + name
            function = Function(node, name, body, inner, scope, top, path, self._paths[path])
            self.functions[node], prefix = function, path + "."
            self._paths[path] += 1
        elif isinstance(node, ast.ClassDef):
            prefix += node.name + "."
        for child in scopes.inside(node):
            self._open(child, inner, top, prefix)

    def _lambda_name(self, node: ast.Lambda) -> str:
        match self.parents[node]:
            case ast.Assign([ast.Name(name)]):
                return name
            case ast.Dict(keys, values) if node in values:
                if word := word_for(keys[values.index(node)]):
                    return f"{word}_lambda"
        return "lambda"

    def _note_words(self, node: ast.AST) -> None:
        if isinstance(node, ast.Name):
            self.words.add(node.id)
        elif isinstance(node, ast.Attribute):
            self.words.add(node.attr)
            if not isinstance(node.ctx, ast.Load):
                self.stores[node.attr].append(node)
        elif isinstance(node, (*DEFINITIONS, ast.alias)):
            self.words.add(node.name)
        elif isinstance(node, ast.ImportFrom):
            self.words.add(node.module or "")
            # A star may bring in another `sum` or `any`, as NumPy's does.
            foreign = node.level or node.module not in sys.stdlib_module_names
            self._foreign_star |= bool(foreign) and node.names[0].name == "*"

    def _note_eager(self, node: ast.AST) -> None:
        if isinstance(node, ast.GeneratorExp) and self.is_consumed(node):
            self.eager.add(node)
        elif isinstance(node, ast.Call) and self._most_arguments(node):
            keys = [each.value for each in node.keywords if each.arg == "key"]
            self.eager.update(key for key in keys if isinstance(key, ast.Lambda))

    def _most_arguments(self, call: ast.Call) -> int:
        """How many positional arguments this call may have, if it is a consumer's; or else 0."""
        match call.func:
            case ast.Attribute(ast.Constant(str() | bytes()), "join"):
                most, keywords = 1, set[str]()
            case ast.Name(name) if name in _CONSUMERS and not self._foreign_star:
                most, keywords = _CONSUMERS[name]
                most *= self.is_builtin(name, self.scope_of[call])
            case _:
                return 0
        return most if all(each.arg in keywords for each in call.keywords) else 0
