"""A back end's table of rules, and which rule belongs to which construct in all three.

Rules find one another only through such a table. So a watched run has a table with every rule
wrapped, an extension one with more rules, and a mutant one with a rule replaced. The back ends
know of none of these.
"""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from types import ModuleType
from typing import Any, Generic, Self, TypeVar

from common import syntax
from common.operators import PRIMITIVES, Primitives

Rule = Callable[..., Any]

# What a back end's rules give for each kind of construct.
Evaluated = TypeVar("Evaluated")
Denoted = TypeVar("Denoted")
Executed = TypeVar("Executed")
Declared = TypeVar("Declared")
Result = TypeVar("Result")

# A rule has the same name in every back end. These semantic functions have one for each construct.
_SEM = {
    syntax.Literal: "literal",
    syntax.Name: "name",
    syntax.Unary: "unary",
    syntax.Binary: "binary",
    syntax.Content: "content",
    syntax.If: "conditional",
    syntax.Let: "let",
    syntax.Fun: "function",
    syntax.Rec: "recursive_function",
    syntax.Apply: "application",
    syntax.New: "not_expressible",
    syntax.Proc: "not_expressible",
}
BY_CONSTRUCT: dict[str, dict[Any, str]] = {
    "sem": _SEM,
    "semden": {
        **dict.fromkeys(_SEM, "denoted_value"),
        syntax.Name: "denoted_name",
        syntax.New: "new",
        syntax.Proc: "procedure",
    },
    "semc": {
        syntax.Assign: "assignment",
        syntax.Call: "call",
        syntax.IfCommand: "if_command",
        syntax.While: "while_loop",
        syntax.Print: "print_line",
        syntax.Read: "read",
        syntax.Skip: "skip",
        syntax.Block: "block",
    },
    "semd": {},  # for the declarations that an extension adds
}
# These have one rule each. `semp` runs a whole program, and is not in the lecture.
SINGLE = {
    "semcl": "command_list",
    "semdv": "declarations",
    "semdr": "recursive_group",
    "semdl": "all_declarations",
    "semb": "block",
    "semp": "program",
}


def _not_yet(*_: object) -> Any:
    raise NotImplementedError("the table has not adopted its rules yet")


@dataclass(eq=False, repr=False, slots=True)
class Rules(Generic[Evaluated, Denoted, Executed, Declared]):
    """A table starts empty, since the rules that it is to hold must already be able to name it."""

    sem: dict[type, Callable[..., Evaluated]] = field(default_factory=dict)
    semden: dict[type, Callable[..., Denoted]] = field(default_factory=dict)
    semc: dict[type, Callable[..., Executed]] = field(default_factory=dict)
    semd: dict[type, Callable[..., Declared]] = field(default_factory=dict)
    semcl: Callable[..., Executed] = _not_yet
    semdv: Callable[..., Declared] = _not_yet
    semdr: Callable[..., Declared] = _not_yet
    semdl: Callable[..., Declared] = _not_yet
    semb: Callable[..., Executed] = _not_yet
    semp: Callable[..., Declared] = _not_yet
    primitives: Primitives = PRIMITIVES

    def adopt(self, *modules: ModuleType) -> None:
        """Take each rule from these modules, by its name."""
        found = {name: rule for module in modules for name, rule in vars(module).items()}
        for function, names in BY_CONSTRUCT.items():
            setattr(self, function, {construct: found[name] for construct, name in names.items()})
        for function, name in SINGLE.items():
            setattr(self, function, found[name])

    def entries(self) -> list[tuple[str, Rule]]:
        """Each rule, with the name of the semantic function that it belongs to."""
        tabled = [(name, rule) for name in BY_CONSTRUCT for rule in getattr(self, name).values()]
        return tabled + [(name, getattr(self, name)) for name in SINGLE]

    def wrapped(self, wrap: Callable[[str, Rule], Rule]) -> Self:
        """A copy with `wrap(semantic function's name, rule)` in place of each rule."""
        changes: dict[str, Any] = {name: wrap(name, getattr(self, name)) for name in SINGLE}
        for name in BY_CONSTRUCT:
            changes[name] = {node: wrap(name, rule) for node, rule in getattr(self, name).items()}
        return replace(self, **changes)

    def in_force(self, current: ContextVar[Self], action: Callable[[], Result]) -> Result:
        """Do `action` with this table as the `current` one, in this thread alone."""
        before = current.set(self)
        try:
            return action()
        finally:
            current.reset(before)

    def replacing(self, name: str, new: Rule) -> Self:
        """A copy with `new` in place of the rule called `name`."""
        if all(rule.__name__ != name for _, rule in self.entries()):
            raise ValueError(f"there is no rule called {name!r}")
        return self.wrapped(lambda _, rule: new if rule.__name__ == name else rule)
