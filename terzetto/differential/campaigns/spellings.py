"""Other ways to write a generated program: odd layout and comments, and near misses of the syntax.

A spelling is a rewriting of the printed text. So to shrink what it finds is to shrink the tree,
with a judge that rewrites each program before it asks.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from common.host.overriding import override
from common.switches import Switches
from terzetto.differential.cases.case import Case
from terzetto.differential.comparing.judges import Disagreement, Judge, Trial

_QUOTED = re.compile(r'"(?:[^"\\\n]|\\.)*"')
_TOKEN = r'("[^"]*"|\w+|:=|->|[=!<>]=|\S)\s*'
_OPERAND = r"(?<!\w)\d+"
_NONSENSE = Case("var var ) ( while ; else , 1 2\n")


class Spelling(NamedTuple):
    """One fault is reported for each `topic`. A near miss changes one place, and layout all."""

    topic: str
    pattern: str
    replacement: str
    near_miss: bool = True

    def of(self, case: Case) -> Case | None:
        """None if the program has no place for it."""
        source = case.source
        masked = _QUOTED.sub(lambda text: f'"{"~" * (len(text[0]) - 2)}"', source)
        places = list(re.finditer(self.pattern, masked))

        def rewritten(places: Sequence[re.Match[str]]) -> Case:
            text = source
            for place in reversed(places):
                kept = source[place.start(1) : place.end(1)] if place.re.groups else ""
                new = self.replacement.replace("…", kept)
                text = text[: place.start()] + new + text[place.end() :]
            return replace(case, source=text)

        if not self.near_miss:
            return rewritten(places) if places else None
        misses = (rewritten([place]) for place in reversed(places))
        return next((miss for miss in misses if miss.syntax_error), None)


def _layout(topic: str, pattern: str, *replacements: str) -> list[Spelling]:
    return [Spelling(topic, pattern, each, near_miss=False) for each in replacements]


def _misses(topic: str, pattern: str, *replacements: str) -> list[Spelling]:
    return [Spelling(topic, pattern, each) for each in replacements]


# In a replacement, `…` stands for what the pattern's group matched.
SPELLINGS = (
    *_layout("comments", r"\n", " # note\n", "#\n", '\n# say "no\n', " # ; } print 1; # {\n"),
    *_layout("comments", r"\n\Z", " # the end"),
    *_layout("comments", _TOKEN, "… # note\n"),
    *_layout("a `#` inside a text", r'("~*)"', '… # kept"'),
    *_layout("line breaks", _TOKEN, "…\n"),
    *_layout("line breaks", r"\n *", " ", "\n\n \n"),
    *_layout("line breaks", r"\n\Z", ""),
    *_layout("line breaks", r"\A", "\n\n"),
    *_layout("spacing", _TOKEN, "… ", "…\t", "…  \t "),
    *_layout("spacing", r"(?<=[^\w\s])\s+(?![\s=>])|(?<=\w)\s+(?=[^\w\s])", ""),
    *_layout("needless brackets", f"({_OPERAND})", "((…))"),
    *_layout("leading zeros", f"({_OPERAND})", "0…"),
    *_misses("a missing `;`", r";(?=\n\Z)", ""),
    *_misses("a missing `;`", r";(?=\s*\})", ""),
    *_misses("a missing `;`", r";(?=\s*\w)", ""),
    *_misses("a needless `;`", r"(;)", "…;"),
    *_misses("a needless `;`", r"(\})(?=\n)", "…;"),
    *_misses("a missing `,`", r",", ""),
    *_misses("a needless `,`", r"(?<=\w)(\))", ",…"),
    *_misses("a needless `,`", r"(print [^;{\n]*);", "…,;"),
    *_misses("a needless `,`", r",", ",,"),
    *_misses("a missing bracket", r"\}", ""),
    *_misses("a missing bracket", r"\{", ""),
    *_misses("a missing bracket", r"\)", ""),
    *_misses("a missing bracket", r"\{(\s+[^{};]*;)\s+\}", "…"),
    *_misses("text after the end", r"\Z", "}\n", ")\n", "0\n", "else { }\n"),
    *_misses("a stray character", r"(;)", " @…", "… $", " ?…"),
    *_misses("`=` for `:=`, or the reverse", r":=", "="),
    *_misses("`=` for `:=`, or the reverse", r"(?<= )=(?= )", ":=", "=="),
    *_misses("a foreign operator", r"==", "=", "==="),
    *_misses("a foreign operator", r"!=", "<>"),
    *_misses("a foreign operator", r"\band\b", "&&"),
    *_misses("a foreign operator", r"\bor\b", "||"),
    *_misses("a foreign operator", r"->", "=>"),
    *_misses("a foreign operator", f"({_OPERAND})", "+…", "… ** 1"),
    *_misses("a split operator", r"([:<>=!])=", "… ="),
    *_misses("chained comparisons", r"( (?:[<>]=?|[=!]=) \w+)", "… == true"),
    *_misses("a missing word", r" (?:then|in|->)(?= )", ""),
    *_misses("a missing expression", r"(?<= )(:?=) \w+(?=;)", "…"),
    *_misses("a missing expression", r"(var \w+) = \w+(?=;)", "…"),
    *_misses("a missing expression", r"(print) [^;{\n]*(?=;)", "…"),
    *_misses("a missing expression", r" else \w+(?=[;)])", ""),
    *_misses("a reserved word as a name", r"\Z", "const then = 0;\n", "const iszero = 0;\n"),
    *_misses("a reserved word as a name", r"\Z", "const z = fun (in) -> 0;\n"),
    *_misses("a word in capitals", r"\bvar\b", "Var"),
    *_misses("a word in capitals", r"\bprint\b", "PRINT"),
    *_misses("a bad number", f"({_OPERAND})", "….0", "…_0", "…x", "0x…"),
    *_misses("a bad text", r'("~*)"', "…", '…\\q"', '…\n"'),
    *_misses("a text as a value", r"\Z", 'const z = "text";\n'),
    *_misses("an expression as a command", r"\Z", "0;\n", "z;\n", "1 + 1;\n"),
    *_misses("an expression out of place", r"\Z", "const z = 1 + if true then 1 else 0;\n"),
    *_misses("an expression out of place", r"\Z", "const z = true == not true;\n"),
    *_misses("a foreign comment", r"\n\Z", " // note\n", " /* note */\n"),
    *_misses("an error in code that never runs", r"\Z", "if false { const z = ; }\n"),
)


def spelling_for(trial: Trial, index: int, settled: Collection[str] = ()) -> Spelling | None:
    """They take turns. In a program that fails anyway, a near miss would pass unseen."""
    start = index % len(SPELLINGS)
    turns = (each for each in SPELLINGS[start:] + SPELLINGS[:start] if each.topic not in settled)
    fails = trial.reference.error_kind is not None
    return next(
        (each for each in turns if not (fails and each.near_miss) and each.of(trial.case)), None
    )


def topics_settled(spelling: Spelling, found: Disagreement, judge: Judge) -> set[str]:
    """An interpreter that treats sheer nonsense in the same way has one fault, and not twenty."""
    if spelling.near_miss:
        (verdict,) = judge.verdicts([judge.trial(_NONSENSE, found.switches)], found.switches)
        if verdict is not None and verdict.kind == found.kind:
            return {each.topic for each in SPELLINGS if each.near_miss}
    return {spelling.topic}


@dataclass(frozen=True)
class Respelling(Judge):
    """Finds fault with a program that is answered rightly as printed, and wrongly when respelt."""

    judge: Judge
    spelling: Spelling

    @override
    def accepts(self, trial: Trial) -> bool:
        return self.judge.accepts(trial) and self.spelling.of(trial.case) is not None

    @property
    @override
    def options(self) -> dict[str, object]:
        return self.judge.options

    @override
    def hurried(self, switches: Switches) -> Respelling:
        return replace(self, judge=self.judge.hurried(switches))

    @override
    def verdicts(self, trials: Sequence[Trial], switches: Switches) -> list[Disagreement | None]:
        return [self._verdict(trial, switches) for trial in trials]

    def _verdict(self, plain: Trial, switches: Switches) -> Disagreement | None:
        text = self.spelling.of(plain.case)
        if text is None or not self.judge.accepts(trial := self.judge.trial(text, switches)):
            return None
        (found,) = self.judge.verdicts([trial], switches)
        if found is None or any(self.judge.verdicts([plain], switches)):
            return None
        summary = f"{found.summary}, given {self.spelling.topic}"
        error_kind = plain.reference.error_kind
        return replace(found, summary=summary, case=plain.case, error_kind=error_kind, respelt=text)
