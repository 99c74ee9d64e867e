"""Text as LaTeX. Only letters, digits and a few signs reach TeX unchanged."""

import re
import unicodedata
from string import ascii_letters

_SYMBOLS = {
    "…": r"\ldots",
    "⟪": r"\langle\!\langle",
    "⟫": r"\rangle\!\rangle",
    "⟨": r"\langle",
    "⟩": r"\rangle",
    "↦": r"\mapsto",
    "ρ": r"\rho",
    "σ": r"\sigma",
    "φ": r"\varphi",
    "ℓ": r"\ell",
    "′": r"{}'",
}
_SIGNS = {"{": r"\{", "}": r"\}", " less ": r"\ \textrm{less}\ ", ", ": r",\,"}
_NOTATION = re.compile(r"(?<!\w)([ρσφℓ])([0-9]+(?:\.[0-9]+)?)(?!\w)|( less |, | [=↦] |[][{}/⟪⟫⟨⟩])")
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"'}


def typewriter(text: str) -> str:
    """Any text, as itself."""
    # Some fonts would make one sign of two, such as a guillemet of `<<`.
    letters = re.sub(r"([<>,!?])(?=[<>,]|\\symbol)", r"\1\\/", "".join(map(_character, text)))
    return rf"\texttt{{{letters}}}" if text else ""


def mathematics(text: str) -> str:
    """A trace's notation, such as `ρ1.2[ℓ0/x]`, for math mode. The names in it stay text."""
    parts, done = [], 0
    for found in _NOTATION.finditer(text):
        letter, number, sign = found.groups()
        parts.append(typewriter(text[done : found.start()]))
        if letter:
            parts.append(f"{_SYMBOLS[letter]}_{{{number}}}")
        else:
            parts.append(_SIGNS.get(sign) or _SYMBOLS.get(sign.strip(), sign.strip()) + " ")
        done = found.end()
    return "".join(parts) + typewriter(text[done:])


def _character(character: str) -> str:
    if character == " ":
        return "\\ "
    if character.isascii() and (character.isalnum() or character in ".,;:()+*/=<>!?"):
        return character
    if "!" <= character <= "~":
        return rf"\symbol{{{ord(character)}}}"
    if character in _SYMBOLS:
        return f"${_SYMBOLS[character]}$"
    parts = unicodedata.normalize("NFD", character)
    if parts[0] in ascii_letters and parts[1:] in _ACCENTS:
        return rf"\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"<U+{ord(character):04X}>"  # pdfLaTeX has no font for it


def printed_width(text: str) -> int:
    """In characters, of which one with no font takes several."""
    return sum(len(each) if each.startswith("<U+") else 1 for each in map(_character, text))
