"""Evaluating a script's phrases one after another, as OCaml's toplevel does."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterator, MutableMapping
from typing import Any

from common.errors import ProgramError
from common.operators import PRIMITIVES
from common.run import Run
from common.source import Span
from common.store import Store
from common.values import Location
from terzetto.languages.nesting import descend
from terzetto.languages.ocaml import terms
from terzetto.languages.ocaml.data import Answer, Datum, IllFormed, Partial, items, mismatch, take
from terzetto.languages.ocaml.library import Library, printf_arity
from terzetto.languages.ocaml.loader import Loaded, Phrase, Skipped
from terzetto.languages.ocaml.losses import Cause, Dependent, Loss, line_of
from terzetto.languages.ocaml.parser import Form, forms_in
from terzetto.languages.ocaml.vocabulary import (
    EVALUATORS,
    FUNCTIONS,
    OPERATIONS,
    function_named,
    unqualified,
)
from terzetto.running.engine import Engine
from terzetto.text.reading import MAX_SOURCE_BYTES

Names = MutableMapping[str, Datum]

# Names let a few phrases double a term many times over. No file could spell out a larger one.
_LARGEST_DATUM = MAX_SOURCE_BYTES

# After any other error OCaml too raises an exception, and keeps the earlier bindings.
_NOT_RUN = ("phrase", "syntax", "fuel", "depth", "size", "host")


class Toplevel:
    def __init__(self, engine: Engine, loaded: Loaded) -> None:
        self.engine = engine
        self.loaded = loaded
        self.library = Library(engine)
        self.names: dict[str, Datum] = {}
        self.lost: dict[str, Loss] = {}  # why a name that the script defines has no value
        self.parameters: dict[str, int] = {}  # of the script's own `eval` and `sem`
        self.last_block: Datum | None = None
        self.answered = False
        self.missed: Cause | None = None  # of the first skipped phrase that may be an evaluation

    def enter(self, phrase: Phrase) -> None:
        """Evaluate a phrase and print its answers. Raises a ProgramError if it fails."""
        content = phrase.content
        if isinstance(content, Skipped):
            self._skip(phrase, content)
            return
        try:
            if isinstance(content, ProgramError):
                raise content
            for heading, datum in descend(lambda: self._answers(content), lambda: phrase.span):
                self._report(heading, datum)
        except ProgramError as error:
            cause = error.cause if type(error) is Dependent else Cause(phrase.span, error.message)
            # The script's own interpreter may accept what our rules refuse.
            if error.kind in _NOT_RUN or self.loaded.interpreter:
                self._lose(phrase, Loss(phrase.span, False, cause))
            else:
                for name in phrase.defines:
                    if name not in self.names:
                        self.lost.setdefault(name, Loss(phrase.span, False, cause))
            raise

    def _skip(self, phrase: Phrase, skipped: Skipped) -> None:
        needed = next((self.lost[name] for name in phrase.uses if name in self.lost), None)
        cause = needed.cause if needed else Cause(phrase.span, skipped.reason)
        # Calls of an evaluator that we know are refused, and never skipped.
        unknown_call = not self.loaded.interpreter and (
            needed or any("." in name for name in phrase.uses)
        )
        if skipped.is_a_value and (unknown_call or phrase.like_a_block or not phrase.defines):
            self.missed = self.missed or cause
        self._lose(phrase, Loss(phrase.span, True, cause))
        for name, parameters in skipped.stand_ins.items():
            # Outside an interpreter, such a name may mean anything.
            if self.loaded.interpreter or name not in (*OPERATIONS, "lookup"):
                del self.lost[name]
                self.parameters[name] = parameters

    def _lose(self, phrase: Phrase, loss: Loss) -> None:
        used = [self.names[name] for name in set(phrase.uses) if name in self.names]
        for store in _stores_in(used):
            self.library.doubt(store, loss.cause)
        if phrase.like_a_block or any(datum is self.last_block for datum in used):
            self.last_block = None  # or an earlier one would pass for the program
        for name in phrase.defines:
            if self.names.pop(name, None) is self.last_block:
                self.last_block = None
            self.lost[name] = loss

    def _answers(self, form: Form) -> list[tuple[str, Datum]]:
        if form.kind != "define":
            return [("-", self._evaluate(form, self.names))]
        if len(form.parts) == 2 and form.parts[0][:2] == ("name", "_"):
            return [("-", self._evaluate(form.parts[1], self.names))]
        bound = self._bindings(form.parts, self.names)
        self.names.update(bound)
        for name in bound:
            self.lost.pop(name, None)
        return [(f"val {name}", datum) for name, datum in bound.items()]

    def _report(self, heading: str, datum: Datum) -> None:
        value = datum.value
        if type(value) is Answer:
            if type(value.value) is Location:
                self.library.numbering.require_certain(value.value.number, datum.span)
            self.answered = True
            self.engine.run.write(f"{heading} : {value.domain} = {value}\n")
        elif terms.is_block(datum):
            self.last_block = datum
        elif type(value) is Partial and value.name in EVALUATORS and value.arguments:
            self.missed = self.missed or Cause(datum.span, f"`{value.name}` lacks an argument")
            if heading == "-":
                self.engine.note(
                    f"`{value.name}` at line {datum.span.line} lacks an argument to run"
                )

    def _evaluate(self, form: Form, names: Names) -> Datum:
        match form.kind:
            case "constant":
                return Datum(form.value, form.span)
            case "name":
                return self._look_up(str(form.value), form.span, names)
            case "let":
                return self._let(form, names)
            case "constructor":
                return self._construct(form, names)
            case "operator" if form.value in self.lost:
                raise self.lost[str(form.value)].refusal(str(form.value), form.span)
        parts = [self._evaluate(part, names) for part in form.parts]
        match form.kind:
            case "sequence":
                return parts[-1]
            case "apply":
                return self._apply(parts[0], parts[1:], form.span)
        return _compound(form, parts)

    def _construct(self, form: Form, names: Names) -> Datum:
        name = str(form.value)
        declared = self.loaded.constructors.get(unqualified(name))
        own = declared and f"the script declares its own at {line_of(declared, form.span)}"
        # Before the argument is looked at, so that the outermost is named.
        if not terms.constructor_named(name) or unqualified(name) in self.loaded.own_terms:
            raise terms.unknown_constructor(
                name, form.span, own or self._spelling_hint(form, names)
            )
        parts = [self._evaluate(part, names) for part in form.parts]
        try:
            return _compound(form, parts)
        except ProgramError as error:
            if own and error.kind == "phrase":
                raise ProgramError(
                    "phrase", error.message, error.span, f"`{name}`: {own}"
                ) from None
            raise

    def _spelling_hint(self, form: Form, names: Names) -> str | None:
        if any(
            part.kind == "apply"  # which might print
            or (part.kind == "constructor" and not terms.constructor_named(str(part.value)))
            for part in forms_in(form.parts)
        ):
            return None
        try:
            argument = self._evaluate(form.parts[0], names) if form.parts else None
        except ProgramError:
            return None
        return terms.spelling_hint(str(form.value), argument, form.span)

    def _look_up(self, name: str, span: Span, names: Names) -> Datum:
        if name in names:
            return names[name]
        if name in self.lost:
            raise self.lost[name].refusal(name, span)
        if function := function_named(name):
            return Datum(Partial(function), span)
        raise ProgramError("phrase", f"`{name}` is unbound: the script does not define it", span)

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
        call = function.value
        if (
            type(call) is Partial
            and call.name in ("sem", "eval")
            and len(call.arguments) == self.parameters.get(call.name)
        ):
            # The script's own takes no store, or not even an environment.
            term, env, *_ = *call.arguments, Datum([], span)
            return self.library.call("eval", (term, env), span)
        return function


def _stores_in(data: list[Datum]) -> Iterator[Store]:
    """As in the pair that `semdv` gives, or in a call that waits for an argument."""
    for datum in data:
        value = datum.value
        parts = value.arguments if type(value) is Partial else value
        for part in parts if type(parts) is tuple else (datum,):
            if isinstance(part.value, Store):
                yield part.value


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
    if pattern.kind not in ("name", "tuple", "list"):
        message = "only names, tuples and lists can be bound; this is beyond the course's notation"
        raise ProgramError("phrase", message, pattern.span)
    for part in pattern.parts:
        _check_pattern(part)


def _match(pattern: Form, datum: Datum, bound: dict[str, Datum]) -> None:
    if pattern.kind == "name":
        if pattern.value != "_":
            bound[str(pattern.value)] = datum
        return
    kind = tuple if pattern.kind == "tuple" else list
    if type(datum.value) is not kind or len(datum.value) != len(pattern.parts):
        raise mismatch(f"a {pattern.kind} of {len(pattern.parts)}", datum)
    for part, item in zip(pattern.parts, datum.value, strict=True):
        _match(part, item, bound)
