"""Tying the recursive back ends' calls to the machine's steps.

`pending` says which calls the machine's steps stand for. Here each recursive back end is run, and
if it makes exactly those calls, its own rules, environments, results and host frames are what the
page shows as the derivation. An extension's rules may agree and yet take other premises, or leave
a style out. The derivation is then read off the machine, and a note says so.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, TypeVar

from common.switches import Switches
from terzetto.running.engine import BACKENDS
from terzetto.study.traces.calls import SOME_STORE
from terzetto.study.traces.derivations import (
    HOME,
    Denotational,
    HostClosure,
    Operational,
    Site,
    Untied,
)
from terzetto.study.traces.recorder import MachineListener, Recorder
from terzetto.study.traces.recording import Recording
from terzetto.study.traces.tables import NONE
from terzetto.study.traces.tracer import Ending, Subject, Tracer
from terzetto.study.traces.values import Shown
from terzetto.watching.effects import observe

_Tracer = TypeVar("_Tracer", bound=Tracer)

_RECURSIVE = ("operational", "denotational")


class Mismatch(AssertionError):
    """The back ends do not have the same effects and outcome, so one of them is wrong."""


class Correspondence(NamedTuple):
    """One run, as all three back ends make it."""

    recording: Recording
    ending: Ending
    sites: list[Site]  # the operational back end's, by call, like the next two
    environments: list[int]
    results: list[int]
    host_frames: dict[str, list[int]]  # by back end
    host_closures: dict[int, HostClosure]  # by the value that the others make in its place
    repeats: bool = False  # whether its steps are those of the run that was given as `other`
    calls_to_make_all: int = 0  # after so many, no new closure is made
    note: str | None = None  # why the derivation is read off the machine, if it is


def correspond(
    subject: Subject,
    switches: Switches,
    listener: MachineListener,
    progress: Callable[[int], None] | None = None,
    other: Correspondence | None = None,
) -> Correspondence:
    """`other` is the run under the other scoping. If the machine repeats it step for step, so does
    the derivation, and the recursive back ends run only until they have made every closure.
    """
    subject.require_rules("iterative")
    with _dismantled(Recorder(subject, switches, listener, progress)) as recorder:
        recording, ending = recorder.recording, recorder.watch()
    if other and (other.note or not recording.repeats(other.recording)):
        other = None
    lacking = next(filter(None, map(subject.program.lacking, _RECURSIVE)), None)
    try:
        if lacking:
            raise Untied(lacking.message)
        run = _tied(subject, switches, recording, ending, other)
    except Untied as untied:
        run = _from_the_machine(recording, ending, str(untied))
    if run.note or subject.program.extensions:
        _require_agreement(subject, switches, ending)
    return run


def _tied(
    subject: Subject,
    switches: Switches,
    recording: Recording,
    ending: Ending,
    other: Correspondence | None,
) -> Correspondence:
    values = recording.values
    machine_values, count = (
        len(values.rows),
        other.calls_to_make_all if other else len(recording.calls),
    )
    with _dismantled(Operational(subject, recording, switches, count)) as operational:
        frames = {"operational": operational.check(ending)}
        sites, environments = operational.sites, operational.environments
        results, made = operational.results, operational.closures
        for call, jump in operational.jumps.items():
            results[call] = values.number(jump)
        calls_to_make_all = operational.calls_to_make_all
    with _dismantled(Denotational(subject, recording, switches, count)) as denotational:
        frames["denotational"] = denotational.check(ending)
        if len(made) != len(denotational.closures):
            raise Untied("the two recursive back ends do not make the same closures")
        hosts = dict(zip(made, denotational.closures, strict=True))
    for value, (name, captured) in hosts.items():
        hosts[value] = HostClosure(name, captured.replace(HOME, values[value].env or ""))

    if other:
        sites, environments, frames = other.sites, other.environments, other.host_frames
        effects = map(values.number, other.recording.values.rows[machine_values:])
        rows = [*range(machine_values), *effects, NONE]
        results = [rows[row] for row in other.results]
    return Correspondence(
        recording,
        ending,
        sites,
        environments,
        results,
        frames,
        hosts,
        bool(other),
        calls_to_make_all,
    )


def _from_the_machine(recording: Recording, ending: Ending, reason: str) -> Correspondence:
    steps, frames, cells, values = (
        recording.steps,
        recording.frames,
        recording.cells,
        recording.values,
    )
    sites: list[Site] = []
    environments, results = [], []
    for number, call in enumerate(recording.calls):
        is_body = call.term == NONE  # a procedure's, which begins with the step that calls it
        rule = "block" if is_body else steps[call.first].rule
        sites.append(
            Site(call.function, rule, sites[call.parent].term if is_body else call.term, 0)
        )
        environments.append(frames[steps[call.first - (not is_body)].frame].environment)
        if number not in recording.returns:
            results.append(NONE)
            continue
        if number in recording.jumps:
            results.append(values.number(Shown("a jump", "jump")))
            continue
        last = frames[steps[recording.returns[number]].frame]
        top = {"sem": last.values, "semden": last.denotables}.get(call.function, NONE)
        env = recording.environments[last.environment].name
        declares = call.function not in ("sem", "semden", "semc", "semcl", "semb")
        effect = Shown(env, "environment", None, env) if declares else SOME_STORE
        results.append(values.number(effect) if top == NONE else cells[top].value)
    no_frames = dict.fromkeys(_RECURSIVE, [0] * len(sites))
    note = f"The derivation is the one that the machine's steps stand for, since {reason}."
    return Correspondence(recording, ending, sites, environments, results, no_frames, {}, note=note)


def _require_agreement(subject: Subject, switches: Switches, ending: Ending) -> None:
    """As `diff` would, as far as the trace got."""
    program, limits = subject.program, subject.limits
    if ending.status == "stopped" or limits.fuel is None:
        limits = replace(limits, fuel=ending.ticks + (ending.status != "stopped"))
    seen = {}
    for backend in BACKENDS[::-1]:
        if not program.lacking(backend):
            run = observe(program, backend, switches, limits, subject.input)
            if slip := next((e for e in run.outcome.errors if e.kind == "extension"), None):
                raise slip
            seen[backend] = run.events.digest, repr(run.outcome.as_dict()["variables"])
    if differing := [backend for backend in seen if seen[backend] != seen["iterative"]]:
        raise Mismatch(f"the {differing[0]} back end does not do what the machine does")


@contextmanager
def _dismantled(tracer: _Tracer) -> Iterator[_Tracer]:
    """A tracer and its engine refer to each other, so all that it saw would await the collector."""
    try:
        yield tracer
    finally:
        vars(tracer).clear()
