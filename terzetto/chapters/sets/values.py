"""The set as a value."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from common.host.overriding import override
from common.source import Span
from terzetto.extensions import (
    Opaque,
    ProgramError,
    refusals,
    show,
)


@dataclass(frozen=True)
class Set(Opaque):
    members: tuple[int, ...]  # in ascending order, and all of one type

    @classmethod
    def of(cls, values: Iterable[Any], span: Span) -> Set:
        members = [as_member(each, span) for each in values]
        if are_unlike(members):
            raise ProgramError("mixed-set", "a set holds integers or booleans, but not both", span)
        return cls(tuple(sorted(set(members))))

    def has(self, value: int) -> bool:
        """To Python, 1 and `True` are equal."""
        return value in self.members and type(value) is type(self.members[0])

    @override
    def __str__(self) -> str:
        return "{" + ", ".join(map(show, self.members)) + "}"


def as_member(value: Any, span: Span) -> int:
    if not isinstance(value, int):
        raise refusals.refusal("type", "a member is an integer or a boolean", value, span)
    return value


def are_unlike(members: Iterable[object]) -> bool:
    return len(set(map(type, members))) > 1
