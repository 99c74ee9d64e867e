"""The syntax tree. Each node shows its concrete form, then the lecture's constructor.

Two fields are not constructs. `binders` says where each name that a node binds is written.
`fresh` counts the `new`s that a node itself denotes: their locations end when it does.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

from common.source import NOWHERE, Span
from common.values import Storable

# Constructs inside constructs, and brackets open at once. Every front end holds to it.
MAX_NESTING = 5_000


@dataclass(frozen=True, eq=False, slots=True)
class Node:
    span: Span = field(default=NOWHERE, kw_only=True, repr=False)


@dataclass(frozen=True, eq=False, slots=True)
class Owner(Node):
    """A node with which the locations that it denotes end."""

    fresh: int = field(init=False, repr=False)

    def _own(self, *denoted: Expression) -> None:
        object.__setattr__(self, "fresh", sum(type(node) is New for node in denoted))


# Expressions


@dataclass(frozen=True, eq=False, slots=True)
class Literal(Node):
    """`42`, `true`: Eint, Ebool"""

    value: Storable


@dataclass(frozen=True, eq=False, slots=True)
class Name(Node):
    """`x`: Den"""

    name: str


@dataclass(frozen=True, eq=False, slots=True)
class Unary(Node):
    """`-e`, `not e`, `iszero(e)`: Minus, Not, Iszero"""

    operator: str
    operand: Expression


@dataclass(frozen=True, eq=False, slots=True)
class Binary(Node):
    """`a + b` and the other operators: Sum, Diff, Prod, Eq, And, Or"""

    operator: str
    left: Expression
    right: Expression


@dataclass(frozen=True, eq=False, slots=True)
class Content(Owner):
    """`!e`: Val"""

    variable: Expression

    def __post_init__(self) -> None:
        self._own(self.variable)


@dataclass(frozen=True, eq=False, slots=True)
class If(Node):
    """`if guard then a else b`: Ifthenelse"""

    guard: Expression
    then: Expression
    otherwise: Expression


@dataclass(frozen=True, eq=False, slots=True)
class Let(Owner):
    """`let x = a in b`: Let"""

    name: str
    bound: Expression
    body: Expression
    binders: tuple[Span, ...] = field(default=(), kw_only=True, repr=False)

    def __post_init__(self) -> None:
        self._own(self.bound)


@dataclass(frozen=True, eq=False, slots=True)
class Fun(Node):
    """`fun (x, y) -> e`: Fun"""

    parameters: tuple[str, ...]
    body: Expression
    binders: tuple[Span, ...] = field(default=(), kw_only=True, repr=False)


@dataclass(frozen=True, eq=False, slots=True)
class Rec(Node):
    """`rec f(x, y) -> e`: Rec"""

    name: str
    function: Fun
    binders: tuple[Span, ...] = field(default=(), kw_only=True, repr=False)


@dataclass(frozen=True, eq=False, slots=True)
class Apply(Owner):
    """`f(a, b)`: Appl"""

    function: Expression
    arguments: tuple[Expression, ...]

    def __post_init__(self) -> None:
        self._own(*self.arguments)


@dataclass(frozen=True, eq=False, slots=True)
class New(Node):
    """`new e`: Newloc"""

    initial: Expression


@dataclass(frozen=True, eq=False, slots=True)
class Proc(Node):
    """`proc (x, y) { body }`: Proc"""

    parameters: tuple[str, ...]
    body: Block
    binders: tuple[Span, ...] = field(default=(), kw_only=True, repr=False)


Expression: TypeAlias = (
    Literal | Name | Unary | Binary | Content | If | Let | Fun | Rec | Apply | New | Proc
)


# Commands


@dataclass(frozen=True, eq=False, slots=True)
class Assign(Owner):
    """`t := e;`: Assign"""

    target: Expression
    value: Expression

    def __post_init__(self) -> None:
        self._own(self.target)


@dataclass(frozen=True, eq=False, slots=True)
class Call(Owner):
    """`p(a, b);`: Call"""

    procedure: Expression
    arguments: tuple[Expression, ...]

    def __post_init__(self) -> None:
        self._own(*self.arguments)


@dataclass(frozen=True, eq=False, slots=True)
class IfCommand(Node):
    """`if guard { … } else { … }`: Cifthenelse"""

    guard: Expression
    then: tuple[Command, ...]
    otherwise: tuple[Command, ...]


@dataclass(frozen=True, eq=False, slots=True)
class While(Node):
    """`while guard { … }`: While"""

    guard: Expression
    body: tuple[Command, ...]


@dataclass(frozen=True, eq=False, slots=True)
class Print(Node):
    """`print "text", e;`"""

    items: tuple[Expression | str, ...]


@dataclass(frozen=True, eq=False, slots=True)
class Read(Owner):
    """`read "prompt", t;`"""

    prompt: str
    target: Expression

    def __post_init__(self) -> None:
        self._own(self.target)


@dataclass(frozen=True, eq=False, slots=True)
class Skip(Node):
    """`skip;`"""


# Declarations and blocks


@dataclass(frozen=True, eq=False, slots=True)
class Declaration(Node):
    """`const x = e;`. `var`, `fun` and `proc` bind a New, a Fun and a Proc."""

    name: str
    bound: Expression
    binders: tuple[Span, ...] = field(default=(), kw_only=True, repr=False)


@dataclass(frozen=True, eq=False, slots=True)
class Section:
    """The lecture's block: declarations, one mutually recursive group, commands."""

    declarations: tuple[Declaration, ...] = ()
    recursive: tuple[Declaration, ...] = ()
    commands: tuple[Command, ...] = ()


@dataclass(frozen=True, eq=False, slots=True)
class Block(Owner):
    """`{ body }`: Block. A late declaration starts a new section, which sees the earlier ones."""

    sections: tuple[Section, ...]

    def __post_init__(self) -> None:
        self._own(*[each.bound for section in self.sections for each in section.declarations])


Command: TypeAlias = Assign | Call | IfCommand | While | Print | Read | Skip | Block
