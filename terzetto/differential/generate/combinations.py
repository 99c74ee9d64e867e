"""Each construct of an extension with every combination of small parts.

A field gets each kind of value, two failures, something that an effect changes, and a name that is
shadowed. Chance would seldom make a given pair of these, and a rule's slips hide in such pairs.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from math import gcd, prod
from random import Random
from typing import TYPE_CHECKING, Any

from common import nodes
from common.binding import binders
from common.nodes import Part
from common.source import Source
from common.syntax import Block, Definition, Expression, Node, Print
from common.values import Function
from terzetto.differential.cases.trees import block_of, statements
from terzetto.languages.imp.parser import parse_block, parse_expression

if TYPE_CHECKING:
    from terzetto.extensions.loaded import Extensions

# So many programs are all combinations. If there are more, they go on in every second program.
_AT_THE_START = 1_000

_BEFORE = "var a = 2; var d = true; const i = 7; const j = 8; fun f() = i;"
_AFTER = "print !a, !d, i, j;"
_NAMES = ("i", "j")  # what a construct binds, so that it shadows these

# In a part, `I` stands for the value of the newest name that is bound there.
_INTEGERS = ("0", "3", "-1", "!a", "I", "f()")
_BOOLEANS = ("true", "false", "!a > 3", "I == 7")
_FUNCTIONS = ("fun (x) -> x", "fun (x) -> I", "fun (x) -> x > 1", "fun (x, y) -> x - y")
_OTHERS = ("fun () -> 1", "u", "1 / 0", "a")
_VARIABLES = ("a", "d", "new 5", "i", "u", "1 / 0")
_COMMANDS = (
    "",
    "print I, f();",
    "a := !a + 1; print !a;",
    "print 1; print 1 / 0;",
    "var a = 9; const i = 0; print !a, i;",
    "i := 0; print I;",
)


@lru_cache(maxsize=4)
def combinations_of(extensions: Extensions, seed: int) -> Combinations:
    return Combinations(extensions, seed)


class Combinations:
    """The constructs take turns, and each goes through its own in an order that the seed gives."""

    def __init__(self, extensions: Extensions, seed: int) -> None:
        kinds = extensions.readable
        samples = samples_of(extensions)
        self._choices = {
            kind: [_parts(kind, part, samples) for part in kind.form.parts.values()]
            for kind in kinds
        }
        self._sizes = {kind: prod(map(len, choices)) for kind, choices in self._choices.items()}
        self._seed = seed
        self.total = sum(self._sizes.values())

    def tried_by(self, programs: int) -> int:
        return min(self.total, programs - max(0, programs - _AT_THE_START) // 2)

    def at(self, index: int) -> Block | None:
        """The program at this place of a campaign, if that is a combination."""
        turn = self.tried_by(index)
        if turn == self.tried_by(index + 1):
            return None
        left, rounds = sorted(self._sizes, key=self._sizes.__getitem__), 0
        while turn >= (taken := (self._sizes[left[0]] - rounds) * len(left)):
            turn, rounds = turn - taken, self._sizes[left.pop(0)]
        kind = left[turn % len(left)]
        return _program(self._combination(kind, rounds + turn // len(left)))

    def _combination(self, kind: type[Node], number: int) -> Node:
        # A stride that shares no factor with the size meets each number once, and needs no list.
        size, random = self._sizes[kind], Random(f"{self._seed}/{kind.__name__}")
        stride = next(n for n in range(size * 5 // 8, 2 * size + 2) if gcd(n, size) == 1)
        number, fields = (random.randrange(size) + number * stride) % size, []
        for choices in self._choices[kind]:
            number, place = divmod(number, len(choices))
            fields.append(choices[place])
        return kind(*fields)


def _program(node: Any) -> Block:
    shown = [_use(binder.name, binder.part) for binder in binders(node)]
    after = (
        f"print {', '.join(shown)}, !a, f();" if isinstance(node, Definition) and shown else _AFTER
    )
    middle = Print((node,)) if isinstance(node, Expression) else node
    return block_of([*statements(_block(_BEFORE)), middle, *statements(_block(after))])


def _parts(kind: type[Node], part: Part, samples: dict[object, list[Expression]]) -> list[Any]:
    if part.kind in nodes.BINDING:
        first = part is kind.form.binding[0]
        return (
            [(), _NAMES[:1], _NAMES, ("i", "i")] if part.is_list else ["i"] if first else ["j", "i"]
        )
    if part.kind in (nodes.WORD, nodes.TEXT):
        return ["a", "b"]
    seen = [each for each in kind.form.binding if part.name in each.scope]
    uses = [_use(name, each) for name, each in zip(_NAMES, seen, strict=False)] or ["i"]

    def spelt(texts: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(text.replace("I", use) for text in texts for use in uses))

    if part.kind in (nodes.COMMANDS, nodes.BODY):
        blocks = [_block(text) for text in spelt(_COMMANDS)]
        return blocks if part.kind == nodes.BODY else [_commands(block) for block in blocks]
    texts: Sequence[str] = _VARIABLES
    if part.kind != nodes.TARGET:
        integers = _INTEGERS if part.type in (int, None) else _INTEGERS[1:2]
        booleans = _BOOLEANS if part.type is bool else _BOOLEANS[:1]
        functions = _FUNCTIONS if part.type is Function else ()
        texts = (
            *integers,
            *booleans,
            *functions,
            *_OTHERS,
            *["new 5"] * (part.kind == nodes.DENOTED),
        )
    singles = [_expression(text) for text in spelt(texts)]
    for gives, made in samples.items() if part.kind != nodes.TARGET else ():
        singles += made if part.type is gives else made[:1]
    if not part.is_list:
        return singles
    # A pair shows the order, and what becomes of two items that are equal or of unlike kinds.
    pairs = [pair for each in singles for pair in ((singles[0], each), (each, _expression("!1")))]
    return [(), *[(each,) for each in singles], *pairs, tuple(singles[2::-1])]


@lru_cache(maxsize=4)
def samples_of(extensions: Extensions) -> dict[object, list[Expression]]:
    """A few small expressions for each kind of value that an extension's constructs may give."""
    samples: dict[object, list[Expression]] = {}
    makers = [
        kind
        for kind in extensions.readable
        if issubclass(kind, Expression) and kind.form.gives not in (int, bool)
    ]
    for _ in range(2):  # the second time, a part may be of a new kind itself
        known = {gives: list(made) for gives, made in samples.items()}
        for kind in makers:
            for variant in range(3):
                parts = kind.form.parts.values()
                fields = [_simplest(part, variant + at, known) for at, part in enumerate(parts)]
                made = samples.setdefault(kind.form.gives, [])
                if None not in fields and len(made) < 5:
                    sample = kind(*fields)
                    made += [sample] * (repr(sample) not in map(repr, made))
    return {gives: made for gives, made in samples.items() if made}


def _simplest(part: Part, variant: int, known: dict[object, list[Expression]]) -> Any:
    if part.kind in (nodes.COMMANDS, nodes.BODY):
        return _block("") if part.kind == nodes.BODY else ()
    single: Any = "i"
    if part.kind in nodes.EXPRESSIONS:
        plain = {bool: ("true", "false"), int: ("1", "2", "3"), Function: ("fun (x) -> x",)}
        own: dict[object, list[Expression]] = {
            type: [*map(_expression, texts)] for type, texts in plain.items()
        }
        choices = {**own, **known}.get(part.type or int)
        if not choices:
            return None
        single = choices[variant % len(choices)]
        if part.kind == nodes.TARGET:
            single = _expression("new 1")
        if part.is_list:
            return ((single, choices[(variant + 1) % len(choices)]), (), (single,))[variant % 3]
    return (single,) if part.is_list else single


def _use(name: str, part: Part) -> str:
    return f"!{name}" if part.kind == nodes.VARIABLE else name


def _commands(block: Block) -> tuple[Any, ...]:
    return (block,) if block.sections[0].declarations else block.sections[0].commands


@cache
def _block(text: str) -> Block:
    return parse_block(Source(text))


@cache
def _expression(text: str) -> Expression:
    return parse_expression(Source(text))
