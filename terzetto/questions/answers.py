"""What a program prints under every semantics, and which of them explains a given answer."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Any

from common.errors import ProgramError
from common.switches import DYNAMIC, SEMANTICS, STATIC, Switches
from terzetto.languages import Language, NotApplicable
from terzetto.languages.program import Program
from terzetto.questions.features import Features
from terzetto.questions.readings import Reading, words_in
from terzetto.questions.wording import SEBESTA, contrast, describe, differing
from terzetto.running.limits import LIMIT_KINDS, Limits
from terzetto.running.outcome import Outcome
from terzetto.text.reading import plain

if TYPE_CHECKING:
    from terzetto.differential.mutants.mutant import Mutant
    from terzetto.questions.departure import Departure

VERSION = 1
ANSWERED = ("pseudo", "imp")  # the languages
_VALUE = re.compile(r"(?<!\w)(?:-?\d+|true|false)\b")
_ARRAYS = (
    "An array is passed by a mode that copies. Here that copies only the reference, as in C and "
    "Java, and the cells are shared. Some books copy the cells: `value int a[]` does so."
)
_SPARE_TICKS = 1_000  # for a mistaken run, beyond twice the right one's


@dataclass(frozen=True)
class Answer:
    """A row of the table. Each of the `conditions` is enough to give it."""

    output: str
    error: str | None
    semantics: tuple[Switches, ...]
    conditions: tuple[str, ...]

    def as_dict(self) -> dict[str, Any]:
        semantics = [each._asdict() for each in self.semantics]
        return {**vars(self), "semantics": semantics, "conditions": list(self.conditions)}


@dataclass(frozen=True)
class Explanation:
    """`matches` come nearest first. Mistakes are tried only if there is no match.

    `why`, `departure` and `error` are those of the first match or mistake. `unfinished` counts the
    runs that a limit ended while they could still have come to the given answer.
    """

    stated: Switches
    expected: Outcome
    matches: tuple[Switches, ...]
    conditions: tuple[str, ...]
    mistakes: tuple[Mutant, ...]
    why: str | None
    departure: Departure | None
    error: str | None
    unfinished: int

    @property
    def is_right(self) -> bool:
        return self.matches[:1] == (self.stated,)

    @property
    def is_explained(self) -> bool:
        return bool(self.matches or self.mistakes)

    def as_dict(self) -> dict[str, Any]:
        return {
            "stated": self.stated._asdict(),
            "matches": [each._asdict() for each in self.matches],
            "mistakes": [
                {"name": each.name, "misconception": each.misconception} for each in self.mistakes
            ],
            "why": self.why,
            "departure": self.departure and self.departure.as_dict(),
            "unfinished": self.unfinished,
        }


@dataclass(frozen=True)
class Answers:
    """The stated semantics gives the first answer, and ends with `failure` if that is an error."""

    answers: tuple[Answer, ...]
    notes: tuple[str, ...]
    explanation: Explanation | None = None
    failure: ProgramError | None = None

    @property
    def matches(self) -> tuple[Switches, ...] | None:
        return self.explanation.matches if self.explanation else None

    def as_dict(self) -> dict[str, Any]:
        return {
            "version": VERSION,
            "answers": [each.as_dict() for each in self.answers],
            "notes": list(self.notes),
            **(self.explanation.as_dict() if self.explanation else {}),
        }


def require_semantics(language: Language) -> None:
    if language.name not in ANSWERED:
        raise NotApplicable(
            f"`answers` does not apply to {language.name}, only to .pseudo and .imp files"
        )


def answers(
    program: Program,
    language: Language,
    limits: Limits,
    input: Iterable[str],
    scoping: str | None = None,
    others: Switches = STATIC,
    given: str | None = None,
) -> Answers:
    """`input` is gone through once for each run. A switch that is not None is held fixed."""
    every = SEMANTICS if language.has_switches else (STATIC, DYNAMIC)
    fixed = {**others.given, **({"scoping": scoping} if scoping else {})}
    among = [each for each in every if fixed.items() <= each._asdict().items()]
    stated = others._replace(scoping=scoping or "static")
    stated = stated.settled if language.has_switches else stated
    runs = Runs(program, limits, input, among if given is None else every)

    rows = [
        Answer(output, error, tuple(semantics), describe(semantics, among))
        for (output, error), semantics in runs.grouped(among).items()
    ]
    rows.sort(key=lambda row: stated not in row.semantics)
    notes = [*program.remarks, *[SEBESTA] * runs.features.has_function_values]
    notes += [_ARRAYS] * runs.features.shares_an_array({each.passing for each in runs.semantics})
    explanation = None if given is None else _explain(given, stated, runs, language)
    return Answers(tuple(rows), tuple(notes), explanation, runs[stated].error)


class Runs:
    """A program's outcome under each of some semantics. The runs share one limit on time."""

    def __init__(
        self, program: Program, limits: Limits, input: Iterable[str], semantics: Sequence[Switches]
    ) -> None:
        self.program, self.limits, self.input, self.semantics = program, limits, input, semantics
        self.features = Features(program)
        distinct = dict.fromkeys(map(self.features.representative, semantics))
        timed = limits.for_comparing(len(distinct))
        self._outcomes = {each: Reading(each).run(program, timed, input) for each in distinct}

    def __getitem__(self, switches: Switches) -> Outcome:
        return self._outcomes[self.features.representative(switches)]

    def grouped(self, among: Sequence[Switches]) -> dict[tuple[str, str | None], list[Switches]]:
        """Runs that a limit ended are alike if one has only come further than the other."""
        cut = sorted({self[each].output for each in among if _is_cut(self[each])}, key=len)
        groups: dict[tuple[str, str | None], list[Switches]] = {}
        for switches in among:
            outcome = self[switches]
            output = outcome.output
            if _is_cut(outcome):
                alike = [each for each in cut if each and output.startswith(each)]
                output = alike[0] if alike else output
            groups.setdefault((output, _kind(outcome)), []).append(switches)
        return groups


def _kind(outcome: Outcome) -> str | None:
    return outcome.error.kind if outcome.error else None


def _is_cut(outcome: Outcome) -> bool:
    return _kind(outcome) in LIMIT_KINDS


def _explain(given: str, stated: Switches, runs: Runs, language: Language) -> Explanation:
    from terzetto.questions.departure import departure

    wanted = words_in(plain(given))
    # One who gives only the values has left out the program's labels.
    split = _VALUE.findall if wanted and all(map(_VALUE.fullmatch, wanted)) else words_in

    @cache
    def printed(output: str) -> list[str]:
        """One word more than was given is enough to tell that the two differ."""
        return split(plain(output))[: len(wanted) + 1]

    def gives_it(outcome: Outcome) -> bool:
        return printed(outcome.output) == wanted

    def might_give_it(outcome: Outcome) -> bool:
        words = printed(outcome.output)
        return _is_cut(outcome) and len(words) < len(wanted) and wanted[: len(words)] == words

    def distance(each: Switches) -> tuple[bool, bool, int]:
        return each != stated, bool(runs[each].errors), len(differing(each, stated))

    matches = sorted((each for each in runs.semantics if gives_it(runs[each])), key=distance)
    mistaken = {} if matches else _mistaken(stated, runs, language)
    mistakes = [each for each, outcome in mistaken.items() if gives_it(outcome)]
    why = place = error = None
    if matches or mistakes:
        reading = Reading(matches[0]) if matches else Reading(stated, mistakes[0])
        error = _kind(runs[matches[0]] if matches else mistaken[mistakes[0]])
        if reading != Reading(stated):
            why = contrast(matches[0], stated) if matches else mistakes[0].misconception
            limits = runs.limits.for_comparing(6)
            place = departure(runs.program, reading, stated, limits, runs.input)
    return Explanation(
        stated,
        runs[stated],
        tuple(matches),
        describe(matches, runs.semantics),
        tuple(mistakes),
        why,
        place,
        error,
        sum(might_give_it(runs[each]) for each in runs.semantics),
    )


def _mistaken(stated: Switches, runs: Runs, language: Language) -> dict[Mutant, Outcome]:
    """The outcome with each known mistake. Many of them make a program endless."""
    from terzetto.differential.mutants import MUTANTS, PSEUDOCODE_MUTANTS

    known = PSEUDOCODE_MUTANTS if language.has_switches else MUTANTS
    known = tuple(each for each in known if each.scoping in ("both", stated.scoping))
    fuel = _SPARE_TICKS + (0 if _is_cut(runs[stated]) else 2 * runs[stated].ticks)
    limits = runs.limits.for_comparing(3 * len(known))
    limits = replace(limits, fuel=fuel if limits.fuel is None else min(fuel, limits.fuel))
    return {each: Reading(stated, each).run(runs.program, limits, runs.input) for each in known}
