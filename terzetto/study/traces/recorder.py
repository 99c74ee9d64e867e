"""Watching the machine: after each step, its real stacks are read into a recording."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from types import FrameType
from typing import Any

from common.closures import StaticClosure
from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.source import Span
from common.store import Store
from common.switches import Switches
from common.syntax import Command, Node
from common.values import Denotable, Function, Location, Procedure
from iterative import Machine
from iterative.continuations import EMPTY, Continuation
from iterative.labels import Item
from terzetto.chapters.passing.syntax import FunctionCall
from terzetto.running.limits import MAX_STEPS
from terzetto.study.traces.environments import EnvironmentRows
from terzetto.study.traces.narration import Narrator
from terzetto.study.traces.pending import PendingCalls, is_a_use, split_item
from terzetto.study.traces.recording import Recording, Write
from terzetto.study.traces.stacks import StackRows
from terzetto.study.traces.tables import NONE
from terzetto.study.traces.tracer import Listener, Subject, Tracer
from terzetto.study.traces.values import CELLS_KEPT, Shown, clipped
from terzetto.watching.events import Applied, Stop, is_empty

_ENDED = Shown("ended", "ended")
_ROWS_FOR_A_STEP = 4  # a usual step adds one
_CHECKED_EVERY, _REPORTED_EVERY = 25, 10_000  # steps
_OUTPUT_KEPT = 1_000_000  # characters
_GIVEN_KEPT = 1_000  # bindings that a script made before it started the machine


class MachineListener(Listener):
    def stepped(self, recording: Recording) -> None:
        """The recording has one more step."""


class _OpenRecord:
    """A record of the machine as it was last read, with the rows that stand for it."""

    def __init__(
        self, label: Item, row: int, env: Env, environment: int, stacks: list[StackRows]
    ) -> None:
        self.label, self.row = label, row
        self.env, self.environment = env, environment
        self.continuation: Continuation = EMPTY
        self.todo = NONE
        self.values, self.denotables, self.store = stacks


class Recorder(Tracer):
    listener: MachineListener

    def __init__(
        self,
        subject: Subject,
        switches: Switches,
        listener: MachineListener,
        progress: Callable[[int], None] | None = None,
    ) -> None:
        """`progress` hears the number of steps, at every few thousand."""
        super().__init__(subject, "iterative", switches, listener)
        self._progress = progress
        extensions = subject.program.extensions
        written = extensions.written if extensions else []
        written = [each for each in written if each.style == "iterative"]
        added = {each.name for each in written}
        self.recording = recording = Recording(subject.terms, added)
        self._pending = PendingCalls(recording)
        self._number_of = self.names.numbering(recording.values)
        self._environments = EnvironmentRows(recording, self.names, self._number_of)
        self._narrator = Narrator(recording, self.names, self._number_of)
        self._narrated = {each.name for each in written if each.is_a_chapters}
        self._term_of: dict[int, int] = {}  # by the `id` of a node, which `terms` keeps
        self._loop: FrameType | None = None  # the host frame that applies the rules
        self._next_check, self._next_report = 0, _REPORTED_EVERY
        self._room_for_output = _OUTPUT_KEPT
        self._records: list[_OpenRecord] = []
        self._by_row: dict[int, _OpenRecord] = {}

        # The step under way: its rule, what it took, and what it has been heard to do.
        self._step: tuple[Applied, Any, Continuation, int, int, int] | None = None
        self._bound: list[str] = []
        self._on_the_heap: list[tuple[Location, Denotable]] = []
        self._has_called = False
        self._has_jumped = False  # whether it has dropped work, as a `break` or a `throw` does

    # Events. These run at every step, so they add to the flat lists themselves.

    @override
    def launched(self, function: str, syntax: Any, env: Env) -> None:
        super().launched(function, syntax, env)
        self._loop = None

    @override
    def stepping(
        self, rule: Applied, label: str, construct: Any, rest: Continuation, machine: Machine
    ) -> None:
        if self._loop is None:
            self._loop = sys._getframe(2)
            self._start(machine)
        if self.steps >= self._next_check:
            self._check_limits()
        self.steps += 1
        record, recording = self._records[-1], self.recording
        item = record.todo if record.todo != NONE else recording.records.flat[4 * record.row]
        term = recording.items.flat[4 * item + 1]
        call = self._pending.take(
            rule.function, label, construct, rest, term, record.row, self.steps
        )
        host_frames = 1 if sys._getframe(2) is self._loop else self._host_frames()
        self._step = rule, construct, rest, item, call, host_frames
        if rule.name in self._narrated:
            self._narrator.before(self.steps, label, construct, machine)

    @override
    def stepped(self, todo: Continuation, machine: Machine) -> None:
        assert self._step is not None
        (rule, construct, rest, item, call, host_frames), self._step = self._step, None
        recording, pending, record = self.recording, self._pending, self._records[-1]
        record.continuation, record.todo = rest, recording.items.flat[4 * item + 3]
        if self._on_the_heap:
            self._note_the_heap()
        if machine.label is not record.label:
            record = self._change_records(machine, call)
        if machine.env is not record.env and not is_empty(construct):
            self._declare(record, machine.env)
        if todo is not record.continuation:
            self._push(record, todo)
        if self._has_jumped:
            pending.unwind(self._continuation_of, self.steps)
        returns = todo is pending.under and pending.settle(todo, record.row, self.steps)
        self._bound.clear()
        self._has_called = self._has_jumped = False
        if rule.name in self._narrated:
            self._narrator.after()

        frame = self._add_frame(
            record,
            record.values.top(machine.evaluated, returns and rule.function == "sem"),
            record.denotables.top(machine.denoted, returns and rule.function == "semden"),
            record.store.top(machine.allocated),
        )
        recording.steps.flat += (
            "step",
            rule.name,
            item,
            frame,
            call,
            pending.innermost,
            host_frames,
        )
        self.listener.stepped(recording)

    @override
    def escaped(self, rule: Applied, syntax: Any, error: Exception) -> None:
        assert self._step is not None
        (_, _, _, item, call, host_frames), self._step = self._step, None
        self._add_step("refusal", rule.name, item, call, host_frames)

    @override
    def bound(self, env: Env, name: str, value: Denotable) -> None:
        self._bound.append(name)

    @override
    def looked_up(self, env: Env, name: str, span: Span, value: Denotable) -> None:
        # With no step under way, it is the recorder that looks.
        if self._step is not None and is_a_use(span, self._step[1]):
            step, self._step = self._step, None
            record = self._records[-1]
            row = (
                record.environment if env is record.env else self._environments.of(env, record.row)
            )
            self.recording.look_ups.flat += (self.steps, self._environments.binding(row, name))
            self._step = step

    @override
    def allocated(self, store: Store, location: Location, value: Denotable) -> None:
        if location.content is None:
            self.updated(store, location, value)
        else:
            self._on_the_heap.append((location, value))

    @override
    def updated(self, store: Store, location: Location, value: Denotable) -> None:
        if self._step is not None:  # or else it is a script that writes, between two machines
            self.recording.write_at[self.steps] = self._note(location, self._number_of(value))

    @override
    def ended(self, store: Store, locations: Sequence[Location]) -> None:
        for location in locations if self._step is not None else ():  # a closure may still name one
            self._note(location, self.recording.values.number(_ENDED))

    @override
    def called(self, span: Span) -> None:
        self._has_called = True

    @override
    def wrote(self, text: str) -> None:
        if self._room_for_output > 0:
            kept = clipped(text, 2_000) + "\n" * (len(text) > 2_000 and text.endswith("\n"))
            self._room_for_output -= len(kept)
            if self._room_for_output <= 0:
                kept += "… the rest of the output is not kept\n"
            step = len(self.recording.steps) - (self._step is None)
            self.recording.output.append((step, kept))
        super().wrote(text)

    @override
    def failed(self, error: ProgramError) -> None:
        self.recording.errors.append((len(self.recording.steps) - 1, error))
        super().failed(error)

    # Steps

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
        count, frame = 0, sys._getframe(2)
        while frame is not self._loop and frame.f_back is not None:
            count, frame = count + 1, frame.f_back
        return count

    def _add_step(self, event: str, rule: str, item: int, call: int, host_frames: int) -> None:
        """One that leaves the newest frame as it is."""
        recording = self.recording
        frame = len(recording.frames) - 1
        recording.steps.add(event, rule, item, frame, call, self._pending.innermost, host_frames)
        self.listener.stepped(recording)

    def _add_frame(self, record: _OpenRecord, values: int, denotables: int, store: int) -> int:
        frames = self.recording.frames.flat
        frames += (record.todo, values, denotables, record.environment, store, record.row)
        return len(frames) // 6 - 1

    def _start(self, machine: Machine) -> None:
        """Record the state before the first step, whose item the loop has already popped."""
        recording = self.recording
        if len(recording.steps):
            self._check_limits()
            self.steps += 1
        self._pending.abandon()
        self._records.clear()
        self._by_row.clear()
        item = len(recording.items)
        row = recording.records.add(item, 1, self.steps, NONE)
        record = self._open(machine.label, row, machine.env, NONE)
        self._push(record, (*machine.label, EMPTY))
        self._add_frame(record, NONE, NONE, NONE)
        for value in islice(_reachable(machine.env), _GIVEN_KEPT):
            if type(value) is Location:
                self._note(value, self._number_of(machine.memory.read(value)))
        self._add_step("start", "", item, NONE, 1)

    def _note_the_heap(self) -> None:
        """Of a long array, only the cells that are drawn, and then the variable that holds it."""
        made, self._on_the_heap = self._on_the_heap, []
        del made[CELLS_KEPT:-1]
        for location, value in made:
            self.recording.write_at[self.steps] = self._note(location, self._number_of(value))

    # Records

    def _continuation_of(self, row: int) -> Continuation | None:
        return self._by_row[row].continuation if row in self._by_row else None

    def _change_records(self, machine: Machine, call: int) -> _OpenRecord:
        """One step may close some records and open others. Each is known by its own label."""
        records, recording, waiting = self._records, self.recording, len(machine.labels)

        def label(at: int) -> Item | None:
            return machine.labels[at] if at < waiting else machine.label if at == waiting else None

        while records[-1].label is not label(len(records) - 1):
            closed = self._by_row.pop(records.pop().row)
            self._has_jumped |= recording.items[recording.records[closed.row].label].call != call
        for at in range(len(records) - 1, waiting):
            record, opening = records[at], label(at + 1)
            assert opening is not None
            if machine.environments[at] is not record.env:
                self._declare(record, machine.environments[at])
            self._push(record, machine.continuations[at])
            below = self._add_frame(
                record,
                record.values.top(machine.values[at]),
                record.denotables.top(machine.denotables[at]),
                record.store.top(machine.stores[at]),
            )
            item = recording.items.add(opening[0], self._term(*opening), call, NONE)
            row = recording.records.add(item, at + 2, self.steps, below)
            if self._has_called and isinstance(opening[1], Command):
                self._pending.enter_procedure(row, self.steps)
            elif type(opening[1]) is FunctionCall:
                self._pending.enter_body(row, self.steps)
            env = machine.env if at + 1 == waiting else machine.environments[at + 1]
            self._open(opening, row, env, row)
        return records[-1]

    def _open(self, label: Item, row: int, env: Env, maker: int) -> _OpenRecord:
        stacks = [StackRows(self.recording.cells.flat, self._number_of) for _ in range(3)]
        record = _OpenRecord(label, row, env, self._environments.of(env, maker), stacks)
        self._records.append(self._by_row.setdefault(row, record))
        return record

    def _push(self, record: _OpenRecord, todo: Continuation) -> None:
        """Give rows to the items that lie over what the record had left to do."""
        pushed, rest, record.continuation = [], record.continuation, todo
        while todo is not rest and todo is not EMPTY:
            pushed.append(todo)
            todo = todo[2]
        top = record.todo if todo is rest else NONE
        self._has_jumped |= todo is not rest
        items, call = self.recording.items.flat, self._pending.innermost
        row = len(items) // 4
        while pushed:
            label, construct, _ = pushed.pop()
            term = self._term_of.get(id(construct))
            items += (label, self._term(label, construct) if term is None else term, call, top)
            top, row = row, row + 1
        record.todo = top

    def _term(self, label: str, construct: Any) -> int:
        term = self.terms.of(*split_item(label, construct))
        if isinstance(construct, Node):
            self._term_of[id(construct)] = term
        return term

    def _declare(self, record: _OpenRecord, env: Env) -> None:
        if _continues(env, record.env):
            row = self._environments.after(record.environment, env, self._bound, record.row)
        else:
            row = self._environments.of(env, record.row)
        record.env, record.environment = env, row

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
            if isinstance(value, (Function, Procedure)) and type(value.definition) is StaticClosure:
                others.append(value.definition.env)
        for other in others:
            if other is not None and other not in seen:
                seen.add(other)
                waiting.append(other)


def _continues(env: Env, before: Env) -> bool:
    """Whether `env` is the same body as `before`, with one more declaration."""
    if not env.is_body or not before.is_body:
        return False
    return env.names is before.names and env.size == before.size + 1 > 1
