"""The lecture's constructs. Each is declared once, with its concrete form and its fields' roles.

`nodes.py` says how to read a declaration, and `roles.py` what the roles are.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from common.host.overriding import override
from common.nodes import BODY, Role, bound_in, construct
from common.nodes import Command as Command
from common.nodes import Definition as Definition
from common.nodes import Expression as Expression
from common.nodes import Node as Node
from common.operators import BINARY_OPERATORS, LOOSE, UNARY, UNARY_OPERATORS, Operator
from common.roles import (
    Arguments,
    Commands,
    Constant,
    Denoted,
    Evaluated,
    Parameters,
    Target,
    Text,
    Word,
)
from common.source import Span
from common.values import Function, Procedure, Storable

# Constructs inside constructs, and brackets open at once. Every front end holds to it.
MAX_NESTING = 5_000


# Declarations and blocks


@construct("const name = bound;")
class Declaration(Definition):
    """`var`, `fun` and `proc` are this too: they bind a New, a Fun and a Proc."""

    name: Constant = bound_in(to="bound")
    bound: Denoted


@dataclass(frozen=True, eq=False, slots=True)
class Section:
    """The lecture's block: declarations, one mutually recursive group, commands.

    A declaration that an extension adds is the only one of its section.
    """

    declarations: tuple[Declaration, ...] = ()
    recursive: tuple[Declaration, ...] = ()
    commands: tuple[Command, ...] = ()


@construct(ocaml="Block")
class Block(Command):
    """`{ body }`. A late declaration starts a new section, which sees the earlier ones."""

    sections: tuple[Section, ...]

    @override
    def _count_locals(self) -> int:
        declarations = [each for section in self.sections for each in section.declarations]
        return sum([each.locals.number for each in declarations if each.locals])


if TYPE_CHECKING:
    Body = Block
else:
    Body = Role(BODY)  # the role of a block in braces, for `semb`


# Expressions


@construct()
class Literal(Expression):
    """`42` and `true`, the lecture's Eint and Ebool."""

    value: Storable


@construct(ocaml="Den")
class Name(Expression):
    """`x`"""

    name: Word


@construct()
class Unary(Expression):
    """`-e`, `not e` and `iszero(e)`. `operators.py` declares each operator."""

    operator: str
    operand: Evaluated


@construct()
class Binary(Expression):
    """`a + b`, and the other operators."""

    operator: str
    left: Evaluated
    right: Evaluated


@construct("!variable", level=UNARY, ocaml="Val")
class Content(Expression):
    variable: Target


@construct("if guard 'then' then else otherwise", ocaml="Ifthenelse")
class If(Expression):
    guard: Evaluated[bool]
    then: Evaluated
    otherwise: Evaluated


@construct("let name = bound in body", ocaml="Let")
class Let(Expression):
    name: Constant = bound_in("body", to="bound")
    bound: Denoted
    body: Evaluated


@construct("fun (parameters) -> body", gives=Function, ocaml="Fun")
class Fun(Expression):
    parameters: Parameters = bound_in("body")
    body: Evaluated


@construct(level=LOOSE, gives=Function, ocaml="Rec")
class Rec(Expression):
    """`rec f(x, y) -> e`"""

    name: Constant = bound_in("function", to="function")
    function: Fun


@construct("function(arguments)", ocaml="Appl")
class Apply(Expression):
    function: Evaluated
    arguments: Arguments


@construct("new initial", allocates=True, ocaml="Newloc")
class New(Expression):
    initial: Evaluated


@construct("proc (parameters) body", gives=Procedure, ocaml="Proc")
class Proc(Expression):
    parameters: Parameters = bound_in("body")
    body: Body


# Commands


@construct("target := value;", ocaml="Assign")
class Assign(Command):
    target: Target
    value: Evaluated


@construct("procedure(arguments);", ocaml="Call")
class Call(Command):
    procedure: Denoted
    arguments: Arguments


@construct(ocaml="Cifthenelse")
class IfCommand(Command):
    """`if guard { … } else { … }`, where the `else` may be left out or lead to another `if`."""

    guard: Evaluated[bool]
    then: Commands
    otherwise: Commands


@construct("while guard body", ocaml="While")
class While(Command):
    guard: Evaluated[bool]
    body: Commands


@construct(ocaml="Print")
class Print(Command):
    """`print "text", e;`"""

    items: tuple[Expression | str, ...]


@construct(ocaml="Read")
class Read(Command):
    """`read "prompt", t;`, where the prompt may be left out."""

    prompt: Text
    target: Target[int]


@construct("skip;", ocaml="Skip")
class Skip(Command):
    pass


CONSTRUCTS: tuple[type[Node], ...] = (
    *(Literal, Name, Unary, Binary, Content, If, Let, Fun, Rec, Apply, New, Proc),
    *(Assign, Call, IfCommand, While, Print, Read, Skip, Block, Declaration),
)


def operator_of(node: Unary | Binary) -> Operator:
    """Raises KeyError for an operator that a front end brings."""
    return (UNARY_OPERATORS if type(node) is Unary else BINARY_OPERATORS)[node.operator]


def first_without_code(group: Iterable[Declaration]) -> Span | None:
    """The place of a member of a recursive group that is no `fun` and no `proc`, if any."""
    for declaration in group:
        if not isinstance(declaration.bound, (Fun, Proc)):
            return declaration.bound.span
    return None
