"""What an identifier means where it stands: a variable, a part of the library, or nothing."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from typing import Protocol

from common.errors import ProgramError
from common.source import Span
from terzetto.oz.kernel.display import show_simple
from terzetto.oz.kernel.statements import Constant, Operand
from terzetto.oz.kernel.values import Value
from terzetto.oz.syntax import subset
from terzetto.oz.syntax.tree import Call, Identifier, Library, Literal, Phrase
from terzetto.text.diagnostics import brief


class Definitions(Protocol):
    """The library, in which a module's member has a name such as `List.nth`."""

    def find(self, name: str) -> Value | None: ...

    def has_module(self, name: str) -> bool: ...

    def names(self) -> Collection[str]: ...


class Scope:
    def __init__(self, library: Definitions) -> None:
        self.library = library
        self.undeclared: dict[str, Span] = {}
        self.lost: dict[str, Span] = {}  # what refused sections would have declared
        self._declared: Counter[str] = Counter()

    def enter(self, names: Iterable[str]) -> None:
        for name in names:
            self._declared[name] += 1

    def leave(self, names: Iterable[str]) -> None:
        for name in names:
            self._declared[name] -= 1

    def resolve(self, phrase: Phrase) -> Operand | None:
        """The operand that a phrase is, or None if it takes statements to compute."""
        match phrase:
            case Literal(_, value):
                return Constant(value)
            case Identifier(span, name):
                return name if self._declared[name] else self._from_library(name, span)
            case Library(span, name):
                # In backquotes, the kernel text reaches it even past a variable called `Number`.
                hidden = self._declared[name.partition(".")[0]]
                return self._from_library(f"`{name}`" if hidden else name, span)
            case Call(
                span, Library(_, "Value.'.'"), [Identifier(_, module), Literal(_, str(member))]
            ) if not self._declared[module] and self.library.has_module(module):
                return self._from_library(f"{module}.{show_simple(member)}", span)
        return None

    def _from_library(self, name: str, span: Span) -> Operand:
        value = self.library.find(name[1:-1] if name[0] == "`" and "." in name else name)
        if value is not None:
            return Constant(value, name)
        self.undeclared.setdefault(name, span)
        return name

    def undeclared_error(
        self, name: str, span: Span, elsewhere: Mapping[str, Span]
    ) -> ProgramError:
        """`elsewhere` has the identifiers that the program declares at all."""
        if name in subset.REFUSED_NAMES:
            return subset.refusal(subset.REFUSED_NAMES[name], span)
        cause = "is not in the library" if "." in name else "is not declared"
        message = f"`{brief(name, 40)}` {cause}, so nothing of this section runs"
        hint = None if "." in name else "`declare` or `local` introduces a variable"
        if name in self.lost and self.lost[name].start < span.start:
            hint = f"the section that declares it, at {self.lost[name].place}, did not run"
        elif name in elsewhere:
            hint = f"the one declared at {elsewhere[name].place} does not reach here"
        elif close := get_close_matches(name[:100], [*elsewhere, *self.library.names()], 1, 0.75):
            hint = f"did you mean `{close[0]}`?"
        return ProgramError("unbound", message, span, hint)
