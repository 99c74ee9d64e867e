"""Tying the recursive back ends' calls to the machine's steps.

`pending` says which calls the machine's steps stand for. Here each recursive back end is run, and
must make exactly those calls, nested in the same way. Its own rules, environments, results and
host frames are then what the page shows as the derivation.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from inspect import unwrap
from types import FunctionType
from typing import Any, NamedTuple, TypeVar

from common.environment import Env
from common.host.overriding import override
from common.rules import Rule
from common.run import Run
from common.store import Store
from common.values import Function, Location
from terzetto.study.traces.calls import GIVE_A_VALUE, effect, frames_between
from terzetto.study.traces.pending import is_empty
from terzetto.study.traces.recorder import MachineListener, Recorder
from terzetto.study.traces.recording import Recording
from terzetto.study.traces.tables import NONE
from terzetto.study.traces.values import clipped
from terzetto.study.traces.watching import Ending, Listener, Stop, Subject, Watcher

_Watcher = TypeVar("_Watcher", bound=Watcher)

_HOME = "\0"  # in a host closure's text, the environment in which it was made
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


class Site(NamedTuple):
    """A rule applied to one construct, as a premise of one other.

    Python's stack is slow to walk, so the frames that the call adds are counted once for each site.
    """

    function: str
    rule: str
    term: int
    frames: int


class Derivation(Watcher):
    """The calls of a recursive back end. Wrappers only list them, and `check` compares the lists.

    The machine makes a recursive group in one step, so the calls inside `semdr` are left out.
    """

    kind_of_run = _UncappedRun
    explains = False

    def __init__(
        self, subject: Subject, recording: Recording, backend: str, scoping: str, calls: int
    ) -> None:
        """The run goes no further than the recording's first so many `calls`."""
        self.sites: list[Site] = []  # by call, like the next
        self._parents: list[int] = []
        self._recording = recording
        self._expected = calls
        self._innermost = NONE
        self._in_group = False
        self._returned = 0
        super().__init__(subject, backend, scoping, Listener())

    def check(self, machine: Ending) -> list[int]:
        """Run, and give the host's frames during each call."""
        went_on = self.watch().status == "stopped"
        calls = self._recording.calls
        terms, parents = calls.column("term"), calls.column("parent")
        frames = [0] * (self._expected + 1)  # the last is for NONE
        together = zip(self.sites, self._parents, terms, parents, strict=False)
        for call, (site, parent, term, expected_parent) in enumerate(together):
            # The machine has no item for a procedure's body, and so no term.
            if parent != expected_parent or (term != site[2] and term != NONE):
                raise Mismatch(f"the machine does not begin {self._describe(site)} at this point")
            frames[call] = frames[parent] + site[3]
        if len(self.sites) == self._expected < len(calls):
            return frames[:-1]
        if len(self.sites) < self._expected or self._returned < len(self._recording.returns):
            raise Mismatch(f"the {self.backend} back end ends before the machine does")
        cut_short = machine.status == "stopped" or any(e.kind == "host" for e in machine.errors)
        if not cut_short and (went_on or self._returned > len(self._recording.returns)):
            raise Mismatch(f"the machine never gets as far as the {self.backend} back end")
        return frames[:-1]

    @override
    def launching(self) -> None:
        self._innermost, self._in_group = NONE, False

    def _site(self, function: str, rule: str, syntax: object, frames: int) -> Site:
        if self._innermost != NONE:
            frames += frames_between(sys._getframe(1))
        return Site(function, rule, self.terms.of(syntax), frames)

    def _describe(self, site: Site) -> str:
        return f"the {self.backend} back end's {site.function} of `{self.terms[site.term].text}`"


class Operational(Derivation):
    """It gives the page its rules, and its environments and results as rows of the recording."""

    def __init__(self, subject: Subject, recording: Recording, scoping: str, calls: int) -> None:
        self.environments: list[int] = []
        self.results = [NONE] * calls
        self.closures: list[int] = []  # in the order in which they were made
        super().__init__(subject, recording, "operational", scoping, calls)
        self._number_of = self.names.numbering(recording.values)
        self._env, self._environment = Env(), NONE  # those of the latest call
        self._denoted: dict[int, object] = {}  # by call, if it is a location

    @override
    def wrap(self, function: str, rule: Rule) -> Rule:
        name, sites, parents = rule.__name__, self.sites, self._parents
        gives_a_value, makes_a_closure = function in GIVE_A_VALUE, name in _MAKE_CLOSURES
        denotes, is_group = function == "semden", function == "semdr"
        known: dict[tuple[int, Any], Site] = {}  # by the caller's term, and the node or term

        def applied(syntax: Any, env: Env, store: Store, run: Run) -> Any:
            if self._in_group or (not gives_a_value and is_empty(syntax)):
                value = rule(syntax, env, store, run)
            else:
                call, parent = len(sites), self._innermost
                if call == self._expected:
                    raise Stop
                caller = NONE if parent == NONE else sites[parent][2]
                key = caller, syntax if gives_a_value else self.terms.of(syntax)
                site = known.get(key)
                if site is None:
                    site = known[key] = self._site(function, name, syntax, 1)
                if env is not self._env:
                    self._env, self._environment = env, self._row_of(env, site)
                sites.append(site)
                parents.append(parent)
                self.environments.append(self._environment)
                self._innermost, self._in_group = call, is_group
                value = rule(syntax, env, store, run)
                self._innermost, self._in_group = parent, False
                self._returned += 1
                if gives_a_value:
                    self.results[call] = self._number_of(value)
                    if denotes and type(value) is Location:
                        self._denoted[call] = value
                else:
                    shown = effect(self.names, name, value, self._denoted.get(call + 1), store)
                    self.results[call] = self._recording.values.number(shown)
            if makes_a_closure:
                self.closures.append(self._number_of(value))
            return value

        return applied

    def _row_of(self, env: Env, site: Site) -> int:
        row = self._recording.environment_named.get(self.names.environment(env))
        if row is None:
            raise Mismatch(f"the machine never has the environment of {self._describe(site)}")
        return row


class Denotational(Derivation):
    """It gives the page its Python functions."""

    def __init__(self, subject: Subject, recording: Recording, scoping: str, calls: int) -> None:
        super().__init__(subject, recording, "denotational", scoping, calls)
        self.closures: list[HostClosure] = []  # in the order in which they were made

    @override
    def wrap(self, function: str, rule: Rule) -> Rule:
        name, sites, parents = rule.__name__, self.sites, self._parents
        makes_a_closure, is_group = name in _MAKE_CLOSURES, function == "semdr"

        def built(syntax: Any) -> Any:
            meaning = rule(syntax)
            if is_empty(syntax):
                return meaning
            site: Site | None = None  # a meaning is built anew for each place that uses it
            made: HostClosure | None = None  # all that one meaning makes are alike

            def meant(env: Env, store: Store) -> Any:
                nonlocal site, made
                if self._in_group:
                    value = meaning(env, store)
                else:
                    call, parent = len(sites), self._innermost
                    if call == self._expected:
                        raise Stop
                    if site is None:
                        # A rule that hands on its part's meaning has no frame of its own.
                        site = self._site(function, name, syntax, meaning.__module__ != __name__)
                    sites.append(site)
                    parents.append(parent)
                    self._innermost, self._in_group = call, is_group
                    value = meaning(env, store)
                    self._innermost, self._in_group = parent, False
                    self._returned += 1
                if makes_a_closure:
                    made = made or self._inspect(value.definition)
                    self.closures.append(made)
                return value

            meant.__wrapped__ = meaning  # type: ignore[attr-defined]
            return meant

        return built

    def _inspect(self, function: FunctionType) -> HostClosure:
        captured = _captured_by(function)
        if functional := captured.pop("functional", None):  # that of a `rec` holds the rest
            captured |= _captured_by(functional)
        lines = [f"{name} = {self._captured(captured[name])}" for name in sorted(captured)]
        return HostClosure(function.__qualname__, "\n".join(lines))

    def _captured(self, content: object) -> str:
        match content:
            case Env():
                return _HOME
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
    sites: list[Site]  # the operational back end's, by call, like the next two
    environments: list[int]
    results: list[int]
    host_frames: dict[str, list[int]]  # by back end
    host_closures: dict[int, HostClosure]  # by the value that the others make in its place
    repeats: bool  # whether its steps are those of the run that was given as `other`


def correspond(
    subject: Subject,
    scoping: str,
    listener: MachineListener,
    progress: Callable[[int], None] | None = None,
    other: Correspondence | None = None,
) -> Correspondence:
    """`other` is the run under the other scoping. If the machine repeats it step for step, so does
    the derivation, and the recursive back ends run only until they have made every closure.
    """
    with _dismantled(Recorder(subject, scoping, listener, progress)) as recorder:
        recording, ending = recorder.recording, recorder.watch()
    values, count = recording.values, len(recording.calls)
    machine_values = len(values.rows)
    if other and recording.repeats(other.recording):
        while count and other.sites[count - 1].rule not in (*_MAKE_CLOSURES, "recursive_group"):
            count -= 1
    else:
        other = None

    with _dismantled(Operational(subject, recording, scoping, count)) as operational:
        frames = {"operational": operational.check(ending)}
        sites, environments = operational.sites, operational.environments
        results, made = operational.results, operational.closures
    with _dismantled(Denotational(subject, recording, scoping, count)) as denotational:
        frames["denotational"] = denotational.check(ending)
        hosts = dict(zip(made, denotational.closures, strict=True))
    for value, (name, captured) in hosts.items():
        hosts[value] = HostClosure(name, captured.replace(_HOME, values[value].env or ""))

    if other:
        sites, environments, frames = other.sites, other.environments, other.host_frames
        effects = map(values.number, other.recording.values.rows[machine_values:])
        rows = [*range(machine_values), *effects, NONE]
        results = [rows[row] for row in other.results]
    return Correspondence(
        recording, ending, sites, environments, results, frames, hosts, bool(other)
    )


@contextmanager
def _dismantled(watcher: _Watcher) -> Iterator[_Watcher]:
    """A watcher and its rules refer to each other, so all that it saw would await the collector."""
    try:
        yield watcher
    finally:
        vars(watcher).clear()
