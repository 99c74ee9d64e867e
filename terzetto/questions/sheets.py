"""Questions as a sheet and its key, in text or LaTeX, or as Moodle XML."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence
from html import escape
from xml.etree import ElementTree as ET

from terzetto.questions.question import Question
from terzetto.study.traces.tex import typewriter
from terzetto.text.diagnostics import inert

_WIDTH = 80


def _lines(source: str) -> list[str]:
    """Numbered, since the key speaks of lines."""
    lines = source.rstrip().expandtabs(4).split("\n")
    return [f"{number:2}  {inert(line)}".rstrip() for number, line in enumerate(lines, 1)]


def _answer(output: str) -> str:
    return inert(" ".join(output.split()))


def _prose(sentence: str, plain: Callable[[str], str], code: Callable[[str], str]) -> str:
    """What stands between backquotes is code."""
    parts = sentence.split("`")
    return "".join((code if place % 2 else plain)(part) for place, part in enumerate(parts))


def text(questions: Sequence[Question], *, sheet: bool, key: bool) -> str:
    def filled(paragraph: str, first: str = "") -> str:
        return textwrap.fill(
            paragraph, _WIDTH, initial_indent=first, subsequent_indent="   " + first
        )

    asked, answered = [], ["Key"]
    for number, question in enumerate(questions, 1):
        program = "\n".join(f"   {line}" for line in _lines(question.source))
        asked += [filled(f"{number}. {question.prompt}"), program]
        wrong = [
            filled(f"Not {_answer(each.output)}. {each.why}", "   ") for each in question.wrong
        ]
        answered.append("\n".join([f"{number}. {_answer(question.output)}", *wrong]))
    pages = [asked] * sheet + [answered] * key
    return "\f\n".join("\n\n".join(page) + "\n" for page in pages)


def latex(questions: Sequence[Question], *, sheet: bool, key: bool) -> str:
    def word(text: str) -> str:
        """A program's output may stand among our own words."""
        text = text.replace("“", "``").replace("”", "''")
        return (
            text
            if all(c.isascii() and (c.isalnum() or c in ".,;:()?-'`") for c in text)
            else typewriter(text)
        )

    def prose(sentence: str) -> str:
        return _prose(sentence, lambda part: " ".join(map(word, part.split(" "))), typewriter)

    asked, answered = [], []
    for question in questions:
        program = "\\\\\n".join(rf"\mbox{{{typewriter(line)}}}" for line in _lines(question.source))
        asked.append(
            f"\\item \\begin{{minipage}}[t]{{\\linewidth}}\n{prose(question.prompt)}\n\n"
            f"\\medskip\n{program}\n\\end{{minipage}}\\bigskip"
        )
        wrong = "\n".join(
            rf"\item Not {typewriter(_answer(each.output))}. {prose(each.why)}"
            for each in question.wrong
        )
        answered.append(
            f"\\item {typewriter(_answer(question.output))}\n"
            f"\\begin{{itemize}}\n{wrong}\n\\end{{itemize}}"
        )
    pages = [("Questions", asked)] * sheet + [("Key", answered)] * key
    body = "\\newpage\n".join(
        "\n".join([rf"\section*{{{title}}}", r"\begin{enumerate}", *items, "\\end{enumerate}\n"])
        for title, items in pages
    )
    return (
        f"\\documentclass{{article}}\n\\begin{{document}}\n\\raggedright\n{body}\\end{{document}}\n"
    )


def moodle(questions: Sequence[Question], title: str) -> str:
    """Multiple choice. Each text is HTML, and so is escaped twice: as that, and then as XML."""

    def add(parent: ET.Element, tag: str, content: str, **attributes: str) -> ET.Element:
        element = ET.SubElement(parent, tag, attributes)
        # XML cannot hold these two, even as references.
        ET.SubElement(element, "text").text = content.translate({0xFFFE: "?", 0xFFFF: "?"})
        return element

    def code(content: str) -> str:
        return f"<code>{escape(content)}</code>"

    root = ET.Element("quiz")
    for number, question in enumerate(questions, 1):
        element = ET.SubElement(root, "question", type="multichoice")
        add(element, "name", inert(f"{title} {number}"))
        program = escape("\n".join(_lines(question.source)))
        asked = f'<p>{escape(question.prompt)}</p><pre class="nolink"><code>{program}</code></pre>'
        add(element, "questiontext", asked, format="html")
        for tag, content in (
            ("single", "true"),
            ("shuffleanswers", "true"),
            ("answernumbering", "abc"),
        ):
            ET.SubElement(element, tag).text = content
        choices = [(100, question.output, "Right.")]
        choices += [(0, each.output, each.why) for each in question.wrong]
        for fraction, output, why in choices:
            answer = add(
                element, "answer", code(_answer(output)), fraction=str(fraction), format="html"
            )
            add(answer, "feedback", _prose(why, escape, code), format="html")
    ET.indent(root)
    body = ET.tostring(root, "unicode").encode("ascii", "xmlcharrefreplace").decode()
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'
