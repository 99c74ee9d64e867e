"""OCaml values as trees: read from what the toplevel prints, and written so that it reads them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from terzetto.languages.ocaml.printer import quote

TUPLE, LIST, ARRAY = ",", "[]", "[||]"


class Term(NamedTuple):
    """`head` is a constructor, `TUPLE`, `LIST`, `ARRAY`, or a record's `{labels}`.

    With no parts it may also be any other atom as printed, such as `true`, `0.5` or `<fun>`, or
    in a template the name of a hole.
    """

    head: str
    parts: tuple[Tree, ...] = ()


Tree: TypeAlias = Term | int | str
Path: TypeAlias = tuple[int, ...]

TRUE, FALSE = Term("true"), Term("false")

TOKEN = re.compile(
    r"""\s*("(?:[^"\\]|\\[\s\S])*"(?:\.\.\.\ \(\*[^*]*\*\))? | '(?:[^'\\]|\\[^'][0-9]*|\\')'
       | -?[0-9][\w.]*(?:(?<=e)[-+][0-9]+)? | <[a-z][\w ]*>
       | ['`]?[^\W\d][\w']*(?:\.[^\W\d][\w']*)*(?:/[0-9]+)?
       | \.\.\. | -> | \[\| | \|\] | \S)""",
    re.VERBOSE,
)
_ENDS = {")", "]", "|]", "}", ",", ";", ""}
_ESCAPE = re.compile(rb"\\([0-9]{3}|[\s\S])")
_ESCAPED = {b"n": b"\n", b"t": b"\t", b"r": b"\r", b"b": b"\b"}


def boolean(value: bool) -> Term:
    return TRUE if value else FALSE


def listed(*items: Tree) -> Term:
    return Term(LIST, items)


def constructed(name: str, *arguments: Tree) -> Term:
    """`C (a, b)` reads the same whether `C` takes two arguments or a pair."""
    only = arguments[0] if len(arguments) == 1 else None
    return Term(name, only.parts if isinstance(only, Term) and only.head == TUPLE else arguments)


class Tokens:
    def __init__(self, text: str) -> None:
        self._left: list[str] = TOKEN.findall(text)[::-1]

    @property
    def next(self) -> str:
        return self._left[-1] if self._left else ""

    def take(self) -> str:
        if not self._left:
            raise ValueError("it ends too soon")
        return self._left.pop()

    def accept(self, token: str) -> bool:
        return self.next == token and bool(self.take())

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise ValueError(f"`{token}` was expected, not `{self.next}`")


def read(text: str) -> Tree:
    """Raises ValueError. Constructors lose their modules, which the expected type makes up for."""
    tokens = Tokens(text)
    try:
        tree = read_from(tokens)
    except RecursionError:
        raise ValueError("it is nested too deep") from None
    if tokens.next:
        raise ValueError(f"`{tokens.next}` was not expected")
    return tree


def read_from(tokens: Tokens) -> Tree:
    items: list[Tree] = []
    while not items or tokens.accept(","):
        takes_an_argument = _is_constructor(tokens.next)
        item = _atom(tokens)
        if takes_an_argument and isinstance(item, Term) and tokens.next not in _ENDS:
            item = constructed(item.head, _atom(tokens))
        items.append(item)
    return items[0] if len(items) == 1 else Term(TUPLE, tuple(items))


def _is_constructor(token: str) -> bool:
    return token.rpartition(".")[2].lstrip("`")[:1].isupper() and token[0] not in "\"'"


def _atom(tokens: Tokens) -> Tree:
    token = tokens.take()
    if token == "(":
        inside = Term(TUPLE) if tokens.next == ")" else read_from(tokens)
        tokens.expect(")")
        return inside
    if closer := {"[": "]", "[|": "|]", "{": "}"}.get(token):
        labels, items = [], []
        while not tokens.accept(closer):
            if token == "{" and tokens.next != "...":
                labels.append(tokens.take().rpartition(".")[2])
                tokens.expect("=")
            items.append(read_from(tokens))
            tokens.accept(";")
        head = "{" + " ".join(labels) + "}" if token == "{" else token + closer
        return Term(head, tuple(items))
    if token in _ENDS:
        raise ValueError(f"`{token}` was not expected")
    if token[0] == '"':
        return _unescaped(token[1:-1]) if token[-1] == '"' else Term("...")
    if re.fullmatch(r"-?[0-9]+", token):
        return int(token)
    return Term(token.rpartition(".")[2] if _is_constructor(token) else token)


def _unescaped(text: str) -> str:
    def byte(escape: re.Match[bytes]) -> bytes:
        code = escape[1]
        return bytes([int(code) % 256]) if len(code) == 3 else _ESCAPED.get(code, code)

    return _ESCAPE.sub(byte, text.encode()).decode("utf-8", "replace")


def written(tree: Tree) -> str:
    if isinstance(tree, str):
        return quote(tree)
    if isinstance(tree, int):
        return str(tree)
    head, parts = tree.head, [written(part) for part in tree.parts]
    if head == TUPLE:
        return f"({', '.join(parts)})"
    if head in (LIST, ARRAY):
        return head[: len(head) // 2] + "; ".join(parts) + head[len(head) // 2 :]
    if head[0] == "{":
        fields = zip(head[1:-1].split(), parts, strict=False)
        return "{" + "; ".join(f"{label} = {part}" for label, part in fields) + "}"
    if not parts:
        return head
    only = tree.parts[0]
    applied = isinstance(only, Term) and only.parts and _is_constructor(only.head)
    bare = len(parts) == 1 and not applied and parts[0][0] != "-"
    return f"{head} {parts[0]}" if bare else f"{head} ({', '.join(parts)})"


def subtrees(tree: Tree, path: Path = ()) -> Iterator[tuple[Path, Tree]]:
    """Each before its parts."""
    pending = [(path, tree)]
    while pending:
        path, tree = pending.pop()
        yield path, tree
        if isinstance(tree, Term):
            pending += reversed([((*path, place), part) for place, part in enumerate(tree.parts)])


def size(tree: Tree) -> int:
    return sum(1 for _ in subtrees(tree))


def strings(tree: Tree) -> set[str]:
    return {part for _, part in subtrees(tree) if isinstance(part, str)}


def is_whole(tree: Tree) -> bool:
    """Whether the toplevel printed all of it, so that it can be typed in again."""
    heads = (part.head for _, part in subtrees(tree) if isinstance(part, Term))
    return not any(head == "..." or head[0] == "<" for head in heads)


def at(tree: Tree, path: Path) -> Tree:
    for place in path:
        assert isinstance(tree, Term)
        tree = tree.parts[place]
    return tree


def replaced(tree: Tree, path: Path, new: Tree) -> Tree:
    if not path:
        return new
    assert isinstance(tree, Term)
    parts = list(tree.parts)
    parts[path[0]] = replaced(parts[path[0]], path[1:], new)
    return Term(tree.head, tuple(parts))


# A template is a tree with holes, which are names in lower case.


def is_hole(tree: Tree) -> bool:
    return isinstance(tree, Term) and tree.head[0].islower() and tree not in (TRUE, FALSE)


def holes(template: Tree) -> list[str]:
    return [part.head for _, part in subtrees(template) if isinstance(part, Term) and is_hole(part)]


def filled(template: Tree, fillings: Mapping[str, Tree]) -> Tree:
    if not isinstance(template, Term):
        return template
    if is_hole(template):
        return fillings[template.head]
    return Term(template.head, tuple(filled(part, fillings) for part in template.parts))


def matched(template: Tree, tree: Tree) -> dict[str, Tree] | None:
    """What fills the template's holes to give this tree. `_` stands for anything."""
    found: dict[str, Tree] = {}

    def fits(template: Tree, tree: Tree) -> bool:
        if not isinstance(template, Term):
            return template == tree
        if is_hole(template):
            found[template.head] = tree
            return True
        if not isinstance(tree, Term) or template.head != tree.head:
            return template.head == "_"
        return len(template.parts) == len(tree.parts) and all(map(fits, template.parts, tree.parts))

    return found if fits(template, tree) else None
