"""Each place where one of a module's functions may lead to another."""

import ast
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from terzetto.elimination.reading import scopes
from terzetto.elimination.reading.classes import is_bound_once
from terzetto.elimination.reading.flow import CONTAINER_METHODS, Flow
from terzetto.elimination.reading.members import COMMON
from terzetto.elimination.reading.module import Function, Module
from terzetto.elimination.reading.scopes import COMPREHENSIONS, DEFINITIONS, SCOPES
from terzetto.elimination.reading.values import NONE, Instance, Target, targets
from terzetto.elimination.trees import exits

HANDED_OVER = "the function is handed to other code"
LAZY = "it is in a generator that is handed to other code"

_VISITS = re.compile("visit|accept|dispatch|walk|transform", re.IGNORECASE)
_ONLY_KEEP = CONTAINER_METHODS - {"sort"} | {
    "getattr", "setattr", "hasattr", "isinstance", "callable", "id", "type", "print", "wraps",
}  # fmt: skip
_CALL_BACK = ("map", "filter", "reduce", "starmap", "sub", "sorted", "sort", "min", "max")
_CONDITIONAL = (
    ast.If, ast.IfExp, ast.BoolOp, ast.For, ast.While, ast.Match, ast.Try, *COMPREHENSIONS
)  # fmt: skip
_OPERATORS: dict[type, str] = {
    ast.Add: "__add__", ast.Sub: "__sub__", ast.Mult: "__mul__", ast.Eq: "__eq__",
    ast.Lt: "__lt__", ast.In: "__contains__", ast.NotIn: "__contains__", ast.USub: "__neg__",
}  # fmt: skip


@dataclass(eq=False)
class Reference:
    caller: Function
    callee: Function
    node: ast.expr  # the call, or whatever else leads to the callee
    obstacle: str | None  # why it cannot move
    direct: bool = False  # the text alone shows that this call has this callee
    bound: bool = False  # it is a method, with its receiver
    wrappers: frozenset[Function] = frozenset()
    delegates: bool = False  # a guess, in a method that only passes the call on under its own name
    certain: bool = True  # or else the callee is one of several, or a guess


class References:
    def __init__(self, module: Module, trusted: Iterable[str]) -> None:
        self._module = module
        self.flow = Flow(module, trusted)
        self.classes = self.flow.members.classes
        self.all: list[Reference] = []
        self._forwarding = {call for calls in self.flow.forwarding.values() for call in calls}
        self._wrappers = {
            wrapper
            for values in self.flow.values.values()
            for each in targets(values)
            for wrapper in each.wrappers
        }
        for function in module.functions.values():
            for statement in function.body:
                self._search(statement, function, None)

    def _search(self, node: ast.AST, caller: Function, obstacle: str | None) -> None:
        if isinstance(node, ast.Call):
            self.all += self._calls(node, caller, obstacle)
        if isinstance(node, ast.expr):
            self.all += self._hidden_calls(node, caller)
        if isinstance(node, (*DEFINITIONS, ast.ClassDef, ast.Lambda)):
            obstacle = "it is part of a definition"
        elif isinstance(node, ast.GeneratorExp) and node not in self._module.eager:
            obstacle = LAZY
        elif isinstance(node, ast.stmt) and type(node).__name__ == "TypeAlias":
            obstacle = "it is in a type alias"
        for child in scopes.outside(node):
            if isinstance(node, ast.ExceptHandler) and child is node.type:
                self._search(child, caller, "it names what an `except` catches")
            elif not (isinstance(node, ast.AnnAssign) and child is node.annotation):
                self._search(child, caller, obstacle)
        if isinstance(node, SCOPES) and node not in self._module.functions:
            first = len(self.all)
            for child in scopes.inside(node):
                self._search(child, caller, obstacle)
            if isinstance(node, COMPREHENSIONS) and is_captured(node, self._module):
                for reference in self.all[first:]:
                    if reference.obstacle != HANDED_OVER:
                        reference.obstacle = (
                            "it is in a comprehension whose variable a closure keeps"
                        )

    def _calls(self, call: ast.Call, caller: Function, obstacle: str | None) -> Iterator[Reference]:
        if call in self._forwarding and caller in self._wrappers:
            return  # whoever calls the wrapper refers to the function behind it
        reached = [each for each in self.flow.reached.get(call, ()) if _fits(call, each)]
        by_function: dict[Function, list[Target]] = {}
        for each in sorted(reached, key=lambda each: (each.function.place, each.obstacle or "")):
            by_function.setdefault(each.function, []).append(each)
        for callee, ways in by_function.items():
            guessed = all(each.guessed for each in ways)
            if guessed and self._only_delegates(call.func, caller):
                continue
            wrappers = frozenset[Function]().union(*(each.wrappers for each in ways))
            why = obstacle or ways[-1].obstacle
            direct = self._is_direct(call.func, callee)
            certain = direct or (len(by_function) == 1 and not guessed)
            bound = all(each.bound for each in ways)
            delegates = guessed and callee.name == caller.name and _passes_on(caller, call)
            yield Reference(caller, callee, call, why, direct, bound, wrappers, delegates, certain)
        if not reached:
            yield from self._calls_elsewhere(call, caller)

    def _is_direct(self, name: ast.expr, callee: Function) -> bool:
        module = self._module
        if isinstance(name, ast.Name):
            named = callee.node in module.meanings(name.id, module.scope_of[name])
            return named and not callee.decorators and is_bound_once(callee, module)
        return (
            isinstance(name, ast.Attribute)
            and name.attr == callee.name
            and self.classes.named(name.value) is callee.home
            and self.classes.is_as_written(callee)
        )

    def _only_delegates(self, callee: ast.expr, caller: Function) -> bool:
        """Whether the one method of this name always makes this call, so could never return."""
        if getattr(callee, "attr", None) != caller.name:
            return False
        alone = len(self.classes.defining[caller.name]) == 1
        return alone and not any(isinstance(e, _CONDITIONAL) for e in ast.walk(caller.node))

    def _calls_elsewhere(self, call: ast.Call, caller: Function) -> Iterator[Reference]:
        """Other code may call a function that it is given, or the methods of a visitor."""
        members, name = self.flow.members, getattr(call.func, "attr", "")
        word = name or getattr(call.func, "id", "")
        # A class, which has a capital letter, stores what it is given.
        if word not in _ONLY_KEEP and not word[:1].isupper():
            for argument in (*call.args, *(each.value for each in call.keywords)):
                if isinstance(argument, ast.Name | ast.Attribute | ast.Lambda):
                    for each in self._named_by(argument, word in _CALL_BACK):
                        yield Reference(caller, each, argument, HANDED_OVER)
        if not isinstance(call.func, ast.Attribute):
            return
        owner = call.func.value
        if name == caller.name and name in COMMON and caller.is_method and name[:2] != "__":
            plain = not isinstance(owner, ast.Call) and not members.is_foreign(owner)
            if plain and not self._only_delegates(call.func, caller):
                why = f"many objects have a `{name}`; give the name `{caller.path}` to rewrite it"
                yield Reference(caller, caller, call, why, certain=False)
        visitor = next(filter(None, map(members.received_by, [owner, *call.args])), None)
        if visitor and _VISITS.search(name):
            why = "it is defined in another module, which may call these methods back"
            family = self.classes.family(visitor.home)
            for method in self._module.functions.values():
                if method.home in family and _VISITS.match(method.name.strip("_")):
                    yield Reference(caller, method, call, why, certain=False)

    def _named_by(self, node: ast.expr, is_called: bool) -> list[Function]:
        """The functions that this spells out, or all that it may hold if it `is_called`."""
        name = getattr(node, "attr", None) or getattr(node, "id", None)
        found = {each.function for each in targets(self.flow.values.get(node, NONE))}
        named = [each for each in found if is_called or each.node is node or each.name == name]
        return sorted((each for each in named if not _is_property(each)), key=lambda e: e.place)

    def _hidden_calls(self, node: ast.expr, caller: Function) -> Iterator[Reference]:
        """The calls that Python makes for a property or an operator."""
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load):
            if node.attr == caller.name and _is_property(caller):
                own = self.flow.members.received_by(node.value)
                hidden = isinstance(node.value, ast.Call) or self._only_delegates(node, caller)
                if not own and not hidden and not self.flow.members.is_foreign(node.value):
                    yield Reference(caller, caller, node, "it is a property", certain=False)
        elif caller.is_method and caller.name.startswith("__"):
            for operand, special in _operands(node):
                kinds = [
                    each for each in self.flow.values.get(operand, NONE) if type(each) is Instance
                ]
                if caller.name in special and not self.flow.members.received_by(operand):
                    providers = (self.classes.providers(e.scope, caller.name, True) for e in kinds)
                    if any(caller.home in each for each in providers):
                        why = "Python makes this call, for an operator or a built-in function"
                        yield Reference(caller, caller, node, why, certain=False)


def is_captured(comprehension: ast.AST, module: Module) -> bool:
    """Whether a closure keeps one of its variables."""
    own = module.scopes[comprehension].bindings
    closures = scopes.closures(scopes.inside(comprehension), module.eager)
    return any(name in own for name, _ in scopes.mentions(closures))


def _passes_on(method: Function, call: ast.Call) -> bool:
    """Whether the method always ends with this call, and adds nothing to its result."""
    *before, last = method.body
    return isinstance(last, ast.Return | ast.Expr) and last.value is call and not exits(before)


def _is_property(function: Function) -> bool:
    return any(each.endswith(("property", ".setter", ".deleter")) for each in function.decorators)


def _operands(node: ast.expr) -> list[tuple[ast.expr, tuple[str | None, ...]]]:
    """Each operand, with the special methods that Python may call on it here."""
    match node:
        case ast.Call(ast.Name(name), [operand]):
            return [(operand, (f"__{name}__", "__repr__" if name == "str" else None))]
        case ast.FormattedValue(operand):
            return [(operand, ("__str__", "__repr__"))]
        case ast.BinOp(ast.Constant(str()), ast.Mod(), right):
            return [(each, ("__str__", "__repr__")) for each in getattr(right, "elts", [right])]
        case ast.Subscript(operand):
            return [(operand, ("__getitem__", "__setitem__"))]
        case ast.Compare(_, [ast.In() | ast.NotIn() as operator], [operand]):
            return [(operand, (_OPERATORS[type(operator)],))]
        case ast.BinOp(operand, kind) | ast.UnaryOp(kind, operand) | ast.Compare(operand, [kind]):
            return [(operand, (_OPERATORS.get(type(kind)),))]
    return []


def _fits(call: ast.Call, target: Target) -> bool:
    """Whether the arguments suit the function. Only a guess is given up when they do not."""
    if _is_property(target.function):
        return False
    if not target.guessed or target.wrappers:
        return True
    signature, given = target.function.node.args, len(call.args) + target.bound
    if any(isinstance(each, ast.Starred) for each in call.args):
        return True
    most = len(target.function.positional)
    enough = bool(call.keywords) or given >= most - len(signature.defaults)
    return enough and (given <= most or bool(signature.vararg))
