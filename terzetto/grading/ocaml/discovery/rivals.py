"""The other evaluators of a file: which are real, and under which scoping each is to be judged."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from terzetto.grading.ocaml.discovery.evaluator import Evaluator, evaluators, is_named_so
from terzetto.grading.ocaml.session.definitions import Definitions

_SCOPINGS = {"dynamic": r"(?i)dyn|dinam|_d$", "static": r"(?i)stat(?!e)|lex|subst|_[ls]$"}
_LAZY = re.compile(r"(?i)lazy|name|need|cbn|normal")
_FEWEST_CASES = 3


class Rival(NamedTuple):
    """`evaluator` is None for one that is not to be judged, and then `why` says why."""

    name: str
    evaluator: Evaluator | None = None
    why: str = ""


def scoping_named(name: str) -> str | None:
    return next((each for each, words in _SCOPINGS.items() if re.search(words, name)), None)


def is_a_stub(evaluator: Evaluator, definitions: Definitions) -> bool:
    constructors = evaluator.session.types.constructors(evaluator.expression)
    cases = definitions.reached([evaluator.watched.name]).intersection(constructors)
    return len(cases) < min(_FEWEST_CASES, len(constructors)) and not evaluator.computes


def preferred(first: Evaluator, scoping: str) -> Evaluator:
    """Of several, one that is named for the scoping that was asked for, or at least not against."""
    if scoping_named(first.watched.name) in (None, scoping) and not _LAZY.search(
        first.watched.name
    ):
        return first
    real = [each.evaluator for each in rivals(first) if each.evaluator is not None]
    return next(
        (each for each in real if scoping_named(each.watched.name) in (None, scoping)), first
    )


def rivals(main: Evaluator) -> Iterator[Rival]:
    """The other functions that evaluate the same terms, or are named as if they did."""
    session, definitions = main.session, Definitions(main.session)
    constructors = set(session.types.constructors(main.expression))
    latest = {
        each.function.name: each
        for each in session.watched
        if session.types.same(each.syntax, main.expression)
        and each.function.name != main.watched.function.name
    }
    working = {each.watched: each for each in evaluators(session, None, None, main.literal, latest)}
    parts = definitions.reached([main.watched.name])
    main_is_whole = 2 * len(definitions.words(main.watched.name) & constructors) > len(constructors)
    for name, watched in latest.items():
        if watched.name.startswith("semden"):  # the lecture's function for denoting
            continue
        own, its = definitions.words(watched.name), working.get(watched)
        cases, calls_main = len(own & constructors), main.watched.name in own
        is_whole = 2 * cases > len(constructors)
        if its is None:
            alike = watched.function.result == main.watched.function.result
            if is_named_so(watched) and watched.name not in parts and alike:
                yield Rival(name, why="not judged: it gives no value even for an integer")
        elif not its.computes:
            if is_named_so(watched):
                yield Rival(name, why="not judged: a stub, which computes nothing")
        elif _LAZY.search(watched.name):
            yield Rival(name, why="not judged: its name suggests lazy evaluation")
        elif scoping_named(watched.name) and scoping_named(main.watched.name):
            yield Rival(name, its)
        elif watched.name in parts and not (is_whole and main_is_whole):
            yield Rival(name, why=f"judged as a part of `{main.watched.name}`")
        elif cases < _FEWEST_CASES and (calls_main or not scoping_named(watched.name)):
            if is_named_so(watched):
                yield Rival(name, why="not judged by itself: it only calls another evaluator")
        elif is_named_so(watched) or scoping_named(watched.name) or is_whole:
            yield Rival(name, its)
