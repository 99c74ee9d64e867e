"""Python's rules of scope: what a piece of syntax binds, and which names it takes from outside."""

from __future__ import annotations

import ast
import sys
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping

DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
SCOPES = (*DEFINITIONS, ast.Lambda, ast.ClassDef, *COMPREHENSIONS)
_SCOPE_TYPES = frozenset(SCOPES)
_LEAVES = frozenset([ast.Name, ast.Constant, ast.Load, ast.Store])
_BIND_BY_NAME = (*DEFINITIONS, ast.ClassDef, ast.ExceptHandler, ast.MatchAs, ast.MatchStar)
_BINDERS = frozenset([ast.Name, ast.alias, ast.MatchMapping, *_BIND_BY_NAME])


def parameters(arguments: ast.arguments) -> list[ast.arg]:
    positional = [*arguments.posonlyargs, *arguments.args, arguments.vararg]
    return [each for each in (*positional, *arguments.kwonlyargs, arguments.kwarg) if each]


def outside(node: ast.AST) -> list[ast.AST]:
    """The children that are evaluated where the node stands."""
    if type(node) not in _SCOPE_TYPES:
        return list(ast.iter_child_nodes(node))
    if isinstance(node, COMPREHENSIONS):
        return [node.generators[0].iter]
    within = set(inside(node))
    return [child for child in ast.iter_child_nodes(node) if child not in within]


def inside(node: ast.AST) -> list[ast.AST]:
    """The children that are evaluated in the scope which the node opens."""
    if isinstance(node, COMPREHENSIONS):
        first, *others = node.generators
        results = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        return [first.target, *first.ifs, *others, *filter(None, results)]  # `**` has no value
    if isinstance(node, ast.Lambda):
        return [node.body]
    return list(node.body) if isinstance(node, (*DEFINITIONS, ast.ClassDef, ast.Module)) else []


def own_nodes(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """These nodes and all below them, short of the inside of other scopes."""
    waiting = list(nodes)[::-1]
    while waiting:
        node = waiting.pop()
        yield node
        if type(node) not in _LEAVES:
            waiting += outside(node)[::-1]


def name_bound(node: ast.AST) -> str | None:
    if type(node) not in _BINDERS:
        return None
    if isinstance(node, ast.Name):
        return None if isinstance(node.ctx, ast.Load) else node.id
    if isinstance(node, ast.alias):
        return node.asname or node.name.partition(".")[0]
    if isinstance(node, ast.MatchMapping):
        return node.rest
    return node.name if isinstance(node, _BIND_BY_NAME) else None


def bindings(nodes: Iterable[ast.AST]) -> Iterator[tuple[str, ast.AST]]:
    """Where these nodes bind, or delete, a name of the scope that they stand in."""
    for node in own_nodes(nodes):
        if name := name_bound(node):
            yield name, node
        elif isinstance(node, COMPREHENSIONS):
            yield from ((target.id, target) for target in walrus_targets(inside(node)))


def bound_names(nodes: Iterable[ast.AST]) -> set[str]:
    return {name for name, _ in bindings(nodes)}


def walrus_targets(nodes: Iterable[ast.AST]) -> Iterator[ast.Name]:
    for node in own_nodes(nodes):
        if isinstance(node, ast.NamedExpr):
            yield node.target
        elif isinstance(node, COMPREHENSIONS):
            yield from walrus_targets(inside(node))


class Scope:
    """A module, a class, a function or a comprehension, and the names that are its own."""

    def __init__(self, node: ast.AST, parent: Scope | None = None) -> None:
        self.node = node
        self.parent = parent
        self.declared: dict[str, type[ast.Global | ast.Nonlocal]] = {}
        self.bindings: dict[str, list[ast.AST]] = defaultdict(list)
        self.shared: set[str] = set()  # own names that a scope within declares, so may assign
        if isinstance(node, COMPREHENSIONS):
            found = list(bindings(each.target for each in node.generators))
        else:
            found = list(bindings(inside(node)))
            for each in own_nodes(inside(node)):
                if isinstance(each, ast.Global | ast.Nonlocal) and not isinstance(node, ast.Module):
                    self.declared |= dict.fromkeys(each.names, type(each))
        if isinstance(node, (*DEFINITIONS, ast.Lambda)):
            found += [(each.arg, each) for each in parameters(node.args)]
        for name, binding in found:
            if name not in self.declared:
                self.bindings[name].append(binding)
            elif home := self.home(name):
                home.bindings[name].append(binding)
                home.shared.add(name)

    def home(self, name: str) -> Scope | None:
        """The scope whose variable this name means here; the module, failing all others."""
        if self.declared.get(name) is ast.Global:
            scope = self
            while scope.parent:
                scope = scope.parent
            return scope if scope is not self else None
        if name in self.bindings or isinstance(self.node, ast.Module):
            return self
        parent = self.parent
        while parent and isinstance(parent.node, ast.ClassDef):
            parent = parent.parent
        return parent.home(name) if parent else None


def mentions(nodes: Iterable[ast.AST]) -> Iterator[tuple[str, ast.AST]]:
    """Where these nodes use or bind a name of the scope that they stand in, or of one beyond."""
    for node in own_nodes(nodes):
        if isinstance(node, ast.Nonlocal):
            yield from ((name, node) for name in node.names)
        elif name := node.id if isinstance(node, ast.Name) else name_bound(node):
            yield name, node
        if isinstance(node, SCOPES):
            yield from captures(node)


def captures(node: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    """The mentions inside a scope that reach out of it."""
    scope = Scope(node)
    hidden = {*scope.bindings, *(n for n, how in scope.declared.items() if how is ast.Global)}
    direct = set(own_nodes(inside(node))) if isinstance(node, ast.ClassDef) else None
    for name, mention in mentions(inside(node)):
        # A class hides nothing from its methods.
        if name not in hidden or (direct is not None and mention not in direct):
            yield name, mention


def rename(nodes: Iterable[ast.AST], names: Mapping[str, str]) -> None:
    for name, node in list(mentions(nodes)):
        if name not in names:
            continue
        if isinstance(node, ast.Nonlocal):
            node.names = [names[name] if each == name else each for each in node.names]
        else:
            fields = {ast.Name: "id", ast.alias: "asname", ast.MatchMapping: "rest"}
            setattr(node, fields.get(type(node), "name"), names[name])


def postponed(node: ast.AST) -> list[ast.AST]:
    """The types that a definition evaluates only when they are asked for."""
    if type(node).__name__ == "TypeAlias":
        return [child for child in ast.iter_child_nodes(node) if not name_bound(child)]
    annotations: list[ast.AST | None] = []
    if sys.version_info >= (3, 14) and isinstance(node, DEFINITIONS):
        annotations += [node.returns, *(each.annotation for each in parameters(node.args))]
    elif sys.version_info >= (3, 14) and isinstance(node, ast.ClassDef):
        fields = own_nodes(node.body)
        annotations += [each.annotation for each in fields if isinstance(each, ast.AnnAssign)]
    return [*getattr(node, "type_params", ()), *filter(None, annotations)]


def closures(nodes: Iterable[ast.AST], eager: Container[ast.AST]) -> Iterator[ast.AST]:
    """The outermost scopes whose code may run later. Those in `eager` are used up at once."""
    for node in own_nodes(nodes):
        if isinstance(node, SCOPES):
            at_once = node in eager or isinstance(node, ast.ListComp | ast.SetComp | ast.DictComp)
            if not at_once or any(closures(inside(node), eager)):
                yield node
