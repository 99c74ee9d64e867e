"""A question, with its key and its wrong answers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from common.switches import SEMANTICS, Switches
from terzetto.languages.program import Program
from terzetto.questions.answers import Runs
from terzetto.questions.departure import Departure, departure
from terzetto.questions.readings import Reading, words_in
from terzetto.questions.wording import contrast, differing, stated_in_words
from terzetto.running.engine import BACKENDS
from terzetto.running.limits import Limits

VERSION = 1
LEAST_WRONG, MOST_WRONG = 2, 4
# Books differ on these, so a question says which it means.
_CONVENTIONS = {
    "result": "A result parameter starts as 0, and where it is copied to is fixed at the call.",
    "value-result": "Where a parameter is copied back to is fixed at the call.",
    "need": "After its first use, a parameter is a local variable.",
}


class NoQuestion(ValueError):
    """What was asked for cannot be made. The message says why."""


@dataclass(frozen=True)
class Wrong:
    """`semantics` is None for a `mistake`, which is then a mutant's name."""

    output: str
    why: str
    semantics: Switches | None
    mistake: str | None
    departure: Departure | None

    def as_dict(self) -> dict[str, Any]:
        return {
            **vars(self),
            "semantics": self.semantics and self.semantics._asdict(),
            "departure": self.departure and self.departure.as_dict(),
        }


@dataclass(frozen=True)
class Question:
    source: str
    semantics: Switches
    prompt: str
    output: str
    wrong: tuple[Wrong, ...]

    def as_dict(self) -> dict[str, Any]:
        return {
            "version": VERSION,
            **vars(self),
            "semantics": self.semantics._asdict(),
            "wrong": [each.as_dict() for each in self.wrong],
        }


def distractors(
    program: Program, key: str, readings: Iterable[Reading], limits: Limits
) -> dict[Reading, str]:
    """The first few readings that end well, each with an output of its own."""
    seen, found = [words_in(key), []], dict[Reading, str]()
    for reading in readings:
        outcome = reading.run(program, limits)
        if not outcome.errors and words_in(outcome.output) not in seen:
            seen.append(words_in(outcome.output))
            found[reading] = outcome.output
            if len(found) == MOST_WRONG:
                break
    return found


def question_of(
    program: Program,
    stated: Switches,
    wrong: dict[Reading, str],
    limits: Limits,
    named: Iterable[str] = (),
) -> Question:
    """The prompt states the `named` switches, and each other one on which the key depends."""
    key, *others = (Reading(stated).run(program, limits, backend=each) for each in BACKENDS)
    if any(each.errors or each.output != key.output for each in (key, *others)):
        raise NoQuestion(f"the back ends do not confirm the key of:\n{program.source.text}")

    runs = Runs(program, limits, (), SEMANTICS)
    shown = set(Switches._fields)
    needed = {"scoping", *named}
    needed.update(name for each in wrong for name in differing(each.switches, stated))
    for name in ("order", "binding", "passing"):
        alike = (s for s in SEMANTICS if (shown - {name}).isdisjoint(differing(s, stated)))
        if name not in needed and all(
            (runs[each].output, runs[each].errors) == (key.output, ()) for each in alike
        ):
            shown.remove(name)
    prompt = f"What does this program print, with {stated_in_words(stated, shown)}?"
    if "passing" in shown and stated.passing in _CONVENTIONS:
        prompt += f" {_CONVENTIONS[stated.passing]}"

    def explained(reading: Reading, output: str) -> Wrong:
        place = departure(program, reading, stated, limits)
        where = f" {place.sentence}" if place else ""
        if mistake := reading.mistake:
            why = f"This comes from a false belief: “{mistake.misconception}”{where}"
            return Wrong(output, why, None, mistake.name, place)
        other = stated_in_words(reading.switches, differing(reading.switches, stated))
        why = f"This is the output with {other}.{where} {contrast(reading.switches, stated)}"
        return Wrong(output, why, reading.switches, None, place)

    answers = tuple(explained(*each) for each in wrong.items())
    return Question(program.source.text, stated, prompt, key.output, answers)
