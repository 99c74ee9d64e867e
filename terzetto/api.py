"""The Python API. Each function loads what it needs when called, to keep start-up short."""

from __future__ import annotations

from typing import TYPE_CHECKING

from common.errors import ProgramError
from common.host.recursion import fewer_collections
from common.run import MAX_BITS, MAX_DEPTH
from common.switches import Switches
from terzetto.languages import Files, language_named
from terzetto.running.engine import Engine
from terzetto.running.limits import (
    CHECK_COUNT,
    DIFF_FUEL,
    MAX_STEPS,
    OUTSIDE_TIMEOUT,
    Limits,
)
from terzetto.running.outcome import Outcome, unparsed
from terzetto.text.reading import source_of, words_of

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from os import PathLike

    from terzetto.differential.campaigns.report import FuzzReport
    from terzetto.differential.comparing.compare import DiffReport
    from terzetto.elimination.deriving import Derived
    from terzetto.grading.choosing import Against
    from terzetto.grading.report import CheckReport
    from terzetto.questions.answers import Answers
    from terzetto.questions.question import Question
    from terzetto.study.interactive import Trace


def run(
    source: str,
    backend: str = "iterative",
    scoping: str = "static",
    language: str = "imp",
    input: str = "",
    fuel: int | None = None,
    max_depth: int = MAX_DEPTH,
    max_bits: int = MAX_BITS,
    *,
    binding: str | None = None,
    passing: str | None = None,
    order: str | None = None,
    extensions: Files = None,
) -> Outcome:
    """Run a program. Whatever it does or misspells is in the outcome; only a bad option raises."""
    output: list[str] = []

    def keep(text: str) -> None:
        output.append(text)
        engine.run.memory.set_aside(len(text))  # for joining them

    limits = Limits(fuel, max_depth, max_bits)
    switches = Switches.checked(scoping, binding, passing, order)
    engine = Engine(backend, limits.start(switches, words_of(input), keep))
    front_end = language_named(language).extended(extensions)
    front_end.require_switches(switches)
    with fewer_collections():
        try:
            program = front_end.parse(source_of(source))
        except ProgramError as error:
            return unparsed(error)
        engine.execute(program)
    return engine.outcome("".join(output))


def diff(
    source: str,
    scoping: str | None = None,
    language: str = "imp",
    input: str = "",
    fuel: int | None = DIFF_FUEL,
    max_depth: int = MAX_DEPTH,
    max_bits: int = MAX_BITS,
    *,
    binding: str | None = None,
    passing: str | None = None,
    order: str | None = None,
    against: Against | None = None,
    against_ocaml: str | PathLike[str] | None = None,
    format: str | None = None,
    timeout: float = OUTSIDE_TIMEOUT,
    compiled: bool = False,
    extensions: Files = None,
) -> DiffReport:
    """Run a program on all three back ends, and on any outside interpreter, and compare.

    The scoping is by default `both`, but `static` for an interpreter that is not told which.
    """
    from terzetto.differential.comparing.against import compare_against
    from terzetto.differential.comparing.compare import compare_source, nothing_ran
    from terzetto.grading.choosing import interpreter_of

    limits = Limits(fuel, max_depth, max_bits)
    outside = interpreter_of(against, against_ocaml, format, timeout)
    if scoping is None:
        scoping = outside.scoping(None) if outside else "both"
    front_end = language_named(language).extended(extensions)
    others = Switches.checked("static", binding, passing, order)
    front_end.require_switches(others)
    try:
        text = source_of(source)
    except ProgramError as error:
        return nothing_ran(error, scoping, compiled, others)
    if outside is not None:
        return compare_against(text, front_end, scoping, limits, lambda: input, outside, compiled)
    return compare_source(text, front_end, scoping, limits, words_of(input), compiled, others)


def answers(
    source: str,
    scoping: str | None = None,
    language: str = "pseudo",
    input: str = "",
    fuel: int | None = DIFF_FUEL,
    max_depth: int = MAX_DEPTH,
    max_bits: int = MAX_BITS,
    *,
    binding: str | None = None,
    passing: str | None = None,
    order: str | None = None,
    given: str | None = None,
    extensions: Files = None,
) -> Answers:
    """What a program prints under every semantics, and what explains a `given` answer.

    A switch that is given is held fixed. Raises ProgramError if the text is no program.
    """
    from terzetto.questions.answers import answers, require_semantics

    if given is not None and not isinstance(given, str):
        raise ValueError(f"given must be a text, such as '4 0 4', not {given!r}")
    limits = Limits(fuel, max_depth, max_bits)
    others = Switches.checked("static" if scoping is None else scoping, binding, passing, order)
    front_end = language_named(language).extended(extensions)
    require_semantics(front_end)
    front_end.require_switches(others)
    program = front_end.parse(source_of(source))
    return answers(program, front_end, limits, words_of(input), scoping, others, given)


def quiz(
    topic: str | None = None,
    count: int = 1,
    seed: int = 0,
    *,
    like: str | None = None,
    scoping: str | None = None,
    binding: str | None = None,
    passing: str | None = None,
    order: str | None = None,
) -> list[Question]:
    """New questions on a topic, or variants of the pseudocode `like`. See `docs/quiz.md`."""
    from terzetto.questions.quiz import quiz

    switches = {"scoping": scoping, "binding": binding, "passing": passing, "order": order}
    return list(quiz(topic, None if like is None else source_of(like), count, seed, switches))


def fuzz(
    count: int | None = None,
    seed: int = 0,
    scoping: str | None = None,
    *,
    seconds: float | None = None,
    profile: str | None = None,
    without: str | Sequence[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    against: Against | None = None,
    against_ocaml: str | PathLike[str] | None = None,
    format: str | None = None,
    timeout: float = OUTSIDE_TIMEOUT,
    stop_after: int | None = None,
    save: str | PathLike[str] | None = None,
    syntax: bool = False,
    compiled: bool = False,
    extensions: Files = None,
    language: str = "imp",
    binding: str | None = None,
    passing: str | None = None,
    order: str | None = None,
) -> FuzzReport:
    """Test the back ends, or an outside interpreter, on random programs, and shrink what fails.

    `against` is a command, or a function of source, scoping and input. See `docs/fuzzing.md`.
    """
    from terzetto.differential.campaigns.campaign import Campaign, Options
    from terzetto.grading.choosing import interpreter_of

    options = Options(
        count=count,
        seconds=seconds,
        seed=seed,
        scoping=scoping,
        profile=profile,
        without=without,
        jobs=jobs,
        scheduler=scheduler,
        stop_after=stop_after,
        save=save,
        syntax=syntax,
        compiled=compiled,
        extensions=extensions,
        language=language,
        binding=binding,
        passing=passing,
        order=order,
    )
    outside = interpreter_of(against, against_ocaml, format, timeout, options.subset)
    return Campaign(options, outside).run()


def check(
    submission: str | PathLike[str],
    *,
    count: int = CHECK_COUNT,
    seed: int = 0,
    scoping: str = "static",
    timeout: float | None = None,
    mapping: str | PathLike[str] | None = None,
    rubric: str | PathLike[str] | None = None,
    run: str | None = None,
    format: str | None = None,
    profile: str | None = None,
    without: str | Sequence[str] = (),
    extensions: Files = None,
) -> CheckReport:
    """Run and mark a student's interpreter: OCaml, or what `run` starts. See `docs/checking.md`."""
    from os import fspath

    from terzetto.grading.check import check, settings_of
    from terzetto.grading.handins.handin import hand_ins

    settings = settings_of(
        mapping=None if mapping is None else fspath(mapping),
        rubric=None if rubric is None else fspath(rubric),
        count=count,
        seed=seed,
        scoping=scoping,
        timeout=timeout,
        run=run,
        format=format,
        profile=profile,
        without=without,
        extensions=extensions,
    )
    first, *others = hand_ins(fspath(submission))
    if others:
        raise ValueError(f"{fspath(submission)} holds a class, which `terzetto check` takes")
    return check(first, settings)


def trace(
    source: str,
    scoping: str = "static",
    language: str = "imp",
    input: str = "",
    fuel: int | None = None,
    max_depth: int = MAX_DEPTH,
    max_bits: int = MAX_BITS,
    max_steps: int = MAX_STEPS,
    *,
    binding: str | None = None,
    passing: str | None = None,
    order: str | None = None,
    extensions: Files = None,
) -> Trace:
    """The machine's states, to step through. Raises ProgramError if the text is no program."""
    from terzetto.study.interactive import Trace
    from terzetto.study.traces.tracer import Subject

    front_end = language_named(language).extended(extensions)
    limits = Limits(fuel, max_depth, max_bits).for_tracing(1, max_steps)
    front_end.require_back_ends("terzetto.trace")
    switches = Switches.checked(scoping, binding, passing, order)
    front_end.require_switches(switches)
    program = front_end.parse(source_of(source))
    subject = Subject(program, language, limits, words_of(input), max_steps)
    return Trace(subject, switches)


def convert(
    source: str,
    language: str = "imp",
    to: str = "ocaml",
    scoping: str = "static",
    *,
    extensions: Files = None,
) -> str:
    """A program in another notation. Raises ProgramError if it cannot be read or written."""
    from terzetto.languages.conversion import convert_source

    front_end = language_named(language).extended(extensions)
    return convert_source(source_of(source), front_end, to, Switches.checked(scoping))


def derive(
    source: str, stage: str = "iterative", names: Iterable[str] = (), *, lean: bool = False
) -> Derived:
    """A Python module without its recursion. Raises ProgramError if the text is not Python."""
    from terzetto.elimination.deriving import derive_module

    only = [names] if isinstance(names, str) else list(names)
    return derive_module(source, stage, only, "<module>", lean)
