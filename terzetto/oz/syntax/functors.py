"""Functors, whose imports are the library's modules.

    functor import Application(exit:Exit) export Y define D in S end

means, as a statement, what running its compiled file does:

    local Exit=Application.exit Y D in S end

As a value it is `'functor'(apply:fun {$} local … in S 'export'(y:Y) end end)`, for `Module.apply`.
"""

from common.errors import ProgramError
from common.source import Span
from terzetto.oz.kernel.display import show_simple
from terzetto.oz.kernel.spelling import FUNCTOR_KEYWORDS
from terzetto.oz.syntax import subset
from terzetto.oz.syntax.cursor import Cursor, check_features
from terzetto.oz.syntax.lexer import ATOM, NUMBER, VARIABLE, number_of
from terzetto.oz.syntax.tree import (
    Block,
    Equation,
    Functor,
    Identifier,
    Library,
    Literal,
    Phrase,
    Record,
)

_SYSTEM = "x-oz://system/"


def read(cursor: Cursor, start: Span) -> Phrase:
    """What stands between `functor` and `end`. Its parts may come in any order."""
    name = None if cursor.accept("$") or cursor.token.kind != VARIABLE else _variable(cursor)
    imports: list[Identifier] = []
    aliases: list[Phrase] = []
    exports: list[tuple[Literal, Identifier]] = []
    code: dict[str, tuple[list[Phrase], list[Phrase]]] = {}
    while cursor.token.kind in FUNCTOR_KEYWORDS:
        keyword = cursor.advance()
        if keyword.kind in code:
            message = f"a functor has only one `{keyword.kind}`"
            raise ProgramError("syntax", message, cursor.span_of(keyword))
        if keyword.kind in ("define", "prepare"):
            code[keyword.kind] = cursor.phrases(), cursor.phrases() if cursor.accept("in") else []
        elif keyword.kind == "export":
            while cursor.token.kind in (VARIABLE, ATOM, NUMBER):
                exports.append(_export(cursor))
        else:
            while cursor.token.kind == VARIABLE:
                aliases += _import(cursor, imports)
    if not code and cursor.token.kind != "end":
        raise cursor.unexpected("`import`, `export` or `define`")

    features, exported = [feature for feature, _ in exports], [each for _, each in exports]
    check_features(features)
    label = Literal(start, "export")
    module = Record(start, label, features, exported) if exports else label
    prepared, first = code.get("prepare", ([], []))
    defined, last = code.get("define", ([], []))
    span = cursor.since(start)
    body = Block(span, [*aliases, *exported, *prepared, *first, *defined], last)
    functor = Functor(span, imports, body, module)
    return Equation(span, name, functor) if name else functor


def _import(cursor: Cursor, imports: list[Identifier]) -> list[Phrase]:
    """Module [( feature[:X] … )] [at 'url']. Gives the equations for the names that it declares."""
    variable = _variable(cursor)
    members: list[tuple[Literal, Identifier | None]] = []
    if cursor.accept("("):
        while not members or not cursor.accept(")"):
            members.append((_feature(cursor), _variable(cursor) if cursor.accept(":") else None))
    module, aliases = variable, list[Phrase]()
    if cursor.accept_word("at"):
        url = cursor.expect(ATOM, "an address in quotes")
        if not url.text.startswith(_SYSTEM):
            raise subset.refusal(subset.LINKING, cursor.span_of(url))
        module = Identifier(variable.span, url.text.rpartition("/")[2].removesuffix(".ozf"))
    imports.append(module)
    if module.name != variable.name:
        aliases.append(Equation(variable.span, variable, Library(module.span, module.name)))
    for feature, alias in members:
        path = f"{module.name}.{show_simple(feature.value)}"  # type: ignore[arg-type]
        imports.append(Identifier(feature.span, path))
        if alias:
            aliases.append(Equation(alias.span, alias, Library(feature.span, path)))
    return aliases


def _export(cursor: Cursor) -> tuple[Literal, Identifier]:
    """feature:X, or X alone for x:X"""
    if cursor.token.kind == VARIABLE:
        variable = _variable(cursor)
        return Literal(variable.span, variable.name[0].lower() + variable.name[1:]), variable
    feature = _feature(cursor)
    cursor.expect(":")
    return feature, _variable(cursor)


def _feature(cursor: Cursor) -> Literal:
    span = cursor.here
    value = number_of(span) if cursor.accept(NUMBER) else cursor.expect(ATOM, "a feature").text
    return Literal(span, value)


def _variable(cursor: Cursor) -> Identifier:
    return Identifier(cursor.here, cursor.expect(VARIABLE, "a variable").text)
