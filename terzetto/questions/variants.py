"""Variants of a lecturer's own question: the same text with other numbers."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from common.source import Source
from common.switches import SEMANTICS, Switches
from common.syntax import IfCommand, Literal, Node, While
from common.traversal import walk
from terzetto.chapters.arrays.syntax import NewArray
from terzetto.chapters.variables.syntax import ArrayDeclaration, For
from terzetto.differential.mutants import PSEUDOCODE_MUTANTS
from terzetto.languages import pseudo
from terzetto.languages.program import BlockProgram
from terzetto.questions.answers import Runs
from terzetto.questions.question import LEAST_WRONG, NoQuestion, Question, distractors, question_of
from terzetto.questions.readings import Reading, words_in
from terzetto.questions.wording import differing
from terzetto.running.limits import Limits

_LIMITS = Limits(fuel=1_000, max_bits=1_000)
_TRIES_FOR_A_NEW_KEY, _MOST_TRIES = 60, 600


def variants(source: Source, stated: Switches, seed: int) -> Iterator[Question]:
    """Each makes as many calls and rounds as the original, and keeps its different answers apart.

    No two have the same text. While new keys are easy to find, no two have the same key.
    """
    original = pseudo.parse(source)
    runs = Runs(original, _LIMITS, (), SEMANTICS)
    key = runs[stated]
    if key.error or not words_in(key.output):
        fault = f"fails at {key.error}" if key.error else "prints nothing"
        if key.error and key.error.kind == "fuel":
            fault = f"makes more than {_LIMITS.fuel:,} calls and rounds"
        raise NoQuestion(f"{source.name} {fault}, with {stated.in_words}")
    readings = [Reading(s) for s in sorted(SEMANTICS, key=lambda s: len(differing(s, stated)))]
    readings += [Reading(stated, each) for each in PSEUDOCODE_MUTANTS]
    wrong = distractors(original, key.output, readings, _LIMITS)
    if len(wrong) < LEAST_WRONG:
        raise NoQuestion(
            f"a question needs {LEAST_WRONG} wrong answers, but the other semantics and the known "
            f"mistakes give {len(wrong)} for {source.name}"
        )

    def variant(text: str, wants_a_new_key: bool) -> Question | None:
        program = pseudo.parse(Source(text, source.name))
        its = Reading(stated).run(program, _LIMITS)
        if its.errors or its.ticks != key.ticks or (wants_a_new_key and its.output in keys):
            return None
        its_wrong = distractors(program, its.output, wrong, _LIMITS)
        if (
            len(its_wrong) < len(wrong)
            or _classes(Runs(program, _LIMITS, (), SEMANTICS)) != classes
        ):
            return None
        return question_of(program, stated, its_wrong, _LIMITS)

    random, numbers, classes = Random(seed), _free_numbers(original), _classes(runs)
    texts, keys = {source.text}, {key.output}
    while True:
        for attempt in range(_MOST_TRIES):
            text = _renumbered(source.text, numbers, random, spread=4 + attempt // 15)
            if text not in texts and (found := variant(text, attempt < _TRIES_FOR_A_NEW_KEY)):
                texts.add(text)
                keys.add(found.output)
                yield found
                break
        else:
            raise NoQuestion(
                f"only {len(texts) - 1} variants of {source.name} were found that keep its answers "
                "apart; more numbers in its declarations and assignments would give more"
            )


def _classes(runs: Runs) -> set[tuple[str | None, tuple[Switches, ...]]]:
    """Which semantics agree with which, and which of them fail."""
    return {(error, tuple(its)) for (_, error), its in runs.grouped(SEMANTICS).items()}


def _free_numbers(program: BlockProgram) -> list[Literal]:
    """The integers that are not in a guard, the heading of a loop or an array's size, in order."""
    fixed: list[Node | None] = []
    for node in walk(program.block):
        if isinstance(node, (IfCommand, While, For)):
            fixed.append(node.guard)
        if isinstance(node, For):
            fixed += [node.start, node.step]
        if isinstance(node, (ArrayDeclaration, NewArray)):
            fixed.append(node.size)
    kept = {id(node) for part in fixed if part for node in walk(part)}
    free = [
        node
        for node in walk(program.block)
        if type(node) is Literal and node.span.text.isdecimal() and id(node) not in kept
    ]
    return sorted(free, key=lambda node: node.span.start)


def _renumbered(text: str, numbers: list[Literal], random: Random, spread: int) -> str:
    """A number stays near what it was, and a round one stays round."""
    share = random.uniform(0.3, 1)
    for node in reversed(numbers):
        if random.random() < share and len(node.span.text) < 10:
            old = int(node.span.text)
            unit = 10 ** (len(str(old)) - len(str(old).rstrip("0"))) if old else 1
            new = unit * random.randint(
                max(min(old, 1), old // unit - spread), old // unit + spread
            )
            text = f"{text[: node.span.start]}{new}{text[node.span.end :]}"
    return text
