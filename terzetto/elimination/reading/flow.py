"""Which of a module's functions each call may reach, by a control-flow analysis (0-CFA).

A variable has one set of values, and so has an attribute. The answer is only an
estimate. It decides what is rewritten; the derived code looks at each callee as it runs.
"""

import ast
import collections
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.members import Field, Members
from terzetto.elimination.reading.module import Function, Module
from terzetto.elimination.reading.scopes import Scope
from terzetto.elimination.reading.values import (
    NONE,
    Class,
    Instance,
    Target,
    Value,
    Values,
    behind,
    container_of,
    containers,
    items_of,
    targets,
    union,
)

CONTAINER_METHODS = frozenset(dir(dict) + dir(list) + dir(set) + dir(collections.deque))
_COPIES = ("list", "tuple", "set", "frozenset", "sorted", "reversed", "iter", "filter")
_LEAVE_AS_IT_IS = (
    "staticmethod", "classmethod", "abstractmethod", "override", "final", "wraps", "overload",
    "no_type_check", "cast", "update_wrapper",
)  # fmt: skip
_MOST_WRAPPERS = 3  # on one function, which keeps the sets small


class Flow:
    def __init__(self, module: Module, trusted: Iterable[str]) -> None:
        self._module = module
        self._sets: dict[Hashable, Values] = {}
        self._readers: dict[Hashable, set[ast.AST]] = defaultdict(set)
        self.members = Members(module, self._read, trusted)
        self.reached: dict[ast.Call, set[Target]] = defaultdict(set)
        self.values: dict[ast.AST, Values] = {}  # of each expression that has any
        # The calls in which a decorator's inner function calls the function that it wraps.
        self.forwarding: dict[Function, list[ast.Call]] = defaultdict(list)
        self._find_wrappers()
        # A statement is visited again whenever a set that it read has grown.
        self._current: ast.AST = module.tree
        self._waiting: dict[ast.AST, None] = dict.fromkeys(
            node for node in module.scope_of if isinstance(node, ast.stmt | ast.Lambda)
        )
        while self._waiting:
            for node in list(self._waiting):
                del self._waiting[node]
                self._current = node
                self._visit(node)

    def _read(self, key: Hashable) -> Values:
        self._readers[key].add(self._current)
        return self._sets.get(key, NONE)

    def _add(self, key: Hashable, values: Values) -> None:
        if not values <= (known := self._sets.get(key, NONE)):
            self._sets[key] = known | values
            self._waiting.update(dict.fromkeys(self._readers[key]))

    def _store(self, kind: Scope | None, name: str, values: Values) -> None:
        """An attribute, of an instance of this class or of any object."""
        self._add(name, values)
        self._add(Field(kind, name), values)

    def _variable(self, name: str, node: ast.AST) -> Hashable:
        return self._module.scope_of[node].home(name), name

    def _find_wrappers(self) -> None:
        module = self._module
        for node, scope in module.scope_of.items():
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
                inner = next(module.around(scope), None)
                outer = module.functions.get(inner.home.node) if inner else None
                if not inner or not outer or scope.home(node.func.id) is not outer.scope:
                    continue
                if node.func.id in outer.positional[outer.is_method :][:1]:
                    self.forwarding[inner].append(node)

    def _visit(self, node: ast.AST) -> None:
        module = self._module
        match node:
            case ast.Assign(places, value):
                for place in places:
                    self._assign(place, self._of(value) | self._rewrapped(place, value))
            case ast.AnnAssign(place, annotation, value):
                declared = self.members.annotated(annotation)
                self._assign(place, declared | self._of(value))
                if isinstance(place, ast.Name) and module.scope_of[node] in self.members.kinds:
                    self._store(module.scope_of[node], place.id, declared)
            case ast.AugAssign(place, _, value):
                self._assign(place, containers(self._of(value)))
            case ast.Return(value):
                self._add(module.functions[module.scope_of[node].node], self._of(value))
            case ast.For(place, items):
                self._assign(place, items_of(self._of(items)))
            case ast.Match(subject, cases):
                for case in cases:
                    self._match(case.pattern, self._of(subject))
                    self._of(case.guard)
            case ast.Lambda(_, body):
                self._parameters(module.functions[node])
                self._add(module.functions[node], self._of(body))
            case ast.FunctionDef() | ast.AsyncFunctionDef():
                self._parameters(module.functions[node])
                made: Values = frozenset([Target(module.functions[node])])
                for decorator in reversed(node.decorator_list):
                    made = self._decorated(decorator, made, node.name)
                self._add(self._variable(node.name, node), made)
            case ast.ClassDef(name):
                self._add(self._variable(name, node), frozenset([Class(module.scopes[node])]))
                for decorator in node.decorator_list:
                    self._apply(self._of(decorator), [frozenset([Class(module.scopes[node])])], {})
            case _:
                self._parts(node)

    def _rewrapped(self, place: ast.expr, value: ast.expr) -> Values:
        """The `f` of `f = other(f)`, where `other` is another module's."""
        if not isinstance(value, ast.Call) or self.reached[value] or _leaves_as_it_is(value.func):
            return NONE
        name = getattr(place, "id", None) or getattr(place, "attr", None)
        given = union(self.values.get(each, NONE) for each in value.args)
        own = frozenset(each for each in targets(given) if each.function.name == name)
        return behind(f"`{name}` is bound again, on line {place.lineno}", own)

    def _parts(self, node: ast.AST) -> Values:
        children = (each for each in ast.iter_child_nodes(node) if not isinstance(each, ast.stmt))
        return union([self._of(each) for each in children])

    def _parameters(self, function: Function) -> None:
        signature = function.node.args
        for each in scopes.parameters(signature):
            self._add((function.scope, each.arg), self.members.annotated(each.annotation))
        for name, default in zip(function.positional[::-1], signature.defaults[::-1], strict=False):
            self._add((function.scope, name), self._of(default))
        if function.is_method and function.positional and "staticmethod" not in function.decorators:
            kind = Class if "classmethod" in function.decorators else Instance
            self._add((function.scope, function.positional[0]), frozenset([kind(function.home)]))

    def _decorated(self, decorator: ast.expr, function: Values, name: str) -> Values:
        spelt = ast.unparse(getattr(decorator, "func", decorator))
        own = self._of(decorator)
        if self._callees(own):
            # A registering decorator gives back its argument, and not all that it was ever given.
            made = self._apply(own, [function], {}, wraps=True)
            originals = {each.function for each in targets(function)}
            if kept := [each for each in targets(made) if each.function in originals]:
                return frozenset(kept)
            return frozenset(
                each
                for each in made
                if not isinstance(each, Target) or not each.function.decorators
            )
        if _leaves_as_it_is(getattr(decorator, "func", decorator)):
            return function
        hidden = behind(f"`{name}` is under the decorator `{spelt}`", function)
        match getattr(decorator, "func", decorator):
            case ast.Attribute(ast.Name(generic) as owner, "register"):  # as `singledispatch` has
                self._add(self._variable(generic, owner), hidden)
        return hidden

    def _assign(self, place: ast.expr, values: Values) -> None:
        match place:
            case ast.Name(name):
                self._add(self._variable(name, place), values)
            case ast.Attribute(owner, name):
                self._of(owner)
                method = self.members.received_by(owner)
                self._store(method.home if method else None, name, values)
            case ast.Subscript(owner, index):
                self._of(index)
                self._of(owner)
                self._assign(owner, container_of(values))
            case ast.Starred(rest):
                self._assign(rest, container_of(values))
            case ast.Tuple(parts) | ast.List(parts):
                for part in parts:
                    self._assign(part, items_of(values))

    def _match(self, pattern: ast.AST, values: Values) -> None:
        if name := scopes.name_bound(pattern):
            rest = not isinstance(pattern, ast.MatchAs)
            self._add(self._variable(name, pattern), container_of(values) if rest else values)
        if not isinstance(pattern, ast.MatchAs | ast.MatchOr):
            values = items_of(values)
        names: dict[ast.AST, str] = {}
        if isinstance(pattern, ast.MatchClass):
            kind = self.members.classes.named(pattern.cls)
            fields = self.members.classes.fields(kind) if kind else []
            names |= zip(pattern.patterns, fields, strict=False)
            names |= zip(pattern.kwd_patterns, pattern.kwd_attrs, strict=True)
        for part in ast.iter_child_nodes(pattern):
            if isinstance(part, ast.pattern):
                self._match(part, values | self._read(names[part]) if part in names else values)

    def _of(self, node: ast.AST | None) -> Values:
        if node is None or isinstance(node, ast.Constant):
            return NONE
        if values := self._evaluate(node):
            self.values[node] = values
        return values

    def _evaluate(self, node: ast.AST) -> Values:
        match node:
            case ast.Name(name):
                return self._read(self._variable(name, node))
            case ast.Lambda():
                return frozenset([Target(self._module.functions[node])])
            case ast.Call():
                return self._call(node)
            case ast.Attribute(owner, name):
                owners = self._of(owner)
                within = NONE if name in CONTAINER_METHODS else items_of(owners)
                return self.members.of(node, owners) | frozenset(targets(within))
            case ast.Subscript(owner, index):
                self._of(index)
                owners = self._of(owner)
                if isinstance(index, ast.Slice):
                    return containers(owners)
                return items_of(owners) | self.members.among_globals(owner, index)
            case ast.NamedExpr(place, value):
                self._assign(place, values := self._of(value))
                return values
            case ast.IfExp(test, body, orelse):
                self._of(test)
                return self._of(body) | self._of(orelse)
            case ast.Starred(value):
                return items_of(self._of(value))
            case ast.Dict(keys, values):
                spread = [self._of(v) for k, v in zip(keys, values, strict=True) if k is None]
                union([self._of(each) for each in keys])
                keyed = [self._of(v) for k, v in zip(keys, values, strict=True) if k is not None]
                return container_of(union(keyed)) | union(spread)
            case ast.comprehension(place, items, tests):
                self._assign(place, items_of(self._of(items)))
                union([self._of(each) for each in tests])
                return NONE
            case ast.List() | ast.Tuple() | ast.Set():
                return container_of(self._parts(node))
            case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
                return container_of(self._parts(node))
            case ast.BoolOp() | ast.Await():
                return self._parts(node)
        parts = self._parts(node)
        return containers(parts) if isinstance(node, ast.BinOp) else NONE

    def _call(self, call: ast.Call) -> Values:
        callee = self._of(call.func)
        arguments = [self._of(each) for each in call.args]
        keywords = {each.arg or "": self._of(each.value) for each in call.keywords}
        spread = any(isinstance(each, ast.Starred) for each in call.args)
        self.reached[call].update(self._callees(callee))
        result = self._apply(callee, arguments, keywords, spread, self._rebinds(call))
        if isinstance(call.func, ast.Attribute) or not callee:
            result |= self._call_elsewhere(call, arguments, union([*arguments, *keywords.values()]))
        return result

    def _rebinds(self, call: ast.Call) -> bool:
        """Whether it stands in `f = wrap(f)`, as a decorator would."""
        match self._module.parents.get(call):
            case ast.Assign([place], ast.Call(_, [ast.Name(name) | ast.Attribute(_, name), *_])):
                same = name in (getattr(place, "id", None), getattr(place, "attr", None))
                meanings = self._module.meanings(name, self._module.scope_of[call])
                defined = any(each in self._module.functions for each in meanings)
                return same and (defined or name in self.members.classes.defining)
        return False

    def _callees(self, values: Iterable[Value]) -> set[Target]:
        found = set(targets(values))
        for each in values:
            if isinstance(each, (Class, Instance)):
                # What we know as an instance of a class may be one of an heir, as `self` is.
                special, heirs = (
                    ("__init__", False) if isinstance(each, Class) else ("__call__", True)
                )
                found.update(targets(self.members.on(Instance(each.scope), special, heirs)))
        return found

    def _apply(
        self,
        callee: Values,
        given: list[Values],
        keywords: dict[str, Values],
        spread: bool = False,
        wraps: bool = False,
    ) -> Values:
        """Pass the arguments to all that the callee may be, and give all that may come back."""
        results: list[Iterable[Value]] = []
        for kind in (each.scope for each in callee if isinstance(each, Class)):
            results.append([Instance(kind)])
            fields = zip(self.members.classes.fields(kind), given, strict=False)
            for name, values in (*fields, *keywords.items()):
                self._store(kind, name, values)
        for target in self._callees(callee):
            function = target.function
            self._pass(function, [NONE] * target.bound + given, keywords, spread)
            for made in self._read(function):
                results.append(self._wrapped(made, function, given if wraps else []) or [made])
        return union(results)

    def _wrapped(self, made: Value, maker: Function, given: list[Values]) -> list[Target]:
        """Each function has its own copy of a wrapper, or all that share one would recurse."""
        if not isinstance(made, Target) or made.function not in self.forwarding or not given:
            return []
        wrapper = made.function
        return [
            each._replace(
                wrappers=each.wrappers | {wrapper}, obstacle=each.obstacle or made.obstacle
            )
            for each in targets(given[0])
            if wrapper.home is maker.scope and len(each.wrappers) < _MOST_WRAPPERS
        ]

    def _pass(
        self, function: Function, given: Sequence[Values], keywords: dict[str, Values], spread: bool
    ) -> None:
        names, rest = function.positional, function.node.args.vararg
        if spread:  # the last values stand for all the parameters that are left
            given = [*given, *[given[-1]] * (len(names) - len(given) + 1)]
        for name, values in (*zip(names, given, strict=False), *keywords.items()):
            self._add((function.scope, name), values)
        if rest:
            self._add((function.scope, rest.arg), container_of(union(given[len(names) :])))

    def _call_elsewhere(self, call: ast.Call, arguments: list[Values], given: Values) -> Values:
        """What a built-in function, a container's method or another module may give back."""
        origin = self._module.origin(call.func)
        name = getattr(call.func, "attr", None) or getattr(call.func, "id", "")
        if name in _LEAVE_AS_IT_IS:
            return NONE if name == "wraps" else arguments[name == "cast"] if given else NONE
        if origin == "builtins":
            return self._builtin(name, call, arguments, given)
        if origin == "functools":
            return behind(f"it goes through `{ast.unparse(call.func)}`", given)
        if isinstance(call.func, ast.Attribute) and not origin:
            owners = self.values.get(call.func.value, NONE)
            if name in ("update", "extend"):
                self._assign(call.func.value, containers(given) | container_of(targets(given)))
            elif name in CONTAINER_METHODS and name != "get":
                self._assign(call.func.value, container_of(given))
            if name in ("items", "values", "copy"):
                return container_of(containers(owners)) if name == "items" else containers(owners)
            return items_of(owners) | (given if name in ("get", "setdefault") else NONE)
        return containers(given) | container_of(targets(given)) if origin else NONE

    def _builtin(self, name: str, call: ast.Call, arguments: list[Values], given: Values) -> Values:
        match name, arguments:
            case "getattr", [owners, _, *default]:
                return self.members.by_getattr(call.args[0], owners, call.args[1]) | union(default)
            case "map", [function, *lists]:
                return container_of(self._apply(function, list(map(items_of, lists)), {}))
            case "type", [instances]:
                return frozenset(Class(e.scope) for e in instances if isinstance(e, Instance))
            case "zip" | "enumerate", _:
                return container_of(containers(given))
            case "next" | "min" | "max", _:
                return items_of(given)
            case "dict", _:
                return containers(given | items_of(given)) | container_of(targets(given))
        return containers(given) if name in _COPIES else NONE


def _leaves_as_it_is(callee: ast.expr) -> bool:
    return (getattr(callee, "attr", None) or getattr(callee, "id", None)) in _LEAVE_AS_IT_IS
