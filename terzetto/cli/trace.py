"""`terzetto trace`"""

import sys
from collections.abc import Iterator
from importlib import import_module
from typing import Any

import click

from common.switches import Switches
from terzetto.cli import FAILURE, options
from terzetto.cli.run import exit_status
from terzetto.running.limits import LATEX_STEPS, MAX_STEPS, TEXT_STEPS, Limits
from terzetto.running.outcome import Outcome
from terzetto.study.traces.calls import CallWatcher
from terzetto.study.traces.json_lines import DerivationLines, MachineLines
from terzetto.study.traces.judgements import Deriver
from terzetto.study.traces.latex import LatexDocument, LatexFragment
from terzetto.study.traces.recorder import Recorder
from terzetto.study.traces.terminal import DerivationText, MachineText
from terzetto.study.traces.tracer import Display, Ending, Subject, Tracer


@click.command()
@click.argument("file")
@options.backend_option()
@options.switch_options
@options.with_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON Lines instead of text.")
@click.option(
    "--latex",
    is_flag=True,
    help="Print the derivation as a LaTeX document. It is the operational one, "
    "unless --backend is denotational.",
)
@click.option(
    "--fragment",
    is_flag=True,
    help="Print the derivation as LaTeX with no preamble, to \\input in your own document.",
)
@click.option(
    "--max-steps",
    type=options.POSITIVE,
    metavar="N",
    show_default=f"{TEXT_STEPS}; {MAX_STEPS} as JSON, {LATEX_STEPS} as LaTeX",
    help="Stop the trace after this many steps.",
)
@options.limit_options()
@options.language_option
def command(
    file: str,
    backend: str,
    switches: Switches,
    extensions: tuple[str, ...],
    as_json: bool,
    latex: bool,
    fragment: bool,
    max_steps: int | None,
    language: str | None,
    **limits: Any,
) -> int:
    """Show a run step by step: the machine's six stacks, or a recursive back end's derivation."""
    latex = latex or fragment
    if as_json and latex:
        raise click.UsageError(f"give --json or --{'fragment' if fragment else 'latex'}, not both")
    max_steps = max_steps or (MAX_STEPS if as_json else LATEX_STEPS if latex else TEXT_STEPS)
    source, front_end = options.open_source(file, language, extensions, switches)
    if latex:
        front_end.require_back_ends("trace --latex")
    program = front_end.parse(source)
    if not front_end.on_back_ends:
        run = (
            Limits(**limits).for_tracing(1, max_steps).start(switches, _input(), options.write_now)
        )
        return int(import_module(front_end.module).trace(program, run, as_json, max_steps))

    bounded = Limits(**limits).for_tracing(1, max_steps)
    subject = Subject(program, front_end.name, bounded, _input(), max_steps)
    display, watcher = _watch(subject, backend, switches, as_json, latex, fragment)
    display.open()
    ending = watcher.watch()
    display.close(ending)
    return status_of(ending)


def status_of(ending: Ending) -> int:
    status = exit_status(Outcome("", None, ending.errors, ending.ticks))
    return status or (FAILURE if ending.status == "stopped" else 0)


def _watch(
    subject: Subject, backend: str, switches: Switches, as_json: bool, latex: bool, fragment: bool
) -> tuple[Display, Tracer]:
    subject.require_rules("operational" if latex and backend == "iterative" else backend)
    if backend == "iterative" and not latex:
        steps = (MachineLines if as_json else MachineText)(subject, backend, switches)
        return steps, Recorder(subject, switches, steps)
    if backend == "iterative":  # the machine builds no derivation: this is the one it stands for
        backend = "operational"
    if as_json:
        calls = DerivationLines(subject, backend, switches)
        return calls, CallWatcher(subject, backend, switches, calls)
    kind = LatexFragment if fragment else LatexDocument if latex else DerivationText
    derivation = kind(subject, backend, switches)
    return derivation, Deriver(subject, backend, switches, derivation)


def _input() -> Iterator[str]:
    """The program's input. All of the trace so far is out before each wait for a word."""
    sys.stdout.flush()
    for word in options.input_words():
        yield word
        sys.stdout.flush()
