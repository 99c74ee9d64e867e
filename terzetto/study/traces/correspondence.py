"""Tying the recursive back ends' calls to the machine's steps.

`pending` says which calls the machine's steps stand for. Here each recursive back end is run, and
must make exactly those calls, nested in the same way. Its own rules, environments, results and
host frames are then what the page shows as the derivation.
"""

from __future__ import annotations

import sys
from inspect import unwrap
from types import FunctionType
from typing import Any, NamedTuple

from common.environment import Env
from common.errors import ProgramError
from common.overriding import override
from common.run import Run
from common.values import Function, Procedure
from terzetto.study.traces.calls import CallListener, CallWatcher, Judgement
from terzetto.study.traces.recorder import MachineListener, Recorder
from terzetto.study.traces.recording import Recording
from terzetto.study.traces.tables import NONE
from terzetto.study.traces.values import Shown, clipped
from terzetto.study.traces.watching import Ending, Stop, Subject

_MAKE_CLOSURES = ("function", "recursive_function", "procedure")


class Mismatch(AssertionError):
    """The back ends do not do the same work in the same order, so one of them is wrong."""


class HostClosure(NamedTuple):
    """A Python function: its name, and a line for each variable that it has captured."""

    name: str
    captured: str


class _UncappedRun(Run):
    """Wrappers take host frames too, and the recording already bounds the run."""

    @property
    @override
    def host_cap(self) -> int:
        return sys.maxsize


class Derivation(CallWatcher, CallListener):
    """What a recursive back end does in each of a recording's calls, by the call's number."""

    kind_of_run = _UncappedRun

    def __init__(self, recorder: Recorder, ending: Ending, backend: str, scoping: str) -> None:
        super().__init__(recorder.subject, backend, scoping, self)
        self.judgements: list[Judgement] = []
        self.results: dict[int, Shown] = {}
        self.closures: list[Shown] = []  # in the order in which they were made
        self.host_closures: list[HostClosure] = []
        self._recording = recorder.recording
        self._cut_short = ending.status == "stopped" or any(
            error.kind == "host" for error in ending.errors
        )
        self._numbers: list[int] = []  # of the pending calls
        self._group_depth: int | None = None  # the machine makes a recursive group in one step

    def check(self) -> Derivation:
        self.watch()
        made = len(self.judgements), len(self.results)
        if made != (len(self._recording.calls), len(self._recording.returns)):
            raise Mismatch(f"the {self.backend} back end ends before the machine does")
        return self

    @override
    def count_step(self) -> None:
        """The recording sets the limit."""

    @override
    def began(self, call: Judgement) -> None:
        if self._group_depth is not None:
            return
        number, calls = len(self.judgements), self._recording.calls
        if number == len(calls):
            raise self._beyond_the_machine(call)
        expected, parent = calls[number], self._numbers[-1] if self._numbers else NONE
        # The machine has no item for a procedure's body, and so no term.
        if expected.parent != parent or expected.term not in (call.term, NONE):
            raise Mismatch(f"the machine does not begin {self._describe(call)} at this point")
        self.judgements.append(call)
        self._numbers.append(number)
        if call.function == "semdr":
            self._group_depth = call.depth

    @override
    def returned(self, call: Judgement, result: Shown, value: object) -> None:
        if call.rule in _MAKE_CLOSURES and isinstance(value, (Function, Procedure)):
            self.closures.append(result)
            if isinstance(value.definition, FunctionType):
                self.host_closures.append(self._inspect(value.definition))
        if self._group_depth not in (None, call.depth):
            return
        self._group_depth = None
        number = self._numbers.pop()
        if number not in self._recording.returns:
            raise self._beyond_the_machine(call)
        self.results[number] = result

    @override
    def failed(self, error: ProgramError) -> None:
        self._numbers.clear()

    def _beyond_the_machine(self, call: Judgement) -> Exception:
        if self._cut_short:
            return Stop()
        return Mismatch(f"the machine never gets as far in {self._describe(call)}")

    def _describe(self, call: Judgement) -> str:
        return f"the {self.backend} back end's {call.function} of `{self.terms[call.term].text}`"

    def _inspect(self, function: FunctionType) -> HostClosure:
        captured = _captured_by(function)
        if functional := captured.pop("functional", None):  # that of a `rec` holds the rest
            captured |= _captured_by(functional)
        lines = [f"{name} = {self._captured(captured[name])}" for name in sorted(captured)]
        return HostClosure(function.__qualname__, "\n".join(lines))

    def _captured(self, content: object) -> str:
        match content:
            case Env():
                return self.names.environment(content)
            case FunctionType():
                return str(unwrap(content).__qualname__)
            case tuple():
                return clipped(f"({', '.join(self.names.written(n) or '_' for n in content)})")
            case str():
                return self.names.written(content) or "_"
            case Function():
                return "this very function"
        return repr(content)


def _captured_by(function: FunctionType) -> dict[str, Any]:
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    return {name: cell.cell_contents for name, cell in cells}


class Correspondence(NamedTuple):
    """One run, as all three back ends make it."""

    recording: Recording
    ending: Ending
    operational: Derivation
    denotational: Derivation


def correspond(subject: Subject, scoping: str, listener: MachineListener) -> Correspondence:
    recorder = Recorder(subject, scoping, listener)
    ending = recorder.watch()
    operational, denotational = (
        Derivation(recorder, ending, backend, scoping).check()
        for backend in ("operational", "denotational")
    )
    return Correspondence(recorder.recording, ending, operational, denotational)
