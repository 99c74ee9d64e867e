"""The decorators of an extension. Each checks what it is given, and notes it in the file's module.

They change nothing else, so to import an extension is not yet to use it.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from dataclasses import field
from importlib import import_module
from inspect import signature
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar, dataclass_transform

from common import nodes
from common.nodes import Kind, Part, bound_in
from common.operators import BINARY_OPERATORS, NOT, PRIMITIVES, UNARY
from common.rules import BY_CONSTRUCT, SINGLE, Rule
from common.syntax import CONSTRUCTS, Command, Definition, Expression, Node
from terzetto.extensions.errors import ExtensionError, Place
from terzetto.running.engine import rules_of

Decorated = TypeVar("Decorated", bound=Rule)

NOTES = "__terzetto__"  # the name of a module's list of what it declares
TRANSLATION, PRIMITIVE = "translation", "primitive"

_PARAMETERS = {
    "denotational": "node",
    "operational": "node, env, store, run",
    "iterative": "node, label, rest, machine",
    TRANSLATION: "node",
}
_PREFIX_LEVELS = {"-": UNARY, "!": UNARY, "not": NOT}
_LECTURE_RULES = {
    name: function for function, names in BY_CONSTRUCT.items() for name in names.values()
} | {name: function for function, name in SINGLE.items() if name != "block"}


class Slip(Exception):
    """A declaration is wrong. The loader says where, from the traceback."""


class Declared(NamedTuple):
    kind: type[Node]
    place: Place


class Written(NamedTuple):
    """A rule in one style, a translation, or a primitive.

    `kind` is None if it replaces one of the lecture's. A primitive's `function` is its table.
    """

    style: str
    name: str
    function: str
    kind: type[Node] | None
    code: Rule
    place: Place
    is_a_chapters: bool  # then it is ours, and runs with no checks around it

    @property
    def title(self) -> str:
        what = self.style if self.style in (TRANSLATION, PRIMITIVE) else f"{self.style} rule"
        return f"the {what} of `{self.name}`"

    def error(self, message: str, hint: str | None = None) -> ExtensionError:
        return self.place.error(message, hint)


def rule_name(kind: type[Node]) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", kind.__name__).lower()


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(bound_in, field))
def construct(
    form: str | None,
    *,
    like: str | None = None,
    tighter_than: str | None = None,
    to_the_right: bool = False,
    gives: type | None = None,
) -> Callable[[type[Kind]], type[Kind]]:
    """Declare a construct. Its form is None only if a front end of its own will read it."""
    if not (form is None or isinstance(form, str)):
        raise Slip('give the concrete form, as in `@construct("repeat body until guard;")`')
    notes, place = _caller()

    def declare(plain: type[Kind]) -> type[Kind]:
        if not (isinstance(plain, type) and issubclass(plain, (Expression, Command, Definition))):
            raise Slip("a construct is a class that inherits Expression, Command or Definition")
        if plain.__name__ in (each.__name__ for each in CONSTRUCTS) or (
            rule_name(plain) in _LECTURE_RULES
        ):
            raise Slip(
                f"the language has a `{rule_name(plain)}` already; give the class another name"
            )
        kind = nodes.construct(form, to_the_right=to_the_right, gives=gives)(plain)
        if form is not None:
            _check_fields(kind)
            _check_form(kind)
            kind.form.level = _level(kind, like, tighter_than)
        notes.append(Declared(kind, place))
        return kind

    return declare


def _check_fields(kind: type[Node]) -> None:
    parts = kind.form.parts
    for name, part in parts.items():
        if name in ("span", "binders", "locals", "form"):
            raise Slip(f"every node has a `{name}` already; give the field another name")
        if not part.kind:
            raise Slip(f"the field `{name}` needs a role, such as Evaluated, Commands or Constant")
        if kind.form.pieces.count(part) != 1:
            raise Slip(f"the form must name the field `{name}` once")
        for other in (*part.scope, *filter(None, [part.to])):
            if other not in parts:
                raise Slip(f"`{name}` refers to `{other}`, which is not a field of {kind.__name__}")
        if part.scope and part.kind not in nodes.BINDING:
            raise Slip(f"only a Constant, a Variable or Parameters can be bound, not `{name}`")
        if part.kind in nodes.BINDING and not part.scope and not issubclass(kind, Definition):
            raise Slip(f'say which fields see the name: `{name}: … = bound_in("body")`')


def _check_form(kind: type[Node]) -> None:
    pieces = kind.form.pieces
    tokens = [piece for piece in pieces if isinstance(piece, str)]
    if not tokens:
        raise Slip("a form needs a keyword or a sign")
    for token in tokens:
        if not token.isidentifier() and re.search(r"""\w|["'#]|^$""", token):
            raise Slip(f"`{token or chr(39)}` cannot be a keyword or a sign")
    first = pieces[0]
    if isinstance(first, Part):
        if issubclass(kind, Definition) or first.kind not in nodes.EXPRESSIONS or first.is_list:
            raise Slip(
                f"this form must begin with a keyword or a sign, and not with `{first.name}`"
            )
        if isinstance(pieces[1], Part):
            raise Slip(f"a keyword or a sign must follow `{first.name}`")
    for before, after in pairwise([*pieces, None]):
        if not isinstance(before, Part):
            continue
        if before.is_list and (not isinstance(after, str) or after == ","):
            raise Slip(f"a keyword or a bracket must follow the list `{before.name}`, to end it")
        is_braced = isinstance(after, Part) and after.kind in (nodes.COMMANDS, nodes.BODY)
        if before.kind in nodes.EXPRESSIONS and isinstance(after, Part) and not is_braced:
            raise Slip(f"a keyword or a sign must stand between `{before.name}` and `{after.name}`")
    for before, after in pairwise(pieces):
        if before == "{" and isinstance(after, Part) and after.kind in (nodes.COMMANDS, nodes.BODY):
            raise Slip(f"`{after.name}` brings its own braces; leave them out of the form")
    last = pieces[-1]
    if (
        isinstance(last, Part)
        and last.kind in nodes.EXPRESSIONS
        and not issubclass(kind, Expression)
    ):
        raise Slip(f"end the form with `;`, since `{last.name}` is an expression")


def _level(kind: type[Node], like: str | None, tighter_than: str | None) -> int:
    pieces, is_expression = kind.form.pieces, issubclass(kind, Expression)
    begins_open, ends_open = (isinstance(pieces[at], Part) for at in (0, -1))
    operator = like or tighter_than
    if kind.form.to_the_right and not (is_expression and begins_open and ends_open):
        raise Slip("only an operator between two operands can group to the right")
    if operator is None:
        if is_expression and begins_open and ends_open:
            raise Slip('say how tightly the operator binds, as in like="+" or tighter_than="*"')
        return kind.form.level
    if (
        is_expression
        and begins_open
        and operator in BINARY_OPERATORS
        and not (like and tighter_than)
    ):
        return BINARY_OPERATORS[operator].level + (0 if like else 5)
    if is_expression and ends_open and not begins_open and like in _PREFIX_LEVELS:
        return _PREFIX_LEVELS[operator]
    raise Slip(
        f"an operator after an operand is `like` or `tighter_than` one of "
        f"{' '.join(BINARY_OPERATORS)}; one before its operand is `like` one of - ! not"
    )


class _Style:
    """`@style(Construct)` gives a rule. For one of the lecture's, or its name, it replaces that."""

    def __init__(self, style: str) -> None:
        self._style = style

    def __call__(
        self, target: type[Node] | str, *, denoted: bool = False
    ) -> Callable[[Decorated], Decorated]:
        """With `denoted`, it is an expression's rule for `semden`, and not for `sem`."""
        name, function, kind = _rule_for(target, denoted)
        return _noting(self._style, name, function, kind, _caller())

    def __getattr__(self, name: str) -> Any:
        """The five functions that make and apply functions and procedures in this style."""
        if not name.startswith(("make_", "apply_")):
            raise AttributeError(f"`{self._style}` has no `{name}`")
        return getattr(import_module(f"{self._style}.functions"), name)

    def original(self, target: type[Node] | str) -> Rule:
        """The lecture's own rule, for a replacement to call."""
        name = _rule_for(target, False)[0]
        for _, rule in rules_of(self._style).entries():
            if rule.__name__ == name:
                return rule
        raise Slip(f"the lecture has no rule `{name}`")


denotational, operational, iterative = map(_Style, ("denotational", "operational", "iterative"))


def translation(kind: type[Node]) -> Callable[[Decorated], Decorated]:
    """Gives a construct's meaning in terms of others: as a text with holes, or as a tree."""
    name, function, own = _rule_for(kind, False)
    if own is None:
        raise Slip("only a construct that an extension adds can have a translation")
    return _noting(TRANSLATION, name, function, own, _caller())


def primitive(symbol: str) -> Callable[[Decorated], Decorated]:
    """Replaces what one of the lecture's operators does, on all three back ends."""
    caller = _caller()

    def note(code: Decorated) -> Decorated:
        table = {3: "unary", 4: "binary"}.get(len(signature(code).parameters))
        if table is None:
            raise Slip("a primitive takes (a, span, run), or (a, b, span, run)")
        if symbol not in getattr(PRIMITIVES, table):
            raise Slip(f"the lecture has no {table} `{symbol}`; a new operator is a construct")
        return _noting(PRIMITIVE, symbol, table, None, caller)(code)

    return note


def _rule_for(target: object, denoted: bool) -> tuple[str, str, type[Node] | None]:
    """The rule's name, its semantic function, and the construct if that is an extension's."""
    if isinstance(target, str):
        if target not in _LECTURE_RULES:
            raise Slip(f"there is no rule `{target}`; `terzetto rule` lists them")
        return target, _LECTURE_RULES[target], None
    if not (isinstance(target, type) and issubclass(target, Node) and "form" in vars(target)):
        raise Slip("a rule is for a class that has `@construct(…)`, as in `@operational(Repeat)`")
    if issubclass(target, Expression):
        function = "semden" if denoted else "sem"
    elif denoted:
        raise Slip("only an expression can be denoted")
    else:
        function = "semc" if issubclass(target, Command) else "semd"
    if target in CONSTRUCTS:
        name = BY_CONSTRUCT[function].get(target, "declarations")
        return name, _LECTURE_RULES[name], None
    return "denoted_" * denoted + rule_name(target), function, target


def _noting(
    style: str, name: str, function: str, kind: type[Node] | None, caller: tuple[list[Any], Place]
) -> Callable[[Decorated], Decorated]:
    notes, place = caller

    def note(code: Decorated) -> Decorated:
        is_ours = code.__module__.startswith("terzetto.chapters.")
        written = Written(style, name, function, kind, code, place, is_ours)
        if parameters := _PARAMETERS.get(style):
            try:
                signature(code).bind(*parameters.split())
            except TypeError:
                raise Slip(f"{written.title} must take ({parameters})") from None
        if written.is_a_chapters and style != PRIMITIVE:  # it goes into the table as it is
            code.__name__ = name
        notes.append(written)
        return code

    return note


def _caller() -> tuple[list[Any], Place]:
    """The notes of the module that is using a decorator, and the line where it does."""
    frame = sys._getframe(2)
    return frame.f_globals.setdefault(NOTES, []), Place(frame.f_code.co_filename, frame.f_lineno)
