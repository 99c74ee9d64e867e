"""The rules' own source, read from the code that runs."""

import inspect
from typing import NamedTuple

from common.rules import Rule
from terzetto.engine import BACKENDS, rules_of

# For each rule, the words of `.imp` and of the lecture that a reader may know it by.
_ALSO_CALLED = {
    "literal": ("Eint", "Ebool"),
    "name": ("Den",),
    "unary": ("not", "Minus", "Iszero"),
    "binary": ("and", "or", "Sum", "Diff", "Prod", "Eq"),
    "content": ("!", "Val"),
    "conditional": ("if", "Ifthenelse"),
    "function": ("fun",),
    "recursive_function": ("rec",),
    "application": ("apply", "Appl"),
    "denoted_name": ("Den",),
    "new": ("Newloc",),
    "procedure": ("proc",),
    "assignment": (":=", "Assign"),
    "if_command": ("if", "Cifthenelse"),
    "while_loop": ("while",),
    "print_line": ("print",),
    "declarations": ("var", "const"),
}


class RuleSource(NamedTuple):
    name: str
    function: str  # the semantic function that it belongs to
    file: str  # the same in each back end's folder
    also_called: tuple[str, ...]

    def text(self, backend: str) -> str:
        return inspect.getsource(_rules_by_name(backend)[self.name][1])


def all_rules() -> list[RuleSource]:
    """In the order of the files."""
    files = ("expressions", "commands", "declarations")

    def place(rule: Rule) -> tuple[int, int]:
        return files.index(rule.__module__.rpartition(".")[2]), rule.__code__.co_firstlineno

    rules = sorted(_rules_by_name(BACKENDS[0]).values(), key=lambda entry: place(entry[1]))
    return [
        RuleSource(
            rule.__name__,
            function,
            f"{files[place(rule)[0]]}.py",
            _ALSO_CALLED.get(rule.__name__, ()),
        )
        for function, rule in rules
    ]


def rules_called(word: str) -> list[RuleSource]:
    """`if` is two rules and `sem` many, so this is a list."""
    word = word.lower().replace("-", "_")
    return [
        rule
        for rule in all_rules()
        if word in map(str.lower, (rule.name, rule.function, *rule.also_called))
    ]


def _rules_by_name(backend: str) -> dict[str, tuple[str, Rule]]:
    return {rule.__name__: (function, rule) for function, rule in rules_of(backend).entries()}
