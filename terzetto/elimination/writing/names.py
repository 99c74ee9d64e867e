"""Names for what is generated, which collide with none of the user's."""

import ast
import builtins
import keyword
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from terzetto.elimination.reading.module import Function, Module
from terzetto.elimination.reading.scopes import Scope, name_bound
from terzetto.elimination.writing.runtime import HELPERS

_RESERVED = frozenset([*keyword.kwlist, *dir(builtins), "_"])
_IN_HELPERS = re.compile(
    r"(?<![\w.`\"])(?:(?:object|sum|type|vars|set|len|globals|isinstance|[gs]etattr|\w+Error)(?=[(),.])"
    rf"|int|bool|float|complex|str|bytes|BaseException|{'|'.join(HELPERS)})\b"
)


class Names:
    def __init__(self, taken: Iterable[str], of_variables: bool = True) -> None:
        self._of_variables = of_variables
        self.taken = set(taken)
        self._tried: Counter[str] = Counter()

    def fresh(self, *wishes: str) -> str:
        """The first wish that is free, or else the last with a number."""
        name = next((each for each in wishes if self._is_free(each)), None)
        while name is None or not self._is_free(name):
            self._tried[wishes[-1]] += 1
            separator = "" if wishes[-1].lstrip("_")[:1].isupper() else "_"
            stem = re.sub("^_+", "_", wishes[-1].rstrip("_")) or "value"
            name = f"{stem}{separator}{self._tried[wishes[-1]] + 1}"
        self.taken.add(name)
        return name

    def _is_free(self, name: str) -> bool:
        usable = name not in _RESERVED and not name.startswith("__")
        return name not in self.taken and (usable or not self._of_variables)


class ModuleNames(Names):
    """The names that a module gains, and the helpers and built-ins behind some of them."""

    def __init__(self, source: str, module: Module, rewritten: Iterable[Function]) -> None:
        super().__init__(re.findall(r"\w+", unicodedata.normalize("NFKC", source)))
        self._bound = set(module.scope.bindings)  # the names that may hide a built-in
        for function in rewritten:
            self._bound.update(name_bound(each) or "" for each in ast.walk(function.node))
            scope: Scope | None = function.scope
            while scope and scope.parent:
                self._bound.update(scope.bindings)
                scope = scope.parent
        self.given: dict[str, str] = {}

    def __getitem__(self, wanted: str) -> str:
        """What to call a helper or a built-in here."""
        if wanted not in HELPERS and wanted not in self._bound:
            return wanted
        if wanted not in self.given:
            self.given[wanted] = self.fresh("_" + wanted.lstrip("_"))
        return self.given[wanted]

    def definitions(self, used: set[str]) -> list[str]:
        """The source of the helpers that have these names, and of all that they need."""
        needed = [wanted for wanted, name in self.given.items() if name in used]
        texts = {}
        for wanted in needed:
            if wanted in HELPERS and wanted not in texts:
                texts[wanted] = _IN_HELPERS.sub(lambda word: self[word[0]], HELPERS[wanted].strip())
                needed += _IN_HELPERS.findall(HELPERS[wanted])
        hidden = sorted(set(needed).difference(HELPERS).intersection(self.given))
        imports = "\n".join(f"from builtins import {each} as {self[each]}" for each in hidden)
        return [imports] * bool(hidden) + [texts[each] for each in HELPERS if each in texts]


def identifiers(node: ast.AST) -> set[str]:
    """Every variable that is named anywhere below this node."""
    found: set[str] = set()
    for each in ast.walk(node):
        if isinstance(each, ast.Global | ast.Nonlocal):
            found.update(each.names)
        elif isinstance(each, ast.Name | ast.arg):
            found.add(each.id if isinstance(each, ast.Name) else each.arg)
        elif name := name_bound(each):
            found.add(name)
    return found


def last_word(node: ast.AST) -> str | None:
    """What a reader would call this expression: `left` for `node.left`."""
    match node:
        case ast.Name(word) | ast.Attribute(_, word) | ast.Subscript(_, ast.Constant(str(word))):
            plain = word.strip("_")
            return plain if plain.isidentifier() and plain.isascii() else None
    return None


def camel(name: str) -> str:
    return "".join(word[:1].upper() + word[1:] for word in name.split("_"))


def snake(name: str) -> str:
    """`if_statement_eval`, for `IfStatement.eval`."""
    words = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|\.", "_", name).lower().split("_")
    return "_".join(filter(None, words)) or "function"
