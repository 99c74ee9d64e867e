"""The shrinker's proposals, boldest first. One need not keep the meaning: each is tested."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count
from typing import Any, NamedTuple, TypeAlias, TypeVar

from common import syntax
from common.binding import binders
from common.nodes import BODY, COMMANDS
from common.syntax import (
    Block,
    Declaration,
    Expression,
    Fun,
    Literal,
    Name,
    New,
    Node,
    Proc,
    Section,
)
from common.traversal import children, role_of, walk
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.trees import (
    Member,
    Statement,
    block_of,
    everywhere,
    mapped,
    statements,
)
from terzetto.differential.generate.literals import number

Item = TypeVar("Item")
Values: TypeAlias = dict[object, tuple[int, int]]  # the first and last value of each expression


class Subject(NamedTuple):
    case: Case
    values: Values

    def edited(self, local: Callable[[Any], Iterable[Any]]) -> Iterator[Case]:
        return self.with_each(everywhere(self.case.block, local))

    def with_each(self, blocks: Iterable[Block]) -> Iterator[Case]:
        return (self.case.with_block(block) for block in blocks)


# Leaving out


def _deletions(subject: Subject) -> Iterator[Case]:
    def local(node: Node) -> Iterator[Node]:
        match node:
            case Block():
                yield from map(block_of, shorter(statements(node)))
            case syntax.Print(items):
                yield from (syntax.Print(rest) for rest in shorter(items) if rest)
            case Node():
                for name, commands in reversed(_bodies(node)):
                    yield from (_with(node, name, rest) for rest in shorter(commands))
        if isinstance(node, syntax.IfCommand):
            yield syntax.IfCommand(Literal(True), node.otherwise, ())

    return subject.edited(local)


def _bodies(node: Node) -> list[tuple[str, tuple[Any, ...]]]:
    """Its fields that hold a list of commands."""
    parts = node.form.parts.values()
    return [(part.name, getattr(node, part.name)) for part in parts if part.kind == COMMANDS]


def _with(node: Any, field: str, held: object) -> Any:
    """A copy with one field changed, and with no record of where its names stood."""
    return replace(node, binders=(), **{field: held})


def shorter(items: Sequence[Item]) -> Iterator[tuple[Item, ...]]:
    """Without all, without a half, a quarter, …, one; from the end, where nothing needs them."""
    length = len(items)
    while length:
        for end in range(len(items), 0, -length):
            yield (*items[: max(0, end - length)], *items[end:])
        length = (length + 1) // 2 if length > 1 else 0


def _fewer_parameters(subject: Subject) -> Iterator[Case]:
    """A parameter must go together with its arguments."""

    def lists(node: Node | Section) -> Iterator[tuple[str, tuple[Any, ...]]]:
        for part in node.form.parts.values() if isinstance(node, Node) else ():
            if part.is_list:
                yield part.name, getattr(node, part.name)

    def dropping(part: Any, arity: int, place: int) -> Any:
        if not isinstance(part, (Node, Section)):
            return part
        part = mapped(part, lambda inner: dropping(inner, arity, place))
        for field, items in lists(part):
            if len(items) == arity:
                return replace(part, **{field: items[:place] + items[place + 1 :]})
        return part

    def local(node: Any) -> Iterator[Node]:
        for field, items in lists(node):
            yield from (_with(node, field, rest) for rest in shorter(items))

    block = subject.case.block
    arities = sorted({len(items) for node in walk(block) for _, items in lists(node)})
    together = (dropping(block, arity, place) for arity in arities for place in range(arity))
    return chain(subject.with_each(together), subject.edited(local))


# Putting a part in place of the whole


def _flatter_statements(subject: Subject) -> Iterator[Case]:
    def local(node: Node) -> Iterator[Node]:
        if isinstance(node, Block):
            body = statements(node)
            for place, statement in enumerate(body):
                for changed in _in_place_of(body[:place], statement, body[place + 1 :]):
                    yield block_of(changed)
                    yield block_of(changed, declarations_first=True)
        elif isinstance(node, syntax.Command) and _bodies(node):
            yield from (command for _, commands in _bodies(node) for command in commands)
            yield mapped(node, _unwrapped)

    return subject.edited(local)


def _unwrapped(part: object) -> object:
    only = statements(part) if isinstance(part, Block) else []
    return only[0] if len(only) == 1 and isinstance(only[0], syntax.Command) else part


def _in_place_of(
    before: list[Statement], statement: Statement, after: list[Statement]
) -> Iterator[list[Statement]]:
    for inner in _insides(statement):
        yield [*before, *inner, *after]
    match statement:
        case Member(Declaration(name, bound)) | Declaration(name, bound):
            value = bound.initial if isinstance(bound, New) else bound
            if isinstance(bound, New):
                yield [*before, Declaration(name, value), *after]
            rest = _substituted(block_of(after), {name: value})
            yield [*before, *statements(rest)]
        case syntax.Assign(Name(name), value):
            others = [each for each in before if getattr(each, "name", None) != name]
            yield [*others, Declaration(name, New(value)), *after]


def _insides(statement: Statement) -> Iterator[Sequence[Statement]]:
    """What might do for a statement: its body, or a command that shows one of its expressions."""
    match statement:
        case Block():
            yield statements(statement)
        case Node() if _bodies(statement):
            yield from (commands for _, commands in _bodies(statement))
        case syntax.Read(prompt) if prompt:
            yield [syntax.Print((prompt,))]
        case syntax.Call(Proc(parameters, body), arguments):
            bound = [Declaration(*pair) for pair in zip(parameters, arguments, strict=False)]
            yield [*bound, *statements(body)]
    node = statement.declaration if isinstance(statement, Member) else statement
    for part in children(node):
        if isinstance(part, Proc):
            yield statements(part.body)
        elif isinstance(part, Block) and role_of(part, node) == BODY:
            yield statements(part)
        elif isinstance(part, Expression):
            shown = part.body if isinstance(part, Fun) else part
            shown = shown.initial if isinstance(shown, New) else shown
            yield [syntax.Print((shown,))]
            yield [Declaration("a", New(shown))]


def _simpler_expressions(subject: Subject) -> Iterator[Case]:
    def local(node: Node) -> Iterator[Expression]:
        if not isinstance(node, Expression) or isinstance(node, Literal):
            return
        yield from (_literal(value) for value in subject.values.get(node, (0,)))
        yield from (part for part in children(node) if isinstance(part, Expression))
        yield from (Literal(0), Literal(1), Literal(True), Name("u"))  # the last is unbound
        if subject.case.extensions:  # the shortest failure, which shows the order of premises
            yield syntax.Content(Literal(0))
        match node:
            case syntax.Let(name, bound, body):
                yield _substituted(body, {name: bound})
            case syntax.Apply(Fun(parameters, body), arguments):
                yield _substituted(body, dict(zip(parameters, arguments, strict=False)))

    return subject.edited(local)


def _literal(value: int) -> Expression:
    return Literal(value) if isinstance(value, bool) else number(value)


def _substituted(part: Any, values: Mapping[str, Expression]) -> Any:
    match part:
        case Name(name) if name in values:
            return values[name]
        case syntax.Content(Name(name)) if name in values and type(values[name]) is not Name:
            value = values[name]
            return value.initial if isinstance(value, New) else value
        case Node() | Section():
            return mapped(part, lambda inner: _substituted(inner, values))
    return part


# Tidying, so that equal faults come to equal programs


def _plainer_constants(subject: Subject) -> Iterator[Case]:
    def local(node: Node) -> Iterator[Node]:
        match node:
            case Literal(bool()):
                yield from (Literal(0), Literal(True))
            case Literal(int(value)):
                edges = [2**bits + more for bits in (31, 53, 63) for more in (0, 1)]
                powers = (2 ** (value.bit_length() // 2), 2 ** max(0, value.bit_length() - 1))
                yield from map(Literal, (0, 1, 2, 3, *edges, *powers))
            case syntax.Print(items):
                for place, item in enumerate(items):
                    for text in _shorter_texts(item) if isinstance(item, str) else ():
                        yield syntax.Print((*items[:place], text, *items[place + 1 :]))
            case syntax.Read(prompt, target):
                yield from (syntax.Read(text, target) for text in _shorter_texts(prompt))

    def everywhere_as(part: Any, old: int, new: int) -> Any:
        if isinstance(part, Literal):
            return Literal(new) if type(part.value) is int and part.value == old else part
        if isinstance(part, (Node, Section)):
            return mapped(part, lambda inner: everywhere_as(inner, old, new))
        return part

    block = subject.case.block
    numbers = [node.value for node in walk(block) if isinstance(node, Literal)]
    repeated = sorted({each for each in numbers if type(each) is int and numbers.count(each) > 1})
    together = (everywhere_as(block, old, new) for old in repeated for new in (0, 1))
    return chain(subject.with_each(together), subject.edited(local))


def _shorter_texts(text: str) -> Iterator[str]:
    return map("".join, shorter(text))


def _shorter_input(subject: Subject) -> Iterator[Case]:
    input = subject.case.input
    words = re.findall(r"\s*\S+|\s+", input)
    plainer = ([*words[:place], " 1", *words[place + 1 :]] for place in range(len(words)))
    texts = map("".join, chain(shorter(words), plainer))
    if len(words) <= 3:
        texts = map("".join, chain(texts, shorter(input)))
    return (replace(subject.case, input=text) for text in texts)


def renamed(case: Case) -> Case:
    """With plain names, by what each first stands for and in the order of their appearance."""
    letters = {"variable": "abcde", "function": "fgh", "procedure": "pqr"}
    names: dict[str, str] = {}
    for node in walk(case.block):
        used = {node.name: "constant"} if isinstance(node, Name) else {}
        for name, role in (used or {each.name: each.kind for each in binders(node)}).items():
            if name not in names:
                choices = chain(letters.get(role, "xyz"), (f"v{number}" for number in count(1)))
                names[name] = next(each for each in choices if each not in names.values())

    def rename(part: Any) -> Any:
        if not isinstance(part, (Node, Section)):
            return part
        part = mapped(part, rename)
        if isinstance(part, Name):
            return Name(names[part.name])
        for field in part.form.binding if isinstance(part, Node) else ():
            old = getattr(part, field.name)
            part = _with(
                part, field.name, tuple(map(names.get, old)) if field.is_list else names[old]
            )
        return part

    return case.with_block(rename(case.block))


PASSES: tuple[Callable[[Subject], Iterator[Case]], ...] = (
    _deletions,
    _flatter_statements,
    _deletions,
    _simpler_expressions,
    _fewer_parameters,
    _shorter_input,
    _plainer_constants,
)
