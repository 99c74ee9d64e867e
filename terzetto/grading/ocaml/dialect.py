"""A student's spelling of the language: syntax trees to their terms, and back."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from common import syntax
from common.operators import BINARY_OPERATORS
from common.syntax import Block, Command, Declaration, Expression, Literal, Name, Node, Section
from terzetto.differential.cases import trees
from terzetto.differential.generate.literals import number
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.terms import Term, Tree, listed
from terzetto.grading.ocaml.simple_types import Simple, signatures

OPERATORS = tuple(BINARY_OPERATORS)
UNARY = {"negate": "-", "not": "not", "iszero": "iszero"}

# Each role, with the sets of holes that its template may have. A function may also have `s` and
# `t`, the labels of its parameter's type and of its result's.
ROLES: dict[str, tuple[str, ...]] = {
    "int": ("n",),
    "bool": ("b",),
    "true": ("",),
    "false": ("",),
    "name": ("x",),
    **dict.fromkeys(OPERATORS, ("a b",)),
    **dict.fromkeys(UNARY, ("a",)),
    "if": ("a b c",),
    "let": ("x a b",),
    "fun": ("x a", "xs a"),
    "apply": ("a b", "a args", "f b", "f args"),
    "rec": ("f fun", "f x a", "f xs a"),
    "letrec": ("f fun b", "f x a b", "f xs a b"),
    "content": ("a",),
    "new": ("a",),
    "proc": ("xs ds rs cs", "xs ds cs", "xs cs", "xs c"),
    "assign": ("a b", "x b"),
    "if-command": ("a cs others",),
    "while": ("a cs",),
    "call": ("a args", "f args"),
    "block": ("ds rs cs", "ds cs"),
}
# The commands of a While language, whose bodies are single commands or lists.
WHILE_ROLES = {
    "assign": ("x b",),
    "if-command": ("a c d", "a cs others"),
    "while": ("a c", "a cs"),
    "sequence": ("c d", "cs"),
    "skip": ("",),
}
# The node that each role stands for. Its declaration gives its fields, and its name in a profile.
NODES: dict[str, type[Node]] = {
    "name": Name,
    "if": syntax.If,
    "let": syntax.Let,
    "content": syntax.Content,
    "new": syntax.New,
    "if-command": syntax.IfCommand,
    "while": syntax.While,
    "fun": syntax.Fun,
    "apply": syntax.Apply,
    "rec": syntax.Rec,
    "letrec": syntax.Rec,
    "proc": syntax.Proc,
    "assign": syntax.Assign,
    "call": syntax.Call,
    "block": Block,
}
# Those of one shape, whose holes are the node's fields in order.
_PLAIN = {role: NODES[role] for role in NODES if len(ROLES[role]) == 1}
_PLAIN_ROLES = {kind: role for role, kind in _PLAIN.items()}
COMMAND_ROLES = ("assign", "if-command", "while", "call", "block")


class Foreign(Exception):
    """The construct is not in the other language. The message names it."""


@dataclass(frozen=True)
class Dialect:
    """`forms` has each role's templates, of which the first is the one that is written.

    `labels` has those of the types `int`, `bool` and `->`, if functions are annotated.
    """

    forms: Mapping[str, tuple[Tree, ...]] = field(default_factory=dict)
    labels: Mapping[str, Tree] = field(default_factory=dict)

    def preferring(self, forms: Mapping[str, Tree]) -> Dialect:
        others = {role: self.forms.get(role, ()) for role in forms}
        first = {role: tuple(dict.fromkeys((forms[role], *others[role]))) for role in forms}
        return replace(self, forms={**self.forms, **first})

    def without(self, constructors: Collection[str]) -> Dialect:
        def kept(form: Tree) -> bool:
            return not isinstance(form, Term) or form.head not in constructors

        forms = {role: tuple(filter(kept, its)) for role, its in self.forms.items()}
        return replace(self, forms={role: its for role, its in forms.items() if its})

    def holes(self, role: str) -> list[str]:
        return terms.holes(self.forms[role][0]) if role in self.forms else []

    def make(self, role: str, **parts: Tree) -> Tree:
        """The role's term. `parts` may give more than its template needs."""
        if role not in self.forms:
            raise Foreign(f"`{role}`")
        try:
            return terms.filled(self.forms[role][0], parts)
        except KeyError as hole:
            raise Foreign(_WITHOUT.get(hole.args[0], f"`{role}` of this form")) from None

    def recognised(self, tree: Tree) -> tuple[str, dict[str, Tree]] | None:
        """The role of this term's top, and what fills its holes."""
        for role, templates in self.forms.items():
            for template in templates:
                if (parts := terms.matched(template, tree)) is not None:
                    return role, parts
        return None

    def write(self, node: Node) -> Tree:
        """Raises Foreign."""
        return _Writer(self, node).term(node)

    def write_parts(self, block: Block) -> dict[str, Tree]:
        """A program's `ds`, `rs` and `cs`."""
        return _Writer(self, block).parts(block)

    def read(self, tree: Tree) -> Any:
        """An expression or a command. Raises Foreign."""
        return _Reader(self).node(tree)

    def read_parts(self, parts: Mapping[str, Tree]) -> Block:
        return _Reader(self).block(parts)

    def recursive(self, name: str, function: Tree, rest: Tree | None = None) -> Tree:
        """This `fun` term made recursive, and if there is a `rest`, bound around that."""
        found = self.recognised(function)
        return self.with_recursion(name, {**(found[1] if found else {}), "fun": function}, rest)

    def with_recursion(self, name: str, parts: Mapping[str, Tree], rest: Tree | None) -> Tree:
        parts = {**_either_way(parts), "f": name}
        if "letrec" in self.forms and (rest is not None or "rec" not in self.forms):
            return self.make("letrec", **parts, b=self.name(name) if rest is None else rest)
        made = self.make("rec", **parts)
        return made if rest is None else self.make("let", x=name, a=made, b=rest)

    def name(self, name: str) -> Tree:
        return self.make("name", x=name)


_WITHOUT = {
    "x": "function of several parameters, or of none",
    "b": "application to several arguments, or to none",
    "f": "application of anything but a name",
    "s": "label for this type",
    "t": "label for this type",
    "fun": "`fun`",
}


def _either_way(parts: Mapping[str, Tree]) -> dict[str, Tree]:
    """One parameter may be written alone or as a list."""
    names = parts.get("xs")
    if isinstance(names, Term) and len(names.parts) == 1:
        return {**parts, "x": names.parts[0]}
    return {**parts, "xs": listed(parts["x"])} if "x" in parts else dict(parts)


class _Writer:
    def __init__(self, dialect: Dialect, root: Node) -> None:
        self.dialect, self.make = dialect, dialect.make
        self.signatures = (signatures(root) or {}) if dialect.labels else {}

    def term(self, node: Node) -> Tree:
        make, term = self.make, self.term
        match node:
            case Literal(bool() as value) if "bool" in self.dialect.forms:
                return make("bool", b=terms.boolean(value))
            case Literal(bool() as value):
                return make("true" if value else "false")
            case Literal(int() as value):
                return make("int", n=value)
            case syntax.Unary("-", Literal(value)) if type(value) is int and value:
                return make("int", n=-value)
            case syntax.Unary(operator, operand):
                return make("negate" if operator == "-" else operator, a=term(operand))
            case syntax.Binary(operator, left, right):
                return make(operator, a=term(left), b=term(right))
            case syntax.Let(name, syntax.Rec(own, code), body) if name == own:
                return self.dialect.with_recursion(name, self.function(code), term(body))
            case syntax.Fun():
                return make("fun", **self.function(node))
            case syntax.Rec(name, code):
                return self.dialect.with_recursion(name, self.function(code), None)
            case syntax.Apply(callee, arguments):
                return make("apply", **self.application(callee, arguments))
            case syntax.Proc(parameters, body):
                return make("proc", xs=listed(*parameters), **self.body("proc", body))
            case syntax.Assign(target, value):
                named = {"x": target.name} if isinstance(target, Name) else {}
                return make("assign", a=term(target), b=term(value), **named)
            case syntax.Call(callee, arguments):
                return make("call", **self.application(callee, arguments))
            case Block():
                return make("block", **self.body("block", node))
        if (role := _PLAIN_ROLES.get(type(node))) is None:
            raise Foreign(type(node).__name__)
        fields = map(self.field, trees.parts(node))
        return make(role, **dict(zip(ROLES[role][0].split(), fields, strict=True)))

    def field(self, held: Any) -> Tree:
        if isinstance(held, tuple):
            return self.all(held)
        return self.term(held) if isinstance(held, Node) else str(held)

    def all(self, nodes: Sequence[Node]) -> Tree:
        return listed(*[self.term(node) for node in nodes])

    def function(self, code: syntax.Fun) -> dict[str, Tree]:
        parts = _either_way({"xs": listed(*code.parameters), "a": self.term(code.body)})
        if code in self.signatures and len(code.parameters) == 1:
            for hole, type in zip("st", self.signatures[code].parts, strict=True):
                parts.update((hole, label) for label in self.label(type))
        try:
            return {**parts, "fun": self.make("fun", **parts)}
        except Foreign:
            return parts

    def label(self, type: Simple) -> Iterator[Tree]:
        """The type's label, if it has one."""
        inner = [label for part in type.parts for label in self.label(part)]
        if type.name in self.dialect.labels and len(inner) == len(type.parts) in (0, 2):
            yield terms.filled(self.dialect.labels[type.name], dict(zip("st", inner, strict=False)))

    def application(self, callee: Expression, arguments: Sequence[Expression]) -> dict[str, Tree]:
        given = [self.term(each) for each in arguments]
        parts = {"a": self.term(callee), "args": listed(*given)}
        parts |= {"b": given[0]} if len(given) == 1 else {}
        return parts | ({"f": callee.name} if isinstance(callee, Name) else {})

    def body(self, role: str, block: Block) -> dict[str, Tree]:
        parts, holes = self.parts(block), self.dialect.holes(role)
        if role == "proc" and "ds" not in holes:
            whole = self.term(block)
            return {"c": whole, "cs": listed(whole)}
        if "rs" not in holes and parts["rs"] != listed():
            raise Foreign("recursive declarations")
        return parts

    def parts(self, block: Block) -> dict[str, Tree]:
        if len(block.sections) > 1:
            raise Foreign("late declarations")
        (section,) = block.sections or (Section(),)
        ds, rs = (
            listed(*[Term(terms.TUPLE, (each.name, self.term(each.bound))) for each in some])
            for some in (section.declarations, section.recursive)
        )
        return {"ds": ds, "rs": rs, "cs": self.all(section.commands)}


class _Reader:
    def __init__(self, dialect: Dialect) -> None:
        self.dialect = dialect

    def node(self, tree: Tree) -> Any:
        found = self.dialect.recognised(tree)
        if found is None:
            raise Foreign(tree.head if isinstance(tree, Term) else str(tree))
        role, parts = found
        given: dict[str, Any] = parts
        if role in _PLAIN and given.keys() == set(holes := ROLES[role][0].split()):
            fields: list[Any] = [self.field(parts[hole]) for hole in holes]
            return _PLAIN[role](*fields)
        inner: dict[str, Any] = dict.fromkeys("ab")
        inner |= {
            hole: self.node(parts[hole]) for hole in inner if hole in parts and role != "bool"
        }
        a, b = inner.values()
        match role:
            case "int":
                return number(given["n"])
            case "bool" | "true" | "false":
                return Literal(role == "true" or parts.get("b") == terms.TRUE)
            case "fun":
                return syntax.Fun(_names(parts), a)
            case "rec" | "letrec":
                code = self.node(parts["fun"]) if "fun" in parts else syntax.Fun(_names(parts), a)
                if not isinstance(code, syntax.Fun):
                    raise Foreign("a recursive definition that is no function")
                made = syntax.Rec(given["f"], code)
                return made if b is None else syntax.Let(given["f"], made, b)
            case "apply" | "call":
                kind = syntax.Apply if role == "apply" else syntax.Call
                return kind(a or Name(given["f"]), (b,) if b else self.all(parts["args"]))
            case "proc":
                return syntax.Proc(_names(parts), self.block(parts))
            case "assign":
                return syntax.Assign(a or Name(given["x"]), b)
            case "block":
                return self.block(parts)
        return syntax.Unary(UNARY[role], a) if role in UNARY else syntax.Binary(role, a, b)

    def field(self, tree: Tree) -> Any:
        if isinstance(tree, Term):
            return self.all(tree) if tree.head == terms.LIST else self.node(tree)
        return tree

    def all(self, tree: Tree) -> tuple[Any, ...]:
        return tuple(self.node(each) for each in _items(tree))

    def block(self, parts: Mapping[str, Tree]) -> Block:
        plain, group = (
            tuple(Declaration(pair.parts[0], self.node(pair.parts[1])) for pair in _items(some))
            for some in (parts.get("ds", listed()), parts.get("rs", listed()))
        )
        if not all(isinstance(each.bound, (syntax.Fun, syntax.Proc)) for each in group):
            raise Foreign("a recursive definition that is no function")
        commands: tuple[Command, ...] = self.all(parts.get("cs") or listed(parts["c"]))
        return Block((Section(plain, group, commands),))


def _items(tree: Tree) -> tuple[Any, ...]:
    assert isinstance(tree, Term)
    return tree.parts


def _names(parts: Mapping[str, Tree]) -> tuple[str, ...]:
    return _items(_either_way(parts)["xs"])
