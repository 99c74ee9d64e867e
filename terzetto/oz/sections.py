"""A file is an editor's buffer: a row of sections, each of which is fed in turn."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from common.errors import ProgramError
from common.source import Source, Span
from terzetto.languages.nesting import descend
from terzetto.oz.kernel.statements import Skip, Statement, free_names
from terzetto.oz.kernel.values import Environment, Variable
from terzetto.oz.machine.machine import Machine
from terzetto.oz.machine.threads import Thread
from terzetto.oz.syntax.parser import parse_sections
from terzetto.oz.syntax.subset import REFUSED_NAMES
from terzetto.oz.syntax.tree import Block, declared_by
from terzetto.oz.translation.scope import Definitions, Scope
from terzetto.oz.translation.translator import Translator


@dataclass
class Section:
    """declare x1 … xn in s"""

    binders: dict[str, Span]
    body: Statement
    free: set[str]
    # Why it cannot be fed, if so. A hint can take long to find, so it is made only when asked for.
    refusal: Callable[[], ProgramError] | None = None

    def feed(self, machine: Machine, declared: Environment) -> Thread:
        """Run it, and add its variables to those that later sections see."""
        declared.update((name, Variable(binder)) for name, binder in self.binders.items())
        visible = self.free.union(self.binders)
        return machine.feed(self.body, {name: declared[name] for name in sorted(visible)})


def read_sections(source: Source, library: Definitions) -> list[Section]:
    parsed, inventor = parse_sections(source)
    translator = Translator(Scope(library), inventor)
    return [_section(block, translator) for block in parsed]


def _section(block: Block | ProgramError, translator: Translator) -> Section:
    if isinstance(block, ProgramError):
        return Section({}, Skip(block.span), set(), lambda: block)

    def translate() -> Section:
        binders = declared_by(block.declarations)
        body = translator.within(binders, lambda: translator.contents(block, None))
        return Section(binders, body, free_names(body))

    section, scope = descend(translate, lambda: block.span), translator.scope
    if scope.undeclared:
        uses = scope.undeclared.items()
        name, span = min(uses, key=lambda use: (use[0] not in REFUSED_NAMES, use[1].start))
        section.refusal = partial(scope.undeclared_error, name, span, translator.declared)
        scope.undeclared.clear()
        for lost, binder in section.binders.items():
            scope.lost.setdefault(lost, binder)
    else:
        scope.enter(section.binders)
    return section
