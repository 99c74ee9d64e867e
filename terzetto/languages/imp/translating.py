"""Putting an extension's translations in place of its constructs.

A translation gives a tree, or a text of `.imp` in which the construct's fields are holes.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import count
from typing import Any

from common.binding import binders
from common.errors import ProgramError
from common.nodes import BINDING, DENOTED, EVALUATED, TARGET, Part
from common.source import NOWHERE, Source
from common.syntax import (
    Block,
    Call,
    Command,
    Expression,
    If,
    Literal,
    Name,
    New,
    Node,
    Proc,
    Section,
)
from common.traversal import walk
from terzetto.extensions.loaded import Extensions
from terzetto.languages.imp.extending import grammar_with
from terzetto.languages.imp.parser import parse_block, parse_expression
from terzetto.languages.nesting import descend


def translated(block: Block, extensions: Extensions) -> Block:
    """A construct that has no translation stays. Raises an ExtensionError if one goes wrong."""
    return descend(lambda: _Translator(extensions).block(block), lambda: block.span)


class _Translator:
    def __init__(self, extensions: Extensions) -> None:
        self.extensions = extensions
        self.numbers = count(1)
        self.under_way: list[type[Node]] = []

    def block(self, node: Block) -> Block:
        sections: list[Section] = []
        for section in node.sections:
            whole = section.declarations, section.recursive, section.commands
            plain, group, commands = self.part(whole)
            if plain and isinstance(plain[0], Block):  # what an extension's declaration became
                sections += plain[0].sections
                plain = ()
            sections.append(Section(plain, group, commands))
        return Block(tuple(sections), span=node.span)

    def part(self, held: Any) -> Any:
        if type(held) is tuple:
            return tuple([self.part(each) for each in held])
        if not isinstance(held, Node):
            return held
        if type(held) is Block:
            return self.block(held)
        parts = [self.part(getattr(held, name)) for name in held.form.parts]
        node = type(held)(*parts, span=held.span, binders=held.binders)
        return self.translation(node) if type(node) in self.extensions.translations else node

    def translation(self, node: Node) -> Node:
        kind = type(node)
        written = self.extensions.translations[kind]
        if kind in self.under_way:
            raise written.error(f"the translation of `{written.name}` uses `{written.name}` again")
        result = self.extensions.call_translation(node)
        if isinstance(result, str):
            try:
                template = _parsed(result, isinstance(node, Expression), self.extensions)
            except ProgramError as error:
                message = f"the text of this translation is not valid `.imp`: at {error}"
                raise written.error(message) from None
            result = _Template(template, node, next(self.numbers)).filled(template)
        wanted = Expression if isinstance(node, Expression) else Command
        if not isinstance(result, wanted if isinstance(node, wanted) else Block):
            message = f"the translation of `{written.name}` must give a text, or a node of its kind"
            raise written.error(
                message, "a declaration's translation is a Block that holds the declarations"
            )
        self.under_way.append(kind)
        try:  # it may use another extension's construct
            done: Node = self.part(_placed(result, node))
        finally:
            self.under_way.pop()
        return done


@lru_cache(maxsize=256)
def _parsed(text: str, is_expression: bool, extensions: Extensions) -> Node:
    parse = parse_expression if is_expression else parse_block
    return parse(Source(text), grammar_with(extensions))


class _Template:
    """A name that the text itself binds gets a space in it, so that it can hide no user's name."""

    def __init__(self, template: Node, node: Node, number: int) -> None:
        self.node, self.holes = node, node.form.parts
        own = {binder.name for each in walk(template) for binder in binders(each)}
        self.invented = {name: f"{name} {number}" for name in own - self.holes.keys()}

    def filled(self, tree: Any) -> Any:
        if isinstance(tree, Section):
            parts = (tree.declarations, tree.recursive, tree.commands)
            return Section(*[tuple([self.filled(each) for each in part]) for part in parts])
        match tree:
            case Call(Name(hole), ()) if hole in self.holes:
                held = getattr(self.node, hole)
                if isinstance(held, (tuple, Block)):
                    return held if isinstance(held, Block) else Block((Section(commands=held),))
            case Name(hole) if hole in self.holes and self.holes[hole].kind not in BINDING:
                return getattr(self.node, hole)
            case Name(name):
                return Name(self.names([name])[0])
        if not isinstance(tree, Node):
            return tree
        return type(tree)(*[self.field(tree, part) for part in tree.form.parts.values()])

    def field(self, tree: Node, part: Part) -> Any:
        held = getattr(tree, part.name)
        items = held if type(held) is tuple else (held,)
        if part.kind in BINDING:
            filled: list[Any] = self.names(items)
        else:
            filled = []
            for item in items:
                new = self.filled(item)
                role = self.holes.get(item.name) if type(item) is Name else None
                must_evaluate = role and role.kind == EVALUATED and part.kind in (DENOTED, TARGET)
                spliced = new if type(new) is tuple else (new,)
                filled += [_evaluated(each) for each in spliced] if must_evaluate else spliced
        return tuple(filled) if type(held) is tuple else filled[0]

    def names(self, written: Sequence[str]) -> list[str]:
        names: list[str] = []
        for name in written:
            held = getattr(self.node, name) if name in self.holes else self.invented.get(name, name)
            names += held if type(held) is tuple else (held,)
        return names


def _evaluated(node: Expression) -> Expression:
    """An expression that gives this one's value even where it is denoted."""
    return If(Literal(True), node, node) if isinstance(node, (Name, New, Proc)) else node


def _placed(tree: Any, origin: Node) -> Any:
    """What a translation makes stands in no text, so its errors point to the construct."""
    if type(tree) is tuple:
        return tuple([_placed(each, origin) for each in tree])
    if isinstance(tree, Section):
        return Section(*_placed((tree.declarations, tree.recursive, tree.commands), origin))
    if not isinstance(tree, Node) or tree.span is not NOWHERE:
        return tree
    parts = [_placed(getattr(tree, name), origin) for name in tree.form.parts]
    return type(tree)(*parts, span=origin.span)
