"""Constructor terms to syntax and to values."""

import unicodedata
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from common import nodes, syntax
from common.environment import Env
from common.errors import ProgramError
from common.refusals import not_recursive
from common.source import Span
from common.syntax import Block, Command, Declaration, Expression, Node, Section
from common.values import Location, NoValue
from terzetto.languages.ocaml.data import (
    CONSTRUCTORS,
    Answer,
    Datum,
    Partial,
    items,
    mismatch,
    take,
)
from terzetto.languages.ocaml.vocabulary import BINARY, OTHER_SPELLINGS, UNARY, unqualified


class _Item(NamedTuple):
    """`Text "…"` or `Value e`, in a `Print`."""

    item: Expression | str


def construct(name: str, argument: Datum | None, span: Span) -> Any:
    known = constructor_named(name)
    if known is None:
        raise unknown_constructor(name, span)
    if argument is None:
        parts: list[Datum] = []
    else:
        parts = list(argument.value) if type(argument.value) is tuple else [argument]
    if known in _VALUES:
        domain, kind = _VALUES[known]
        return Answer(domain, _value(name, kind, parts, span))
    # These take a block, or a function, either as one argument or as its parts.
    if known == "Block" and argument is not None:
        parts = [argument]
    elif known == "Proc" and len(parts) > 2:
        parts = [parts[0], Datum(tuple(parts[1:]), parts[1].span.through(parts[-1].span))]
    elif known == "Letrec" and len(parts) == 4:
        parts[1:3] = [Datum(_declared(syntax.Fun, parts[1], parts[2], span=span), span)]
    arity, build = _BUILDERS[known]
    _require_arity(name, arity, parts, span)
    return build(*parts, span=span)


def constructor_named(name: str) -> str | None:
    """Our name for a constructor, however it is spelt."""
    return _SPELLINGS.get(unqualified(name).lower())


def is_a_value(name: str) -> bool:
    return constructor_named(name) in _VALUES


def unknown_constructor(name: str, span: Span, hint: str | None = None) -> ProgramError:
    return ProgramError("phrase", f"the constructor `{name}` is not the course's", span, hint)


def spelling_hint(name: str, argument: Datum | None, span: Span) -> str | None:
    """Only of a constructor that would take this argument: `Dict […]` is no slip for `Dint`."""
    from difflib import get_close_matches

    name = unqualified(name)[:30]
    as_long = [each for each in (*_BUILDERS, *_VALUES) if abs(len(each) - len(name)) <= 1]
    for close in get_close_matches(name, as_long, cutoff=0.75):
        with suppress(ProgramError):
            construct(close, argument, span)
            return f"did you mean `{close}`?"
    return None


def _require_arity(name: str, arity: int, parts: list[Datum], span: Span) -> None:
    """No type error, since a student's own constructor may have the name of one of ours."""
    if len(parts) != arity:
        takes = "1 argument" if arity == 1 else f"{arity} arguments"
        raise ProgramError(
            "phrase", f"the course's `{name}` takes {takes}, but got {len(parts)}", span
        )


# Terms, by the lecture's types.


def expression(datum: Datum) -> Expression:
    if not isinstance(datum.value, Expression):
        raise mismatch("an expression", datum)
    return datum.value


def command(datum: Datum) -> Command:
    if not isinstance(datum.value, Command):
        raise mismatch("a command", datum)
    return datum.value


def commands(datum: Datum) -> tuple[Command, ...]:
    return tuple(command(each) for each in items(datum))


def identifier(datum: Datum) -> str:
    return unicodedata.normalize("NFC", take(datum, str))


def pair(datum: Datum, wanted: str) -> tuple[Datum, Datum]:
    if type(datum.value) is not tuple or len(datum.value) != 2:
        raise mismatch(wanted, datum)
    return datum.value


def environment(datum: Datum) -> Env:
    """Later years write an environment as a list of pairs, and `emptyenv` with no argument."""
    if type(datum.value) is Partial and datum.value.name == "emptyenv":
        return Env()
    if type(datum.value) is not list:
        return take(datum, Env)
    bindings = [pair(each, "a pair of a name and a value") for each in reversed(datum.value)]
    names = [identifier(name) for name, _ in bindings]
    return Env().bindlist(names, [take(value, Answer).value for _, value in bindings])


def declarations(datum: Datum) -> tuple[Declaration, ...]:
    made = []
    for each in items(datum):
        name, bound = pair(each, "a pair of a name and an expression")
        made.append(
            Declaration(identifier(name), expression(bound), span=each.span, binders=(name.span,))
        )
    return tuple(made)


def recursive_group(datum: Datum) -> tuple[Declaration, ...]:
    group = declarations(datum)
    if (stray := syntax.first_without_code(group)) is not None:
        raise not_recursive(stray)
    return group


def both_declarations(datum: Datum) -> tuple[tuple[Declaration, ...], tuple[Declaration, ...]]:
    if type(datum.value) is list:  # from the years before recursive declarations
        return declarations(datum), ()
    plain, recursive = pair(datum, "a pair of two lists of declarations")
    return declarations(plain), recursive_group(recursive)


def block(datum: Datum, span: Span | None = None) -> Block:
    """`(d, r, c)`, `((d, r), c)` or `(d, c)`"""
    if type(datum.value) is Block:
        return datum.value
    if type(datum.value) is tuple and len(datum.value) == 3:
        heads = [(declarations(datum.value[0]), recursive_group(datum.value[1]))]
    else:
        heads = [
            both_declarations(pair(datum, "a block, `(declarations, recursive, commands)`")[0])
        ]
    bodies: list[list[Command]] = [[]]
    for each in items(datum.value[-1]):
        if type(each.value) is Section:
            heads.append((each.value.declarations, each.value.recursive))
            bodies.append([])
        else:
            bodies[-1].append(command(each))
    sections = (Section(*head, tuple(body)) for head, body in zip(heads, bodies, strict=True))
    return Block(tuple(sections), span=span or datum.span)


def is_block(datum: Datum) -> bool:
    """By its shape alone, so that a faulty block is reported and not passed over."""
    if type(datum.value) is not tuple:
        return type(datum.value) is Block
    shape = tuple(type(part.value) for part in datum.value)
    if shape == (list, list):  # or else a `decl`
        return not any(type(each.value) is tuple for each in datum.value[1].value)
    return shape in ((list, list, list), (tuple, list))


# Constructors.


def _value(name: str, kind: type, parts: list[Datum], span: Span) -> Any:
    if kind not in (int, bool, Location, NoValue):
        raise ProgramError("phrase", f"only a semantic function can make a `{name}`", span)
    _require_arity(name, 0 if kind is NoValue else 1, parts, span)
    if kind is NoValue:
        return NoValue(f"`{name}` is no value", span)
    return Location(take(parts[0], int)) if kind is Location else take(parts[0], kind)


def _declared(kind: type[Node], *arguments: Datum, span: Span) -> Any:
    """A node whose constructor takes its fields in order. Each is read as its role says."""
    fields: list[Any] = []
    binders: list[Span] = []
    for part, datum in zip(kind.form.parts.values(), arguments, strict=True):
        # Some years give a function one parameter and one argument, with no list.
        is_single = type(datum.value) is not list and (
            part.kind != nodes.PARAMETER or type(datum.value) is str
        )
        given = items(datum) if part.is_list and not is_single else [datum]
        read = tuple([_BY_ROLE[part.kind](each) for each in given])
        fields.append(read if part.is_list else read[0])
        binders += [each.span for each in given if part.kind in nodes.BINDING]
    return kind(*fields, span=span, binders=tuple(binders))


def _rec(name: Datum, function: Datum, *, span: Span) -> syntax.Rec:
    if not isinstance(expression(function), syntax.Fun):
        raise ProgramError("syntax", "only a `Fun` can be made recursive", function.span)
    return syntax.Rec(identifier(name), function.value, span=span, binders=(name.span,))


def _letrec(name: Datum, function: Datum, rest: Datum, *, span: Span) -> Any:
    return _declared(
        syntax.Let, name, Datum(_rec(name, function, span=span), span), rest, span=span
    )


def _print_items(datum: Datum) -> tuple[Expression | str, ...]:
    for each in items(datum):
        if type(each.value) is not _Item:
            raise mismatch('`Text "…"` or `Value e`', each)
    return tuple(each.value.item for each in datum.value)


def _integer(datum: Datum) -> int:
    return take(datum, int)


def _boolean(datum: Datum) -> bool:
    return take(datum, bool)


def _string(datum: Datum) -> str:
    return take(datum, str)


_Builder = tuple[int, Callable[..., Any]]


def _node(kind: Callable[..., Any], *fields: Any) -> _Builder:
    """Each field is a constant, or a function that reads it from the next argument."""

    def build(*arguments: Datum, span: Span) -> Any:
        remaining = iter(arguments)
        return kind(
            *(each(next(remaining)) if callable(each) else each for each in fields), span=span
        )

    return sum(map(callable, fields)), build


_BY_ROLE: dict[str, Callable[[Datum], Any]] = {
    **dict.fromkeys(nodes.EXPRESSIONS, expression),
    **dict.fromkeys((*nodes.BINDING, nodes.WORD), identifier),
    nodes.COMMANDS: commands,
    nodes.BODY: block,
    nodes.TEXT: _string,
}
_BUILDERS: dict[str, _Builder] = {
    **{
        kind.form.ocaml: (len(kind.form.parts), partial(_declared, kind))
        for kind in syntax.CONSTRUCTS
        if kind.form.ocaml
    },
    # The others take their arguments in a way of their own.
    "Eint": _node(syntax.Literal, _integer),
    "Ebool": _node(syntax.Literal, _boolean),
    "CstTrue": _node(syntax.Literal, True),
    "CstFalse": _node(syntax.Literal, False),
    **{name: _node(syntax.Unary, symbol, expression) for name, symbol in UNARY.items()},
    **{
        name: _node(syntax.Binary, symbol, expression, expression)
        for name, symbol in BINARY.items()
    },
    "Letrec": (3, _letrec),
    "Rec": (2, _rec),
    "Block": (1, block),
    "Print": _node(syntax.Print, _print_items),
    "Text": (1, lambda text, span: _Item(_string(text))),
    "Value": (1, lambda value, span: _Item(expression(value))),
    "Declare": (2, lambda plain, group, span: Section(declarations(plain), recursive_group(group))),
}

_VALUES = {
    name: (domain, kind) for domain, names in CONSTRUCTORS.items() for kind, name in names.items()
}

_SPELLINGS = {
    spelling.lower(): name
    for name in (*_BUILDERS, *_VALUES)
    for spelling in (name, *OTHER_SPELLINGS.get(name, ()))
}
