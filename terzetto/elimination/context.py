"""What the passes share while they rewrite one group of functions, and what they hand back."""

import ast
from dataclasses import dataclass, field

from terzetto.elimination.reading.recursion import Group, outer_names
from terzetto.elimination.reading.references import Function, Module
from terzetto.elimination.trees import Block, code, expression, load
from terzetto.elimination.writing.names import ModuleNames, Names, identifiers


@dataclass
class Rewriting:
    bodies: dict[Function, Block]  # what follows each docstring
    workers: list[ast.FunctionDef] = field(default_factory=list)  # to stand beside the functions
    frames: Block = field(default_factory=list)  # classes, for the top level


class Context:
    def __init__(self, module: Module, group: Group, module_names: ModuleNames) -> None:
        self.module = module
        self.functions = group.functions
        self.calls = group.calls
        self.module_names = module_names
        self.assumptions: set[str] = set()
        own = {function: identifiers(function.node) for function in self.functions}
        self.names = Names(set[str]().union(*own.values()))
        self.then = self.names.fresh("then", "continuation")
        self.result = self.names.fresh("result", "returned")
        self.stack = self.names.fresh("stack", "frames", "pending")
        self.task = self.names.fresh("task", "step")
        self.frame = self.names.fresh("frame", "waiting")
        self.local = self.names.fresh("local", "variables")
        self.error = self.names.fresh("error", "raised")
        self.handlers = self.names.fresh("handlers", "catchers")
        self.handling = self.names.fresh("handling")
        self.height = self.names.fresh("height", "stack_height")
        ours = self.names.taken.difference(*own.values())
        # No function's variable may hide these, once they all share a scope.
        self.outer = set[str]().union(*map(outer_names, self.functions))
        self.owner = self._owner()
        self.variables = {each: Names(own[each] | ours | self.outer | {self.owner}) for each in own}

    def _owner(self) -> str:
        """How these methods can name their class."""
        home = self.functions[0].home
        if isinstance(home.node, ast.ClassDef) and home.parent and not home.node.decorator_list:
            name = home.node.name
            plain = name not in self.names.taken - self.outer and not name.startswith("__")
            if plain and all(
                self.module.meanings(name, each.scope) == [home.node] for each in self.functions
            ):
                self.names.taken.add(name)
                return name
        return "__class__"

    def sibling(self, name: str) -> ast.expr:
        """A function that is defined beside the group's."""
        return expression(f"{self.owner}.{name}") if self.functions[0].is_method else load(name)

    def declarations(self, assigned: set[str]) -> Block:
        """The user's `global` and `nonlocal`, for a function that assigns these names."""
        declared = {
            name: how for each in self.functions for name, how in each.scope.declared.items()
        }
        if self.functions[0].home.parent:  # a function around might have a variable of the name
            assigned = assigned | {name for name, how in declared.items() if how is ast.Global}
        block: Block = []
        for how in (ast.Global, ast.Nonlocal):
            if names := sorted(name for name in assigned if declared.get(name) is how):
                block += code(f"{how.__name__.lower()} {', '.join(names)}")
        return block
