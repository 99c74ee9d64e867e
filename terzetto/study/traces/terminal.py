"""Traces as plain text, printed as they happen."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice, zip_longest

from rich.cells import cell_len, chop_cells

from common.errors import ProgramError
from common.host.overriding import override
from terzetto.study.traces.judgements import DerivationListener, Goal
from terzetto.study.traces.recorder import MachineListener
from terzetto.study.traces.recording import Recording
from terzetto.study.traces.states import Plain, Record, State
from terzetto.study.traces.tracer import Display, Ending
from terzetto.text.diagnostics import inert

_HEADINGS = ("#", "continuation", "values", "denotables", "environment", "store", "label")
_SHARES = (0, 38, 10, 3, 20, 7, 22)  # of the width that the headings leave, in hundredths
_RECORDS_SHOWN = 3
_ENTRIES_SHOWN = 8
_DEEPEST_INDENT = 24


class _Text(Display):
    @override
    def wrote(self, text: str) -> None:
        for line in text.removesuffix("\n").split("\n"):
            print(f"output: {inert(line)}")

    @override
    def close(self, ending: Ending) -> None:
        print(ending.sentence)


class MachineText(_Text, MachineListener):
    """For each step a sentence, and the newest records with a column for each stack."""

    @override
    def open(self) -> None:
        width = max(80, shutil.get_terminal_size((132, 24)).columns)
        least = [max(6, len(heading)) for heading in _HEADINGS]
        room = width - sum(least) - 3 * (len(_HEADINGS) - 1)
        self._widths = tuple(
            columns + room * share // 100 for columns, share in zip(least, _SHARES, strict=True)
        )

    @override
    def stepped(self, recording: Recording) -> None:
        state = State(recording, len(recording.steps) - 1)
        place = f", line {state.span.line}" if state.span.source.text else ""
        lines = [f"step {state.number} ({state.rule or 'start'}{place}): {state.sentence}"]
        lines.append(_row(tuple((heading,) for heading in _HEADINGS), self._widths))
        records = islice(state.newest_records(_ENTRIES_SHOWN + 1), _RECORDS_SHOWN)
        for depth, record in zip(range(state.depth, 0, -1), records, strict=False):
            lines += [_rule(self._widths), _row(_cells(depth, record), self._widths)]
        if (older := state.depth - _RECORDS_SHOWN) > 0:
            lines += [_rule(self._widths), f"… and {older:,} more below"]
        sys.stdout.write("\n".join(lines) + "\n\n")


class DerivationText(_Text, DerivationListener):
    """A line where a judgement begins and one for its result, or one for both if it is an axiom.

    Each environment and store is defined under the line that first uses it.
    """

    @override
    def open(self) -> None:
        self._gives = "=" if self.backend == "denotational" else "⇓"
        self._waiting: Goal | None = None  # the last one, until we know whether it has premises
        self._of_waiting: list[str] = []
        self._definitions: list[str] = []

    @override
    def defined(self, name: str, meaning: str) -> None:
        self._definitions.append(f"{name} = {meaning}")

    @override
    def began(self, goal: Goal) -> None:
        self._flush()
        self._waiting, self._of_waiting, self._definitions = goal, self._definitions, []

    @override
    def concluded(self, goal: Goal, result: str) -> None:
        definitions, self._definitions = self._definitions, []
        if self._waiting is goal:
            self._of_waiting += definitions
            self._flush(f" {self._gives} {result}")
        else:
            _print_judgement(goal, f"└ {self._gives} {result}", definitions)

    @override
    def wrote(self, text: str) -> None:
        self._flush()
        super().wrote(text)

    @override
    def failed(self, error: ProgramError) -> None:
        self._flush()
        super().failed(error)

    @override
    def close(self, ending: Ending) -> None:
        self._flush()
        super().close(ending)

    def _flush(self, result: str = "") -> None:
        goal, self._waiting = self._waiting, None
        if goal is None:
            return
        if self.backend == "denotational":
            head = f"{goal.function} ⟦{goal.term}⟧ {goal.env} {goal.store}"
        else:
            head = f"{goal.function} ⟨{goal.term}, {goal.env}, {goal.store}⟩"
        bar = " " if result else "│"
        _print_judgement(goal, f"{head}{result}   [{goal.rule}]", self._of_waiting, bar)


def _print_judgement(goal: Goal, line: str, definitions: list[str], bar: str = " ") -> None:
    indent = _indent(goal)
    print(indent + line)
    for definition in definitions:
        print(f"{indent}{bar}   where {definition}")


def _indent(goal: Goal) -> str:
    """It starts again at the margin, or a deep trace would grow as the square of its depth."""
    rounds, bars = divmod(goal.depth - 1, _DEEPEST_INDENT)
    return (f"[+{rounds * _DEEPEST_INDENT}] " if rounds else "") + "│ " * bars


def _cells(depth: int, record: Record) -> tuple[tuple[str, ...], ...]:
    environment = []
    for env in record.environment:
        environment.append(env.name + (f" → {env.link}" if env.link else ""))
        bindings = [f" {name} ↦ {_text(value)}" for name, value in reversed(env.bindings.items())]
        environment += _top(bindings)[::-1]
    return (
        (str(depth),),
        _top([" ".join(item) for item in record.continuation]),
        _top([_text(value) for value in record.values]),
        _top([_text(value) for value in record.denotables]),
        tuple(environment),
        _top([f"{location} ↦ {_text(value)}" for location, value in record.store.items()]),
        (" ".join(record.label),),
    )


def _top(entries: Sequence[str]) -> tuple[str, ...]:
    return (*entries[:_ENTRIES_SHOWN], "⋮") if len(entries) > _ENTRIES_SHOWN else tuple(entries)


def _text(value: Plain) -> str:
    return str(value).lower() if type(value) is bool else str(value)


@lru_cache(maxsize=1)
def _rule(widths: tuple[int, ...]) -> str:
    return "─┼─".join("─" * width for width in widths)


@lru_cache(maxsize=256)
def _row(cells: tuple[tuple[str, ...], ...], widths: tuple[int, ...]) -> str:
    columns = [
        [line for entry in cell for line in _wrapped(entry, width)]
        for cell, width in zip(cells, widths, strict=True)
    ]
    return "\n".join(
        " │ ".join([part or " " * width for part, width in zip(line, widths, strict=True)]).rstrip()
        for line in zip_longest(*columns)
    )


@lru_cache(maxsize=4096)
def _wrapped(entry: str, width: int) -> list[str]:
    """Lines of exactly this width. Rich's tables would do it too, at a hundred times the cost."""
    lines, line = [], ""
    for index, word in enumerate(entry.split(" ")):
        joined = f"{line} {word}" if index else word
        if cell_len(joined) > width and line.strip():
            lines.append(line)
            joined = "  " + word
        *full, line = chop_cells(joined, width) or [""]
        lines += full
    return [each + " " * (width - cell_len(each)) for each in (*lines, line)]
