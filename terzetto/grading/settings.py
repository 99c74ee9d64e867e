"""The options of `terzetto.check`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from common.switches import SCOPINGS
from terzetto.differential.cases.omissions import constructs_named
from terzetto.differential.cases.profiles import FULL, Profile, profile_named
from terzetto.differential.outside.command import CommandInterpreter
from terzetto.differential.outside.interpreter import CannotTest
from terzetto.extensions.loaded import Extensions
from terzetto.grading.rubric import Rubric
from terzetto.running.limits import CHECK_COUNT, CHECK_TIMEOUT, OUTSIDE_TIMEOUT


@dataclass(frozen=True, kw_only=True)
class Settings:
    count: int = CHECK_COUNT
    seed: int = 0
    scoping: str = "static"
    timeout: float | None = None
    mapping: str | None = None  # its path
    rubric: Rubric = field(default_factory=Rubric)
    run: str | None = None
    format: str | None = None
    profile: str | None = None
    without: str | Sequence[str] = ()
    extensions: Extensions | None = None

    def __post_init__(self) -> None:
        if type(self.count) is not int or self.count < 1:
            raise CannotTest(f"count must be a whole number, 1 or more, not {self.count!r}")
        if type(self.seed) is not int:
            raise CannotTest(f"seed must be a whole number, not {self.seed!r}")
        if self.scoping not in SCOPINGS:
            raise CannotTest(f"scoping must be 'static' or 'dynamic', not {self.scoping!r}")
        timeout = 1 if self.timeout is None else self.timeout
        if not isinstance(timeout, (int, float)) or not 0 < timeout < math.inf:
            raise CannotTest(f"the timeout must be a number of seconds above 0, not {timeout!r}")
        if self.run is not None:
            CommandInterpreter.words(self.run, self.format or "imp")
        elif self.format is not None:
            raise CannotTest("--format needs a command, given with --run")
        if self.run is not None and self.mapping is not None:
            raise CannotTest("--mapping is for OCaml submissions, and cannot be used with --run")
        self.subset()
        if self.extensions is not None:
            self._check_extensions(self.extensions)

    def _check_extensions(self, extensions: Extensions) -> None:
        if self.run is None and extensions.replaces_rules:
            raise CannotTest(
                "OCaml submissions cannot be marked against an extension that replaces a rule"
            )
        if self.run is not None and self.format == "ocaml":
            raise CannotTest("with an extension, the command must take .imp or JSON")
        if self.run is not None and self.profile not in (None, "full"):
            raise CannotTest(f"the {self.profile} profile cannot be used with an extension")

    @property
    def added(self) -> list[str]:
        """The features that the extensions add."""
        return [kind.__name__ for kind in self.extensions.readable] if self.extensions else []

    @property
    def seconds(self) -> float:
        """For one program. A command has its host to start, and timers overflow."""
        return min(self.timeout or (OUTSIDE_TIMEOUT if self.run else CHECK_TIMEOUT), 1e6)

    def subset(self, usual: Profile = FULL) -> Profile:
        """What the assignment asked for."""
        whole = usual if self.profile is None else profile_named(self.profile)
        return whole.less(constructs_named(self.without))
