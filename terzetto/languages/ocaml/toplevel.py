"""Evaluating a script's phrases one after another, as OCaml's toplevel does."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import MutableMapping
from typing import Any

from common.errors import ProgramError
from common.primitives import PRIMITIVES
from common.run import Run
from common.source import Span
from terzetto.engine import Engine
from terzetto.languages.nesting import descend
from terzetto.languages.ocaml import terms
from terzetto.languages.ocaml.data import Answer, Datum, IllFormed, Partial, items, mismatch, take
from terzetto.languages.ocaml.library import Library, printf_arity
from terzetto.languages.ocaml.loader import Phrase
from terzetto.languages.ocaml.parser import Form
from terzetto.languages.ocaml.vocabulary import FUNCTIONS, SEMANTIC_FUNCTIONS, unqualified
from terzetto.reading import MAX_SOURCE_BYTES

Names = MutableMapping[str, Datum]

# Names let a few phrases double a term many times over. No file could spell out a larger one.
_LARGEST_DATUM = MAX_SOURCE_BYTES


class Toplevel:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.library = Library(engine)
        self.names: dict[str, Datum] = {}
        self.lost: dict[str, str] = {}  # why a name that the script defines has no value
        self.last_block: Datum | None = None

    def enter(self, phrase: Phrase) -> None:
        """Evaluate a phrase and print its answers. Raises a ProgramError if it fails."""
        content = phrase.content
        if content is None:
            for name in phrase.defines:
                self.names.pop(name, None)
                self.lost[name] = f"its definition at line {phrase.span.line} was skipped"
            return
        try:
            if isinstance(content, ProgramError):
                raise content
            answers = descend(lambda: self._answers(content), lambda: phrase.span)
        except ProgramError:
            for name in phrase.defines:
                self.lost[name] = f"its phrase at line {phrase.span.line} failed"
            raise
        for heading, datum in answers:
            self._report(heading, datum)

    def _answers(self, form: Form) -> list[tuple[str, Datum]]:
        if form.kind != "define":
            return [("-", self._evaluate(form, self.names))]
        if len(form.parts) == 2 and form.parts[0][:2] == ("name", "_"):
            return [("-", self._evaluate(form.parts[1], self.names))]
        bound = self._bindings(form.parts, self.names)
        self.names.update(bound)
        return [(f"val {name}", datum) for name, datum in bound.items()]

    def _report(self, heading: str, datum: Datum) -> None:
        value = datum.value
        if type(value) is Answer:
            self.engine.run.write(f"{heading} : {value.domain} = {value}\n")
        elif terms.is_block(datum):
            self.last_block = datum
        elif heading == "-" and type(value) is Partial and value.name in SEMANTIC_FUNCTIONS:
            self.engine.note(f"`{value.name}` at line {datum.span.line} lacks an argument to run")

    def _evaluate(self, form: Form, names: Names) -> Datum:
        match form.kind:
            case "constant":
                return Datum(form.value, form.span)
            case "name":
                return self._look_up(str(form.value), form.span, names)
            case "let":
                return self._let(form, names)
            case "constructor":
                terms.require_known(str(form.value), form.span)  # so that the outermost is named
        parts = [self._evaluate(part, names) for part in form.parts]
        match form.kind:
            case "sequence":
                return parts[-1]
            case "apply":
                return self._apply(parts[0], parts[1:], form.span)
        return _compound(form, parts)

    def _look_up(self, name: str, span: Span, names: Names) -> Datum:
        if name in names:
            return names[name]
        if unqualified(name) in FUNCTIONS:
            return Datum(Partial(unqualified(name)), span)
        why = self.lost.get(name, "the script does not define it")
        raise ProgramError("phrase", f"`{name}` is unbound: {why}", span)

    def _let(self, form: Form, names: Names) -> Datum:
        local: dict[str, Datum] = dict(names.maps[0]) if isinstance(names, ChainMap) else {}
        inner = ChainMap(local, self.names)
        while form.kind == "let":  # a long chain of them shares one table
            local.update(self._bindings(form.parts[:-1], inner))
            form = form.parts[-1]
        return self._evaluate(form, inner)

    def _bindings(self, parts: tuple[Form, ...], names: Names) -> dict[str, Datum]:
        bound: dict[str, Datum] = {}
        for pattern, expression in zip(parts[::2], parts[1::2], strict=True):
            _check_pattern(pattern)
            _match(pattern, self._evaluate(expression, names), bound)
        return bound

    def _apply(self, function: Datum, arguments: list[Datum], span: Span) -> Datum:
        for argument in arguments:
            if type(function.value) is not Partial:
                raise mismatch("a function", function)
            name, given = function.value.name, (*function.value.arguments, argument)
            if name == "sem" and type(argument.value) is tuple and len(argument.value) == 2:
                name = "eval"  # from the years with no store
            arity = printf_arity(given[0]) if name == "printf" else FUNCTIONS[name]
            if len(given) == 1 and _is_tupled(name, arity, argument):
                given = argument.value
            if len(given) == arity:
                function = self.library.call(name, given, span)
            else:
                function = Datum(Partial(name, given), span)
        return function


def _is_tupled(name: str, arity: int, argument: Datum) -> bool:
    """`semb (d, r, c) env store` is curried, though a triple comes first."""
    if arity == 1 or type(argument.value) is not tuple:
        return False
    if name in ("semb", "semdl"):
        return len(argument.value) == arity and type(argument.value[-1].value) is not list
    if len(argument.value) != arity:
        message = f"`{name}` takes {arity} arguments, but got {len(argument.value)}"
        raise IllFormed(message, argument.span)
    return True


def _compound(form: Form, parts: list[Datum]) -> Datum:
    size = 1 + sum(part.size for part in parts)
    if size > _LARGEST_DATUM:
        message = f"the limit of {_LARGEST_DATUM:,} parts in one term was reached"
        raise ProgramError("syntax", message, form.span)
    value: Any
    match form.kind:
        case "tuple":
            value = tuple(parts)
        case "list":
            value = parts
        case "operator":
            value = _operate(str(form.value), parts[0], parts[1], form.span)
        case _:
            value = terms.construct(str(form.value), parts[0] if parts else None, form.span)
    return Datum(value, form.span, size)


def _operate(symbol: str, left: Datum, right: Datum, span: Span) -> Any:
    if symbol in ("@", "::"):
        return (items(left) if symbol == "@" else [left]) + items(right)
    if symbol == "^":
        return take(left, str) + take(right, str)
    operator = PRIMITIVES.binary["%" if symbol == "mod" else symbol]
    return operator(take(left, int), take(right, int), span, Run())


def _check_pattern(pattern: Form) -> None:
    if pattern.kind not in ("name", "tuple"):
        message = "only names and tuples of them can be bound; this is beyond the course's notation"
        raise ProgramError("phrase", message, pattern.span)
    for part in pattern.parts:
        _check_pattern(part)


def _match(pattern: Form, datum: Datum, bound: dict[str, Datum]) -> None:
    if pattern.kind == "name":
        if pattern.value != "_":
            bound[str(pattern.value)] = datum
        return
    if type(datum.value) is not tuple or len(datum.value) != len(pattern.parts):
        raise mismatch(f"a tuple of {len(pattern.parts)}", datum)
    for part, item in zip(pattern.parts, datum.value, strict=True):
        _match(part, item, bound)
