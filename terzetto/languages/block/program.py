"""A `.pl` file: queries that run in turn, each from the empty state."""

from collections.abc import Sequence

from common.binding import bound_names
from common.environment import Env
from common.errors import ProgramError
from common.host.overriding import override
from common.source import Source
from common.store import Store
from common.syntax import Assign, Binary, Block, Literal, Node, Section, Unary
from common.traversal import walk
from common.values import Location, NoValue, Storable, show
from terzetto.languages.block.operators import BINARY, PRIMITIVES
from terzetto.languages.block.queries import Query, parse_queries
from terzetto.languages.nesting import check_nesting
from terzetto.languages.program import Program
from terzetto.running.engine import Engine
from terzetto.running.outcome import Variables

_GIVE_BOOLEANS = {operator.symbol for operator in BINARY.values() if operator.gives is bool}


class BlockFile(Program):
    primitives = PRIMITIVES

    def __init__(self, source: Source, queries: Sequence[Query]) -> None:
        super().__init__(source)
        self.queries = queries

    @override
    def perform(self, engine: Engine) -> Variables:
        """The variables are those of the last query."""
        bindings: list[tuple[str, Storable]] = []
        for query in self.queries:
            engine.begin(query.span)
            try:
                env, store = engine.apply_afresh("semp", query.block)
            except ProgramError as error:
                engine.run.write("false.\n")
                engine.fail(_reworded(error, query.block))
            else:
                bindings = _bindings(env, store)
                shown = [(name, show(value)) for name, value in bindings]
                engine.run.write("".join(answer(query, shown)) + "\n")
        return {name: value for name, value in bindings if isinstance(value, int)}

    @override
    def trees(self) -> Sequence[Node]:
        return [query.block for query in self.queries]

    @override
    def as_block(self) -> Block:
        first, *others = self.queries
        if others:
            message = "cannot convert several queries: a program has one state, and one failure"
            raise ProgramError("convert", message, others[0].span, "give each a file of its own")
        block = first.block
        if _eq_may_meet_booleans(block):  # it refuses them, but the other notations' `==` does not
            block = parse_queries(self.source, eq_subtracts=True)[0].block
        try:
            check_nesting(Block((Section(commands=(block,)),)))  # a level to spare, for a minus
        except ProgramError as error:
            raise ProgramError("convert", f"cannot convert: {error.message}", error.span) from None
        return block


def _bindings(env: Env, store: Store) -> list[tuple[str, Storable]]:
    """All that the outermost block declared, oldest first, with those that a later `var` hides."""
    if not env.is_body:
        return []
    declared = {
        position: (name, location)
        for name, entries in env.names.items()
        for position, location in entries
    }
    bindings = []
    for _, (name, location) in sorted(declared.items()):
        assert type(location) is Location
        value = store.read(location)
        assert not isinstance(value, NoValue)
        bindings.append((name, value))
    return bindings


def answer(query: Query, bindings: Sequence[tuple[str, str]]) -> list[str]:
    """Prolog's answer, in pieces. Every second one is a value, as it was given."""
    if query.variable == "_":
        return ["true."]
    if not bindings:
        return [f"{query.variable} = {query.state}."]
    pieces = [f"{query.variable} = env([bind("]
    for name, value in reversed(bindings):
        pieces += [value, f", {name}), bind("]
    pieces[-1] = f", {bindings[0][0]})], {query.state})."
    return pieces


def _reworded(error: ProgramError, block: Block) -> ProgramError:
    """The back ends' errors speak `.imp`."""
    if error.kind == "guard":
        error.hint = "compare it, with `eq(A,A)` or `le(A,A)`"
    missing = error.missing
    if missing is None or missing.name is None:
        return error
    hint = _undeclared_hint(missing.name, missing.span.start, block)
    return ProgramError(error.kind, missing.reason, missing.span, hint, missing)


def _undeclared_hint(name: str, offset: int, block: Block) -> str:
    """Only the names of this query count, since it sees no other."""
    from difflib import get_close_matches

    binders = [binder for node in walk(block) for binder in bound_names(node)]
    if earlier := [span for each, span in binders if each == name and span.start < offset]:
        return f"the `var` at {earlier[-1].place} ended with its `block`"
    others = dict.fromkeys(each for each, _ in binders)
    if name not in others and (close := get_close_matches(name[:100], others, n=1, cutoff=0.65)):
        return f"did you mean `{close[0]}`?"
    return f"declare it first, with `var({name})`"


def _eq_may_meet_booleans(block: Block) -> bool:
    """A boolean gets there as an operand, or through a variable that it is assigned to."""
    for node in walk(block):
        if type(node) is Assign and _is_boolean(node.value):
            return True
        if type(node) is Binary and node.operator == "==" and _is_boolean(node.left):
            return True
    return False


def _is_boolean(node: Node) -> bool:
    if type(node) is Binary:
        return node.operator in _GIVE_BOOLEANS
    return type(node) is Unary or (type(node) is Literal and type(node.value) is bool)
