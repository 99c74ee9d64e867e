"""A run's context: its switches, its limits and what it has used of them, its input and output."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from common.errors import ProgramError
from common.host.integers import parse_integer
from common.host.memory import Gauge
from common.source import NOWHERE, Span
from common.switches import STATIC, Switches

Result = TypeVar("Result")

MAX_DEPTH = 200_000
MAX_BITS = 1_000_000
_TICKS_BETWEEN_CHECKS = 64


class CallUnderWay:
    """Ends the newest call when a `with` block ends. After an error it stays, to be reported."""

    __slots__ = ("__exit__",)  # a method would be bound anew, and kept, for each call under way
    __enter__ = staticmethod(bool)  # there is nothing to do, and a built-in does that soonest

    def __init__(self, calls: list[Span]) -> None:
        def end(kind: object, error: BaseException | None, traceback: object) -> None:
            if error is None:
                calls.pop()
            elif isinstance(error, (ProgramError, RecursionError, MemoryError)):
                error.__traceback__ = None  # it would keep a copy of each of millions of frames
            else:  # an extension's rule leaves the call, as a `throw` does
                calls.pop()

        self.__exit__ = end


class Run:
    """`input` gives the input's words. `write` takes the output, by default to standard output."""

    def __init__(
        self,
        scoping: str | Switches = STATIC,
        *,
        fuel: int | None = None,
        max_depth: int = MAX_DEPTH,
        max_bits: int = MAX_BITS,
        input: Iterable[str] = (),
        write: Callable[[str], object] | None = None,
    ) -> None:
        self.switches = scoping if isinstance(scoping, Switches) else Switches.checked(scoping)
        self.fuel = fuel
        self.max_depth = max_depth
        self.max_bits = max_bits
        self._host_cap = 1_000_000 + 20 * max_depth
        self.write = write or sys.stdout.write
        self.ticks = 0
        self.calls: list[Span] = []  # those under way, outermost first
        self._under_way = CallUnderWay(self.calls)
        self.words = iter(input)
        self.memory = Gauge()
        self.kept: dict[object, Any] = {}  # what an extension remembers during the run
        # For limits that a command adds: a function that may lower the fuel, and a message.
        self.at_each_tick: Callable[[], None] | None = None
        self.fuel_message: str | None = None
        self.guard: Callable[..., Any] | None = None  # wraps the operators, to time them
        self.check_backlog: Callable[[Run], None] | None = None  # the machine's
        self._next_check, self._last_checked_at = 0, NOWHERE

    @property  # a `cached_property` would slow down every other attribute, and so every tick
    def host_cap(self) -> int:
        """How many rules or items a back end may have pending: about 2.5 GB by default."""
        return self._host_cap

    @host_cap.setter
    def host_cap(self, cap: int) -> None:
        self._host_cap = cap

    @property
    def host_frames(self) -> int:
        """Room for that many in a recursive back end, where each takes three frames at most."""
        return 3 * self.host_cap

    def tick(self, span: Span) -> None:
        if self.ticks >= self._next_check:
            self._check_limits(span)
        self.ticks += 1

    def begin_call(self, span: Span) -> CallUnderWay:
        """A call or an application begins. It lasts until `end_call`, or for a `with` block.

        The tick is written out here, since calling `tick` would slow every call down.
        """
        if self.ticks >= self._next_check:
            self._check_limits(span)
        self.ticks += 1
        if len(self.calls) >= self.max_depth:
            limit = f"the depth limit of {self.max_depth:,} calls"
            raise ProgramError("depth", f"{limit} was reached; --max-depth raises it", span)
        self.calls.append(span)
        return self._under_way

    def end_call(self) -> None:
        self.calls.pop()

    def _check_limits(self, span: Span) -> None:
        """Check the fuel and the memory. This is too slow to do at every tick."""
        if self.at_each_tick is not None:
            self.at_each_tick()
        if self.fuel is not None and self.ticks >= self.fuel:
            message = f"the fuel limit of {self.fuel:,} ticks was reached; --fuel raises it"
            raise ProgramError("fuel", self.fuel_message or message, span)
        if self.check_backlog is not None:
            self.check_backlog(self)
        if self.memory.is_nearly_full():
            raise self.out_of_memory(span)
        after = self.ticks + (1 if self.at_each_tick else _TICKS_BETWEEN_CHECKS)
        self._next_check = after if self.fuel is None else min(after, self.fuel)
        self._last_checked_at = span

    def product(self, a: int, b: int, span: Span) -> int:
        product = a * b
        if product.bit_length() > self.max_bits:
            limit = f"the size limit of {self.max_bits:,} bits for a product"
            raise ProgramError("size", f"{limit} was reached; --max-bits raises it", span)
        return product

    def read_integer(self, prompt: str, span: Span) -> int:
        if prompt:
            self.write(prompt)
        word = next(self.words, None)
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
            error = refusal.with_traceback(None)
        except RecursionError:
            error = self.host_exhausted()
        except (MemoryError, SystemError):  # Python raises the second if a frame has no room
            error = self.out_of_memory(self.calls[-1] if self.calls else self._last_checked_at)
        error.calls = tuple(self.calls)
        self.calls.clear()
        raise error

    def host_exhausted(self) -> ProgramError:
        message = "the host's limit on pending work was reached: deep calls inside deep nesting"
        hint = "the limit grows with --max-depth, if there is memory for it"
        return ProgramError("host", message, self.calls[-1] if self.calls else NOWHERE, hint)

    def out_of_memory(self, span: Span) -> ProgramError:
        hint = "each call under way keeps its values; the program may not end"
        message = "the limit of this machine's memory was reached"
        return ProgramError("host", message, span, hint if self.calls else None)
