"""A number of questions, on a topic or like a given one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice

from common.source import Source
from common.switches import Switches
from terzetto.questions.question import NoQuestion, Question
from terzetto.questions.setting import TOPICS, questions
from terzetto.questions.variants import variants


def quiz(
    topic: str | None, like: Source | None, count: int, seed: int, given: Mapping[str, str | None]
) -> Iterator[Question]:
    """`given` has the switches of their semantics, with None for one that is left open."""
    fixed = {name: value for name, value in given.items() if value is not None}
    stated = Switches.checked(**{"scoping": "static", **fixed})
    if type(count) is not int or count < 1 or type(seed) is not int:
        raise ValueError("count must be a whole number, 1 or more, and seed a whole number")
    if like is not None and topic is None:
        return islice(variants(like, stated.settled, seed), count)
    if like is not None or topic not in TOPICS:
        raise NoQuestion(f"give either a program to vary, or a topic: {', '.join(TOPICS)}")
    return islice(questions(topic, seed, fixed), count)
