"""A way to read a program: one of the semantics, perhaps with a known mistake in one rule."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from typing import TYPE_CHECKING, NamedTuple

from common.switches import Switches
from terzetto.languages.program import Program
from terzetto.running.limits import Limits
from terzetto.running.outcome import Outcome
from terzetto.watching.events import Observer, Output
from terzetto.watching.watched import Watched

if TYPE_CHECKING:
    from terzetto.differential.mutants.mutant import Mutant


class Reading(NamedTuple):
    switches: Switches
    mistake: Mutant | None = None

    def run(
        self,
        program: Program,
        limits: Limits,
        input: Iterable[str] = (),
        *observers: Observer,
        backend: str = "iterative",
    ) -> Outcome:
        """A mistake runs on the back end that it is written for."""
        rules, output = None, Output()
        if self.mistake is not None:
            backend = self.mistake.backend
            if self.mistake.language == "pseudo":
                program = copy(program)
                program.extensions = self.mistake.chapters
            else:
                rules = self.mistake.rules
        engine = Watched(backend, self.switches, limits, input, output, *observers, rules=rules)
        engine.execute(program)
        return engine.outcome("".join(output.texts))


def words_in(output: str) -> list[str]:
    """Answers are compared by these. People also put commas between the numbers."""
    return output.replace(",", " ").split()
