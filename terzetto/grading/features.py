"""The features that are marked, and which of them a program uses."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from common import syntax
from common.binding import bound_names
from common.syntax import Binary, Block, Literal, Name, Node, Unary
from common.traversal import children, walk

FEATURES = (
    *("arithmetic", "comparisons", "logic", "conditionals", "scope", "functions", "closures"),
    *("recursion", "variables", "loops", "procedures", "parameters", "input", "output", "errors"),
)
_OPERATORS = {
    "+": ("arithmetic", "addition"),
    "-": ("arithmetic", "subtraction"),
    "*": ("arithmetic", "multiplication"),
    "/": ("arithmetic", "division"),
    "%": ("arithmetic", "the remainder"),
    "negate": ("arithmetic", "negation"),
    **{each: ("logic", f"`{each}`") for each in ("and", "or", "not")},
}


class Use(NamedTuple):
    """The shrinker takes out all that a fault does not need, so the highest `rank` is to blame.

    Below zero is what any program needs to show a value. `subject` starts a finding's heading.
    """

    rank: int
    feature: str
    role: str
    subject: str


def uses(program: Block) -> list[Use]:
    """The likeliest to blame first."""
    found = [use for node in walk(program) for use in _uses(node, program)]
    return sorted(found, key=lambda use: use.rank)[::-1]


def _uses(node: Node, program: Block) -> Iterator[Use]:
    match node:
        case _ if type(node) not in syntax.CONSTRUCTS:  # an extension's
            name = type(node).__name__
            yield Use(14, name, name, f"`{name}`")
        case syntax.Read():
            yield Use(13, "input", "read", "`read`")
        case syntax.Call(_, arguments):
            if arguments:
                yield Use(12, "parameters", "call", "a procedure call with arguments")
            yield Use(11, "procedures", "call", "a procedure call")
        case syntax.Proc():
            yield Use(10, "procedures", "proc", "a procedure")
        case syntax.While():
            yield Use(9, "loops", "while", "a loop")
        case syntax.Rec():
            yield Use(8, "recursion", "rec", "a recursive function")
        case syntax.Fun():
            if _free_names(node):
                yield Use(7, "closures", "fun", "a function that uses a name from outside")
            yield Use(5, "functions", "fun", "a function")
        case syntax.Apply():
            yield Use(6, "functions", "apply", "an application")
        case syntax.If():
            yield Use(4, "conditionals", "if", "a conditional")
        case syntax.IfCommand(guard):
            # A While language can show the value of `0 < 1` in no other way.
            shows = isinstance(guard, (Unary, Binary)) and Name not in map(type, walk(guard))
            yield Use(0 if shows else 4, "conditionals", "if-command", "a conditional")
        case syntax.Let(_, bound, body):
            # One that only names an operand shows what the operator does with a name.
            names = isinstance(bound, Literal) and isinstance(body, (Unary, Binary))
            names = names and all(isinstance(each, (Name, Literal)) for each in children(body))
            yield Use(0 if names else 3, "scope", "let", "`let`")
        case Block(sections):
            if node is not program:
                yield Use(3, "scope", "block", "a block")
            for group in (section.recursive for section in sections):
                if any(each.name in _free_names(other.bound) for each in group for other in group):
                    yield Use(11, "recursion", "rec", "a recursive declaration")
        case syntax.Declaration(_, bound):
            if type(bound) is not syntax.New:
                yield Use(0, "scope", "block", "a constant")
        case syntax.Content():
            yield Use(2, "variables", "content", "a variable")
        case syntax.Assign():
            yield Use(-1, "variables", "assign", "an assignment")
        case Unary("-", Literal(value)) if type(value) is int and value:
            yield Use(0, "arithmetic", "negate", "a negative number")
        case Unary(operator) | Binary(operator):
            role = "negate" if isinstance(node, Unary) and operator == "-" else operator
            feature, subject = _OPERATORS.get(role, ("comparisons", f"`{role}`"))
            yield Use(1, feature, role, subject)
        case syntax.Print(items):
            plain = len(items) == 1 and not isinstance(items[0], str)
            yield Use(-3 if plain else 1, "output", "print", "`print`")
        case syntax.New():
            yield Use(-3, "variables", "new", "a variable")
        case syntax.Skip():
            yield Use(0, "variables", "skip", "`skip`")
        case Literal(bool()):
            yield Use(-2, "logic", "bool", "a boolean")
        case Literal():
            yield Use(-4, "arithmetic", "int", "an integer")


def _free_names(code: Node) -> set[str]:
    """Those that nothing inside it binds, wherever."""
    inside = list(walk(code))
    bound = {name for node in inside for name, _ in bound_names(node)}
    return {node.name for node in inside if type(node) is Name} - bound
