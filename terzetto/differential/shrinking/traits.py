"""What a program contains and does, in words coarse enough for one fault's programs to share."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, TypeAlias

from common import syntax
from common.binding import bound_names
from common.errors import ProgramError
from common.host.overriding import override
from common.store import Store
from common.switches import Switches
from common.syntax import Binary, Block, Node, Unary
from common.traversal import walk
from common.values import Location, NoValue
from terzetto.differential.cases.case import Case
from terzetto.differential.comparing.judges import Judge
from terzetto.watching.events import Applied, Observer

Traits: TypeAlias = frozenset[str]

FAILS = "fails"
_LARGE = 2**31
# What any witness needs to hold a value and show it.
_SCAFFOLDING = frozenset(
    f"{verb} {construct}"
    for verb in ("has", "runs")
    for construct in ("Block", "Declaration", "Literal", "Name", "New", "Let", "Print")
) | {"has a boolean", "has a text"}
_TEXTS = {
    "a text": "",
    "an empty text": r"\A\Z",
    "a text with a space at its edge": r"\A\s|\s\Z",
    "a text with a tab": r"\t",
    "a text with a line end": r"\n",
    "a text with a quote": '"',
    "a text with a backslash": r"\\",
    "a text with punctuation": r"[#;,{}()%]",
    "a text beyond ASCII": r"[^\0-\x7f]",
}
_INPUTS = {
    "a plus sign": r"\+\d",
    "a minus sign": r"-\d",
    "a final stop": r"\d\.(?!\S)",
    "several stops": r"\.\.",
    "an underscore": "_",
    "two words on a line": r"\S[ \t]+\S",
}


def traits_of(case: Case, switches: Switches, judge: Judge) -> Traits:
    return frozenset((*_written(case), *_done(case, switches, judge)))


def telling(traits: Traits) -> Traits:
    """Those of a shrunk program that may be to blame."""
    return traits - _SCAFFOLDING or traits


def of_any_operator(traits: Traits) -> Traits:
    return frozenset(trait for trait in traits if "`" not in trait)


def refusing(traits: Traits) -> set[str]:
    """The construct whose rule refuses, under each of its names."""
    return {trait.partition(" refuses")[0] for trait in traits if " refuses" in trait}


def _names(node: Node) -> list[str]:
    """An operator goes by its symbol as well as by its kind."""
    kind = type(node).__name__
    if isinstance(node, (Unary, Binary)):
        return ["operator", f"{kind} `{node.operator}`"]
    return [kind]


def _written(case: Case) -> Iterator[str]:
    """Code that never runs can still trip a parser."""
    bound: list[str] = []
    for node in walk(case.block):
        yield from (f"has {name}" for name in _names(node))
        names = [name for name, _ in bound_names(node)]
        bound += names
        if len(set(names)) < len(names):
            yield "has equal parameters"
        match node:
            case syntax.Literal(bool()):
                yield "has a boolean"
            case Block(sections) if any(section.recursive for section in sections):
                yield "has a recursive group"
            case syntax.Print(items):
                yield from _texts([item for item in items if isinstance(item, str)])
            case syntax.Read(prompt) if prompt:
                yield from ("has a prompt", *_texts([prompt]))
    if len(set(bound)) < len(bound):
        yield "binds a name twice"
    used = {*bound, *(node.name for node in walk(case.block) if type(node) is syntax.Name)}
    if len({name.lower() for name in used}) < len(used):
        yield "has names that differ in case"
    if not all(name.isascii() for name in used):
        yield "has a name beyond ASCII"
    yield from (f"reads {what}" for what, mark in _INPUTS.items() if re.search(mark, case.input))


def _texts(texts: list[str]) -> Iterator[str]:
    for text in texts:
        yield from (f"has {what}" for what, mark in _TEXTS.items() if re.search(mark, text))


def _done(case: Case, switches: Switches, judge: Judge) -> set[str]:
    deeds = _Deeds()
    judge.trial(case, switches, deeds)
    return deeds.done | {f"runs {name}" for node in deeds.ran for name in _names(node)}


class _Deeds(Observer):
    def __init__(self) -> None:
        self.done: set[str] = set()
        self.ran: set[Node] = set()
        self._values: dict[object, object] = {}  # the latest of each expression

    @override
    def returned(self, rule: Applied, syntax: Any, result: Any, store: Store) -> None:
        if isinstance(syntax, Node):
            self._values[syntax] = result
            self.ran.add(syntax)
            self.done.update(_of_value(syntax, result, self._values))

    @override
    def escaped(self, rule: Applied, syntax: Any, error: Exception) -> None:
        # The innermost rule is the one that refused.
        if isinstance(syntax, Node) and isinstance(error, ProgramError) and FAILS not in self.done:
            self.done.update((FAILS, *(f"{name} refuses: {error.kind}" for name in _names(syntax))))


def _of_value(node: Node, value: object, values: dict[object, object]) -> Iterator[str]:
    if type(value) is int and abs(value) >= _LARGE:
        yield "makes a large number"
    match node:
        case Binary("/" | "%" as operator, left, right):
            if any(type(each) is int and each < 0 for each in map(values.get, (left, right))):
                yield f"gives `{operator}` a negative number"
        case syntax.Content() if type(value) is NoValue:
            yield "reads an ended location"
        case syntax.Let(_, bound) | syntax.Declaration(_, bound):
            if type(bound) is syntax.Name and type(values.get(bound)) is Location:
                yield "shares a variable"
        case syntax.Apply(_, arguments) | syntax.Call(_, arguments):
            if any(type(values.get(each)) is Location for each in arguments):
                yield "passes a variable"
        case Block(sections):
            for declaration in (each for section in sections for each in section.declarations):
                yield from _of_value(declaration, None, values)
