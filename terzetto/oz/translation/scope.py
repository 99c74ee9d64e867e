"""What an identifier means where it stands: a variable, a part of the library, or nothing."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Protocol

from common.errors import ProgramError
from common.source import Span
from terzetto.oz.kernel.display import show_simple
from terzetto.oz.kernel.statements import Constant, Operand
from terzetto.oz.kernel.values import Value
from terzetto.oz.syntax import subset
from terzetto.oz.syntax.cursor import place_of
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
        self.lost: dict[str, Span] = {}  # what refused sections would have declared
        self.globals: set[str] = set()  # what the others have declared
        self.begin_section()

    def begin_section(self) -> None:
        self.undeclared: dict[str, Span] = {}
        self.defined: set[Span] = set()  # those of them that stand where they are given a value
        self._locals: Counter[str] = Counter()

    def enter(self, names: Iterable[str]) -> None:
        for name in names:
            self._locals[name] += 1

    def leave(self, names: Iterable[str]) -> None:
        for name in names:
            self._locals[name] -= 1

    def declares(self, name: str) -> bool:
        return self._locals[name] > 0 or name in self.globals

    def define(self, variable: Identifier) -> None:
        """It is given a new value here, so it cannot be the library's."""
        if not self.declares(variable.name):
            self.undeclared.setdefault(variable.name, variable.span)
            self.defined.add(variable.span)

    def require(self, imported: Identifier) -> None:
        """Raises an error unless the library has this module, or `Module.member`."""
        name, span = imported.name, imported.span
        if self._can_import(name):
            return
        if construct := subset.construct_of(name):
            raise subset.refusal(construct, span)
        importable = [each for each in self.library.names() if self._can_import(each)]
        hint = _spelling_hint(name, importable) or subset.HINTS[subset.LINKING]
        message = f"`{brief(name, 40)}` cannot be imported: it is not in the library"
        raise ProgramError("syntax", message, span, hint)

    def _can_import(self, name: str) -> bool:
        return self.library.has_module(name) or ("." in name and name in self.library.names())

    def resolve(self, phrase: Phrase) -> Operand | None:
        """The operand that a phrase is, or None if it takes statements to compute."""
        match phrase:
            case Literal(_, value):
                return Constant(value)
            case Identifier(span, name):
                return name if self.declares(name) else self._from_library(name, span)
            case Library(span, name):
                # In backquotes, the kernel text reaches it even past a variable called `Number`.
                hidden = "." in name and self.declares(name.partition(".")[0])
                return self._from_library(f"`{name}`" if hidden else name, span)
            case Call(
                span, Library(_, "Value.'.'"), [Identifier(_, module), Literal(_, str(member))]
            ) if not self.declares(module) and self.library.has_module(module):
                return self._from_library(f"{module}.{show_simple(member)}", span)
        return None

    def _from_library(self, name: str, span: Span) -> Operand:
        value = self.library.find(name)
        if value is None and name[0] == "`" and "." in name:
            value = self.library.find(name[1:-1])
        if value is not None:
            return Constant(value, name)
        self.undeclared.setdefault(name, span)
        return name

    def refusal(self, elsewhere: Mapping[str, Span]) -> Callable[[], ProgramError] | None:
        """Why the section cannot run, if an identifier in it means nothing.

        `elsewhere` has the identifiers that the program declares at all.
        """
        if not self.undeclared:
            return None
        for name, span in self.undeclared.items():
            is_own = name in self.lost or span in self.defined
            if not is_own and (construct := subset.construct_of(name)):
                return partial(subset.refusal, construct, span)
        name, span = min(self.undeclared.items(), key=lambda use: use[1].start)
        lost, is_defined = self.lost.get(name), span in self.defined
        return partial(self._undeclared_error, name, span, lost, is_defined, elsewhere)

    def _undeclared_error(
        self,
        name: str,
        span: Span,
        lost: Span | None,
        is_defined: bool,
        elsewhere: Mapping[str, Span],
    ) -> ProgramError:
        cause = "is not in the library" if "." in name else "is not declared"
        hint = None if "." in name else "`declare` or `local` introduces a variable"
        if is_defined and name in self.library.names():
            cause = "is the library's, and is defined here with no `declare`"
            hint = f"`declare` or `local` makes a new `{name}`, which hides the library's"
        elif lost:
            hint = f"the section that declares it, at {place_of(lost, span)}, did not run"
        elif name in elsewhere:
            hint = f"the one declared at {place_of(elsewhere[name], span)} does not reach here"
        elif not is_defined:
            hint = _spelling_hint(name, [*elsewhere, *self.library.names()]) or hint
        message = f"`{brief(name, 40)}` {cause}, so nothing of this section runs"
        return ProgramError("unbound", message, span, hint)


def _spelling_hint(name: str, others: Iterable[str]) -> str | None:
    from difflib import get_close_matches  # only an error needs it

    close = get_close_matches(name[:100], others, 1, 0.75)
    return f"did you mean `{close[0]}`?" if close else None
