"""A run's switches: the choices that change what a program means. They travel as one value."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

SCOPINGS = ("static", "dynamic")
# Only pseudocode has these three.
BINDINGS = ("deep", "shallow")
PASSINGS = ("value", "reference", "result", "value-result", "name", "need")
ORDERS = ("left", "right")
CHOICES = {"binding": BINDINGS, "passing": PASSINGS, "order": ORDERS}


class Switches(NamedTuple):
    """None stands for a switch that was not given. `settled` puts the defaults in."""

    scoping: str = "static"
    binding: str | None = None
    passing: str | None = None
    order: str | None = None

    @classmethod
    def checked(
        cls,
        scoping: str,
        binding: str | None = None,
        passing: str | None = None,
        order: str | None = None,
    ) -> Switches:
        """From what a user gave."""
        if scoping not in SCOPINGS:
            raise ValueError(f"scoping must be 'static' or 'dynamic', not {scoping!r}")
        switches = cls(scoping, binding, passing, order)
        for name, value in switches.given.items():
            if value not in CHOICES[name]:
                raise ValueError(f"{name} must be one of {', '.join(CHOICES[name])}, not {value!r}")
        return switches

    @classmethod
    def each(cls, scoping: str, **others: str | None) -> tuple[Switches, ...]:
        """The same, where `both` asks for a run under each scoping."""
        if scoping != "both" and scoping not in SCOPINGS:
            raise ValueError(f"scoping must be 'static', 'dynamic' or 'both', not {scoping!r}")
        scopings = SCOPINGS if scoping == "both" else [scoping]
        return tuple(cls.checked(each, **others) for each in scopings)

    @property
    def given(self) -> dict[str, str]:
        """Those of binding, passing and order that were given, by name."""
        return {name: value for name in CHOICES if (value := getattr(self, name)) is not None}

    @property
    def settled(self) -> Switches:
        binding = self.binding or ("deep" if self.scoping == "static" else "shallow")
        return Switches(self.scoping, binding, self.passing or "value", self.order or "left")

    @property
    def in_words(self) -> str:
        """Such as `static scoping, passing name`."""
        return ", ".join([f"{self.scoping} scoping", *map(" ".join, self.given.items())])


STATIC, DYNAMIC = Switches("static"), Switches("dynamic")
# The 48 semantics of pseudocode.
SEMANTICS = tuple(Switches(*each) for each in product(SCOPINGS, BINDINGS, PASSINGS, ORDERS))
