"""A derivation in LaTeX, with its program, its output, and the environments and stores it names.

A whole derivation is far wider than a page. So a part that would not fit is printed first under a
name, D1, D2 and so on, and that name stands for it among the premises of a later tree. No box or
paragraph outgrows a page, so TeX needs no more memory for a long run than for a short one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import NamedTuple

from common.errors import ProgramError
from common.host.overriding import override
from terzetto.study.traces.judgements import DerivationListener, Goal
from terzetto.study.traces.tex import mathematics, printed_width, typewriter
from terzetto.study.traces.tracer import Display, Ending
from terzetto.study.traces.values import clipped

_TALLEST = 12  # rules, one above another
_MOST_PREMISES = 8
_GAP = 3  # characters
_MOST_LINES = 200  # of the program, and of its output
_MOST_OUTPUT = 100_000  # characters

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{graphicx}
\begin{document}"""

# In a group, so that a document's own \infer is the same afterwards, and two fragments can meet.
_MACROS = r"""\par\begingroup\footnotesize\raggedright
\setlength{\parindent}{0pt}\setlength{\parskip}{0pt}
\def\heading#1{\par\medskip\textbf{#1}\par\nopagebreak\smallskip}
% \fitted{box}, made smaller if it is wider than the page and graphicx is loaded
\def\fitted#1{\sbox0{#1}\leavevmode\ifdim\wd0>\linewidth
  \ifdefined\resizebox\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\else\usebox0\fi\par}
% \infer{rule}{premises}{conclusion}
\def\infer#1#2#3{\begin{array}[b]{@{}c@{}}#2\\\hline\rule{0pt}{2.4ex}#3\end{array}%
  \raisebox{2.1ex}{\,\tiny\textsf{#1}}}
% \tree{name}{derivation}
\def\tree#1#2{\medskip\fitted{$#1#2$}\medskip}"""


class _Tree(NamedTuple):
    latex: str
    width: int
    height: int = 1  # 0 for a name


class LatexFragment(Display, DerivationListener):
    """For `\\input`. It is printed at the end, since the output and the definitions come first."""

    columns = tree_columns = 80  # what an upright page holds

    @override
    def open(self) -> None:
        self._open: list[tuple[Goal, list[_Tree]]] = []
        self._derivation: list[str] = []
        self._named = 0
        self._output = ""
        self._definitions: dict[str, list[str]] = {"ρ": [], "σ": []}

    @override
    def began(self, goal: Goal) -> None:
        self._open.append((goal, []))

    @override
    def concluded(self, goal: Goal, result: str) -> None:
        self._conclude(mathematics(result), printed_width(result))

    @override
    def defined(self, name: str, meaning: str) -> None:
        self._definitions[name[0]].append(f"{name} = {meaning}")

    @override
    def wrote(self, text: str) -> None:
        if len(self._output) < _MOST_OUTPUT:
            self._output += text[:_MOST_OUTPUT]

    @override
    def failed(self, error: ProgramError) -> None:
        self._abandon(r"\textsf{error}")
        self._derivation += self._listing(f"Error: {clipped(str(error), 400)}")
        super().failed(error)

    @override
    def close(self, ending: Ending) -> None:
        self._abandon("?")
        source = self.subject.program.source
        order = r" Each $\mathcal{D}_n$ comes before its use." if self._named else ""
        sections = {
            "Program": [
                *self._listing(f"{clipped(PurePath(source.name).name)}:"),
                r"\smallskip",
                *self._listing(source.text),
            ],
            "Output": self._listing(self._output) or [r"None.\par"],
            "Environments": self._table(self._definitions["ρ"]),
            "Stores": self._table(self._definitions["σ"]),
            f"The {self.backend} derivation, under {self.switches.in_words}.{order}": (
                self._derivation
            ),
        }
        print(_MACROS)
        for heading, lines in sections.items():
            if lines:
                print(rf"\heading{{{heading}}}", *lines, sep="\n")
        print(rf"\medskip {typewriter(ending.sentence.replace('`', ''))}\par\endgroup")

    def _listing(self, text: str) -> list[str]:
        lines = text.replace("\r\n", "\n").removesuffix("\n").split("\n") if text else []
        rows: list[str] = []
        for line in lines:
            for part in _broken(line.expandtabs(4), self.columns):
                if len(rows) == _MOST_LINES:
                    return [*rows, r"\textit{The rest is left out.}\par"]
                rows.append(rf"\fitted{{\strut{typewriter(part)}}}")
        return rows

    def _table(self, definitions: Sequence[str]) -> list[str]:
        """In as many columns as fit. A long definition goes on in the next line."""
        cells = [part for each in definitions for part in _broken(each, self.columns)]
        widest = max(map(printed_width, cells), default=0)
        across = max(1, min(4, self.columns // (widest + _GAP)))
        if across == 1:
            return [rf"\fitted{{\strut${mathematics(cell)}$}}" for cell in cells]
        boxes = [
            rf"\makebox[{0.99 / across:.3f}\linewidth][l]{{\strut${mathematics(cell)}$}}"
            for cell in cells
        ]
        return [
            "%\n".join(boxes[at : at + across]) + r"\par" for at in range(0, len(boxes), across)
        ]

    def _abandon(self, result: str) -> None:
        while self._open:
            self._conclude(result, 5)

    def _conclude(self, result: str, result_width: int) -> None:
        goal, premises = self._open.pop()
        label = len(goal.rule) * 2 // 3
        while _width(premises) + label > self.tree_columns and any(
            each.height for each in premises
        ):
            widest = max(range(len(premises)), key=lambda index: premises[index].width)
            premises[widest] = self._name(premises[widest].latex)
        conclusion = self._judgement(goal, result)
        width = printed_width(goal.term + goal.env + goal.store) + result_width + 7
        width += len(goal.function) * (self.backend == "denotational")
        tree = _Tree(
            rf"\infer{{{goal.rule.replace('_', ' ')}}}{{{_row(premises)}}}{{{conclusion}}}",
            max(_width(premises), width) + label,
            1 + max((premise.height for premise in premises), default=0),
        )
        if not self._open:
            self._derivation.append(rf"\tree{{}}{{{tree.latex}}}")
            return
        siblings = self._open[-1][1]
        if len(siblings) == _MOST_PREMISES:  # a long list of commands, declarations or arguments
            names = [self._name(each.latex) if each.height else each for each in siblings]
            siblings[:] = [self._name(_row(names))]
        siblings.append(self._name(tree.latex) if tree.height >= _TALLEST else tree)

    def _judgement(self, goal: Goal, result: str) -> str:
        term, env, store = typewriter(goal.term), mathematics(goal.env), mathematics(goal.store)
        if self.backend == "denotational":
            return rf"\mathsf{{{goal.function}}}\,[\![{term}]\!]\,{env}\,{store} = {result}"
        arrow = r"\Downarrow^{d}" if goal.function == "semden" else r"\Downarrow"
        return rf"\langle {term}, {env}, {store}\rangle {arrow} {result}"

    def _name(self, latex: str) -> _Tree:
        self._named += 1
        name = rf"\mathcal{{D}}_{{{self._named}}}"
        self._derivation.append(rf"\tree{{{name}:\quad}}{{{latex}}}")
        return _Tree(name, 4, 0)


class LatexDocument(LatexFragment):
    columns, tree_columns = 175, 210  # a tree has many narrow signs, and may be made smaller

    @override
    def close(self, ending: Ending) -> None:
        print(_PREAMBLE)
        super().close(ending)
        print(r"\end{document}")


def _broken(line: str, columns: int) -> Iterator[str]:
    """Pieces that fit, broken after a space where there is one. All but the first are indented."""
    start, indent = 0, ""
    while len(line) - start > (room := columns - len(indent)):
        end = line.rfind(" ", start + room // 2, start + room) + 1 or start + room
        yield indent + line[start:end]
        start, indent = end, "    "
    yield indent + line[start:]


def _row(premises: list[_Tree]) -> str:
    return "\n\\quad ".join(premise.latex for premise in premises)


def _width(premises: list[_Tree]) -> int:
    return sum(premise.width + _GAP for premise in premises)
