"""Building kernel statements: what the translation of every kind of phrase works with."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from common.source import Span
from terzetto.oz.kernel import statements as kernel
from terzetto.oz.kernel.names import Inventor
from terzetto.oz.kernel.statements import Operand, Statement
from terzetto.oz.syntax import tree as syntax
from terzetto.oz.syntax.tree import Phrase
from terzetto.oz.translation.scope import Scope

# The identifier that an expression binds. None stands where a statement is expected.
Target = str | None


@dataclass
class Steps:
    """The statements for one phrase, and the temporaries that they share."""

    statements: list[Statement]
    temporaries: dict[str, Span]


class Emitter(ABC):
    def __init__(self, scope: Scope, inventor: Inventor) -> None:
        self.scope = scope
        self.inventor = inventor
        self.declared: dict[str, Span] = {}  # anywhere, for hints
        self.begin_section()

    def begin_section(self) -> None:
        """Drop what an error may have left of the last one."""
        self.scope.begin_section()
        self.steps = Steps([], {})
        self._marked: Target = None  # what `$` stands for

    @abstractmethod
    def compute(self, phrase: Phrase, target: Target) -> None:
        """Emit `target = phrase`, or without a target, the phrase as a statement."""

    def translate(self, phrase: Phrase, target: Target) -> Statement:
        return self.gather(phrase.span, lambda: self.compute(phrase, target))

    def gather(self, span: Span, work: Callable[[], object]) -> Statement:
        """local temporaries in what the work emits end"""
        outer, last = self.steps, self.inventor.last
        steps = self.steps = Steps([], {})
        work()
        self.scope.leave(steps.temporaries)
        self.steps, self.inventor.last = outer, last
        return kernel.declaring(steps.temporaries, kernel.sequence_of(steps.statements, span), span)

    def within(self, names: Mapping[str, Span], work: Callable[[], Statement]) -> Statement:
        """Translate where these identifiers are in scope."""
        for name, span in names.items():
            self.declared.setdefault(name, span)
        self.scope.enter(names)
        statement = work()
        self.scope.leave(names)
        return statement

    def emit(self, statement: Statement) -> None:
        self.steps.statements.append(statement)

    def temporary(self, span: Span) -> str:
        name = self.inventor.invent()
        self.steps.temporaries[name] = span
        self.scope.enter((name,))
        return name

    def operand(self, phrase: Phrase) -> Operand:
        return self.scope.resolve(phrase) or self.variable(phrase)

    def variable(self, phrase: Phrase) -> str:
        """An identifier for the phrase's value."""
        if isinstance(named := self.scope.resolve(phrase), str):
            return named
        if isinstance(phrase, syntax.Marker) and self._marked:
            return self._marked
        temporary = self.temporary(phrase.span)
        self.compute(phrase, temporary)
        return temporary

    def unhidden(self, target: Target, names: Mapping[str, Span]) -> Target:
        """Another identifier for the target, if declaring these names would hide it."""
        if target is None or target not in names:
            return target
        alias = self.temporary(names[target])
        self.emit(kernel.BindVariables(names[target], alias, target))
        return alias
