"""Running one program on all three back ends, and finding where they first differ."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from common.errors import ProgramError
from common.source import Source
from common.switches import STATIC, Switches
from common.values import show
from terzetto.languages import Language
from terzetto.languages.program import Program
from terzetto.running.engine import BACKENDS, COMPILED, AnyRules
from terzetto.running.limits import LIMIT_KINDS, Limits
from terzetto.running.outcome import Outcome, unparsed
from terzetto.text.reading import Replay
from terzetto.watching.effects import Events, Observation, observe

if TYPE_CHECKING:
    from terzetto.differential.outside.interpreter import Answer

REPORT_VERSION = 1
TRANSLATION = "translation"  # one more opinion, beside the back ends

_SLIP = "extension"
_TICKS_FOR_ONE = 100  # that a translation may take, before it counts as endless


@dataclass(frozen=True)
class Difference:
    """`what` differs: `event 3`, or a part of the outcome. `seen` is that, for each back end."""

    what: str
    seen: dict[str, str]
    phrase: str | None = None  # in a script, the event that began the phrase

    @property
    def sentence(self) -> str:
        if self.what == _SLIP:
            return "an extension has a mistake"
        if TRANSLATION in self.seen and COMPILED not in self.seen:
            return f"the translation disagrees with the rules on the {self.what}"
        where = f" in {self.phrase}" if self.phrase else ""
        return f"the back ends disagree, first on {self.what}{where}"

    def as_dict(self) -> dict[str, Any]:
        return {"what": self.what, "seen": self.seen, "phrase": self.phrase}


@dataclass(frozen=True)
class OutsideCheck:
    """An outside interpreter's `answer` and its kind of `fault`, or why it was `not_asked`."""

    expected: Answer
    answer: Answer | None
    fault: str | None
    not_asked: str | None

    def as_dict(self) -> dict[str, Any]:
        answer = self.answer and self.answer.as_dict()
        return {**vars(self), "expected": self.expected.as_dict(), "answer": answer}


@dataclass(frozen=True)
class Comparison:
    """The back ends under one set of switches."""

    switches: Switches
    observations: dict[str, Observation]
    difference: Difference | None
    outside: OutsideCheck | None = None
    limit: str | None = None  # `time` or `output`, if that cut the runs short
    left_out: Mapping[str, str] = field(
        default_factory=dict
    )  # back ends that lack a rule, and which

    @property
    def scoping(self) -> str:
        return self.switches.scoping

    @property
    def opinions(self) -> list[str]:
        """The ways of running it that were compared. The compiler only follows one of them."""
        return [name for name in self.observations if name not in (COMPILED, *self.left_out)]

    @property
    def slips(self) -> dict[str, ProgramError]:
        """Where an extension's own code failed."""
        return _slips({name: self.observations[name] for name in self.opinions})

    @property
    def outcomes(self) -> dict[str, Outcome]:
        return {backend: seen.outcome for backend, seen in self.observations.items()}

    @property
    def verdict(self) -> str:
        """`agree`, `disagree`, or `undecided` when one gave no answer and the rest agree."""
        if self.difference is not None or (self.outside and self.outside.fault):
            return "disagree"
        return (
            "undecided"
            if self.outgrew_the_host
            or len(self.opinions) < 2
            or self.left_phrases_out
            or (self.outside and self.outside.not_asked)
            else "agree"
        )

    @property
    def outgrew_the_host(self) -> bool:
        return self._any_error("host")

    @property
    def left_phrases_out(self) -> bool:
        """A script's phrase that is refused reaches no back end, so none agreed on it."""
        return self._any_error("phrase")

    @property
    def out_of_fuel(self) -> bool:
        return self._any_error("fuel")

    @property
    def fell_back(self) -> bool:
        return any(seen.fell_back for seen in self.observations.values())

    def _any_error(self, kind: str) -> bool:
        return any(_ended_with(seen, kind) for seen in self.observations.values())

    def as_dict(self) -> dict[str, Any]:
        return {
            "scoping": self.scoping,
            **self.switches.given,
            "verdict": self.verdict,
            "out_of_fuel": self.out_of_fuel,
            "limit": self.limit,
            "outcomes": {backend: outcome.as_dict() for backend, outcome in self.outcomes.items()},
            "difference": self.difference and self.difference.as_dict(),
            **({"fell_back": self.fell_back} if COMPILED in self.observations else {}),
            **({"left_out": dict(self.left_out)} if self.left_out else {}),
            **({"outside": self.outside.as_dict()} if self.outside else {}),
        }


@dataclass(frozen=True)
class DiffReport:
    comparisons: tuple[Comparison, ...]

    @property
    def agree(self) -> bool:
        return all(comparison.verdict == "agree" for comparison in self.comparisons)

    def as_dict(self) -> dict[str, Any]:
        return {
            "version": REPORT_VERSION,
            "agree": self.agree,
            "comparisons": [comparison.as_dict() for comparison in self.comparisons],
        }


def compare_source(
    source: Source,
    language: Language,
    scoping: str,
    limits: Limits,
    input: Sequence[str] | Replay,
    compiled: bool = False,
    others: Switches = STATIC,
) -> DiffReport:
    """`others` has the switches apart from the scoping."""
    language.require_back_ends("diff")
    runs = len(BACKENDS) + bool(language.extensions)
    choices, limits = Switches.each(scoping, **others.given), limits.for_comparing(runs)
    try:
        program = language.parse(source)
    except ProgramError as error:
        return nothing_ran(error, scoping, compiled, others)
    return DiffReport(
        tuple(compare(program, each, limits, input, compiled=compiled) for each in choices)
    )


def voices(compiled: bool) -> tuple[str, ...]:
    return (*BACKENDS, COMPILED) if compiled else BACKENDS


def nothing_ran(
    error: ProgramError, scoping: str, compiled: bool = False, others: Switches = STATIC
) -> DiffReport:
    """A text that is no program has the same outcome on every back end."""
    observations = dict.fromkeys(voices(compiled), Observation(unparsed(error), Events()))
    return DiffReport(
        tuple(
            Comparison(each, observations, None) for each in Switches.each(scoping, **others.given)
        )
    )


def compare(
    program: Program,
    switches: Switches,
    limits: Limits,
    input: Sequence[str] | Replay = (),
    rules: Mapping[str, AnyRules] | None = None,
    compiled: bool = False,
) -> Comparison:
    """`rules` gives some of the back ends another table. Compiled code has only an outcome."""

    def watch(backend: str, *, keep: bool = False) -> Observation:
        table = rules.get(backend) if rules else None
        return observe(program, backend, switches, limits, input, table, keep=keep)

    lacking = {backend: why for backend in BACKENDS if (why := program.lacking(backend))}
    # The slowest goes first, since a budget times only that one.
    slowest_first = {
        backend: watch(backend) for backend in BACKENDS[::-1] if backend not in lacking
    }
    back_ends = dict(reversed(slowest_first.items()))
    translated = _translated(program, switches, limits, input)
    observations = back_ends | translated
    budget = limits.budget
    if compiled and not (budget and budget.overdue) and (translated or "denotational" in back_ends):
        observations[COMPILED] = watch(COMPILED)

    def difference() -> Difference | None:
        if slips := _slips(observations):
            return Difference(_SLIP, {name: str(slip) for name, slip in slips.items()})
        decided = {
            name: seen for name, seen in observations.items() if not _ended_with(seen, "host")
        }
        ours = [backend for backend in back_ends if backend in decided]
        if len({(decided[each].events.count, decided[each].events.digest) for each in ours}) > 1:
            texts = {backend: watch(backend, keep=True).events.texts or [] for backend in ours}
            return _first_differing_event(texts)
        # The compiler is given the translation, if there is one and it can take it.
        follows = translated and COMPILED in decided and not decided[COMPILED].fell_back
        groups = [ours, [TRANSLATION, COMPILED]] if follows else [[*ours, COMPILED]]
        for group in groups:
            outcomes = {name: decided[name].outcome for name in group if name in decided}
            if found := _differing_part(outcomes):
                return found
        ends = {name: f"{decided[name].ended} have ended" for name in ours}
        if (
            program.extensions
            and len(set(ends.values())) > 1
            and not decided[ours[0]].outcome.error
        ):
            return Difference("locations", ends)
        if not (ours and TRANSLATION in decided):
            return None
        outcome, other = decided[ours[0]].outcome, decided[TRANSLATION].outcome
        if (
            _kind(other) == "fuel"
            and _kind(outcome) not in LIMIT_KINDS
            and not (budget and budget.met)
        ):
            more = replace(limits, fuel=_TICKS_FOR_ONE * (outcome.ticks + 10), budget=None)
            other = _translated(program, switches, more, input)[TRANSLATION].outcome
        return _differing_translation(ours[0], outcome, other)

    found, limit = difference(), budget.limit_met(switches) if budget else None
    nothing = {backend: Observation(unparsed(why), Events()) for backend, why in lacking.items()}
    left_out = {backend: why.message for backend, why in lacking.items()}
    return Comparison(switches, observations or nothing, found, limit=limit, left_out=left_out)


def _translated(
    program: Program, switches: Switches, limits: Limits, input: Iterable[str]
) -> dict[str, Observation]:
    """The run of its translation, if it has one, on the first back end that can take that."""
    try:
        translation = program.translation
    except ProgramError as slip:
        return {TRANSLATION: Observation(unparsed(slip), Events())}
    for backend in BACKENDS if translation else ():
        if translation and not translation.lacking(backend):
            return {TRANSLATION: observe(translation, backend, switches, limits, input)}
    return {}


def count_opinions(program: Program) -> int:
    """How many ways there are to run it."""
    back_ends = sum(not program.lacking(backend) for backend in BACKENDS)
    try:
        translation = program.translation if back_ends < 2 else None
    except ProgramError:  # which the comparison will report
        return 2
    return back_ends + bool(translation and not all(map(translation.lacking, BACKENDS)))


def _differing_translation(backend: str, outcome: Outcome, other: Outcome) -> Difference | None:
    """A translation has ticks, locations and messages of its own, and so meets limits elsewhere."""
    is_cut_short = _kind(outcome) in LIMIT_KINDS or _kind(other) in ("depth", "size", "host")
    shorter = min(len(outcome.output), len(other.output)) if is_cut_short else None
    parts: dict[str, Callable[[Outcome], str]] = {
        "output": lambda each: repr(each.output[:shorter])
    }
    if not is_cut_short:
        parts = {"error": lambda each: _kind(each) or "none", **parts, "variables": _variables_text}
    both = {backend: outcome, TRANSLATION: other}
    found = _first_of(parts, both)
    if found and found.what == "error":
        said = {
            name: each.error and f"{each.error.kind}: {each.error.message}"
            for name, each in both.items()
        }
        return Difference("error", {name: text or "none" for name, text in said.items()})
    return found


def _slips(observations: Mapping[str, Observation]) -> dict[str, ProgramError]:
    errors = {name: seen.outcome.error for name, seen in observations.items()}
    return {name: error for name, error in errors.items() if error and error.kind == _SLIP}


def _kind(outcome: Outcome) -> str | None:
    return outcome.error.kind if outcome.error else None


def _ended_with(observation: Observation, kind: str) -> bool:
    return any(error.kind == kind for error in observation.outcome.errors)


def _first_differing_event(events: Mapping[str, list[str]]) -> Difference:
    phrase = None
    rows = zip_longest(*events.values(), fillvalue="nothing more")
    for number, row in enumerate(rows, 1):
        if len(set(row)) > 1:
            return Difference(f"event {number}", dict(zip(events, row, strict=True)), phrase)
        if row[0].startswith("begin "):
            phrase = row[0].removeprefix("begin ")
    return Difference("events", dict.fromkeys(events, "not the same from one run to the next"))


def _differing_part(outcomes: Mapping[str, Outcome]) -> Difference | None:
    parts: dict[str, Callable[[Outcome], str]] = {
        "error": lambda outcome: repr([error.as_dict() for error in outcome.errors]),
        "variables": _variables_text,
        "ticks": lambda outcome: str(outcome.ticks),
        "output": lambda outcome: repr(outcome.output),
    }
    return _first_of(parts, outcomes)


def _first_of(
    parts: Mapping[str, Callable[[Outcome], str]], outcomes: Mapping[str, Outcome]
) -> Difference | None:
    for what, text_of in parts.items():
        seen = {backend: text_of(outcome) for backend, outcome in outcomes.items()}
        if len(set(seen.values())) > 1:
            return Difference(what, seen)
    return None


def _variables_text(outcome: Outcome) -> str:
    """As text, since Python holds that 1 == True and that order does not matter."""
    variables = outcome.variables or {}
    return ", ".join(f"{name} = {show(value)}" for name, value in variables.items())
