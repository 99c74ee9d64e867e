"""Values and environments as a trace shows them: by short names, the same on every back end."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from math import log10
from typing import Any, NamedTuple

from common.closures import DynamicClosure, StaticClosure
from common.environment import Env
from common.errors import ProgramError
from common.source import Span
from common.syntax import Declaration, Fun, Node, Proc, Rec
from common.traversal import walk
from common.values import Denotable, Function, Location, NoValue, Procedure, Storable, show
from terzetto.chapters.arrays.cells import Array
from terzetto.chapters.exceptions.throwing import Thrown
from terzetto.chapters.passing.places import Delayed
from terzetto.chapters.returning.results import Returned
from terzetto.chapters.returning.syntax import Routine
from terzetto.languages.program import Program
from terzetto.study.traces.tables import Interned
from terzetto.text.diagnostics import inert

Code = Fun | Proc | Routine

EMPTY_ENVIRONMENT = "ρ0"
CELLS_KEPT = 64  # of an array, in a recording

_LONGEST_TEXT = 120
_HUGE = 10**100
_REMEMBERED = frozenset((int, bool, Location, Function, Procedure))


class Shown(NamedTuple):
    """`code` and `env` are the parts of a first-order closure, and `cells` those of an array.

    `serial` tells apart two arguments by need, which look alike but are used separately.
    """

    text: str
    kind: str
    code: Span | None = None
    env: str | None = None
    cells: range = range(0)
    serial: int = 0

    @property
    def plain(self) -> int | bool | str:
        if self.kind == "boolean":
            return self.text == "true"
        return int(self.text) if self.kind == "integer" else self.text


class Names:
    """Names each environment when it is first seen: ρ1, ρ2, and so on.

    The environments of one body share a number, so ρ1.2 is ρ1 after its second declaration. A body
    that has declared nothing yet goes by the name of its link, which means the same.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        self._numbers: dict[int, int] = {}
        self._names: dict[Env, str] = {}  # which also keeps any `id` from being used again
        self._needed: dict[Delayed, int] = {}
        self._written: dict[str, str | None] = {}
        self._codes: dict[tuple[Node, str | None], str] = {}
        self._alike: dict[str, dict[Span, int]] = {}  # the places that have asked for a name

    def environment(self, env: Env) -> str:
        name = self._names.get(env)
        if name is None:
            if not env.is_body and env.link in self._names and id(env) not in self._numbers:
                number = self._numbers[id(env)] = len(self._numbers) + 1  # as at each call
                name = self._names[env] = f"ρ{number}"
            else:
                name = self._names[env] = self._name(telling(env))
        return name

    def value(self, value: Denotable) -> Shown:
        if type(value) is int:
            kind = "integer" if -_HUGE < value < _HUGE else "huge integer"
            return Shown(show_constant(value), kind)
        if type(value) is Location:
            return Shown(f"ℓ{value.number}", "location")
        if type(value) is Function:
            return self._abstraction("function", value.definition)
        if type(value) is Procedure:
            return self._abstraction("procedure", value.definition)
        if type(value) is Array:
            return _array(value)
        if type(value) is Delayed:
            return self._argument(value)
        if isinstance(value, (NoValue, Location, Function, Procedure)):
            return Shown("no value", "no value")
        return Shown(show_constant(value), "boolean" if type(value) is bool else "constant")

    def jump(self, error: Exception) -> Shown | None:
        """What a rule gives that is left early by this exception. None if it is a refusal."""
        if type(error) is Thrown:
            return Shown(f"throw {getattr(error.exception, 'name', error.exception)}", "jump")
        if type(error) is Returned:
            result = "" if error.args[0] is None else f" {self.value(error.args[0]).text}"
            return Shown(f"return{result}", "jump")
        if isinstance(error, ProgramError) or type(error).__module__ == "builtins":
            return None
        return Shown(type(error).__name__, "jump")

    def numbering(self, table: Interned[Shown]) -> Callable[[Denotable], int]:
        """A quick way from a value to its row."""
        known: dict[Any, int] = {}

        def number_of(value: Denotable) -> int:
            kind = type(value)
            key = repr(value) if kind is bool else value  # since True == 1
            number = known.get(key) if kind in _REMEMBERED else None
            if number is None:
                shown = self.value(value)
                number = table.number(shown)
                if kind in _REMEMBERED and shown.kind != "huge integer":
                    known[key] = number
            return number

        return number_of

    def written(self, name: str) -> str | None:
        if name not in self._written:
            written = self._program.written_name(name)
            self._written[name] = None if written is None else inert(clipped(written))
        return self._written[name]

    def _argument(self, argument: Delayed) -> Shown:
        text = inert(clipped(" ".join(argument.span.text.split()), 40))
        env, needed = self.environment(argument.env), self._needed
        serial = needed.setdefault(argument, len(needed)) if argument.mode == "need" else 0
        kind = f"argument by {argument.mode}"
        return Shown(f"⟪{text}, {env}⟫", kind, argument.span, env, serial=serial)

    def _abstraction(self, kind: str, definition: object) -> Shown:
        if not isinstance(definition, (StaticClosure, DynamicClosure)):
            return Shown(f"⟪host {kind}⟫", kind)
        code: Code = definition.code
        name = self._codes.get((code, definition.name))
        if name is None:
            name = self._codes[code, definition.name] = self._distinct(code, definition.name)
        if not isinstance(definition, StaticClosure):
            return Shown(f"⟪{name}⟫", kind, code.span)
        env = self.environment(definition.env)
        return Shown(f"⟪{name}, {env}⟫", kind, code.span, env)

    def _distinct(self, code: Code, own_name: str | None) -> str:
        """Code that shares its name gets its line too, its column if need be, or else a count."""
        name = self._plain_name(code, own_name)
        lines = self._namesakes.get(name, {})
        line = code.span.line
        if len(lines.get(line, ())) > 1:
            name += f"@{line}:{code.span.column}"
        elif len(lines) > 1:
            name += f"@{line}"
        places = self._alike.setdefault(name, {})  # several files can have the same place
        count = places.setdefault(code.span, len(places) + 1)
        return name if count == 1 else f"{name}#{count}"

    def _plain_name(self, code: Code, own_name: str | None) -> str:
        name = self.written(own_name) if own_name else self._declared.get(code.span)
        if name is not None:
            return name
        parameters = ", ".join([self.written(each) or "_" for each in code.parameters[:9]])
        more = ", …" * (len(code.parameters) > 9)
        return f"{'fun' if type(code) is Fun else 'proc'} ({parameters}{more})"

    def _name(self, newest: Env) -> str:
        numbers, unnamed = self._numbers, []
        env: Env | None = newest
        while (
            env is not None and (identity := id(env.names if env.is_body else env)) not in numbers
        ):
            if env.size if env.is_body else env.names or env.link:
                unnamed.append(identity)
            env = env.link
        for identity in reversed(unnamed):
            numbers[identity] = len(numbers) + 1
        if newest.is_body:
            return f"ρ{numbers[id(newest.names)]}.{newest.size}"
        return f"ρ{numbers[id(newest)]}" if id(newest) in numbers else EMPTY_ENVIRONMENT

    @cached_property
    def _nodes(self) -> list[Node]:
        return [node for tree in self._program.trees() for node in walk(tree)]

    @cached_property
    def _declared(self) -> dict[Span, str | None]:
        """The name under which each function's or procedure's code is declared."""
        return {
            node.bound.span: self.written(node.name)
            for node in self._nodes
            if type(node) is Declaration and isinstance(node.bound, Code)
        }

    @cached_property
    def _namesakes(self) -> dict[str, dict[int, set[Span]]]:
        """Where the code of each name is written, by line."""
        own_names = {node.function: node.name for node in self._nodes if type(node) is Rec}
        places: dict[str, dict[int, set[Span]]] = {}
        for node in self._nodes:
            if isinstance(node, Code):
                own_name = own_names.get(node) if type(node) is Fun else None
                lines = places.setdefault(self._plain_name(node, own_name), {})
                lines.setdefault(node.span.line, set()).add(node.span)
        return places


def _array(array: Array) -> Shown:
    """By its cells, which are numbered in a row. What they hold is the store's to say."""
    cells = range(array.cells[0].number, array.cells[-1].number + 1) if array.cells else range(0)
    ends = [f"ℓ{number}" for number in dict.fromkeys([*cells[:1], *cells[-1:]])]
    return Shown(f"⟨{('…' if len(cells) > 2 else ', ').join(ends)}⟩", "array", cells=cells)


def telling(env: Env) -> Env:
    """The environment itself or, for a body that has declared nothing, its link."""
    while env.is_body and not env.size and env.link is not None:
        env = env.link
    return env


def clipped(text: str, longest: int = _LONGEST_TEXT) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"


def show_constant(value: Storable) -> str:
    if type(value) is not int:
        return inert(clipped(show(value)))
    return str(value) if -_HUGE < value < _HUGE else _show_huge(value)


@lru_cache(maxsize=8)
def _show_huge(value: int) -> str:
    """Its ends and its length, which are far quicker to find than all its digits."""
    size = abs(value)
    dropped = int(size.bit_length() * log10(2)) // 64 * 64 - 64
    head = str(size // _power_of_ten(dropped))
    return f"{'-' * (value < 0)}{head[:8]}…{size % 10**8:08} ({len(head) + dropped:,} digits)"


@lru_cache(maxsize=16)
def _power_of_ten(exponent: int) -> int:
    power: int = 10**exponent
    return power
