"""What every node of a syntax tree is, and `construct`, which declares a kind of node.

A declaration gives the construct's concrete form and the role of each field. Parsers, printers,
scope analysis, the fuzzer and the tracer read it, so none of them lists the constructs again.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, NamedTuple, TypeVar, dataclass_transform

from common.host.overriding import override
from common.operators import CALL, LOOSE
from common.source import NOWHERE, Span

# The kinds of role. `roles.py` has the annotations that stand for them.
EVALUATED, DENOTED, TARGET = "evaluated", "denoted", "target"
COMMANDS, BODY = "commands", "body"
CONSTANT, VARIABLE, PARAMETER = "constant", "variable", "parameter"
WORD, TEXT = "word", "text"

EXPRESSIONS = (EVALUATED, DENOTED, TARGET)
BINDING = (CONSTANT, VARIABLE, PARAMETER)


class Role:
    """With `is_list`, the field is a tuple, whose items are written with commas between them."""

    __slots__ = ("is_list", "kind", "type")

    def __init__(self, kind: str, is_list: bool = False, type: object = None) -> None:
        self.kind, self.is_list, self.type = kind, is_list, type

    def __getitem__(self, type: object) -> Role:
        return Role(self.kind, self.is_list, type)


class Part:
    """A field of a construct. A name is bound in the fields of `scope`, perhaps `to` a field."""

    __slots__ = ("is_list", "kind", "name", "scope", "to", "type")

    def __init__(
        self, name: str, role: object, scope: tuple[str, ...] = (), to: str | None = None
    ) -> None:
        role = role if isinstance(role, Role) else Role("")
        self.name, self.scope, self.to = name, scope, to
        self.kind, self.is_list, self.type = role.kind, role.is_list, role.type


# Brackets and punctuation stand alone, and other signs run together, as in `:=`.
_PIECE = re.compile(r"(\s*)('\w+'|\w+|[][(){},;]|[^][(){},;\w\s']+|')")


class Form:
    """What `construct` was told. See there."""

    def __init__(
        self,
        text: str | None,
        parts: list[Part],
        level: int | None,
        to_the_right: bool,
        gives: object,
        allocates: bool,
        ocaml: str | None,
    ) -> None:
        self.to_the_right = to_the_right
        self.gives, self.allocates, self.ocaml = gives, allocates, ocaml
        self.parts = {part.name: part for part in parts}
        self.binding = [part for part in parts if part.kind in BINDING]
        self.owning = [part for part in parts if part.kind in (DENOTED, TARGET, VARIABLE)]
        written = _PIECE.findall(text or "")
        # The form in order: each piece is a part, or else a keyword or a sign.
        self.pieces = [self.parts.get(word) or word.strip("'") for _, word in written]
        self.spaced = [bool(space) and word not in ",;" for space, word in written]
        is_open = bool(self.pieces) and isinstance(self.pieces[-1], Part)
        self.level = level if level is not None else LOOSE if is_open else CALL

    @property
    def outline(self) -> str:
        """The form as a message shows it, such as `while … { … }`."""
        shown = [
            piece if isinstance(piece, str) else "{ … }" if piece.kind in (COMMANDS, BODY) else "…"
            for piece in self.pieces
        ]
        return "".join(" " * space + piece for space, piece in zip(self.spaced, shown, strict=True))


class Locals(NamedTuple):
    """How many locations a construct makes for itself, which end when it does."""

    number: int
    of_an_expression: bool


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Node:
    """`span` is its place in the text, and `binders` the place of each name that it binds."""

    form: ClassVar[Form]

    span: Span = field(default=NOWHERE, kw_only=True, repr=False)
    binders: tuple[Span, ...] = field(default=(), kw_only=True, repr=False)
    locals: Locals | None = field(init=False, repr=False)

    def __post_init__(self) -> None:
        number = self._count_locals()
        made = Locals(number, isinstance(self, Expression)) if number else None
        object.__setattr__(self, "locals", made)

    def _count_locals(self) -> int:
        """One for each variable that it binds, and for each `new` that it denotes."""
        number = 0
        for part in self.form.owning:
            held = getattr(self, part.name)
            for each in held if part.is_list else (held,):
                number += part.kind == VARIABLE or each.form.allocates
        return number

    @override
    def __repr__(self) -> str:
        shown = [f"{name}={getattr(self, name)!r}" for name in self.form.parts]
        return f"{type(self).__name__}({', '.join(shown)})"


class Expression(Node):
    """A construct that is evaluated, or denoted."""

    __slots__ = ()


class Command(Node):
    """A construct that is executed."""

    __slots__ = ()


class Definition(Node):
    """A construct that binds names for the rest of its block."""

    __slots__ = ()


Kind = TypeVar("Kind", bound=Node)


def bound_in(*scope: str, to: str | None = None) -> Any:
    """For a field that binds a name: the fields that see it, and the field that it stands for."""
    return field(metadata={"scope": scope, "to": to})


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(bound_in, field))
def construct(
    form: str | None = None,
    *,
    level: int | None = None,
    to_the_right: bool = False,
    gives: object = None,
    allocates: bool = False,
    ocaml: str | None = None,
) -> Callable[[type[Kind]], type[Kind]]:
    """Make a class a kind of node.

    `form` is how `.imp` writes it: keywords, signs and the names of its fields. A keyword that is
    also a field's name goes in single quotes. With no form, the parser has a method for it.
    `level` is how tightly it binds, and `gives` the type of its value. If it `allocates`, it
    denotes a fresh location. `ocaml` is its constructor in the lecture.
    """

    def declare(plain: type[Kind]) -> type[Kind]:
        plain.__doc__ = plain.__doc__ or form or plain.__name__  # `dataclass` is slow to make one
        kind = dataclass(frozen=True, eq=False, repr=False, slots=True)(plain)
        parts = [
            Part(each.name, _role(each.type, kind), **each.metadata)
            for each in fields(kind)
            if each.repr
        ]
        kind.form = Form(form, parts, level, to_the_right, gives, allocates, ocaml)
        return kind

    return declare


def _role(annotation: object, kind: type) -> object:
    """Under `from __future__ import annotations`, an annotation is still text."""
    if isinstance(annotation, str):
        return eval(annotation, vars(sys.modules[kind.__module__]))
    return annotation
