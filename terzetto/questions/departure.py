"""The first place where a run departs from the right one."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from common.source import Span
from common.switches import Switches
from terzetto.languages.program import Program
from terzetto.questions.history import Effect, Evaluation, History, Origin
from terzetto.questions.readings import Reading
from terzetto.running.limits import Limits
from terzetto.text.diagnostics import brief


@dataclass(frozen=True)
class Departure:
    """`step` is the step of the right run's trace at which the difference shows.

    `other_step` is that of the other run. A mistake has no trace, and there it is None.
    """

    span: Span
    sentence: str
    step: int
    other_step: int | None

    def as_dict(self) -> dict[str, Any]:
        steps = {"step": self.step, "other_step": self.other_step}
        return {**self.span.as_dict(), "sentence": self.sentence, **steps}


def departure(
    program: Program, wrong: Reading, right: Switches, limits: Limits, input: Iterable[str] = ()
) -> Departure | None:
    """None if the two do the same for as many steps as a trace may have."""
    other = History.of(program, wrong, limits, input)
    ours = History.of(program, Reading(right), limits, input)

    def found(
        its: Effect | Evaluation, our: Effect | Evaluation, span: Span, text: str
    ) -> Departure:
        other_step = None if wrong.mistake else its.step
        return Departure(span, f"At line {span.line}, {text}.", our.step, other_step)

    for position, (its, our) in enumerate(zip(other.effects, ours.effects, strict=False)):
        if pair := _first_unequal(other.evaluations[position], ours.evaluations[position]):
            return found(*pair, pair[0].span, _of_evaluations(*pair))
        if (its.action, its.variable) != (our.action, our.variable) or _are_apart(its, our):
            # What one run does and the other leaves out says more than what the other does next.
            is_left_out = its.action == "ends" or (
                our.action.startswith("copies") and not its.action.startswith("copies")
            )
            if is_left_out:
                text = f"the right run {_did(our, its)}, and that run does not"
                return found(its, our, our.span, text)
            elsewhere = our.span.line != its.span.line and "line" not in our.action
            if its.action.startswith("calls") and our.variable:
                our = our._replace(action=f"first {our.action}")
            elif our.action.startswith("calls") and its.variable:
                its = its._replace(action=f"first {its.action}")
            there = f" at line {our.span.line}" if elsewhere and our.action != "ends" else ""
            text = f"that run {_did(its, our)}, but the right run {_did(our, its)}"
            return found(its, our, its.span, text + ("," * bool(there and our.variable)) + there)
    return None


def _are_apart(one: Effect, other: Effect) -> bool:
    return one.span.line != other.span.line and bool(one.span.end and other.span.end)


def _first_unequal(
    other: dict[Span, list[Evaluation]], ours: dict[Span, list[Evaluation]]
) -> tuple[Evaluation, Evaluation] | None:
    """When an expression is evaluated does not count, nor which variable gave an equal value."""
    unequal = (
        (its, our)
        for span, evaluations in ours.items()
        for its, our in zip(other.get(span, ()), evaluations, strict=False)
        if its.value != our.value
        or (our.value is None and _are_other_functions(its.origin, our.origin))
    )
    return min(unequal, key=lambda pair: pair[1].step, default=None)


def _are_other_functions(one: Origin | None, other: Origin | None) -> bool:
    return bool(one and other and one.is_function and other.is_function and one != other)


def _named(origin: Origin, other: Origin | None) -> str:
    if other is None or other == origin or other.words != origin.words:
        return origin.words
    return f"{origin.words} (number {origin.execution} of those made there)"


def _did(effect: Effect, other: Effect) -> str:
    if effect.variable is None:
        return effect.action
    return effect.action.replace("{}", _named(effect.variable, other.variable), 1)


def _of_evaluations(its: Evaluation, our: Evaluation) -> str:
    def meaning(one: Evaluation, other: Evaluation) -> str:
        if one.origin is None or one.origin == other.origin:
            return one.value or "neither an integer nor a boolean"
        holding = f", which holds {one.value}" if one.value else ""
        return _named(one.origin, other.origin) + holding

    text = f"`{brief(its.span.text, 40)}` in that run is {meaning(its, our)}"
    return f"{text}; in the right run it is {meaning(our, its)}"
