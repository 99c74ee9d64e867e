"""The Python that has been written so far, and the `def` that is being written."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from common.source import NOWHERE, Span
from terzetto.compiler.analysis.flow import Routine
from terzetto.compiler.analysis.terms import Analysis, Slot, Term
from terzetto.compiler.translation.code import Code
from terzetto.compiler.translation.names import Names
from terzetto.compiler.translation.target import Target

# CPython takes 100 levels of indentation and 20 loops in a `def`, and recurses over `elif`s.
_DEEPEST_INDENTATION = 98
_MOST_LOOPS = 18
_MOST_ELIFS = 400
# CPython's compiler copies all of a function's names for each function inside it. To keep that
# linear, a `def` that has others inside keeps its further names as attributes of one object.
_MOST_LOCALS = 400


class TooDeep(Exception):
    """CPython cannot compile what this construct would become."""

    def __init__(self, span: Span) -> None:
        self.span = span


class Gap(NamedTuple):
    """A line that may be filled in later. `written` is how many lines there were before it."""

    position: int
    indentation: int
    written: int


class Frame:
    """One `def`. Its `level` is the number of those around it."""

    start: Gap  # of its body

    def __init__(self, routine: Routine, outer: Frame | None, mark: int) -> None:
        self.routine = routine
        self.outer = outer
        self.mark = mark
        self.level: int = outer.level + 1 if outer else 0
        self.locals = self.temporaries = self.loops = 0
        self.nonlocals: dict[str, None] = {}
        self.overflows = False


class Writer:
    """`define_procedure` is how an expression, which may be a `proc`, reaches the commands."""

    def __init__(
        self,
        analysis: Analysis,
        target: Target,
        define_procedure: Callable[[str, Term, Writer], None],
    ) -> None:
        self.define_procedure = define_procedure
        self.analysis = analysis
        self.target = target
        self.counts_depth = analysis.deepest is None or analysis.deepest > target.max_depth
        self.span = NOWHERE  # of the construct that is being written
        self.written = self.indentation = self.elifs = 0
        self._lines: list[str] = []
        self._headers: list[int] = []
        self._names = Names()
        self.frame = Frame(analysis.main, None, 0)

    def text(self) -> str:
        return "".join(self._lines)

    # Lines

    def line(self, text: str) -> None:
        self._lines.append(f"{'    ' * self.indentation}{text}\n")
        self.written += 1

    def blank_line(self) -> None:
        if self._lines[-1] != "\n" and self.written > self._headers[-1]:
            self._lines.append("\n")

    def gap(self) -> Gap:
        self._lines.append("")
        return Gap(len(self._lines) - 1, self.indentation, self.written)

    def fill(self, gap: Gap, text: str) -> None:
        self._lines[gap.position] += f"{'    ' * gap.indentation}{text}\n"
        self.written += 1

    def open(self, header: str) -> None:
        self.line(header)
        self._headers.append(self.written)
        self.indent()

    def indent(self) -> None:
        self.indentation += 1
        if (
            self.indentation > _DEEPEST_INDENTATION
            or self.frame.loops > _MOST_LOOPS
            or self.elifs > _MOST_ELIFS
        ):
            raise TooDeep(self.span)

    def close(self) -> None:
        if self._headers.pop() == self.written:
            self.line("pass")
        self.indentation -= 1

    def refuse_if(self, condition: str, rule: str, span: Span, *values: Code) -> None:
        self.open(f"if {condition}:")
        arguments = [repr(rule), self.target.place(span), *(value.text for value in values)]
        self.line(f"_refuse({', '.join(arguments)})")
        self.close()

    # Functions

    def enter(self, routine: Routine) -> None:
        self.frame = Frame(routine, self.frame, self._names.mark())

    def begin_body(self) -> None:
        self.frame.start = self.gap()

    def end_body(self) -> None:
        """Only now is it known what the body's first lines must declare."""
        frame = self.frame
        if frame.nonlocals:
            self.fill(frame.start, f"nonlocal {', '.join(frame.nonlocals)}")
        if frame.overflows:
            self.fill(frame.start, f"_names{frame.level} = _Names()")
        self.close()
        self._names.release(frame.mark)
        self.frame = frame.outer or frame

    # Names

    def local(self, name: str) -> str:
        self.frame.locals += 1
        return self._placed(self._names.fresh(name), self.frame.locals)

    def name(self, binding: Slot) -> str:
        binding.python, binding.level = self.local(binding.name), self.frame.level
        return binding.python

    def assigned(self, binding: Slot) -> str:
        if binding.level < self.frame.level and "." not in binding.python:
            self.frame.nonlocals[binding.python] = None
        return binding.python

    def temporary(self) -> str:
        """It lasts to the end of the command, and no inner function uses it."""
        self.frame.temporaries += 1
        return self._placed(f"_{self.frame.temporaries}", self.frame.temporaries)

    def named(self, code: Code) -> Code:
        """Evaluate it now, unless it is a name or a literal."""
        if not code.height:
            return code
        temporary = self.temporary()
        self.line(f"{temporary} = {code.text}")
        return Code(temporary)

    def _placed(self, name: str, count: int) -> str:
        if count <= _MOST_LOCALS or not self.frame.routine.has_inner_routines:
            return name
        self.frame.overflows = True
        return f"_names{self.frame.level}.{name}"
