"""What the passes share while they rewrite one group of functions, and what they hand back."""

import ast
from collections import Counter
from dataclasses import dataclass, field

from terzetto.elimination.reading.branches import branch_of
from terzetto.elimination.reading.freeing import freeing_of
from terzetto.elimination.reading.lifting import Captures, captures_of, mangle, mangled
from terzetto.elimination.reading.module import Function
from terzetto.elimination.reading.obstacles import outer_names
from terzetto.elimination.reading.recursion import Group, Recursion
from terzetto.elimination.trees import Block, code, expression, load
from terzetto.elimination.writing.names import ModuleNames, Names, identifiers, snake


@dataclass
class Rewriting:
    bodies: dict[Function, Block]  # what follows each docstring
    workers: list[ast.FunctionDef] = field(default_factory=list)  # to stand before the functions
    frames: Block = field(default_factory=list)  # classes, for the top level


class Context:
    def __init__(
        self, recursion: Recursion, group: Group, module_names: ModuleNames, stage: str, lean: bool
    ) -> None:
        self.module = module = recursion.module
        self.classes = recursion.found.classes
        self.functions = group.functions
        self.calls = group.calls
        self.module_names = module_names
        self.assumptions: set[str] = set()
        self.freeing = freeing_of(module, group.functions, lean)
        self.branches = {call: branch_of(call, module.ancestors(call)) for call in self.calls}
        self.subjects: dict[ast.AST, str] = {}  # what a call evaluates, where we name its result
        self.numbers: set[ast.AST] = set()  # expressions of ours that give a number

        first = self.functions[0]
        # A class gains no member, since a decorator or a metaclass might wrap it.
        in_place = group.side_by_side and (stage == "iterative" or not first.is_method)
        self.is_lifted = stage != "named" and not in_place  # to the top level
        self.is_open = self.is_lifted and group.is_open
        self.captures = dict.fromkeys(self.functions, Captures())
        if self.is_lifted:
            for function in self.functions:
                self.captures[function] = captures_of(function, module, self.classes)
            for function in self.functions:
                mangle(function, module)

        own = {function: identifiers(function.node) for function in self.functions}
        owners = {self.owner(each) for each in self.functions if self.classes.is_as_written(each)}
        self.names = Names(owners.union(*own.values()))
        self.then = self.names.fresh("then", "continuation")
        self.result = self.names.fresh("result", "returned")
        self.stack = self.names.fresh("stack", "frames", "pending")
        self.task = self.names.fresh("task", "step")
        self.saved = self.names.fresh("saved", "fields")
        self.frame = self.names.fresh("frame", "waiting")
        self.callee = self.names.fresh("method", "callee")
        self.local = self.names.fresh("local", "variables")
        self.enclosing = self.names.fresh("outer", "enclosing")
        self.own_class = self.names.fresh("own_class")
        self.overridden = self.names.fresh("overridden")
        self.error = self.names.fresh("error", "raised")
        self.handlers = self.names.fresh("handlers", "catchers")
        self.handling = self.names.fresh("handling")
        self.height = self.names.fresh("height", "stack_height")
        ours = self.names.taken.difference(*own.values())
        # No function's variable may hide these, once they all share a scope.
        self.outer = owners.union(
            *(outer_names(each) - self.captures[each].names for each in self.functions)
        )
        self.variables = {each: Names(own[each] | ours | self.outer) for each in own}

        # One object's methods that call only each other: their `self`, which then never changes.
        self.receiver = _one_receiver(recursion, group) if stage == "iterative" else None
        self.labels = Names(["done", "return", "release", "discard"], of_variables=False)
        self.entries = {each: self.labels.fresh(self.title(each)) for each in self.functions}
        called = Counter(each.callee.name for each in group.references if not each.callee.is_lambda)
        self.stem = snake(
            max(called, key=called.__getitem__) if group.is_open and called else first.name
        )
        if self.is_open:
            self.loop = module_names.fresh(
                f"_{self.stem}_{'loop' if stage == 'iterative' else 'run'}"
            )
            self.call = module_names.fresh("_call", f"_{self.stem}_call")

    def title(self, function: Function) -> str:
        """Its name, with its class's where the name alone would not tell which is meant."""
        shared = sum(each.name == function.name for each in self.functions) > 1
        if function.is_method and (shared or function.name.startswith("__")):
            return f"{self.owner(function)}.{function.name}"
        return function.path if function.name == "lambda" else function.name

    def owner(self, method: Function) -> str:
        assert isinstance(method.home.node, ast.ClassDef)
        return method.home.node.name

    def reference(self, function: Function) -> ast.expr:
        """How the derived code names a function that it calls directly."""
        if not function.is_method:
            return load(function.name)
        owner = self.owner(function)
        return expression(f"{owner}.{mangled(function.name, owner)}")

    def parameters(self, function: Function) -> list[str]:
        """Its own, and then what it takes from the functions around it."""
        captures = self.captures[function]
        copied = [self.own_class if each == "__class__" else each for each in captures.copied]
        return [*function.parameters, *copied, *[self.enclosing] * bool(captures.shared)]

    def declarations(self, assigned: set[str]) -> Block:
        """The user's `global` and `nonlocal`, for a function that assigns these names."""
        declared = {
            name: how
            for each in self.functions
            for name, how in each.scope.declared.items()
            if name not in self.captures[each].names
        }
        if self.functions[0].home.parent:  # a function around might have a variable of the name
            assigned = assigned | {name for name, how in declared.items() if how is ast.Global}
        block: Block = []
        for how in (ast.Global, ast.Nonlocal):
            if names := sorted(name for name in assigned if declared.get(name) is how):
                block += code(f"{how.__name__.lower()} {', '.join(names)}")
        return block


def _one_receiver(recursion: Recursion, group: Group) -> str | None:
    first = group.functions[0]
    if any(e.home is not first.home or e.receiver != first.receiver for e in group.functions):
        return None
    for each in group.references:
        callee = getattr(each.node, "func", None)
        if not group.calls[each.node].guarded or not isinstance(callee, ast.Attribute):
            return None
        if each.caller.decorators or not recursion.found.flow.members.received_by(callee.value):
            return None
    # The methods are looked up once, so nothing may give the object others on the way.
    words = recursion.module.words
    changes = words & {"setattr", "__setattr__", "__dict__", "vars"}
    return None if changes or "__class__" in recursion.module.stores else first.receiver
