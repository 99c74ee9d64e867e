"""A run's switches: the choices that change what a program means. They travel as one value."""

from __future__ import annotations

from typing import NamedTuple

SCOPINGS = ("static", "dynamic")


class Switches(NamedTuple):
    scoping: str = "static"

    @classmethod
    def checked(cls, scoping: str) -> Switches:
        """From what a user gave."""
        if scoping not in SCOPINGS:
            raise ValueError(f"scoping must be 'static' or 'dynamic', not {scoping!r}")
        return cls(scoping)

    @classmethod
    def each(cls, scoping: str) -> tuple[Switches, ...]:
        """The same, where `both` asks for a run under each scoping."""
        if scoping != "both" and scoping not in SCOPINGS:
            raise ValueError(f"scoping must be 'static', 'dynamic' or 'both', not {scoping!r}")
        return tuple(map(cls, SCOPINGS if scoping == "both" else [scoping]))


STATIC, DYNAMIC = Switches("static"), Switches("dynamic")
