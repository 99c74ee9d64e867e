"""Constructs as a trace shows them: the user's own text, on one short line."""

import re
from typing import Any, NamedTuple

from common.source import NOWHERE, Span
from common.syntax import Block, Declaration, Expression, Literal, Name, New, Node, Section
from common.traversal import children
from terzetto.chapters.exceptions.syntax import Catch
from terzetto.languages.program import Program
from terzetto.study.traces.tables import Interned
from terzetto.study.traces.values import clipped, show_constant
from terzetto.text.diagnostics import inert

_WIDTH = 40  # a longer construct has its parts folded
_NEVER_FOLDED = 8
_MOST_PARTS = 12
_LONGEST_STRETCH = 2_000
_FOLD = "…"
INVENTED_NAME = "(saved value)"

# What is no code, by language. A quoted text comes first, since it may hold a comment's sign.
_QUOTED = r'("(?:[^"\\\n]|\\.)*")'
_COMMENTS = {
    "imp": rf"{_QUOTED}|#.*",
    "ocaml": rf"{_QUOTED}|\(\*(?s:.*?)\*\)",
    **dict.fromkeys(("varlang", "pseudo"), rf"{_QUOTED}|//.*|/\*(?s:.*?)\*/"),
    "block": rf"{_QUOTED}|%.*|/\*(?s:.*?)\*/",
    "exp": rf"{_QUOTED}|%.*",
}


class Term(NamedTuple):
    text: str
    span: Span


NOTHING = Term("(nothing)", NOWHERE)  # an empty list


class Terms(Interned[Term]):
    """A script builds its nodes anew in each run, so a term is known by its text and place."""

    def __init__(self, program: Program, language: str) -> None:
        super().__init__()
        self._program = program
        self._comments = re.compile(_COMMENTS.get(language, _QUOTED))
        self._numbers: dict[tuple[Node, bool], int] = {}

    def of(self, syntax: Any, position: int = 0) -> int:
        """The number of a node's term, or of a list's from `position` on."""
        if isinstance(syntax, Node):
            return self._number(syntax, False)
        if type(syntax) is Section:
            syntax = (*syntax.declarations[:2], *syntax.recursive[:2])
        if not syntax:
            return self.number(NOTHING)
        return self._number(syntax[position], position + 1 < len(syntax))

    def _number(self, node: Node, more: bool) -> int:
        number = self._numbers.get((node, more))
        if number is None:
            text = self._text(node)
            if more and not text.endswith(_FOLD):
                text += " " + _FOLD
            number = self._numbers[node, more] = self.number(Term(inert(text), node.span))
        return number

    def _text(self, node: Node) -> str:
        if type(node) is Name:
            return clipped(self._program.written_name(node.name) or INVENTED_NAME)
        text = self._folded(node)
        if type(node) is Literal:  # a translation may invent one, such as a variable's first 0
            constant = show_constant(node.value)
            return text if constant in text and len(text) <= _WIDTH else constant
        if type(node) is Declaration and not text:
            return clipped(self._program.written_name(node.name) or INVENTED_NAME)
        if type(node) is New and not re.match(r"\(?(new|Newloc)\b", text):
            return "new " + self._text(node.initial)  # `var x = e` has no text for its `new e`
        only_folds = not text or text.startswith(_FOLD) or text.count(_FOLD) > 2
        if type(node) is Block and only_folds and not re.match(r"[Bb]lock ?\(", text):
            return f"{{ {_FOLD} }}"  # a whole program, which has no brackets of its own
        return text or type(node).__name__.lower()

    def _folded(self, node: Node) -> str:
        """Fold a body first, and then the other parts, longest first, until the text is short."""
        body, others = [], []
        for position, part in enumerate(_parts(node)):
            if position >= _MOST_PARTS or not isinstance(part, Expression):
                body.append(part.span)
            elif not _is_word(part.span):
                others.append(part.span)
        others.sort(key=lambda part: part.start - part.end)
        text = self._without(node.span, [])
        for count in range(len(others) + 1):
            if len(text) <= _WIDTH:
                break
            text = self._without(node.span, sorted(body + others[:count]))
        return clipped(text)

    def _without(self, span: Span, folded: list[Span]) -> str:
        edges = [span.start, *(edge for part in folded for edge in part[1:]), span.end]
        pieces = [
            self._code(span.source.text, start, end)
            for start, end in zip(edges[::2], edges[1::2], strict=True)
        ]
        text = " ".join(_FOLD.join(pieces).split())
        return re.sub(f"{_FOLD}([ ,;]*{_FOLD})+", _FOLD, text)

    def _code(self, text: str, start: int, end: int) -> str:
        """A stretch of the source without its comments. Only the start of a long one is read."""
        read = min(end, start + _LONGEST_STRETCH)
        return self._comments.sub(r"\1", text[start:read]) + _FOLD * (read < end)


def _is_word(span: Span) -> bool:
    """A name, or something too short to be worth folding."""
    length = span.end - span.start
    return length <= _NEVER_FOLDED or (length <= 2 * _WIDTH and span.text.isidentifier())


def _parts(whole: Node) -> list[Node]:
    """The smaller constructs that are written inside this one, in order."""
    span, parts, after = whole.span, [], whole.span.start
    pending = children(whole)[::-1]
    while pending:
        node = pending.pop()
        part = node.span
        # Two nodes may be written as one, as in `fun f(x) = e;`.
        if (
            part == span
            or type(node) is Catch
            or (type(whole) is Declaration and part.start == span.start)
        ):
            pending += reversed(children(node))
        elif part.source is span.source and after <= part.start < part.end <= span.end:
            parts.append(node)
            after = part.end
    return parts
