"""Watching the machine: each rule is wrapped, and the state after it goes into a recording."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from itertools import islice
from types import FrameType
from typing import Any

from common.environment import Env
from common.errors import ProgramError
from common.overriding import override
from common.rules import Rule
from common.values import Denotable, Location
from iterative import Machine, labels
from iterative.continuations import EMPTY, Continuation
from terzetto.running.limits import MAX_STEPS
from terzetto.study.traces.mirrors import linked, mirror_stacks
from terzetto.study.traces.pending import PendingCalls, is_empty, split_item
from terzetto.study.traces.recording import (
    Activation,
    Binding,
    Cell,
    Environment,
    Frame,
    Item,
    Recording,
    Step,
    Write,
)
from terzetto.study.traces.tables import NONE, add
from terzetto.study.traces.values import clipped, telling
from terzetto.study.traces.watching import Listener, Stop, Subject, Watcher

Stacks = tuple[Any, Any, Any, Any]  # a record's continuation, values, denotables and store
_NO_STACKS: Stacks = (EMPTY, EMPTY, EMPTY, EMPTY)

# The steps that update the location on top of the denotable values.
_UPDATES = {("assignment", labels.COM3), ("read", labels.COM2)}
_ROWS_FOR_A_STEP = 4  # a usual step adds one
_OUTPUT_KEPT = 1_000_000  # characters
_GIVEN_KEPT = 100  # locations that a script made before it started the machine


class MachineListener(Listener):
    def stepped(self, recording: Recording) -> None:
        """The recording has one more step."""


class Recorder(Watcher):
    listener: MachineListener

    def __init__(self, subject: Subject, scoping: str, listener: MachineListener) -> None:
        super().__init__(subject, "iterative", scoping, listener)
        self.recording = Recording(self.terms)
        self._pending = PendingCalls(self.recording)
        self._loop: FrameType | None = None  # the host frame that applies the rules
        self._stacks: list[Stacks] = []  # of each record, as last seen
        self._rows: dict[int, int] = {}  # for the `id` of each entry on those stacks
        self._env = Env()
        self._frame = Frame(NONE, NONE, NONE, NONE, NONE, NONE)
        self._in_step = False
        self._room_for_output = _OUTPUT_KEPT

    @override
    def launching(self) -> None:
        self._loop = None

    @override
    def count_step(self) -> None:
        """One step can push thousands of arguments or bind a large group, so rows count too."""
        rows = len(self.recording.items) + len(self.recording.bindings)
        if rows > _ROWS_FOR_A_STEP * max(self.subject.max_steps, MAX_STEPS):
            raise Stop
        super().count_step()

    @override
    def wrap(self, function: str, rule: Rule) -> Rule:
        name = rule.__name__

        def watched(construct: Any, label: str, rest: Continuation, machine: Machine) -> Any:
            machine.todo = rest  # a running machine does not keep it up to date
            if self._loop is None:
                self._loop = sys._getframe(1)
                self._start(machine)
            self.count_step()
            item = self._frame.continuation
            if item == NONE:
                item = self.recording.records[self._frame.record].label
            term = self.recording.items[item].term
            call = self._pending.take(function, label, construct, term, machine, self._frame.record)
            target = machine.denoted[-1] if (name, label) in _UPDATES else None
            self._in_step = True
            try:
                machine.todo = rule(construct, label, rest, machine)
            except ProgramError:
                self._add_step("refusal", name, item, call, self._host_frames())
                raise
            self._follow(machine, label, construct, call)
            if name == "new" and label == labels.EXPRD2:
                target = machine.denoted[-1]
            if type(target) is Location:
                self.recording.write_at[self.steps] = self._read(target, machine)
            self._pending.settle(machine)
            self._add_step("step", name, item, call, self._host_frames())
            return machine.todo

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

    def _host_frames(self) -> int:
        """How many frames deep the rule ran, counted from the machine's loop."""
        count, frame = 0, sys._getframe(1)
        while frame is not self._loop and frame.f_back is not None:
            count, frame = count + 1, frame.f_back
        return count

    def _add_step(self, event: str, rule: str, item: int, call: int, host_frames: int) -> None:
        frame = add(self.recording.frames, self._frame)
        step = Step(event, rule, item, frame, call, self._pending.innermost, host_frames)
        self.recording.steps.append(step)
        self._in_step = False
        self.listener.stepped(self.recording)

    def _start(self, machine: Machine) -> None:
        """Record the state before the first step, whose item the loop has already popped."""
        recording = self.recording
        if recording.steps:
            self.count_step()
        self._pending.abandon()
        self._rows.clear()
        mirror_stacks(machine)
        todo = (*machine.label, EMPTY)
        self._stacks, self._env = [(todo, EMPTY, EMPTY, EMPTY)], machine.env
        item = self._renumber(EMPTY, todo)
        record = add(recording.records, Activation(item, 1, self.steps, NONE))
        env = self._environment(machine.env, NONE)
        self._frame = Frame(item, NONE, NONE, env, NONE, record)
        given = (value for each in machine.env.chain() for value in each.own().values())
        for value in islice(given, _GIVEN_KEPT):
            if type(value) is Location:
                self._read(value, machine)
        self._add_step("start", "", item, NONE, 1)

    def _follow(self, machine: Machine, label: str, construct: Any, call: int) -> None:
        """Bring the copy of the stacks up to date. A step opens or closes one record at most."""
        recording, frame = self.recording, self._frame
        record, env = frame.record, frame.environment
        if machine.depth > len(self._stacks):
            waiting = self._renumber_all(
                (
                    machine.continuations[-1],
                    linked(machine.values[-1]),
                    linked(machine.denotables[-1]),
                    linked(machine.stores[-1]),
                )
            )
            todo, values, denotables, store = waiting
            below = add(recording.frames, Frame(todo, values, denotables, env, store, record))
            term = self.terms.of(machine.label[1])
            opener = add(recording.items, Item(str(machine.label[0]), term, call, NONE))
            record = add(recording.records, Activation(opener, machine.depth, self.steps, below))
            self._stacks.append(_NO_STACKS)
            mirror_stacks(machine)
            self._pending.opened(label, construct, record, machine)
        elif machine.depth < len(self._stacks):
            self._renumber_all(_NO_STACKS)
            self._stacks.pop()
            frame = recording.frames[recording.records[record].below]
            record, env, self._env = frame.record, frame.environment, machine.env
        if machine.env is not self._env and not is_empty(construct):
            env = self._environment(machine.env, record, _declared_by(label, construct))
            self._env = machine.env
        stacks = linked(machine.evaluated), linked(machine.denoted), linked(machine.allocated)
        todo, values, denotables, store = self._renumber_all((machine.todo, *stacks))
        self._frame = Frame(todo, values, denotables, env, store, record)

    def _renumber_all(self, stacks: Stacks) -> list[int]:
        rows = list(map(self._renumber, self._stacks[-1], stacks))
        self._stacks[-1] = stacks
        return rows

    def _renumber(self, old: Any, new: Any) -> int:
        """The row of a stack's top. What was pushed gets rows, and what was popped is forgotten."""
        if new is old:
            return self._rows.get(id(new), NONE)
        rows, pushed = self._rows, []
        while new is not EMPTY and id(new) not in rows:
            pushed.append(new)
            new = new[-1]
        while old is not new:
            del rows[id(old)]
            old = old[-1]
        top = NONE if new is EMPTY else rows[id(new)]
        for entry in reversed(pushed):
            if len(entry) == 2:
                top = add(self.recording.cells, Cell(self._value(entry[0]), top))
            else:
                term = self.terms.of(*split_item(entry[0], entry[1]))
                item = Item(str(entry[0]), term, self._pending.innermost, top)
                top = add(self.recording.items, item)
            rows[id(entry)] = top
        return top

    def _value(self, value: Denotable) -> int:
        return self.recording.values.number(self.names.value(value))

    def _read(self, location: Location, machine: Machine) -> Write:
        write = Write(self.steps, self._value(location), self._value(machine.memory.read(location)))
        self.recording.writes.setdefault(write.location, []).append(write)
        return write

    def _environment(self, newest: Env, record: int, declared: Iterable[str] = ()) -> int:
        """The row of an environment. It and its links get rows if they have none yet."""
        recording, link, unseen = self.recording, NONE, []
        for env in newest.chain():
            name = self.names.environment(env)
            if name in recording.environment_named:
                link = recording.environment_named[name]
                break
            if env is telling(env):
                unseen.append((name, env))
        for name, env in reversed(unseen):
            if _continues(env, self._env) and declared:  # listing a long body anew would be slow
                top = recording.environments[self._frame.environment].bindings
                bound = {each: env.lookup(each) for each in declared}
            else:
                top, bound = NONE, env.own()
            for each, value in bound.items():
                if (written := self.names.written(each)) is not None:
                    top = add(recording.bindings, Binding(written, self._value(value), top))
            link = add(recording.environments, Environment(name, top, link, record))
            recording.environment_named[name] = link
        return link


def _declared_by(label: str, construct: Any) -> list[str]:
    if label == labels.DEC2:
        declarations, position = construct
        return [declarations[position].name]
    return [each.name for each in construct] if label == labels.RDECL else []


def _continues(env: Env, before: Env) -> bool:
    """Whether `env` is the same body as `before`, with one more declaration."""
    if not env.is_body or not before.is_body:
        return False
    return env.names is before.names and env.size == before.size + 1 > 1
