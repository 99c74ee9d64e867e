"""An Oz file as a program that the commands can run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from common.errors import ProgramError
from common.host.overriding import override
from common.host.recursion import fewer_collections
from common.source import Source, Span
from common.syntax import Block, Node
from terzetto.languages.program import Program
from terzetto.oz.kernel.display import show_briefly
from terzetto.oz.kernel.store import UntilNeeded, deref
from terzetto.oz.kernel.values import FALSE, TRUE, Environment
from terzetto.oz.library import LIBRARY
from terzetto.oz.machine import faults
from terzetto.oz.machine.machine import Machine
from terzetto.oz.machine.output import Output
from terzetto.oz.machine.threads import Exit, Thread
from terzetto.oz.sections import Section, read_sections
from terzetto.running.engine import Engine
from terzetto.running.outcome import Variables
from terzetto.text.diagnostics import location


class OzProgram(Program):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.sections = read_sections(source, LIBRARY)

    @override
    def perform(self, engine: Engine) -> Variables:
        if engine.run.switches.scoping != "static":
            engine.note("Oz is always statically scoped, so dynamic scoping changes nothing")
        return self.run_on(Machine(engine.run, Output(engine.run.write), engine.fail), engine.note)

    def run_on(self, machine: Machine, note: Callable[[str], None]) -> Variables:
        """Every error goes to `machine.fail`."""
        declared: Environment = {}
        unfed = iter(self.sections)
        try:
            try:
                with fewer_collections():
                    threads = _feed(unfed, machine, declared)
                    machine.finish()
            finally:
                machine.output.write_all()
        except ProgramError as limit:
            machine.fail(limit)
        except Exit as ending:
            if ending.status:
                message = f"the program exits with the status {show_briefly(ending.status)}"
                machine.fail(ProgramError("exit", message, ending.span))
        else:
            _report_suspended(machine, threads, note)
        for error in _syntax_errors(unfed):
            machine.fail(error)
        values = {name: deref(variable) for name, variable in declared.items()}
        return {
            name: value if isinstance(value, int) else value is TRUE
            for name, value in values.items()
            if isinstance(value, int) or value in (TRUE, FALSE)
        }

    @override
    def trees(self) -> Sequence[Node]:
        return ()

    @override
    def kernel_text(self) -> str:
        from terzetto.oz.kernel.printer import indented

        for error in _syntax_errors(self.sections):
            raise error
        texts: list[str] = []
        for section in self.sections:
            head = f"declare {' '.join(section.binders) or 'skip'} in\n"
            texts.append((head if section.binders or texts else "") + indented(section.body))
        return "\n".join(texts)

    @override
    def as_block(self) -> Block:
        message = "an Oz program has dataflow variables, which the back ends' syntax cannot express"
        raise ProgramError("syntax", message, Span(self.source, 0, 0))


def _feed(sections: Iterable[Section], machine: Machine, declared: Environment) -> set[Thread]:
    threads = set()
    for section in sections:
        if section.refusal:
            machine.fail(section.refusal())
            continue
        try:
            threads.add(section.feed(machine, declared))
        except ProgramError as limit:
            if limit.kind == "fuel":  # none is left for a later section
                raise
            machine.abandon()
            machine.fail(limit.with_traceback(None))  # which would keep the thread's store
    return threads


def _syntax_errors(sections: Iterable[Section]) -> Iterator[ProgramError]:
    refusals = (section.refusal() for section in sections if section.refusal)
    return (refusal for refusal in refusals if refusal.kind == "syntax")


def _report_suspended(machine: Machine, sections: set[Thread], note: Callable[[str], None]) -> None:
    """A suspended section is an error. Other threads often wait for more of a stream."""
    others = []
    for thread, suspension in machine.suspended.items():
        if thread in sections:
            machine.fail(faults.still_suspended(thread, suspension))
        elif not isinstance(suspension, UntilNeeded):
            others.append(thread)
    if others:
        first = faults.still_suspended(others[0], machine.suspended[others[0]])
        more = f", and {len(others) - 1:,} more" if len(others) > 1 else ""
        note(f"one thread has not ended{more}: {location(first.span)}: {first.message}")
