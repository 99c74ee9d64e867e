"""Shrinking a failure whose candidates are cheap to try one at a time."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Failure = TypeVar("Failure")


def smallest(found: Failure, smaller: Callable[[Failure], Iterable[Failure]]) -> Failure:
    """Take the first of the `smaller` failures, again and again, until there is none."""
    while (better := next(iter(smaller(found)), None)) is not None:
        found = better
    return found
