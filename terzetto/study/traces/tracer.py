"""What every traced run has in common: what is traced, a limit on its length, and its ending."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.switches import Switches
from terzetto.languages.program import Program
from terzetto.running.limits import MAX_STEPS, Limits
from terzetto.running.outcome import Variables
from terzetto.study.traces.terms import Terms
from terzetto.study.traces.values import Names
from terzetto.text.diagnostics import inert, render
from terzetto.watching.events import Observer, Stop
from terzetto.watching.watched import Watched


@dataclass(frozen=True)
class Subject:
    """What to trace. `input` is gone through once for each run that is watched."""

    program: Program
    language: str
    limits: Limits
    input: Iterable[str]
    max_steps: int = MAX_STEPS

    def __post_init__(self) -> None:
        if type(self.max_steps) is not int or self.max_steps < 1:
            raise ValueError(f"max_steps must be a whole number, 1 or more, not {self.max_steps!r}")

    @cached_property
    def terms(self) -> Terms:
        return Terms(self.program, self.language)

    def require_rules(self, backend: str) -> None:
        """Raises a ProgramError if an extension has left out a rule that the program needs."""
        if lacking := self.program.lacking(backend):
            raise lacking


class Ending(NamedTuple):
    """`status` is `ok`, `error`, or `stopped` if the run was longer than a trace may be."""

    status: str
    steps: int
    errors: tuple[ProgramError, ...]
    variables: Variables | None
    ticks: int

    @property
    def sentence(self) -> str:
        steps = "1 step" if self.steps == 1 else f"{self.steps:,} steps"
        if self.status == "stopped":
            advice = "If it does end, the limit is too low: --max-steps raises it."
            return f"The trace stops after {steps}, and the program may not end. {advice}"
        if self.status == "ok":
            return f"The run ends after {steps}."
        if len(self.errors) > 1:
            return f"The run ends after {steps}, with {len(self.errors):,} errors."
        return f"The run ends after {steps}, with an error of the kind `{self.errors[0].kind}`."


class Listener:
    """Hears of what happens between steps."""

    def wrote(self, text: str) -> None:
        """The program wrote this."""

    def failed(self, error: ProgramError) -> None:
        """The run, or one phrase of a script, ends with this error."""

    def noted(self, text: str) -> None:
        """The front end has something to tell the user."""


class Reporter(Listener):
    """Puts errors and notes on standard error, as `terzetto run` does."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject

    @override
    def failed(self, error: ProgramError) -> None:
        sys.stdout.flush()
        print(render(error, self.subject.program), file=sys.stderr)

    @override
    def noted(self, text: str) -> None:
        print(f"note: {inert(text)}", file=sys.stderr)


class Display(Reporter):
    """Prints a trace while it is made."""

    def __init__(self, subject: Subject, backend: str, switches: Switches) -> None:
        super().__init__(subject)
        self.backend = backend
        self.switches = switches

    def open(self) -> None:
        """The run is about to begin."""

    def close(self, ending: Ending) -> None:
        """The run is over."""


class Tracer(Observer):
    """Hears one run, counts its steps, and passes what the program says on to a listener."""

    hears_empty_lists = False

    def __init__(
        self,
        subject: Subject,
        backend: str,
        switches: Switches,
        listener: Listener,
        *others: Observer,
    ) -> None:
        self.subject = subject
        self.backend = backend
        self.listener = listener
        self.terms = subject.terms
        self.names = Names(subject.program)
        self.steps = 0
        self.engine = Watched(backend, switches, subject.limits, subject.input, self, *others)
        self.engine.explains = True

    def watch(self) -> Ending:
        engine = self.engine
        try:
            engine.execute(self.subject.program)
        except Stop:
            return Ending("stopped", self.steps, tuple(engine.errors), None, engine.run.ticks)
        outcome = engine.outcome("")
        return Ending(outcome.status, self.steps, outcome.errors, outcome.variables, outcome.ticks)

    @override
    def launched(self, function: str, syntax: Any, env: Env) -> None:
        self.names.environment(env)  # even if no call sees it, so that all number alike

    @override
    def wrote(self, text: str) -> None:
        self.listener.wrote(text)

    @override
    def failed(self, error: ProgramError) -> None:
        self.listener.failed(error)

    @override
    def noted(self, text: str) -> None:
        self.listener.noted(text)
