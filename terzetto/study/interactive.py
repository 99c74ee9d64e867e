"""A trace as a Python object, which a notebook displays as the page."""

from __future__ import annotations

import html
from collections.abc import Iterator

from common.errors import ProgramError
from common.host.overriding import override
from common.switches import Switches
from terzetto.study.traces.recorder import MachineListener, Recorder
from terzetto.study.traces.states import State
from terzetto.study.traces.tracer import Subject


class Trace:
    """The states of the machine in one run. `trace[n]` is the state after n steps."""

    def __init__(self, subject: Subject, switches: Switches) -> None:
        self._subject = subject
        self._switches = switches
        subject.require_rules("iterative")
        recorder = Recorder(subject, switches, MachineListener())
        self._ending = recorder.watch()
        self._recording = recorder.recording
        self._position = 0

    @property
    def status(self) -> str:
        """`ok`, `error`, or `stopped` if the run has more than `max_steps` steps."""
        return self._ending.status

    @property
    def error(self) -> ProgramError | None:
        return self._ending.errors[0] if self._ending.errors else None

    @property
    def output(self) -> str:
        """What the program has written up to the current state."""
        return "".join(text for step, text in self._recording.output if step <= self._position)

    @property
    def state(self) -> State:
        return self[self._position]

    @property
    def finished(self) -> bool:
        return self._position >= len(self) - 1

    def step(self, count: int = 1) -> State:
        """Move this many steps on, or back if it is negative, but not past either end."""
        self._position = max(0, min(self._position + count, len(self) - 1))
        return self.state

    def html(self) -> str:
        """The page that `terzetto view` writes, open at the current state."""
        from terzetto.study.page import build_page

        return build_page(self._subject, self._switches).html(self._position)

    def __len__(self) -> int:
        return len(self._recording.steps)

    def __getitem__(self, number: int) -> State:
        if not isinstance(number, int):
            raise TypeError("a trace is indexed by one step's number; slice `list(trace)` instead")
        if not -len(self) <= number < len(self):
            raise IndexError(f"this trace has {len(self):,} states, so none is number {number}")
        return State(self._recording, number % len(self))

    def __iter__(self) -> Iterator[State]:
        return (self[number] for number in range(len(self)))

    @override
    def __repr__(self) -> str:
        return f"<Trace at step {self._position:,}. {self._ending.sentence}>"

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and keys apart from the notebook's.
        return (
            '<iframe title="Terzetto trace" sandbox="allow-scripts allow-forms allow-downloads" '
            f'style="width: 100%; height: 800px; border: 0" srcdoc="{html.escape(self.html())}">'
            "</iframe>"
        )
