"""Errors as a student reads them: the place, the line, one sentence, the calls and a hint."""

from __future__ import annotations

import unicodedata
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby
from typing import Protocol

from common.errors import ProgramError
from common.source import Span
from common.values import NoValue

_EXCERPT_WIDTH = 100
_CALLS_AT_EACH_END = 4


class Vocabulary(Protocol):
    """As much of a program as a hint needs."""

    keywords: Collection[str]

    def declared_names(self) -> dict[str, Span]: ...


def render(error: ProgramError, program: Vocabulary | None = None) -> str:
    """Several lines of plain text. With the program, a hint can speak of its other names."""
    span = error.span
    heading = f"error[{error.kind}]: {inert(error.message)}"
    if not span.source.text:
        return f"{inert(span.source.name)}: {heading}"
    lines = [f"{location(span)}: {heading}", *excerpt(span)]
    hint = error.hint
    if error.missing is not None:
        origin = error.missing.span
        if origin.source.text and (origin.source, origin.line) != (span.source, span.line):
            lines += [f"{location(origin)}: note: the missing value comes from here"]
            lines += excerpt(origin)
        if program is not None:
            hint = hint or _name_hint(error.missing, program)
    for place, note in error.notes:
        lines += [f"{location(place)}: note: {inert(note)}", *excerpt(place)]
    lines += _calls(error.calls)
    if hint:
        lines.append(f"hint: {inert(hint)}")
    return "\n".join(lines)


def location(span: Span) -> str:
    return f"{inert(span.source.name)}:{span.line}:{span.column}"


def inert(text: str) -> str:
    """The text with each character that a terminal would obey spelt out instead."""
    if text.isprintable():
        return text
    return "".join(
        character.encode("unicode_escape").decode()
        if unicodedata.category(character) in ("Cc", "Cf", "Cs", "Zl", "Zp")
        else character
        for character in text
    )


def brief(text: str, width: int = 60) -> str:
    """The text on one short, inert line."""
    text = " ".join(text[: 8 * width].split())
    return inert(text if len(text) <= width else text[: width - 1] + "…")


def excerpt(span: Span) -> list[str]:
    """The span's first line, and under it the marks. A long line is cut around them."""
    line = span.source.lines[span.line - 1]
    start = span.column - 1
    end = span.end_column - 1 if span.end_line == span.line else len(line)
    first = 0 if len(line) <= _EXCERPT_WIDTH else max(0, start - _EXCERPT_WIDTH // 3)
    last = first + _EXCERPT_WIDTH
    before, marked, after = (
        inert(part.replace("\t", "    "))
        for part in (line[first:start], line[start : min(end, last)], line[end:last])
    )
    before = "…" + before if first else before
    after += "…" if last < len(line) else ""
    gutter = f"{span.line:>4}"
    return [
        f"{gutter} | {before}{marked}{after}",
        f"{' ' * len(gutter)} | {' ' * _columns(before)}{'^' * max(1, _columns(marked))}",
    ]


def _columns(text: str) -> int:
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if not unicodedata.combining(character)
    )


def _calls(calls: Sequence[Span]) -> list[str]:
    """Innermost first. A call that repeats is one line, and the middle of a long list is folded."""
    groups = [(call, sum(1 for _ in repeats)) for call, repeats in groupby(reversed(calls))]

    def line(call: Span, times: int) -> str:
        repeated = f" ({times:,} times)" if times > 1 else ""
        return f"  in {brief(call.text)} at {location(call)}{repeated}"

    if len(groups) <= 2 * _CALLS_AT_EACH_END + 1:
        return [line(*group) for group in groups]
    folded = sum(times for _, times in groups[_CALLS_AT_EACH_END:-_CALLS_AT_EACH_END])
    return [
        *(line(*group) for group in groups[:_CALLS_AT_EACH_END]),
        f"  … {folded:,} more calls …",
        *(line(*group) for group in groups[-_CALLS_AT_EACH_END:]),
    ]


def _name_hint(missing: NoValue, program: Vocabulary) -> str | None:
    name = missing.name
    if name is None:
        return None
    declared = program.declared_names()
    if name in declared:
        return f"`{name}` is declared at {declared[name].place}, but is not in scope here"
    return spelling_hint(name, (*program.keywords, *declared))


def spelling_hint(name: str, others: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    known = {each.casefold(): each for each in others if each != name}
    close = get_close_matches(name.casefold()[:100], known, n=1, cutoff=0.65)
    return f"did you mean `{known[close[0]]}`?" if close else None
