"""The helper functions of the lecture's slides. What they compute, the back end computes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from common import syntax
from common.environment import Env
from common.errors import ProgramError
from common.refusals import not_storable
from common.source import Span
from common.store import Store
from common.values import Denotable, Location, NoValue, Procedure, describe
from terzetto.languages.ocaml import terms
from terzetto.languages.ocaml.data import Answer, Datum, IllFormed, items, mismatch, take
from terzetto.languages.ocaml.vocabulary import BINARY, OPERATIONS, UNARY

# Starts the names that hand a value to a rule, so that no script's name meets one.
INVENTED = "·"


class Helpers:
    """Each public method but `operation` is the script's function of that name."""

    def __init__(
        self, semantic: Callable[[str, Datum, Env, Store], Any], empty_store: Callable[[], Store]
    ) -> None:
        self._semantic = semantic
        self._empty_store = empty_store

    def evaltomval(self, value: Datum) -> Answer:
        held = _value(value, "eval")
        if not isinstance(held, int):
            raise not_storable(held, value.span)
        return Answer("mval", held)

    def mvaltoeval(self, value: Datum) -> Answer:
        return Answer("eval", _value(value, "mval"))

    def evaltodval(self, value: Datum) -> Answer:
        return Answer("dval", _value(value, "eval"))

    def dvaltoeval(self, value: Datum) -> Answer:
        held = _value(value, "dval")
        if isinstance(held, (Location, Procedure)):
            message = f"{describe(held)} cannot be the value of an expression"
            raise ProgramError("not-expressible", message, value.span)
        return Answer("eval", held)

    def typecheck(self, name: Datum, value: Datum) -> bool:
        kind = {"int": int, "bool": bool}.get(take(name, str))
        if kind is None:
            raise ProgramError("phrase", 'the course\'s types are "int" and "bool"', name.span)
        return type(_value(value, "eval")) is kind

    def bindlist(self, env: Datum, names: Datum, values: Datum) -> Env:
        bound, given = items(names), items(values)
        if len(bound) != len(given):
            message = f"`bindlist` needs a value for each name: {len(bound)}, not {len(given)}"
            raise ProgramError("arity", message, values.span)
        return terms.environment(env).bindlist(
            [terms.identifier(name) for name in bound], [take(each, Answer).value for each in given]
        )

    def semlist(self, expressions: Datum, env: Datum, store: Datum) -> tuple[list[Datum], Store]:
        values, scope, after = [], terms.environment(env), take(store, Store)
        for each in items(expressions):
            value, after = self._semantic("semden", each, scope, after)
            values.append(Datum(value, each.span))
        return values, after

    def makefun(self, term: Datum, env: Datum) -> Any:
        return self._abstraction(syntax.Fun, term, env)

    def makeproc(self, term: Datum, env: Datum) -> Any:
        return self._abstraction(syntax.Proc, term, env)

    def makefunrec(self, name: Datum, term: Datum, env: Datum) -> Any:
        rec = terms.construct("Rec", Datum((name, term), term.span), term.span)
        return self._semantic(
            "sem", term._replace(value=rec), terms.environment(env), self._empty_store()
        )

    def applyfun(self, function: Datum, arguments: Datum, store: Datum) -> Any:
        return self._call("sem", syntax.Apply, function, arguments, store)

    def applyproc(self, procedure: Datum, arguments: Datum, store: Datum) -> Any:
        return self._call("semc", syntax.Call, procedure, arguments, store)

    def operation(self, name: str, operands: tuple[Datum, ...], span: Span) -> Any:
        """`plus` and its kin."""
        names, env = _named(list(operands), "eval")
        constructor = OPERATIONS[name]
        node: syntax.Expression
        if constructor in UNARY:
            node = syntax.Unary(UNARY[constructor], names[0], span=span)
        else:
            node = syntax.Binary(BINARY[constructor], names[0], names[1], span=span)
        return self._semantic("sem", Datum(node, span), env, self._empty_store())

    def _abstraction(self, kind: type, term: Datum, env: Datum) -> Any:
        if type(terms.expression(term)) is not kind:
            raise ProgramError("type", f"this is no `{kind.__name__}`", term.span)
        return self._semantic("semden", term, terms.environment(env), self._empty_store())[0]

    def _call(self, rule: str, kind: Any, callee: Datum, arguments: Datum, store: Datum) -> Any:
        (first, *rest), env = _named([callee, *items(arguments)], "dval")
        node = kind(first, tuple(rest), span=callee.span)
        return self._semantic(rule, Datum(node, callee.span), env, take(store, Store))


def _named(values: list[Datum], domain: str) -> tuple[list[syntax.Name], Env]:
    """A name for each value, and the environment that binds them."""
    names = [syntax.Name(f"{INVENTED}{at}", span=each.span) for at, each in enumerate(values)]
    return names, Env().bindlist([each.name for each in names], [_value(v, domain) for v in values])


def _value(datum: Datum, domain: str) -> Denotable:
    if type(datum.value) is not Answer:
        raise mismatch(f"a value of type `{domain}`", datum)
    # Later years make `Unbound` an `eval`.
    if datum.value.domain != domain and type(datum.value.value) is not NoValue:
        message = f"expected a value of type `{domain}`, but this has type `{datum.value.domain}`"
        raise IllFormed(message, datum.span)
    return datum.value.value
