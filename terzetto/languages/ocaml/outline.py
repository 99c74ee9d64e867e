"""What a phrase binds, uses and declares, from its tokens alone: most OCaml we do not parse."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from terzetto.languages.scanning import Token

_DEPTH = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


class LetDefinition(NamedTuple):
    """One part of a `let … and …`. A function has `parameters`, and one name."""

    names: list[str]
    parameters: int
    body: list[Token]


def bindings(tokens: list[Token]) -> list[LetDefinition]:
    """None for an expression, which `let … in …` is too."""
    kinds = [token.kind for token in tokens]
    if kinds[0] != "let" or kinds.count("in") >= kinds.count("let"):
        return []
    parts: list[list[Token]] = []
    lets_open = 0
    for token in tokens:
        lets_open += (token.kind == "let") - (token.kind == "in")
        if not parts or (lets_open == 1 and token.kind == "and"):
            parts.append([])
        elif parts[-1] or token.kind != "rec":
            parts[-1].append(token)
    return [_binding(part) for part in parts if part]


def _binding(tokens: list[Token]) -> LetDefinition:
    equals = next((at for at, token in _outermost(tokens) if token.kind == "="), len(tokens))
    head, body = tokens[:equals], tokens[equals + 1 :]
    kinds = [token.kind for token in head]
    shape = [token.kind for _, token in _outermost(head)]
    shape = shape[: shape.index(":")] if ":" in shape else shape
    if kinds[:1] == ["("] and kinds[2:3] == [")"] and kinds[1] not in ("name", "_", "constructor"):
        return LetDefinition([head[1].text], 2, body)  # an operator
    further = _parameters_of_value(body)
    if kinds[:1] == ["name"] and not {",", "::", "as"} & set(shape):
        return LetDefinition([head[0].text], len(shape) - 1 + further, body)
    names = names_in(head)
    return LetDefinition(names, further if len(names) == 1 else 0, body)


def _parameters_of_value(body: list[Token]) -> int:
    """Of `fun a b -> function …`, three."""
    start = next((at for at, token in enumerate(body) if token.kind != "("), 0)
    count, in_a_head = 0, False
    for _, token in _outermost(body[start:]):
        if token.kind in ("fun", "->"):
            in_a_head = token.kind == "fun"
        elif in_a_head:
            count += 1
        else:
            return count + (token.kind == "function")
    return count


def _outermost(tokens: list[Token]) -> Iterator[tuple[int, Token]]:
    """Those outside all brackets. An opening bracket stands for all that it holds."""
    depth = 0
    for at, token in enumerate(tokens):
        if depth == 0:
            yield at, token
        depth += _DEPTH.get(token.kind, 0)


def names_in(tokens: list[Token]) -> list[str]:
    """`eval` is a type too, so what follows a `:` does not count."""
    names: list[str] = []
    depth, type_depth = 0, None
    for token in tokens:
        depth += _DEPTH.get(token.kind, 0)
        if type_depth is None:
            if token.kind == ":":
                type_depth = depth
            elif token.kind == "name":
                names.append(token.text)
        elif depth < type_depth or (depth == type_depth and token.kind in ("=", ",")):
            type_depth = None
    return names


def names_bound_inside(tokens: list[Token]) -> set[str]:
    """Of a module, with its local names too."""
    names: set[str] = set()
    head: list[Token] | None = None
    for token in tokens:
        if token.kind in ("let", "rec", "and"):
            head = []
        elif head is not None:
            head.append(token)
            if token.kind == "=":
                names.update(_binding(head).names)
                head = None
    return names


def variants(tokens: list[Token]) -> list[list[Token]]:
    """The constructors of each type or exception that is declared, inside a module too."""
    found: list[list[Token]] = []
    declaring = False
    for before, token in pairwise(tokens):
        if before.kind in ("type", "exception", "let", "val", "module", "end"):
            declaring = before.kind in ("type", "exception")
        if declaring and before.kind in ("type", "exception", "and"):
            found.append([])
        if declaring and token.kind == "constructor" and before.kind != "type":
            found[-1].append(token)
    return found


def looks_like_a_block(tokens: list[Token]) -> bool:
    """Whether it gives a `Block`, a tuple of names or with a list, or what is annotated so."""
    parts = bindings(tokens)
    for body in [part.body for part in parts if len(part.names) < 2] if parts else [tokens]:
        bracketed = [token.kind for _, token in _outermost(body)] == ["("]
        inside = body[1:-1] if bracketed else body
        shape = {token.kind for _, token in _outermost(inside)}
        if shape == {",", "name"} or shape >= {",", "["} or (inside and inside[0].text == "Block"):
            return True
    return any(a.kind == ":" and b.text == "block" for a, b in pairwise(tokens[:6]))
