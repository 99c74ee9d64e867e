"""A run's context: its scoping, its limits and what it has used of them, its input and output."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeVar

from common.errors import ProgramError
from common.integers import parse_integer
from common.source import NOWHERE, Span

if TYPE_CHECKING:
    from common.environment import Env
    from common.rules import Rules
    from common.store import Store
    from common.values import Denotable, Value

Result = TypeVar("Result")

SCOPINGS = ("static", "dynamic")
MAX_DEPTH = 200_000
MAX_BITS = 1_000_000


class Run:
    """`input` gives the input's words. `write` takes the output, by default to standard output."""

    # Where operational rules find one another. The other back ends keep their table elsewhere.
    rules: Rules[Value, Denotable, Store, Env]

    def __init__(
        self,
        scoping: str = "static",
        *,
        fuel: int | None = None,
        max_depth: int = MAX_DEPTH,
        max_bits: int = MAX_BITS,
        input: Iterable[str] = (),
        write: Callable[[str], object] | None = None,
    ) -> None:
        if scoping not in SCOPINGS:
            raise ValueError(f"scoping must be 'static' or 'dynamic', not {scoping!r}")
        self.static = scoping == "static"
        self.fuel = fuel
        self.max_depth = max_depth
        self.max_bits = max_bits
        self.write = write or sys.stdout.write
        self.ticks = 0
        self.calls: list[Span] = []  # those under way, outermost first
        self._words = iter(input)

    @property
    def host_cap(self) -> int:
        """How many host frames or pending items a back end may hold: about 2 GB by default."""
        return 1_000_000 + 20 * self.max_depth

    def tick(self, span: Span) -> None:
        if self.fuel is not None and self.ticks >= self.fuel:
            raise self._out_of_fuel(span)
        self.ticks += 1

    def enter(self, span: Span) -> None:
        """A call or an application begins; its rule pops `calls` when it returns.

        The tick is written out, to spare each one a call.
        """
        if self.fuel is not None and self.ticks >= self.fuel:
            raise self._out_of_fuel(span)
        self.ticks += 1
        if len(self.calls) >= self.max_depth:
            limit = f"the depth limit of {self.max_depth:,} calls"
            raise ProgramError("depth", f"{limit} was reached; --max-depth raises it", span)
        self.calls.append(span)

    def _out_of_fuel(self, span: Span) -> ProgramError:
        message = f"the fuel limit of {self.fuel:,} ticks was reached; --fuel raises it"
        return ProgramError("fuel", message, span)

    def product(self, a: int, b: int, span: Span) -> int:
        product = a * b
        if product.bit_length() > self.max_bits:
            limit = f"the size limit of {self.max_bits:,} bits for a product"
            raise ProgramError("size", f"{limit} was reached; --max-bits raises it", span)
        return product

    def read_integer(self, prompt: str, span: Span) -> int:
        if prompt:
            self.write(prompt)
        word = next(self._words, None)
        if word is None:
            raise ProgramError("input", "an integer was expected, but the input has ended", span)
        if not re.fullmatch(r"[-+]?[0-9]+\.?", word):
            shown = word if len(word) <= 40 else word[:40] + "…"
            raise ProgramError(
                "input", f"an integer was expected, but the input is `{shown}`", span
            )
        return parse_integer(word.removesuffix("."))

    def perform(self, action: Callable[[], Result]) -> Result:
        """Do a back end's work. An error leaves with the calls that were under way."""
        try:
            return action()
        except ProgramError as refusal:
            error = refusal.with_traceback(None)  # it may hold millions of frames
        except (RecursionError, MemoryError, SystemError):  # the last: no memory for a frame
            error = self.host_exhausted()
        error.calls = tuple(self.calls)
        self.calls.clear()
        raise error

    def host_exhausted(self) -> ProgramError:
        message = "the host's limit on pending work was reached: deep calls inside deep nesting"
        hint = "the limit grows with --max-depth, if there is memory for it"
        return ProgramError("host", message, self.calls[-1] if self.calls else NOWHERE, hint)
