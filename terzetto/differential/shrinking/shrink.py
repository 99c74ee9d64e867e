"""Making a program smaller for as long as it shows the same kind of disagreement.

`edits.py` proposes. Most proposals break the program, and the reference run, which is cheap, turns
those away before an outside interpreter, which may be slow, is asked.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

from common.host.overriding import override
from common.store import Store
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.trees import size
from terzetto.differential.comparing.judges import Disagreement, Judge, Trial
from terzetto.differential.shrinking import pseudocode
from terzetto.differential.shrinking.edits import PASSES, Subject, Values, renamed
from terzetto.watching.events import Applied, Observer

_MOST_SECONDS = 300
_MOST_SECONDS_WITH_NO_GAIN = 30
_MOST_AT_ONCE = 12

ENDLESS = ("hang", "flood")  # which of the two a loop that prints comes to is a matter of speed


def same_kind(one: Disagreement, other: Disagreement) -> bool:
    return one.kind == other.kind or (one.kind in ENDLESS and other.kind in ENDLESS)


def shrink(
    found: Disagreement,
    judge: Judge,
    *,
    alike: Callable[[Disagreement, Disagreement], bool] = same_kind,
    allowed: Callable[[Case], bool] = lambda case: True,
    any_error: bool = False,
) -> Iterator[Disagreement]:
    """Ever smaller disagreements, so that whoever is interrupted keeps the best so far.

    Each is `alike` to the one before it. The judge is asked only about what is `allowed`. A program
    may cease to fail, but fail with another kind of error only with `any_error`.
    """
    started = gained = time.monotonic()
    tried = {found.case}

    def worth_asking(cases: Iterable[Case], start: int) -> Iterator[tuple[int, Trial]]:
        best = _cost(found.case)
        deadline = min(started + _MOST_SECONDS, gained + _MOST_SECONDS_WITH_NO_GAIN)
        for position, case in enumerate(islice(cases, start, None), start):
            if time.monotonic() > deadline:
                return
            if case in tried or _cost(case) >= best or judge.profile.lacks(case.block):
                continue
            trial = judge.trial(case, found.switches)
            # An extension's rules are compared on their errors too, so any failure will do there.
            fitting = (
                any_error
                or case.extensions
                or trial.reference.error_kind in (None, found.error_kind)
            )
            if fitting and judge.accepts(trial) and allowed(case):
                yield position, trial
            tried.add(case)

    def first_success(asked: Iterator[tuple[int, Trial]]) -> tuple[int, Disagreement] | None:
        nonlocal gained
        most = min(judge.batch, _MOST_AT_ONCE)
        at_once = 1 if found.kind in ENDLESS else most  # each success in a batch costs a timeout
        while batch := dict(islice(asked, at_once)):
            verdicts = judge.verdicts(list(batch.values()), found.switches)
            for position, verdict in zip(batch, verdicts, strict=True):
                if verdict is not None and alike(found, verdict):
                    gained = time.monotonic()
                    return position, verdict
            at_once = min(most, 2 * at_once)
        return None

    before = None
    while found is not before:
        before = found
        for edits in pseudocode.PASSES if found.case.language == "pseudo" else PASSES:
            start = 0  # after a success, go on from there: what failed before it would fail again
            while success := first_success(worth_asking(edits(_subject(found, judge)), start)):
                start, found = success
                yield found
    tidy = judge.trial(renamed(found.case), found.switches)
    renaming = [(0, tidy)] if tidy.case != found.case and allowed(tidy.case) else []
    if success := first_success(iter(renaming)):
        yield success[1]


def _cost(case: Case) -> tuple[int, int, str, str]:
    """A total order, so that shrinking ends, and equal faults tend to one program."""
    return size(case.block), len(case.source) + len(case.input), case.source, case.input


def _subject(found: Disagreement, judge: Judge) -> Subject:
    seen = _Values()
    judge.trial(found.case, found.switches, seen)
    return Subject(found.case, seen.values)


class _Values(Observer):
    def __init__(self) -> None:
        self.values: Values = {}

    @override
    def returned(self, rule: Applied, syntax: Any, result: Any, store: Store) -> None:
        if isinstance(result, int):
            self.values[syntax] = self.values.get(syntax, (result,))[0], result
