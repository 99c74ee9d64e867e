"""What a call gives, and how the two recursive styles carry it out of the body."""

from common.source import Span
from terzetto.extensions import NoValue


class Returned(Exception):
    """`return v`, on its way to the call. Its argument is v, or None for a bare `return`."""

    __slots__ = ()


def nothing_from(call: Span) -> NoValue:
    """The result of a call that returned nothing. It is an error only if a rule uses it."""
    return NoValue("the call returned nothing", call)
