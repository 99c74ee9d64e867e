"""A `.vl` file: programs that are evaluated in turn, each in the empty environment."""

from collections.abc import Sequence

from common.binding import bound_names
from common.errors import ProgramError
from common.host.overriding import override
from common.source import Source, Span
from common.syntax import Apply, Block, Expression, Fun, Node
from common.traversal import walk
from common.values import show
from terzetto.languages.program import Program
from terzetto.languages.varlang.doubles import PRIMITIVES
from terzetto.languages.varlang.integers import on_integers
from terzetto.languages.varlang.translation import SO_FAR
from terzetto.running.engine import Engine
from terzetto.running.outcome import Variables


class VarlangFile(Program):
    primitives = PRIMITIVES

    def __init__(self, source: Source, expressions: Sequence[Expression]) -> None:
        super().__init__(source)
        self.expressions = expressions

    @override
    def perform(self, engine: Engine) -> Variables:
        for expression in self.expressions:
            engine.begin(expression.span)
            try:
                value = engine.apply_afresh("sem", expression)
            except ProgramError as error:
                error.calls = ()  # those are `let`s, which the user does not see as calls
                if error.missing is not None:
                    error.hint = _unbound_hint(error.missing.name or "", error, expression)
                engine.fail(error)
            else:
                engine.run.write(show(value) + "\n")
        return {}

    @override
    def trees(self) -> Sequence[Node]:
        return self.expressions

    @override
    def as_block(self) -> Block:
        return on_integers(self.source, self.expressions)

    @override
    def written_name(self, name: str) -> str | None:
        return None if name == SO_FAR else name


def _unbound_hint(name: str, error: ProgramError, program: Expression) -> str:
    """Only the names of this program count, since it sees no other."""
    from difflib import get_close_matches

    binders: dict[str, Span] = {}
    for node in walk(program):
        encloses = node.span.start < error.span.start < node.span.end
        if encloses and type(node) is Apply:
            assert type(node.function) is Fun
            if name in node.function.parameters:
                return f"a `let` binds its names in parallel; nest a second `let` to use `{name}`"
        binders.update(bound_names(node))
    binders.pop(SO_FAR, None)
    if name in binders:
        return f"`{name}` is bound at {binders[name].place}, but only for the body of that `let`"
    if close := get_close_matches(name[:100], binders, n=1, cutoff=0.65):
        return f"did you mean `{close[0]}`?"
    return f"bind it with `(let (({name} …)) …)`"
