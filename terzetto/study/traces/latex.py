"""A derivation as a LaTeX document, which needs only the packages that come with LaTeX itself.

A whole derivation is far wider than a page. So a part that would not fit is printed first under a
name, D1, D2 and so on, and that name stands for it among the premises of a later tree.
"""

from __future__ import annotations

import re
import unicodedata
from string import ascii_letters
from typing import NamedTuple

from common.errors import ProgramError
from terzetto.study.traces.calls import CallListener, Judgement
from terzetto.study.traces.values import Shown, clipped
from terzetto.study.traces.watching import Display, Ending

_WIDEST = 200  # characters
_TALLEST = 10
_MOST_PREMISES = 12
_GAP = 4

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{graphicx}
\setlength{\parindent}{0pt}
% \infer{rule}{premises}{conclusion}
\newcommand{\infer}[3]{\begin{array}[b]{@{}c@{}}#2\\\hline\rule{0pt}{2.4ex}#3\end{array}%
  \raisebox{2.1ex}{\,\tiny\textsf{#1}}}
% \tree{name}{derivation}, made smaller if it is wider than the page
\newsavebox{\treebox}
\newcommand{\tree}[2]{\sbox{\treebox}{\footnotesize$#1#2$}\par\bigskip
  \ifdim\wd\treebox>\linewidth\resizebox{\linewidth}{!}{\usebox{\treebox}}\else\usebox{\treebox}\fi\par}
\begin{document}"""

_SYMBOLS = {
    "…": r"\ldots",
    "⟪": r"\langle\!\langle",
    "⟫": r"\rangle\!\rangle",
    "ρ": r"\rho",
    "σ": r"\sigma",
    "ℓ": r"\ell",
    "′": r"{}'",
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"'}
_RESULTS_IN_SYMBOLS = ("location", "environment", "store", "function", "procedure")


class _Tree(NamedTuple):
    latex: str
    width: int
    height: int = 1


class DerivationLatex(Display, CallListener):
    def open(self) -> None:
        self._pending: list[tuple[Judgement, list[_Tree]]] = []
        self._named = 0
        print(_PREAMBLE)
        name = typewriter(clipped(self.subject.program.source.name))
        print(rf"\textbf{{The {self.backend} derivation of}} {name},")
        print(rf"under {self.scoping} scoping. Each $\mathcal{{D}}_n$ comes before its use.")

    def began(self, call: Judgement) -> None:
        self._pending.append((call, []))

    def returned(self, call: Judgement, result: Shown, value: object) -> None:
        latex = typewriter(result.text)
        if result.kind in _RESULTS_IN_SYMBOLS:
            latex = _subscripted(result.text)
        self._conclude(latex, len(result.text))

    def failed(self, error: ProgramError) -> None:
        self._abandon(r"\textsf{error}")
        print(rf"\par\medskip Error: {typewriter(clipped(str(error), 400))}")
        super().failed(error)

    def close(self, ending: Ending) -> None:
        self._abandon("?")
        print(rf"\par\bigskip {typewriter(ending.sentence.replace('`', ''))}")
        print(r"\end{document}")

    def _abandon(self, result: str) -> None:
        while self._pending:
            self._conclude(result, 5)

    def _conclude(self, result: str, result_width: int) -> None:
        call, premises = self._pending.pop()
        term = self.subject.terms[call.term].text
        while _width(premises) > _WIDEST - len(call.rule):
            widest = max(range(len(premises)), key=lambda index: premises[index].width)
            premises[widest] = self._name(premises[widest].latex)
        conclusion = self._judgement(call, typewriter(term), result)
        tree = _Tree(
            rf"\infer{{{call.rule.replace('_', ' ')}}}{{{_row(premises)}}}{{{conclusion}}}",
            max(_width(premises), len(term) + result_width + 14) + len(call.rule) * 2 // 3,
            1 + max((premise.height for premise in premises), default=0),
        )
        if not self._pending:
            print(rf"\tree{{}}{{{tree.latex}}}")
            return
        siblings = self._pending[-1][1]
        if len(siblings) == _MOST_PREMISES:  # a loop has two for each round
            names = [self._name(each.latex) if each.height else each for each in siblings]
            siblings[:] = [self._name(_row(names))]
        siblings.append(self._name(tree.latex) if tree.height >= _TALLEST else tree)

    def _judgement(self, call: Judgement, term: str, result: str) -> str:
        env = _subscripted(call.env)
        if self.backend == "denotational":
            return rf"\mathsf{{{call.function}}}\,[\![{term}]\!]\,{env}\,\sigma = {result}"
        arrow = r"\Downarrow^{d}" if call.function == "semden" else r"\Downarrow"
        return rf"\langle {term}, {env}, \sigma\rangle {arrow} {result}"

    def _name(self, latex: str) -> _Tree:
        self._named += 1
        name = rf"\mathcal{{D}}_{{{self._named}}}"
        print(rf"\tree{{{name}:\quad}}{{{latex}}}")
        return _Tree(name, 4, 0)


def typewriter(text: str) -> str:
    """Any text, as itself. Only letters, digits and a few signs reach TeX unchanged."""
    return rf"\texttt{{{''.join(map(_character, text))}}}"


def _character(character: str) -> str:
    if character.isascii() and (character.isalnum() or character in " .,;:()+*/=<>!?"):
        return character
    if "!" <= character <= "~":
        return rf"\symbol{{{ord(character)}}}"
    if character in _SYMBOLS:
        return f"${_SYMBOLS[character]}$"
    parts = unicodedata.normalize("NFD", character)
    if parts[0] in ascii_letters and parts[1:] in _ACCENTS:
        return rf"\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"<U+{ord(character):04X}>"  # pdfLaTeX has no font for it


def _subscripted(text: str) -> str:
    """A name such as ρ1.2 or ℓ0 in mathematics, with any other text around it left as text."""
    parts = re.split(r"([ρℓ])(\d+(?:\.\d+)?)", text)
    latex = typewriter(parts[0]) if parts[0] else ""
    for letter, number, after in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        number = number if number.isascii() else typewriter(number)
        latex += f"{_SYMBOLS[letter]}_{{{number}}}" + (typewriter(after) if after else "")
    return latex


def _row(premises: list[_Tree]) -> str:
    return "\n\\quad ".join(premise.latex for premise in premises)


def _width(premises: list[_Tree]) -> int:
    return sum(premise.width + _GAP for premise in premises)
