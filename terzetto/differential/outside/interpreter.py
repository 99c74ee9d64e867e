"""What every outside interpreter offers, and how its answers are judged."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

from common.values import show
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import FULL, Profile, profile_named
from terzetto.languages import NotApplicable
from terzetto.running.limits import OUTSIDE_TIMEOUT
from terzetto.running.outcome import Outcome, plain_variables

# Programs with what a command must write. Two, so that one fault does not pass for no interpreter.
TRIVIAL = {"var a = 1;": "a = 1\n", "print 1;": "1\n"}


class CannotTest(NotApplicable):
    """The options or the machine are at fault, and not an interpreter's answers."""


@dataclass(frozen=True)
class Answer:
    """`status` is `ok` or `error`; or, for no answer at all, `crash`, `hang` or `flood`.

    `variables` is None where they are not given. `detail` is for a reader, and is never compared.
    """

    status: str
    output: str = ""
    variables: Mapping[str, int | bool] | None = None
    detail: str = ""

    @classmethod
    def of(cls, outcome: Outcome) -> Answer:
        error = outcome.error
        detail = f"{error.kind} at line {error.line}: {error.message}" if error else ""
        return cls(outcome.status, outcome.output, outcome.variables, detail)

    @property
    def variable_lines(self) -> list[str]:
        """As text, since Python holds that 1 == True and that order does not matter."""
        return [f"{name} = {show(value)}" for name, value in (self.variables or {}).items()]

    def as_dict(self) -> dict[str, Any]:
        return {**vars(self), "variables": plain_variables(self.variables)}


# Each kind of disagreement, as it ends the sentence "The outside interpreter …".
FAULTS = {
    "swallowed-error": "succeeds where the program must fail",
    "spurious-error": "fails where the program must succeed",
    "output": "writes something else",
    "variables": "ends with other variables",
    "crash": "crashes",
    "hang": "does not end in time",
    "flood": "writes without end",
}


def fault_of(answer: Answer, expected: Answer) -> str | None:
    if answer.status not in ("ok", "error"):
        return answer.status
    if answer.status != expected.status:
        return "swallowed-error" if answer.status == "ok" else "spurious-error"
    if answer.output != expected.output:
        return "output"
    compared = answer.status == "ok" and answer.variables is not None
    return "variables" if compared and answer.variable_lines != expected.variable_lines else None


@dataclass(frozen=True, kw_only=True)
class Interpreter(ABC):
    timeout: float = OUTSIDE_TIMEOUT  # seconds for one program
    subset: Profile = FULL  # to which even the programs that only try it out must keep

    batch: ClassVar[int] = 1  # how many programs it is worth giving it at once
    in_process: ClassVar[bool] = False  # whether it must stay in the process that made it

    @abstractmethod
    def answers(self, cases: Sequence[Case], scoping: str) -> list[Answer]: ...

    def expected(self, case: Case, outcome: Outcome) -> Answer:
        """What it should answer, for a program that has this outcome."""
        return Answer.of(outcome)

    @property
    def trivial(self) -> list[Case]:
        cases = [*map(Case, TRIVIAL)]
        return [each for each in cases if not self.subset.lacks(each.block)] or cases

    def usual_seconds(self, scoping: str) -> float:
        """How much of its timeout it needs for next to nothing."""
        started = time.monotonic()
        (answer,) = self.answers(self.trivial[:1], scoping)
        return 0 if answer.status == "hang" else time.monotonic() - started

    def vetting(self) -> Callable[[], None]:
        """For a worker on a cluster, where its files may be missing: that it answers as here."""
        return partial(_answers_alike, self, self.answers(self.trivial[:1], "static")[0])

    def with_room_for(self, expected: Answer) -> Interpreter:
        """Itself, with any cap on its output raised above this one."""
        return self

    def profile(self, name: str | None) -> Profile:
        """What it can be given of the profile that was asked for."""
        return profile_named(name or "full")

    def require_extensible(self) -> None:
        """Only `.imp` text and the JSON tree can hold a construct that an extension adds."""
        if not self.takes_text and self.options.get("format") != "json":
            raise CannotTest("with an extension, an outside interpreter must take .imp or JSON")

    def cannot_take(self, case: Case) -> str | None:
        """Why this program would be no fair test of it, if it would be none."""
        return None

    @property
    def takes_text(self) -> bool:
        """Whether it gets a program as `.imp` text, just as it was written."""
        return False

    @property
    def told_the_scoping(self) -> bool:
        return True

    @property
    def options(self) -> dict[str, object]:
        """The arguments of `terzetto.diff` that name it."""
        return {}

    @property
    def notes(self) -> list[str]:
        """What a user should know of how it is tested."""
        return []

    def scoping(self, choice: str | None) -> str:
        """With no choice, both scopings if it can be told which to use."""
        if choice == "both" and not self.told_the_scoping:
            raise CannotTest(
                "this interpreter cannot be told the scoping, so choose static or dynamic; "
                "a command is told through {scoping}"
            )
        return choice or ("both" if self.told_the_scoping else "static")

    def no_answer_in_time(self, output: str = "") -> Answer:
        return Answer("hang", output, detail=f"no answer after {self.timeout:g} seconds")


def _answers_alike(interpreter: Interpreter, expected: Answer) -> None:
    (answer,) = interpreter.answers(interpreter.trivial[:1], "static")
    if (answer.status, answer.output) != (expected.status, expected.output):
        said = answer.detail or f"it writes {answer.output[:100]!r}"
        raise CannotTest(f"on a worker, the interpreter does not answer as it does here: {said}")
