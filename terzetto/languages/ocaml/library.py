"""The functions that a script can call."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from common.environment import Env
from common.source import Span
from common.store import Store
from common.syntax import MAX_NESTING
from common.values import Function, Location, NoValue, Storable, show
from terzetto.languages.nesting import check_nesting
from terzetto.languages.ocaml import terms
from terzetto.languages.ocaml.data import Answer, Datum, IllFormed, mismatch, take
from terzetto.languages.ocaml.helpers import Helpers
from terzetto.languages.ocaml.losses import Cause, Numbering
from terzetto.languages.ocaml.vocabulary import HELPER_FUNCTIONS, OPERATIONS
from terzetto.running.engine import Engine, as_tree

_CONVERSION = re.compile(r"%(.?)", re.DOTALL)
_PRINTED_BY = {"d": int, "i": int, "s": str, "b": bool, "B": bool}

# What each semantic function takes first.
_SYNTAX: dict[str, Callable[[Datum], Any]] = {
    "sem": terms.expression,
    "semden": terms.expression,
    "semc": terms.command,
    "semcl": terms.commands,
    "semdv": terms.declarations,
    "semdr": terms.recursive_group,
    "semdl": terms.both_declarations,
    "semb": terms.block,
}


def printf_arity(template: Datum) -> int:
    return 1 + sum(letter in _PRINTED_BY for letter in _CONVERSION.findall(take(template, str)))


class Library:
    """Each public method but `call` and `doubt` is the script's function of that name."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._helpers = Helpers(self._semantic, engine.empty_store)
        self._numberings: dict[Store, Numbering] = {}
        self.numbering = Numbering()  # of the store that was used last
        self.evaluated = False
        self._binds = "dval"  # or `eval`, in the years with no store

    def doubt(self, store: Store, cause: Cause) -> None:
        """A phrase that did not run would have used this store."""
        self._numberings[store].doubt(cause)

    def call(self, name: str, arguments: tuple[Datum, ...], span: Span) -> Datum:
        for argument in arguments:
            if isinstance(argument.value, Store):
                self.numbering = self._numberings[argument.value]
        if name in HELPER_FUNCTIONS:  # so that an error is at the call, not at a name's definition
            arguments = tuple(argument._replace(span=span) for argument in arguments)
        if name in _SYNTAX:
            term, env, store = arguments
            result = self._semantic(name, term, terms.environment(env), take(store, Store))
        elif name in OPERATIONS:
            result = self._helpers.operation(name, arguments, span)
        else:
            result = getattr(self._helpers if name in HELPER_FUNCTIONS else self, name)(*arguments)
        for made in result if type(result) is tuple else (result,):
            if isinstance(made, Store):
                self._numberings[made] = self.numbering
                self.numbering.saw(made)
        if type(result) is Datum:
            return result
        if type(result) is tuple:
            result = tuple(Datum(each, span) for each in result)
        return Datum(result, span)

    def _semantic(self, name: str, term: Datum, env: Env, store: Store) -> Any:
        syntax = _SYNTAX[name](term)
        if term.size > MAX_NESTING:
            check_nesting(as_tree(name, syntax))
        self.evaluated = True
        result = self._engine.apply(name, syntax, env, store)
        if name == "sem":
            return Answer("eval", result)
        return (Answer("dval", result[0]), result[1]) if name == "semden" else result

    def eval(self, term: Datum, env: Datum) -> Any:
        return self._semantic("sem", term, terms.environment(env), self._engine.empty_store())

    def emptyenv(self, default: Datum) -> Env:
        return Env()

    def bind(self, env: Datum, name: Datum, value: Datum) -> Env:
        self._binds = take(value, Answer).domain
        return terms.environment(env).declare(terms.identifier(name), value.value.value)

    def applyenv(self, env: Datum, name: Datum) -> Answer:
        value = terms.environment(env).lookup(terms.identifier(name), name.span)
        binds = (
            env.value[0].value[1].value.domain
            if env.value and type(env.value) is list
            else self._binds
        )
        expressible = binds == "eval" and isinstance(value, (int, Function))
        return Answer("eval" if expressible else "dval", value)

    def emptystore(self, default: Datum) -> Store:
        self.numbering = Numbering()
        return self._engine.empty_store(keeps=True)  # scripts read ended blocks' locations

    def allocate(self, store: Datum, value: Datum) -> tuple[int, Store]:
        after = take(store, Store).fork()
        return after.allocate(_storable(value)).number, after

    def update(self, store: Datum, location: Datum, value: Datum) -> Store:
        after = take(store, Store).fork()
        after.update(self._location(location), _storable(value))
        return after

    def applystore(self, store: Datum, location: Datum) -> Answer:
        return Answer("mval", take(store, Store).read(self._location(location), location.span))

    def printf(self, template: Datum, *values: Datum) -> tuple[()]:
        remaining = iter(values)

        def convert(conversion: re.Match[str]) -> str:
            letter = conversion[1]
            if letter in ("%", "!"):
                return "%" if letter == "%" else ""
            if letter not in _PRINTED_BY:
                raise IllFormed(f"`{conversion[0]}` is beyond the course's notation", template.span)
            value: Any = take(next(remaining), _PRINTED_BY[letter])
            return value if isinstance(value, str) else show(value)

        return self._write(_CONVERSION.sub(convert, template.value))

    def print_string(self, text: Datum) -> tuple[()]:
        return self._write(take(text, str))

    def print_endline(self, text: Datum) -> tuple[()]:
        return self._write(take(text, str) + "\n")

    def print_int(self, number: Datum) -> tuple[()]:
        return self._write(show(take(number, int)))

    def print_newline(self, unit: Datum) -> tuple[()]:
        return self._write("\n")

    def fst(self, pair: Datum) -> Datum:
        return terms.pair(pair, "a pair")[0]

    def snd(self, pair: Datum) -> Datum:
        return terms.pair(pair, "a pair")[1]

    def ignore(self, value: Datum) -> tuple[()]:
        return ()

    def _location(self, number: Datum) -> Location:
        self.numbering.require_certain(take(number, int), number.span)
        return Location(number.value)

    def _write(self, text: str) -> tuple[()]:
        self._engine.run.write(text)
        return ()


def _storable(datum: Datum) -> Storable | NoValue:
    value = take(datum, Answer).value
    if not isinstance(value, (int, NoValue)):
        raise mismatch("`Mint`, `Mbool` or `Undefined`", datum)
    return value
