"""The first tab: recording and running a program."""

from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from io import StringIO
from typing import NamedTuple

import terzetto
from common.errors import ProgramError
from common.host.overriding import override
from common.switches import Switches
from common.values import show
from playground.jobs.answers import MOST_ERRORS, Answer, Console, Send, underlines
from terzetto.languages import language_named
from terzetto.languages.program import Program
from terzetto.running.engine import Engine
from terzetto.running.limits import Limits
from terzetto.study.page import Page, build_page
from terzetto.study.traces.tracer import Subject
from terzetto.text.diagnostics import inert, render
from terzetto.text.reading import source_of, words_of

_MACHINE_STEPS_PER_OZ_STATE = 10  # a state is written out in full, so it costs as much as these


class Work(NamedTuple):
    """What a run depends on."""

    program: str
    language: str
    scoping: str
    input: str
    binding: str | None = None
    passing: str | None = None
    order: str | None = None

    @property
    def switches(self) -> Switches:
        return Switches.checked(self.scoping, self.binding, self.passing, self.order)

    def parse(self) -> Program:
        language = language_named(self.language)
        return language.parse(source_of(self.program, f"program{language.extension}"))


def record(work: Work, limit: int, send: Send) -> Answer:
    """The `data` of the panes, which holds the run's errors; or for Oz a `text` and `errors`.

    A text that is no program has only `errors`.
    """
    try:
        if not language_named(work.language).on_back_ends:
            return _text_trace(work, limit)
        page = _page(work, limit, send)
    except ProgramError as error:
        return {"errors": underlines([error], work.program)}
    return {"data": page.data}


def download(work: Work, limit: int, step: int, view: str, send: Send) -> Answer:
    return {"html": _page(work, limit, send).html(step, view=view)}


def _page(work: Work, limit: int, send: Send) -> Page:
    def report(scoping: str, steps: int) -> None:
        send("progress", f"Recording under {scoping} scoping: {steps:,} steps…")

    subject = Subject(work.parse(), work.language, Limits(), words_of(work.input), limit)
    return build_page(subject, work.switches, progress=report)


def _text_trace(work: Work, limit: int) -> Answer:
    program, text = work.parse(), StringIO()
    machine = import_module(language_named(work.language).module)
    started = Limits().start(work.switches, words_of(work.input), text.write)
    with redirect_stdout(text), redirect_stderr(text):
        machine.trace(program, started, False, limit // _MACHINE_STEPS_PER_OZ_STATE)
    trace, _, last_line = text.getvalue().rstrip("\n").rpartition("\n")
    if last_line.startswith("The trace stops"):
        return {"text": trace, "isCut": True, "errors": []}
    errors = terzetto.run(work.program, language=work.language).errors
    return {"text": text.getvalue(), "isCut": False, "errors": underlines(errors, work.program)}


def run(work: Work, backend: str, send: Send) -> Answer:
    """As `terzetto run`. Each piece is sent at once, since Stop ends the worker unannounced."""
    try:
        program = work.parse()
    except ProgramError as error:
        send("error", f"{render(error)}\n")
        return {"errors": underlines([error], work.program)}
    console = Console(send)

    class Reporting(Engine):
        @override
        def fail(self, error: ProgramError) -> None:
            super().fail(error)
            hinted = program if len(self.errors) <= MOST_ERRORS else None
            console.write(f"{render(error, hinted)}\n", "error")

        @override
        def note(self, text: str) -> None:
            console.write(f"note: {inert(text)}\n", "note")

    engine = Reporting(backend, Limits().start(work.switches, words_of(work.input), console.write))
    engine.execute(program)
    if program.silent:
        for name, value in (engine.outcome("").variables or {}).items():
            console.write(f"{inert(name)} = {show(value)}\n")
    console.close()
    return {"errors": underlines(engine.errors, work.program)}
