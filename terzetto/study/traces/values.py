"""Values and environments as a trace shows them: by short names, the same on every back end."""

from functools import cached_property, lru_cache
from math import log10
from typing import NamedTuple

from common.closures import Closure
from common.environment import Env
from common.source import Span
from common.syntax import Declaration, Fun, Proc
from common.traversal import walk
from common.values import Denotable, Function, Location, NoValue, Procedure, Storable, show
from terzetto.languages.program import Program
from terzetto.text.diagnostics import inert

EMPTY_ENVIRONMENT = "ρ0"

_LONGEST_TEXT = 120
_HUGE = 10**100


class Shown(NamedTuple):
    """`code` and `env` are the parts of a first-order closure."""

    text: str
    kind: str
    code: Span | None = None
    env: str | None = None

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
        self._kept: list[Env] = []  # so that no `id` is used again

    def environment(self, env: Env) -> str:
        env = telling(env)
        if env.link is None and not env.is_body and not env.names:
            return EMPTY_ENVIRONMENT
        if _identity(env) not in self._numbers:
            self._number_chain(env)
        number = self._numbers[_identity(env)]
        return f"ρ{number}.{env.size}" if env.is_body else f"ρ{number}"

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
        if isinstance(value, (NoValue, Location, Function, Procedure)):
            return Shown("no value", "no value")
        return Shown(show_constant(value), "boolean" if type(value) is bool else "constant")

    def written(self, name: str) -> str | None:
        written = self._program.written_name(name)
        return None if written is None else inert(clipped(written))

    def _abstraction(self, kind: str, definition: object) -> Shown:
        if type(definition) is not Closure:
            return Shown(f"⟪host {kind}⟫", kind)
        code: Fun | Proc = definition.code
        name = self.written(definition.name) if definition.name else self._declared.get(code.span)
        if name is None:
            parameters = ", ".join([self.written(each) or "_" for each in code.parameters[:9]])
            more = ", …" * (len(code.parameters) > 9)
            name = f"{'fun' if kind == 'function' else 'proc'} ({parameters}{more})"
        if definition.env is None:
            return Shown(f"⟪{name}⟫", kind, code.span)
        env = self.environment(definition.env)
        return Shown(f"⟪{name}, {env}⟫", kind, code.span, env)

    def _number_chain(self, newest: Env) -> None:
        unnamed = []
        for env in newest.chain():
            if _identity(env) in self._numbers:
                break
            if env.size if env.is_body else env.names or env.link:
                unnamed.append(env)
        for env in reversed(unnamed):
            self._kept.append(env)
            self._numbers[_identity(env)] = len(self._kept)

    @cached_property
    def _declared(self) -> dict[Span, str | None]:
        """The name under which each function's or procedure's code is declared."""
        return {
            node.bound.span: self.written(node.name)
            for tree in self._program.trees()
            for node in walk(tree)
            if type(node) is Declaration and type(node.bound) in (Fun, Proc)
        }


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


def _identity(env: Env) -> int:
    return id(env.names) if env.is_body else id(env)
