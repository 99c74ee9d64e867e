"""Each recursive back end's calls, checked against those that the machine's steps stand for."""

from __future__ import annotations

import sys
from inspect import unwrap
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from common.environment import Env
from common.host.overriding import override
from common.store import Store
from common.switches import Switches
from common.values import Denotable, Function, Location, Procedure
from terzetto.study.traces.calls import GIVE_A_VALUE, Effects
from terzetto.study.traces.recording import Recording
from terzetto.study.traces.tables import NONE
from terzetto.study.traces.tracer import Ending, Listener, Subject, Tracer
from terzetto.study.traces.values import Shown, clipped
from terzetto.watching.events import Applied, Stop
from terzetto.watching.watched import frames_from_the_caller

HOME = "\0"  # in a host closure's text, the environment in which it was made


class Untied(BaseException):
    """A back end does not take the premises that the machine takes, in the same order.

    It may be raised during a run, and no rule or front end must catch it.
    """


class HostClosure(NamedTuple):
    """A Python function: its name, and a line for each variable that it has captured."""

    name: str
    captured: str


class Site(NamedTuple):
    """A rule applied to one construct, as a premise of one other.

    Python's stack is slow to walk, so the frames that the call adds are counted once for each site.
    """

    function: str
    rule: str
    term: int
    frames: int


class Derivation(Tracer):
    """Events only list the calls, and `check` compares the lists.

    The machine makes a recursive group in one step, so the calls inside `semdr` are left out.
    """

    def __init__(
        self, subject: Subject, recording: Recording, backend: str, switches: Switches, calls: int
    ) -> None:
        """The run goes no further than the recording's first so many `calls`."""
        super().__init__(subject, backend, switches, Listener())
        self.engine.explains = False
        # Watching takes host frames too, and the recording already bounds the run.
        self.engine.run.host_cap = sys.maxsize
        self.sites: list[Site] = []  # by call, like the next
        self._parents: list[int] = []
        self.calls_to_make_all = 0  # how many calls had begun when the last closure was made
        self._closures: set[object] = set()
        self._known: dict[tuple[int, Applied, Any], Site] = {}  # by the caller's term too
        self._recording = recording
        self._expected = calls
        self._innermost = NONE
        self._in_group = 0  # how many rules are under way from a `semdr` on
        self._returned = 0
        self.jumps: dict[int, Shown] = {}  # for each call that one has ended

    def check(self, machine: Ending) -> list[int]:
        """Run, and give the host's frames during each call."""
        went_on = self.watch().status == "stopped"
        calls = self._recording.calls
        terms, parents = calls.column("term"), calls.column("parent")
        frames = [0] * (self._expected + 1)  # the last is for NONE
        together = zip(self.sites, self._parents, terms, parents, strict=False)
        for call, (site, parent, term, expected_parent) in enumerate(together):
            # The machine has no item for a procedure's body, and so no term.
            if parent != expected_parent or (term != site.term and term != NONE):
                raise Untied(f"the machine does not begin {self._describe(site)} at this point")
            frames[call] = frames[parent] + site.frames
        if len(self.sites) == self._expected < len(calls):
            return frames[:-1]
        returns = len(self._recording.returns.keys() - self.jumps.keys())
        if len(self.sites) < self._expected or self._returned < returns:
            raise Untied(f"the {self.backend} back end ends before the machine does")
        cut_short = machine.status == "stopped" or any(e.kind == "host" for e in machine.errors)
        if not cut_short and (went_on or self._returned > returns):
            raise Untied(f"the machine never gets as far as the {self.backend} back end")
        return frames[:-1]

    @override
    def began(self, rule: Applied, syntax: Any, env: Env, store: Store) -> None:
        if self._in_group:
            self._in_group += 1
            return
        sites, parent = self.sites, self._innermost
        if len(sites) == self._expected:
            raise Stop
        caller = NONE if parent == NONE else sites[parent].term
        key = caller, rule, syntax if rule.function in GIVE_A_VALUE else self.terms.of(syntax)
        site = self._known.get(key)
        if site is None:
            frames = rule.frames + (0 if parent == NONE else frames_from_the_caller())
            site = self._known[key] = Site(rule.function, rule.name, self.terms.of(syntax), frames)
        self._innermost, self._in_group = len(sites), rule.function == "semdr"
        sites.append(site)
        self._parents.append(parent)
        self.begin(site, env)

    @override
    def returned(self, rule: Applied, syntax: Any, result: Any, store: Store) -> None:
        if type(result) in (Function, Procedure) and result not in self._closures:
            self._closures.add(result)
            self.calls_to_make_all = len(self.sites)
            self.made(result, syntax)
        if (call := self._leave()) != NONE:
            self._returned += 1
            self.conclude(call, rule, result, store)

    @override
    def escaped(self, rule: Applied, syntax: Any, error: Exception) -> None:
        if (call := self._leave()) != NONE and (jump := self.names.jump(error)):
            self.jumps[call] = jump

    def begin(self, site: Site, env: Env) -> None:
        """A listed call begins."""

    def conclude(self, call: int, rule: Applied, result: Any, store: Store) -> None:
        """A listed call returns."""

    def made(self, closure: Any, syntax: Any) -> None:
        """A function or a procedure is seen for the first time."""

    def _leave(self) -> int:
        """The listed call that has ended, if it was one."""
        self._in_group = max(0, self._in_group - 1)
        if self._in_group:
            return NONE
        call, self._innermost = self._innermost, self._parents[self._innermost]
        return call

    def _describe(self, site: Site) -> str:
        return f"the {self.backend} back end's {site.function} of `{self.terms[site.term].text}`"


class Operational(Derivation):
    """It gives the page its rules, and its environments and results as rows of the recording."""

    def __init__(
        self, subject: Subject, recording: Recording, switches: Switches, calls: int
    ) -> None:
        super().__init__(subject, recording, "operational", switches, calls)
        self.environments: list[int] = []
        self.results = [NONE] * calls
        self.closures: list[int] = []  # in the order in which they were made
        self._number_of = self.names.numbering(recording.values)
        self._effects = Effects(self.names)
        self._env, self._environment = Env(), NONE  # those of the latest call

    @override
    def begin(self, site: Site, env: Env) -> None:
        if env is not self._env:
            row = self._recording.environment_named.get(self.names.environment(env))
            if row is None:
                raise Untied(f"the machine never has the environment of {self._describe(site)}")
            self._env, self._environment = env, row
        self.environments.append(self._environment)
        if site.function not in GIVE_A_VALUE:
            self._effects.begin()

    @override
    def updated(self, store: Store, location: Location, value: Denotable) -> None:
        self._effects.update(location, value)

    @override
    def conclude(self, call: int, rule: Applied, result: Any, store: Store) -> None:
        if rule.function in GIVE_A_VALUE:
            self.results[call] = self._number_of(result)
        else:
            self.results[call] = self._recording.values.number(self._effects.result(result, store))

    @override
    def made(self, closure: Any, syntax: Any) -> None:
        self.closures.append(self._number_of(closure))


class Denotational(Derivation):
    """It gives the page its Python functions."""

    def __init__(
        self, subject: Subject, recording: Recording, switches: Switches, calls: int
    ) -> None:
        super().__init__(subject, recording, "denotational", switches, calls)
        self.closures: list[HostClosure] = []  # in the order in which they were made
        self._inspected: dict[tuple[Any, CodeType], HostClosure] = {}

    @override
    def made(self, closure: Any, syntax: Any) -> None:
        function = closure.definition
        if type(function) is tuple:  # pseudocode's has its formals before it
            function = function[-1]
        if not isinstance(function, FunctionType):
            self.closures.append(HostClosure(type(function).__name__, ""))
            return
        key = syntax, function.__code__  # all that one construct makes with one code are alike
        if key not in self._inspected:
            cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
            lines = sorted(f"{name} = {self._captured(cell.cell_contents)}" for name, cell in cells)
            self._inspected[key] = HostClosure(function.__qualname__, "\n".join(lines))
        self.closures.append(self._inspected[key])

    def _captured(self, content: object) -> str:
        match content:
            case Env():
                return HOME
            case FunctionType():
                return str(unwrap(content).__qualname__)
            case tuple() if all(type(each) is str for each in content):
                return clipped(f"({', '.join(self.names.written(n) or '_' for n in content)})")
            case str():
                return self.names.written(content) or "_"
            case Function():
                return "this very function"
        return type(content).__name__
