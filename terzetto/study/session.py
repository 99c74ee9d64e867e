"""What the REPL knows: the entries so far, and the environment and store that they made."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from common.environment import Env
from common.errors import ProgramError
from common.run import Run
from common.source import Source
from common.store import Store
from common.switches import Switches
from common.syntax import Apply, Block, Call, Declaration, Expression, Name, Section
from common.values import (
    STORABLE,
    Denotable,
    Function,
    Location,
    NoValue,
    Procedure,
    describe,
    show,
)
from terzetto.languages.imp import grammar_of
from terzetto.languages.imp.grammar import LECTURE, Grammar
from terzetto.languages.imp.hints.explaining import Hindsight
from terzetto.languages.imp.parser import parse_block, parse_expression
from terzetto.running.engine import Engine
from terzetto.running.limits import Limits

if TYPE_CHECKING:
    from terzetto.extensions.loaded import Extensions


class Entry(NamedTuple):
    block: Block
    words: list[str]  # the input that it read
    ticks: int = 0


def parse_entry(source: Source, grammar: Grammar = LECTURE) -> Block | Expression:
    """Declarations and commands, whose last `;` may be left out, or an expression."""
    errors = []
    closed = Source(source.text + "\n;", source.name)
    opened = Source(source.text.rstrip().removesuffix(";"), source.name)
    for parse, text in (
        (parse_block, source),
        (parse_expression, source),
        (parse_block, closed),
        (parse_expression, opened),
    ):
        try:
            return parse(text, grammar)
        except ProgramError as error:
            errors.append(error)
    # The reading that got furthest is the likeliest.
    raise max(errors[:2], key=lambda error: error.span.start)


def is_unfinished(source: Source, grammar: Grammar = LECTURE) -> bool:
    """Whether nothing is wrong but that more must follow."""
    try:
        parse_entry(source, grammar)
    except ProgramError as error:
        return error.span.start == error.span.end
    return False


class Session:
    """Environments and stores are values, so an entry that fails leaves both as they were."""

    def __init__(
        self, backend: str, switches: Switches, limits: Limits, extensions: Extensions | None = None
    ) -> None:
        self.backend, self.switches, self.limits = backend, switches, limits
        self.extensions, self.grammar = extensions, grammar_of(extensions)
        self.env, self.store = Env(), Store()
        self.entries: list[Entry] = []

    def enter(
        self,
        tree: Block | Expression,
        input: Iterable[str],
        write: Callable[[str], object],
        note: Callable[[str], object] | None = None,
    ) -> None:
        """With `note`, an error is explained too."""
        words: list[str] = []

        def noting() -> Iterator[str]:
            for word in input:
                words.append(word)
                yield word

        engine = Engine(self.backend, self.limits.start(self.switches, noting(), write))
        tree = self._as_call(tree) or tree
        function = "semp" if isinstance(tree, Block) else "semden"
        try:
            with engine.extended(self.extensions, [tree]):
                result, store = engine.apply(function, tree, self.env, self.store)
        except ProgramError as error:
            if note:
                self._hindsight(tree, engine.run, words).explain(error)
            raise
        if not isinstance(tree, Block):
            write(_shown(result, store) + "\n")
            return
        if note and "while" in tree.span.text:
            for text in self._hindsight(tree, engine.run, words).notes(tree):
                note(text)
        self.env, self.store = result, store
        self.entries.append(Entry(tree, words, engine.run.ticks))

    def _hindsight(self, latest: Block | Expression, run: Run, words: list[str]) -> Hindsight:
        """The entries so far as one program."""
        if not isinstance(latest, Block):
            latest = Block((Section((Declaration("", latest),)),))
        entries = [*self.entries, Entry(latest, words)]
        whole = Block(tuple(section for entry in entries for section in entry.block.sections))
        words = [word for entry in entries for word in entry.words]
        return Hindsight(whole, run, words, self.extensions, sum(entry.ticks for entry in entries))

    def switched(self, backend: str, switches: Switches) -> tuple[Session, list[ProgramError]]:
        """Functions differ by back end and by scoping, so the entries are run again, silently.

        One that fails there has no effect, but is kept for a switch back.
        """
        other, errors = Session(backend, switches, self.limits, self.extensions), []
        for entry in self.entries:
            try:
                other.enter(entry.block, entry.words, lambda text: None)
            except ProgramError as error:
                errors.append(error)
        other.entries = list(self.entries)
        return other, errors

    def names(self) -> dict[str, Denotable]:
        """Each visible name, oldest first, with what it stands for."""
        bindings: dict[str, Denotable] = {}
        for env in reversed(list(self.env.chain())):
            bindings |= env.own()
        return bindings

    def state(self) -> dict[str, str]:
        """The same, in words."""
        return {name: _shown(value, self.store) for name, value in self.names().items()}

    def _as_call(self, tree: Block | Expression) -> Block | None:
        """`p(1)` with its `;` left out."""
        match tree:
            case Apply(Name(name)) if isinstance(self.env.lookup(name), Procedure):
                call = Call(tree.function, tree.arguments, span=tree.span)
                return Block((Section(commands=(call,)),), span=tree.span)
        return None


def _shown(value: Denotable, store: Store) -> str:
    if isinstance(value, Location):
        return f"a variable holding {_shown(store.read(value), store)}"
    if isinstance(value, NoValue):
        return f"no value: {value.reason}"
    if isinstance(value, (Function, Procedure)):
        return f"{describe(value)} of {value.arity} parameter{'' if value.arity == 1 else 's'}"
    assert isinstance(value, STORABLE)
    return show(value)
