"""What a translation is for: a run in this process, or a module that stands alone."""

from abc import ABC, abstractmethod

from common.operators import PRIMITIVES, Primitives
from common.source import Span
from common.switches import Switches
from common.syntax import Binary, Unary
from common.values import Opaque

# `operators.py` has Python for these. Any other is left to its primitive.
_IN_LINE = (*"+-*/%<>", "<=", ">=", "==", "!=", "and", "or", "not", "iszero")


class Target(ABC):
    # A run counts its ticks, and prefers speed to a short text. A module does neither.
    is_run: bool
    fuel: int | None = None
    too_deep: str  # Python that tells whether `_depth` is beyond `max_depth`

    def __init__(
        self, switches: Switches, primitives: Primitives, max_depth: int, max_bits: int
    ) -> None:
        self.static = switches.scoping == "static"
        self.primitives = primitives
        self.max_depth = max_depth
        self.max_bits = max_bits

    def is_foreign(self, node: Unary | Binary) -> bool:
        """Whether the operator is a front end's own. One that wraps a common operator is not: it
        takes only integers, or for `and` and `or` booleans, and may refuse in its own words.
        """
        if self.primitives is PRIMITIVES:
            return node.operator not in _IN_LINE
        table = "unary" if isinstance(node, Unary) else "binary"
        own = getattr(self.primitives, table).get(node.operator)
        common = getattr(PRIMITIVES, table).get(node.operator)
        return node.operator not in _IN_LINE or getattr(own, "__wrapped__", own) is not common

    def compares_booleans(self, operator: str) -> bool:
        return self.primitives.binary[operator] is PRIMITIVES.binary[operator]

    @abstractmethod
    def place(self, span: Span) -> str:
        """Python for the `at` that the runtime's functions take."""

    @abstractmethod
    def call_mark(self, span: Span) -> str:
        """What is written in front of a call."""

    @abstractmethod
    def constant(self, value: Opaque) -> str:
        """Python for a front end's constant."""

    @abstractmethod
    def foreign(self, node: Unary | Binary, operands: list[str]) -> str:
        """A Python call that applies a front end's operator."""
