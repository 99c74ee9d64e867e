"""Making a program smaller for as long as it shows the same kind of disagreement.

`edits.py` proposes. Most proposals break the program, and the reference run, which is cheap, turns
those away before an outside interpreter, which may be slow, is asked.
"""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from itertools import islice

from common.environment import Env
from common.rules import Rule
from common.run import Run
from common.store import Store
from terzetto.differential.case import Case
from terzetto.differential.edits import PASSES, Subject, Values, renamed
from terzetto.differential.judges import Disagreement, Judge, Trial
from terzetto.differential.trees import size

_MOST_SECONDS = 60
_MOST_AT_ONCE = 12


def shrink(found: Disagreement, judge: Judge) -> Iterator[Disagreement]:
    """Ever smaller disagreements, so that whoever is interrupted keeps the best so far."""
    deadline = time.monotonic() + _MOST_SECONDS
    tried = {found.case}
    at_once = min(judge.batch, _MOST_AT_ONCE)

    def worth_asking(cases: Iterable[Case], start: int) -> Iterator[tuple[int, Trial]]:
        best = _cost(found.case)
        for position, case in enumerate(islice(cases, start, None), start):
            if time.monotonic() > deadline:
                return
            if case in tried or _cost(case) >= best or judge.profile.lacks(case.block):
                continue
            trial = judge.trial(case, found.scoping)
            if judge.accepts(trial) and trial.reference.error_kind in (None, found.error_kind):
                yield position, trial
            tried.add(case)

    def first_success(asked: Iterator[tuple[int, Trial]]) -> tuple[int, Disagreement] | None:
        while batch := dict(islice(asked, at_once)):
            verdicts = judge.verdicts(list(batch.values()), found.scoping)
            for position, verdict in zip(batch, verdicts, strict=True):
                if verdict is not None and verdict.kind == found.kind:
                    return position, verdict
        return None

    before = None
    while found is not before:
        before = found
        for edits in PASSES:
            start = 0  # after a success, go on from there: what failed before it would fail again
            while success := first_success(worth_asking(edits(_subject(found, judge)), start)):
                start, found = success
                yield found
    tidy = judge.trial(renamed(found.case), found.scoping)
    if tidy.case != found.case and (success := first_success(iter([(0, tidy)]))):
        yield success[1]


def _cost(case: Case) -> tuple[int, int, str, str]:
    """A total order, so that shrinking ends, and equal faults tend to one program."""
    return size(case.block), len(case.source) + len(case.input), case.source, case.input


def _subject(found: Disagreement, judge: Judge) -> Subject:
    values: Values = {}

    def recording(_: str, rule: Rule) -> Rule:
        def recorded(node: object, env: Env, store: Store, run: Run) -> object:
            result = rule(node, env, store, run)
            if isinstance(result, int):
                values[node] = values.get(node, (result,))[0], result
            return result

        return recorded

    judge.trial(found.case, found.scoping, recording)
    return Subject(found.case, values)
