"""What a run comes to."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from common.errors import ProgramError
from common.values import Denotable, show

Variables = dict[str, int | bool]


@dataclass(frozen=True)
class Outcome:
    """A script goes on after a failed phrase, so there can be several `errors`."""

    output: str
    variables: Variables | None
    errors: tuple[ProgramError, ...]
    ticks: int

    @property
    def status(self) -> str:
        return "error" if self.errors else "ok"

    @property
    def error(self) -> ProgramError | None:
        return self.errors[0] if self.errors else None

    def as_dict(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "output": self.output,
            "variables": plain_variables(self.variables),
            "error": self.error and self.error.as_dict(),
            "ticks": self.ticks,
        }


def plain_variables(variables: Mapping[str, Denotable] | None) -> dict[str, int | str] | None:
    """For JSON, where a value of an extension's kind is its printed form."""
    if variables is None:
        return None
    return {name: each if isinstance(each, int) else show(each) for name, each in variables.items()}


def unparsed(error: ProgramError) -> Outcome:
    """The outcome of a text that is no program: nothing of it runs."""
    return Outcome("", None, (error.with_traceback(None),), 0)
