"""The rules' own source, read from the code that runs."""

from __future__ import annotations

import ast
import inspect
from importlib import import_module
from pathlib import Path
from textwrap import dedent
from typing import TYPE_CHECKING, NamedTuple

from common.rules import Rule
from terzetto.running.engine import BACKENDS, rules_of

if TYPE_CHECKING:
    from terzetto.extensions.loaded import Extensions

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
    also_called: tuple[str, ...]
    code: dict[str, Rule]  # by back end, or `translation` or `primitive`. One may be left out

    def file(self, style: str) -> str:
        path = Path(self.code[style].__code__.co_filename)
        if path.stem == style:  # a chapter's
            return f"{path.parent.name}/{path.name}"
        return f"{style}/{path.name}" if path.parent.name == style else f"{path.name}, {style}"

    def text(self, style: str) -> str:
        return dedent(inspect.getsource(self.code[style]))

    def untyped(self, style: str) -> str:
        """The text without the types in its signatures, which take more room than the rule."""
        text = self.text(style)
        lines = text.splitlines()
        functions = [node for node in ast.walk(ast.parse(text)) if type(node) is ast.FunctionDef]
        for function in sorted(functions, key=lambda node: -node.lineno):
            if function.returns is not None and not function.args.defaults:
                parameters = ", ".join(parameter.arg for parameter in function.args.args)
                heading = f"{' ' * function.col_offset}def {function.name}({parameters}):"
                lines[function.lineno - 1 : function.returns.end_lineno] = [heading]
        return "\n".join(lines)


def all_rules(extensions: Extensions | None = None) -> list[RuleSource]:
    """The lecture's in the order of their files, and then an extension's."""

    def place(rule: Rule) -> tuple[int, int]:
        return _FILES.index(rule.__module__.rpartition(".")[2]), rule.__code__.co_firstlineno

    rules: dict[str, RuleSource] = {}
    for backend in BACKENDS:
        entries = {rule: function for function, rule in _entries(backend)}
        for rule in sorted(entries, key=place):
            name = rule.__name__
            new = RuleSource(name, entries[rule], _ALSO_CALLED.get(name, ()), {})
            rules.setdefault(name, new).code[backend] = rule
    for each in extensions.written if extensions else ():
        tokens = (
            [piece for piece in each.kind.form.pieces if type(piece) is str] if each.kind else []
        )
        words = (*tokens[:1], each.kind.__name__) if each.kind else ()
        new = RuleSource(each.name, each.function, words, {})
        rules.setdefault(each.name, new).code[each.style] = each.code
    return list(rules.values())


def rules_called(word: str, extensions: Extensions | None = None) -> list[RuleSource]:
    """`if` is two rules and `sem` many, so this is a list."""
    spellings = {word.lower(), word.lower().replace("-", "_")}
    return [
        rule
        for rule in all_rules(extensions)
        if spellings & set(map(str.lower, (rule.name, rule.function, *rule.also_called)))
    ]


def _entries(backend: str) -> list[tuple[str, Rule]]:
    module = import_module(f"{backend}.functions")
    return rules_of(backend).entries() + [
        ("functions", each)
        for each in vars(module).values()
        if inspect.isfunction(each) and each.__module__ == module.__name__
    ]
