"""Watching the machine: each rule is wrapped, and the state after it goes into a recording."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from itertools import islice
from types import FrameType
from typing import Any

from common.closures import Closure
from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.rules import Rule
from common.syntax import Node
from common.values import Function, Location, NoValue, Procedure
from iterative import Machine, labels
from iterative.continuations import EMPTY, Continuation
from terzetto.running.limits import MAX_STEPS
from terzetto.study.traces.environments import EnvironmentRows
from terzetto.study.traces.mirrors import mirrored
from terzetto.study.traces.pending import PendingCalls, is_empty, split_item
from terzetto.study.traces.recording import Recording, Write
from terzetto.study.traces.tables import NONE
from terzetto.study.traces.values import Shown, clipped
from terzetto.study.traces.watching import Listener, Stop, Subject, Watcher

_LOOKING_UP = ("name", "denoted_name")
# The step of each rule that writes the location on top of the denotable values.
_WRITING = {"assignment": labels.COM3, "read": labels.COM2, "new": labels.EXPRD2}
_ENDED = Shown("ended", "ended")
_ROWS_FOR_A_STEP = 4  # a usual step adds one
_CHECKED_EVERY, _REPORTED_EVERY = 25, 10_000  # steps
_OUTPUT_KEPT = 1_000_000  # characters
_GIVEN_KEPT = 1_000  # bindings that a script made before it started the machine


class MachineListener(Listener):
    def stepped(self, recording: Recording) -> None:
        """The recording has one more step."""


class Recorder(Watcher):
    listener: MachineListener

    def __init__(
        self,
        subject: Subject,
        scoping: str,
        listener: MachineListener,
        progress: Callable[[int], None] | None = None,
    ) -> None:
        """`progress` hears the number of steps, at every few thousand."""
        self._progress = progress
        self.recording = recording = Recording(subject.terms)
        self._pending = PendingCalls(recording)
        super().__init__(subject, "iterative", scoping, listener)
        self._number_of = self.names.numbering(recording.values)
        self._environments = EnvironmentRows(recording, self.names, self._number_of)
        self._term_of: dict[int, int] = {}  # by the `id` of a node, which `terms` keeps
        self._loop: FrameType | None = None  # the host frame that applies the rules
        self._next_check, self._next_report = 0, _REPORTED_EVERY
        self._in_step = False
        self._room_for_output = _OUTPUT_KEPT

        # The newest record: its rows, and what they were made from.
        self._record = self._todo = self._environment = NONE
        self._env = Env()
        self._waiting: list[tuple[int, int, int]] = []  # the same rows for each older record

    @override
    def launching(self) -> None:
        self._loop = None

    @override
    def wrap(self, function: str, rule: Rule) -> Rule:
        """This runs at every step, so it adds to the flat lists itself and makes few calls."""
        name, recording, pending = rule.__name__, self.recording, self._pending
        items, frames = recording.items.flat, recording.frames.flat
        add_step, add_frame = recording.steps.flat.extend, frames.extend
        looks_up, writing = name in _LOOKING_UP, _WRITING.get(name)

        def watched(construct: Any, label: str, rest: Continuation, machine: Any) -> Any:
            if self._loop is None:
                self._loop = sys._getframe(1)
                self._start(machine)
            if self.steps >= self._next_check:
                self._check_limits()
            step = self.steps = self.steps + 1
            record, item = self._record, self._todo
            if item == NONE:
                item = recording.records.flat[4 * record]
            term, below = items[4 * item + 1], items[4 * item + 3]
            call = pending.take(function, label, construct, rest, term, record, step)
            host_frames = 1 if sys._getframe(1) is self._loop else self._host_frames()
            if looks_up:
                found = self._environments.binding(self._environment, construct.name)
                recording.look_ups.flat += (step, found)
            target = machine.denoted[-1] if label is writing and name != "new" else None
            locations, depth = machine.allocated, len(machine.labels)

            self._in_step = True
            try:
                todo: Continuation = rule(construct, label, rest, machine)
            except ProgramError:
                self._add_step("refusal", name, item, call, host_frames)
                raise
            self._in_step = False

            opened = len(machine.labels) - depth
            if not opened:
                self._todo = below if todo is rest else self._push(todo, rest, below)
                if machine.env is not self._env and not is_empty(construct):
                    self._declare(machine.env, label, construct)
            elif opened > 0:
                self._open(machine, label, todo, below, call)
            else:
                self._close(machine, locations)
            if label is writing:
                recording.write_at[step] = self._read(target or machine.denoted[-1], machine)
            if todo is pending.under:
                pending.settle(todo, self._record, step)

            frame = len(frames) // 6
            add_step(("step", name, item, frame, call, pending.innermost, host_frames))
            values, denotables = machine.evaluated.top, machine.denoted.top
            store = machine.allocated.top
            add_frame((self._todo, values, denotables, self._environment, store, self._record))
            self.listener.stepped(recording)
            return todo

        return watched

    @override
    def write(self, text: str) -> None:
        if self._room_for_output > 0:
            kept = clipped(text, 2_000) + "\n" * (len(text) > 2_000 and text.endswith("\n"))
            self._room_for_output -= len(kept)
            if self._room_for_output <= 0:
                kept += "… the rest of the output is not kept\n"
            step = len(self.recording.steps) - (not self._in_step)
            self.recording.output.append((step, kept))
        super().write(text)

    @override
    def fail(self, error: ProgramError) -> None:
        self.recording.errors.append((len(self.recording.steps) - 1, error))
        super().fail(error)

    def _check_limits(self) -> None:
        """One step can push thousands of arguments or bind a large group, so rows count too."""
        most = self.subject.max_steps
        rows = len(self.recording.items) + len(self.recording.bindings)
        if self.steps >= most or rows > _ROWS_FOR_A_STEP * max(most, MAX_STEPS):
            raise Stop
        self._next_check = min(most, self.steps + _CHECKED_EVERY)
        if self._progress and self.steps >= self._next_report:
            self._next_report += _REPORTED_EVERY
            self._progress(self.steps)

    def _host_frames(self) -> int:
        """How many frames deep the rule runs, counted from the machine's loop."""
        count, frame = 0, sys._getframe(1)
        while frame is not self._loop and frame.f_back is not None:
            count, frame = count + 1, frame.f_back
        return count

    def _add_step(self, event: str, rule: str, item: int, call: int, host_frames: int) -> None:
        """One that leaves the newest frame as it is."""
        recording = self.recording
        frame = len(recording.frames) - 1
        recording.steps.add(event, rule, item, frame, call, self._pending.innermost, host_frames)
        self._in_step = False
        self.listener.stepped(recording)

    def _start(self, machine: Machine) -> None:
        """Record the state before the first step, whose item the loop has already popped."""
        recording = self.recording
        if len(recording.steps):
            self._check_limits()
            self.steps += 1
        self._pending.abandon()
        self._waiting.clear()
        self._mirror(machine)
        item = self._todo = self._push((*machine.label, EMPTY), EMPTY, NONE)
        self._record = recording.records.add(item, 1, self.steps, NONE)
        self._env, self._environment = machine.env, self._environments.of(machine.env, NONE)
        recording.frames.add(item, NONE, NONE, self._environment, NONE, self._record)
        for value in islice(_reachable(machine.env), _GIVEN_KEPT):
            if type(value) is Location:
                self._read(value, machine)
        self._add_step("start", "", item, NONE, 1)

    def _push(self, todo: Continuation, rest: Continuation, top: int) -> int:
        """Give rows to the items over `rest`, whose own row is `top`."""
        pushed = []
        while todo is not rest and todo is not EMPTY:
            pushed.append(todo)
            todo = todo[2]
        items, call = self.recording.items.flat, self._pending.innermost
        row = len(items) // 4
        while pushed:
            label, construct, _ = pushed.pop()
            term = self._term_of.get(id(construct))
            items += (label, self._term(label, construct) if term is None else term, call, top)
            top, row = row, row + 1
        return top

    def _term(self, label: str, construct: Any) -> int:
        term = self.terms.of(*split_item(label, construct))
        if isinstance(construct, Node):
            self._term_of[id(construct)] = term
        return term

    def _open(self, machine: Any, label: str, todo: Continuation, waiting: int, call: int) -> None:
        recording, step = self.recording, self.steps
        frames, items = recording.frames.flat, recording.items.flat
        records, below = recording.records.flat, len(frames) // 6
        values, denotables = machine.values[-1].top, machine.denotables[-1].top
        store = machine.stores[-1].top
        frames += (waiting, values, denotables, self._environment, store, self._record)
        self._waiting.append((self._record, waiting, self._environment))
        record = self._record = len(records) // 4
        records += (len(items) // 4, len(self._waiting) + 1, step, below)
        items += (machine.label[0], self._term_of[id(machine.label[1])], call, NONE)
        self._mirror(machine)
        if label is labels.COM2:
            self._pending.enter_procedure(record, step)
        self._env, self._environment = machine.env, self._environments.of(machine.env, record)
        self._todo = self._push(todo, EMPTY, NONE)

    def _close(self, machine: Machine, locations: list[Location]) -> None:
        self._record, self._todo, self._environment = self._waiting.pop()
        self._env = machine.env
        for location in locations:  # a closure may still name one
            if type(machine.memory.read(location)) is NoValue:
                self._note(location, self.recording.values.number(_ENDED))

    def _declare(self, env: Env, label: str, construct: Any) -> None:
        if _continues(env, self._env):
            declared = _declared_by(label, construct)
            self._environment = self._environments.after(
                self._environment, env, declared, self._record
            )
        else:
            self._environment = self._environments.of(env, self._record)
        self._env = env

    def _mirror(self, machine: Machine) -> None:
        cells, number_of = self.recording.cells.flat, self._number_of
        machine.evaluated = mirrored(machine.evaluated, cells, number_of)
        machine.denoted = mirrored(machine.denoted, cells, number_of)
        machine.allocated = mirrored(machine.allocated, cells, number_of)

    def _read(self, location: Location, machine: Machine) -> Write:
        return self._note(location, self._number_of(machine.memory.read(location)))

    def _note(self, location: Location, content: int) -> Write:
        write = Write(self.steps, self._number_of(location), content)
        self.recording.writes.setdefault(write.location, []).append(write)
        return write


def _reachable(newest: Env) -> Iterator[object]:
    """What the names of an environment stand for, and then those of its closures' environments."""
    waiting, seen = [newest], {newest}
    for env in waiting:
        others = [env.link]
        for value in env.own().values():
            yield value
            if isinstance(value, (Function, Procedure)) and type(value.definition) is Closure:
                others.append(value.definition.env)
        for other in others:
            if other is not None and other not in seen:
                seen.add(other)
                waiting.append(other)


def _declared_by(label: str, construct: Any) -> list[str]:
    if label is labels.DEC2:
        declarations, position = construct
        return [declarations[position].name]
    return [each.name for each in construct] if label is labels.RDECL else []


def _continues(env: Env, before: Env) -> bool:
    """Whether `env` is the same body as `before`, with one more declaration."""
    if not env.is_body or not before.is_body:
        return False
    return env.names is before.names and env.size == before.size + 1 > 1
