"""The rules' own source, read from the code that runs."""

import ast
import inspect
from importlib import import_module
from typing import NamedTuple

from common.rules import Rule
from terzetto.running.engine import BACKENDS, rules_of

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
    "application": ("apply", "Appl", "semlist"),
    "denoted_name": ("Den",),
    "new": ("Newloc",),
    "procedure": ("proc",),
    "assignment": (":=", "Assign"),
    "if_command": ("if", "Cifthenelse"),
    "while_loop": ("while",),
    "print_line": ("print",),
    "declarations": ("var", "const"),
    "make_function": ("makefun",),
    "make_recursive_function": ("makefunrec",),
    "make_procedure": ("makeproc",),
    "apply_function": ("applyfun",),
    "apply_procedure": ("applyproc",),
}
_FILES = ("expressions", "commands", "declarations", "functions")


class RuleSource(NamedTuple):
    name: str
    function: str  # the semantic function that it belongs to, or `functions`
    file: str  # the same in each back end's folder
    also_called: tuple[str, ...]

    def text(self, backend: str) -> str:
        return inspect.getsource(_rules_by_name(backend)[self.name][1])

    def untyped(self, backend: str) -> str:
        """The text without the types in its signatures, which take more room than the rule."""
        text = self.text(backend)
        lines = text.splitlines()
        functions = [node for node in ast.walk(ast.parse(text)) if type(node) is ast.FunctionDef]
        for function in sorted(functions, key=lambda node: -node.lineno):
            assert function.returns is not None
            parameters = ", ".join(parameter.arg for parameter in function.args.args)
            heading = f"{' ' * function.col_offset}def {function.name}({parameters}):"
            lines[function.lineno - 1 : function.returns.end_lineno] = [heading]
        return "\n".join(lines)


def all_rules() -> list[RuleSource]:
    """In the order of the files."""

    def place(rule: Rule) -> tuple[int, int]:
        return _FILES.index(rule.__module__.rpartition(".")[2]), rule.__code__.co_firstlineno

    rules = sorted(_rules_by_name(BACKENDS[0]).values(), key=lambda entry: place(entry[1]))
    return [
        RuleSource(
            rule.__name__,
            function,
            f"{_FILES[place(rule)[0]]}.py",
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
    module = import_module(f"{backend}.functions")
    entries = rules_of(backend).entries() + [
        ("functions", each)
        for each in vars(module).values()
        if inspect.isfunction(each) and each.__module__ == module.__name__
    ]
    return {rule.__name__: (function, rule) for function, rule in entries}
