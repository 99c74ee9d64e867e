"""How many generated programs it takes to expose a mutant, and how small its witness gets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

from common.host.overriding import override
from common.switches import Switches
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import FULL, PSEUDOCODE, Profile, in_turn
from terzetto.differential.cases.trees import size
from terzetto.differential.comparing.judges import (
    BackEnds,
    Disagreement,
    Judge,
    Outside,
    Trial,
    answer_of,
)
from terzetto.differential.generate import generate
from terzetto.differential.mutants.mutant import Mutant
from terzetto.differential.outside.interpreter import FAULTS, Answer, Interpreter, fault_of
from terzetto.differential.shrinking.shrink import shrink
from terzetto.running.engine import AnyRules


@dataclass(frozen=True)
class Exposure:
    """`programs` were generated, the last of which exposed the mutant, if there is a `witness`."""

    mutant: Mutant
    programs: int
    witness: Disagreement | None

    @property
    def nodes(self) -> int | None:
        return size(self.witness.case.block) if self.witness else None

    def as_dict(self) -> dict[str, Any]:
        described = {name: value for name, value in vars(self.mutant).items() if name != "wrong"}
        found = self.witness
        witness = found and {
            "source": found.case.source,
            "input": found.case.input,
            "scoping": found.switches.scoping,
            **found.switches.given,
            "kind": found.kind,
            "nodes": self.nodes,
            "results": {name: answer.as_dict() for name, answer in found.results.items()},
        }
        return {**described, "exposed": bool(found), "programs": self.programs, "witness": witness}


@dataclass(frozen=True)
class _AsOutsider(Interpreter):
    """Judged as a student's interpreter is, so that events and error kinds cannot give it away."""

    mutant: Mutant

    @cached_property
    def rules(self) -> AnyRules:
        return self.mutant.rules

    @override
    def answers(self, cases: Sequence[Case], scoping: str) -> list[Answer]:
        return [
            answer_of(case, self.mutant.backend, Switches(scoping), self.rules) for case in cases
        ]


@dataclass(frozen=True)
class _AmongTheChapters(Judge):
    """The same for pseudocode, whose rules travel with the program."""

    mutant: Mutant

    @override
    def accepts(self, trial: Trial) -> bool:
        return not trial.reference.unfair

    @property
    @override
    def options(self) -> dict[str, object]:
        return {}

    @override
    def verdicts(self, trials: Sequence[Trial], switches: Switches) -> list[Disagreement | None]:
        return [self._verdict(trial, switches) for trial in trials]

    def _verdict(self, trial: Trial, switches: Switches) -> Disagreement | None:
        case, expected = trial.case, Answer.of(trial.reference.outcome)
        mutated = replace(case, extensions=self.mutant.chapters)
        answer = answer_of(mutated, self.mutant.backend, switches, None)
        if (kind := fault_of(answer, expected)) is None:
            return None
        results = {"expected": expected, "outside": answer}
        summary = f"the mutant {FAULTS[kind]}"
        return Disagreement(kind, summary, case, switches, trial.reference.error_kind, results)


def hunt(mutants: Sequence[Mutant], seed: int, count: int) -> Iterator[Exposure]:
    """Each mutant meets the programs of this seed's campaign, in their order."""

    @cache
    def case(index: int, profile: Profile) -> Case:
        return generate(seed, index, profile)

    @cache
    def trial(index: int, switches: Switches, profile: Profile) -> Trial:
        return BackEnds(profile).trial(case(index, profile), switches)

    def exposure(mutant: Mutant) -> Exposure:
        judge: Judge
        if mutant.language == "pseudo":
            judge = _AmongTheChapters(PSEUDOCODE, mutant)
        elif mutant.visible:
            judge = Outside(FULL, _AsOutsider(mutant))
        else:
            judge = BackEnds(FULL, {mutant.backend: mutant.rules})
        for index in range(count):
            others = in_turn(index).given if mutant.language == "pseudo" else {}
            for switches in Switches.each(mutant.scoping, **others):
                tried = trial(index, switches, judge.profile)
                if judge.accepts(tried) and (found := judge.verdicts([tried], switches)[0]):
                    return Exposure(mutant, index + 1, [found, *shrink(found, judge)][-1])
        return Exposure(mutant, count, None)

    return map(exposure, mutants)
