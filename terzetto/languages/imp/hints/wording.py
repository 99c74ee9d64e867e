"""How a hint quotes code and names an edit."""

import re

from common.source import Span
from terzetto.languages.scanning import quoted

_LONGEST = 70
_COMMENT = re.compile(rf"({quoted()})|#.*")


def code(span: Span, longest: int = _LONGEST) -> str:
    """On one line and with no comments. The middle of a long one is left out."""
    if span.end - span.start > 100 * longest:
        return "…"
    text = re.sub(r"\s*\n\s*", " ", _COMMENT.sub(r"\1", span.text)).strip()
    return text if len(text) <= longest else f"{text[: longest // 2]} … {text[-longest // 3 :]}"


def write(*edits: tuple[str, Span]) -> str:
    """Each new text in place of an old one."""
    return "write " + ", and ".join(
        f"`{new}` in place of `{code(old)}` at {old.place}" for new, old in edits
    )
