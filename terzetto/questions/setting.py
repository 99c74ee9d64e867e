"""Setting new questions: search among drafts, and shrink one until every line matters."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import count
from random import Random
from typing import NamedTuple

from common.host.overriding import override
from common.store import Store
from common.switches import BINDINGS, PASSINGS, SCOPINGS, Switches
from common.values import Denotable, Location
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.trees import size
from terzetto.differential.mutants import PSEUDOCODE_MUTANTS
from terzetto.differential.shrinking.edits import Subject
from terzetto.differential.shrinking.pseudocode import PRUNING
from terzetto.questions.drafting import draft
from terzetto.questions.question import LEAST_WRONG, NoQuestion, Question, distractors, question_of
from terzetto.questions.readings import Reading, words_in
from terzetto.questions.style import laid_out, reads_well, repeats_itself
from terzetto.running.limits import Limits
from terzetto.watching.events import Observer

_LEAST_LINES, _MOST_LINES = 7, 22
_MOST_WORDS, _LARGEST = 5, 99
_LIMITS = Limits(fuel=8)  # so many calls can be followed by hand
_MOST_DRAFTS = 3_000
# A question on a mode must tell it from the one that it is most often taken for.
_RIVALS: dict[str | None, str] = {
    "value": "reference",
    "reference": "value-result",
    "result": "value-result",
    "value-result": "reference",
    "name": "reference",
    "need": "name",
}
_MISTAKES = {each.name: each for each in PSEUDOCODE_MUTANTS}


class _Topic(NamedTuple):
    """A wrong answer comes from other values of the `switches` or from one of the `mistakes`.

    Any beyond the first `essential` may also come from the other scoping, or from passing.
    """

    switches: tuple[str, ...]
    mistakes: tuple[str, ...]
    essential: int = LEAST_WRONG


TOPICS = {
    "scope": _Topic(("scoping",), (), essential=1),
    "binding": _Topic(("scoping", "binding"), ()),
    "passing": _Topic(("passing",), ("name-argument-in-the-callee",)),
    "exceptions": _Topic(
        (),
        (
            "handler-returns-to-the-throw",
            "first-catch-takes-everything",
            "handler-chosen-statically",
            "handler-runs-inside-its-try",
            "copy-back-after-a-throw",
        ),
    ),
}


def questions(topic: str, seed: int, fixed: Mapping[str, str]) -> Iterator[Question]:
    """No two differ only in their names and numbers. `fixed` are switches of their semantics."""
    shapes = set[str]()
    for number in count():
        random = Random(f"{topic} {seed} {number}")
        stated = _stated(topic, random, fixed)
        for _ in range(_MOST_DRAFTS):
            found = _from_draft(draft(topic, stated, random), topic, stated)
            if found and shape_of(found.source) not in shapes:
                shapes.add(shape_of(found.source))
                yield found
                break
        else:
            raise NoQuestion(f"no new question on {topic} was found with {stated.in_words}")


def shape_of(source: str) -> str:
    return re.sub(r"\b(?!(?:int|void|write|return|if|else|try|catch|throw)\b)\w+", "_", source)


def _stated(topic: str, random: Random, fixed: Mapping[str, str]) -> Switches:
    scoping = random.choice(SCOPINGS) if topic in ("scope", "binding") else "static"
    stated = Switches(fixed.get("scoping", scoping))
    if topic == "binding" and stated.scoping == "dynamic":
        stated = stated._replace(binding=random.choice(BINDINGS))
    elif topic == "passing":
        stated = stated._replace(passing=random.choices(PASSINGS, (1, 4, 1, 4, 4, 1))[0])
    elif topic == "exceptions":
        stated = stated._replace(passing=random.choice(("value", "reference", "value-result")))
    return stated._replace(**fixed).settled


def _readings(topic: str, stated: Switches) -> tuple[list[Reading], list[Reading]]:
    """Those that are to the point of the topic, and those that may be added, likeliest first."""
    scoping = "dynamic" if stated.scoping == "static" else "static"
    binding = "shallow" if stated.binding == "deep" else "deep"
    modes = ["value", "reference", "value-result", "name", "need", "result"]
    by_switch = {
        "scoping": [stated._replace(scoping=scoping)],
        "binding": [stated._replace(binding=binding), Switches(scoping, binding, *stated[2:])],
        "passing": [stated._replace(passing=mode) for mode in modes if mode != stated.passing],
    }
    its = TOPICS[topic]
    essential = [Reading(each) for name in its.switches for each in by_switch[name]]
    essential += [Reading(stated, _MISTAKES[name]) for name in its.mistakes]
    further = [Reading(by_switch["passing"][0])]
    if topic in ("scope", "binding"):
        further.insert(0, Reading(stated, _MISTAKES["declaration-assigns-the-outer-variable"]))
    return essential, further


def _from_draft(source: str, topic: str, stated: Switches) -> Question | None:
    case, sizes = Case(source, language="pseudo"), _Sizes()
    if repeats_itself(case.block):
        return None
    key = Reading(stated).run(case.program, _LIMITS, (), sizes)
    if key.errors or sizes.largest > _LARGEST or not _is_short(key.output):
        return None
    rival = Reading(stated._replace(passing=_RIVALS[stated.passing]))
    if topic == "passing" and _prints(case, {rival: key.output}):
        return None
    essential, further = _readings(topic, stated)
    wrong = distractors(case.program, key.output, essential, _LIMITS)
    if len(wrong) < TOPICS[topic].essential:
        return None
    if len(wrong) <= LEAST_WRONG:
        wrong = distractors(case.program, key.output, [*wrong, *further], _LIMITS)
    if len(wrong) < LEAST_WRONG or not all(map(_is_short, wrong.values())):
        return None
    columns = zip(*map(words_in, (key.output, *wrong.values())), strict=False)
    if sum(len(set(column)) == 1 for column in columns) > 1:
        return None  # too much of it is the same for everyone
    other_order = stated._replace(order="right" if stated.order == "left" else "left")
    outputs = {Reading(stated): key.output, **wrong}
    if not _prints(case, {Reading(other_order): key.output}):
        return None

    case = _shrunk(case, outputs)
    text = laid_out(case.with_block(case.block).source)
    if not _LEAST_LINES <= text.count("\n") <= _MOST_LINES or not reads_well(case.block):
        return None
    program = Case(text, language="pseudo").program
    return question_of(program, stated, wrong, _LIMITS, TOPICS[topic].switches)


def _is_short(output: str) -> bool:
    words = words_in(output)
    return 0 < len(words) <= _MOST_WORDS and all(abs(int(word)) <= _LARGEST for word in words)


class _Sizes(Observer):
    largest = 0

    @override
    def updated(self, store: Store, location: Location, value: Denotable) -> None:
        if isinstance(value, int):
            self.largest = max(self.largest, abs(value))


def _prints(case: Case, outputs: Mapping[Reading, str]) -> bool:
    for reading, output in outputs.items():
        outcome = reading.run(case.program, _LIMITS)
        if outcome.errors or outcome.output != output:
            return False
    return True


def _shrunk(case: Case, outputs: Mapping[Reading, str]) -> Case:
    """A part matters if the key or a wrong answer changes without it."""
    tried = {case}
    while True:
        nodes = size(case.block)
        for smaller in (each for edits in PRUNING for each in edits(Subject(case, {}))):
            if smaller not in tried and size(smaller.block) < nodes and _prints(smaller, outputs):
                case = smaller
                break
            tried.add(smaller)
        else:
            return case
