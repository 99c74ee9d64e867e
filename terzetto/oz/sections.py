"""A file is an editor's buffer: a row of sections, each of which is fed in turn."""

from collections.abc import Callable
from dataclasses import dataclass

from common.errors import ProgramError
from common.source import Source, Span
from terzetto.languages.nesting import descend
from terzetto.oz.kernel.statements import Skip, Statement, free_names
from terzetto.oz.kernel.values import Environment, Variable
from terzetto.oz.machine.machine import Machine
from terzetto.oz.machine.threads import Thread
from terzetto.oz.syntax.parser import Unreadable, parse_sections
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


def _section(block: Block | Unreadable, translator: Translator) -> Section:
    scope = translator.scope
    if isinstance(block, Unreadable):
        section = _refused(block.error, block.binders)
    else:
        binders = descend(lambda: declared_by(block.declarations), lambda: block.span)

        def translate() -> Section:
            body = translator.within(binders, lambda: translator.contents(block, None))
            return Section(binders, body, free_names(body), scope.refusal(translator.declared))

        try:
            translator.begin_section()
            section = descend(translate, lambda: block.span)
        except ProgramError as error:
            section = _refused(error.with_traceback(None), binders)
    if section.refusal:
        scope.lost.update(section.binders)
    else:
        scope.globals.update(section.binders)
    return section


def _refused(error: ProgramError, binders: dict[str, Span]) -> Section:
    return Section(binders, Skip(error.span), set(), lambda: error)
