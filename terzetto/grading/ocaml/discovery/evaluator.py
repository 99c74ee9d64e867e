"""The function that evaluates a term, with an empty environment and whatever else it takes."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from terzetto.grading.ocaml.discovery.hints import suggested
from terzetto.grading.ocaml.discovery.shapes import Shapes
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.loading import ANY, Session, Watched, compile_error
from terzetto.grading.ocaml.session.signatures import ARROW, Type, Value
from terzetto.grading.ocaml.session.terms import Term, Tree
from terzetto.grading.ocaml.session.toplevel import Reply
from terzetto.text.diagnostics import brief

_MOST_FOR_A_PROBE, _AFTER_A_HANG = 0.5, 0.05  # seconds, where a probe needs a thousandth
_OF_A_SCOPING = {"static": "(?i)stat|lex", "dynamic": "(?i)dyn|dinam"}
_PLAIN = {"bool": "false", "int": "1000000", "string": '""', "list": "[]", "unit": "()"}
_EMPTY = re.compile(r"empty|vuot|init|new|^(?:env|r|rho|amb|s|sigma|store)_?0$", re.IGNORECASE)
_NOTHING = re.compile(r"unb[ou]|undef|novalue|untyped|none|nil|null|void", re.IGNORECASE)


class Result(NamedTuple):
    """`status` is `ok`, with a `value`; or `error`, `crash` or `hang`. `text` is for a reader."""

    status: str
    text: str
    value: Tree | None = None

    @classmethod
    def of(cls, reply: Reply) -> Result:
        if reply.status == "ok":
            printed = reply.text.partition(" =")[2].strip()
            with suppress(ValueError):
                value = terms.read(printed)
                return cls("ok", brief(terms.written(value), 300), value)
            return cls("ok", brief(printed, 300), Term("..."))
        if reply.status == "hang":
            return cls("hang", "no answer in time")
        refused = reply.status == "exited" or reply.text.startswith("Exception")
        said = compile_error(reply.text) or brief(reply.text, 300) or "its process was ended"
        return cls("error" if refused else "crash", said)


@dataclass
class Evaluator:
    """`state` is an expression for each parameter but the term. `values` are templates.

    `guards` evaluates the booleans of a language that keeps them apart from its integers.
    """

    session: Session
    watched: Watched
    state: list[str]
    literal: Tree = terms.TRUE  # how the student writes an integer
    values: dict[str, Tree] = field(default_factory=dict)
    guards: Evaluator | None = None
    _answers: dict[str, Result] = field(default_factory=dict)
    _hangs: dict[str, float] = field(default_factory=dict)  # with the seconds that were allowed

    @property
    def expression(self) -> Type:
        return self.session.types.expanded(self.watched.syntax)

    @property
    def state_types(self) -> list[Type]:
        parameters = self.watched.function.parameters
        return [*parameters[: self.watched.place], *parameters[self.watched.place + 1 :]]

    def call(self, term: str, state: list[str] | None = None, *, ours: bool = False) -> str:
        """As the student would write it, or under the name that nothing can hide."""
        if self.guards is not None and self.guards.takes(term):
            return self.guards.call(term, ours=ours)
        arguments = list(self.state if state is None else state)
        arguments.insert(self.watched.place, term)
        return self.watched.function.call(arguments, self.watched.alias if ours else None)

    def takes(self, term: str) -> bool:
        return term.partition(" ")[0] in self.session.types.constructors(self.expression)

    def __call__(self, term: Tree, seconds: float | None = None) -> Result:
        return self.run(self.call(terms.written(term), ours=True), seconds)

    def run(self, phrase: str, seconds: float | None = None) -> Result:
        """With no `seconds` it is a probe, which is small and so gets little time."""
        if seconds is None:
            seconds = min(self.session.seconds, _AFTER_A_HANG if self._hangs else _MOST_FOR_A_PROBE)
        if phrase in self._answers:
            return self._answers[phrase]
        if self._hangs.get(phrase, 0) >= seconds:
            return Result.of(Reply("hang", ""))
        reply = self.session.toplevel.attempt(phrase, seconds, fresh=self.session.has_state)
        result = Result.of(reply)
        if result.status == "hang":
            self._hangs[phrase] = seconds
        elif len(self._answers) < 20_000:
            self._answers[phrase] = result
        return result

    @cached_property
    def computes(self) -> bool:
        """Whether some operator gives it an integer for two, as none does in a stub."""
        shapes = Shapes(self.session.types, self.expression).of(self.expression)
        parts = {hole: terms.filled(self.literal, {"n": n}) for hole, n in (("a", 7), ("b", 3))}
        templates = filter(None, (each.template({"E": "ab"}) for each in shapes))
        return any(type(self.gives(terms.filled(each, parts))) is int for each in templates)

    def tell_the_scoping(self, scoping: str) -> None:
        """Where an option of its own chooses that."""
        types = self.session.types
        for place, type in enumerate(self.state_types):
            for inner in (type, *types.inside(type).values()):
                names = types.constructors(inner)
                wanted = [each for each in names if re.search(_OF_A_SCOPING[scoping], each)]
                if wanted and not any(names.values()):
                    self.state[place] = re.sub(
                        rf"\b({'|'.join(names)})\b", wanted[0], self.state[place]
                    )

    def plain(self, value: Tree | None) -> int | bool | None:
        """The integer or the boolean that a value is."""
        for kind, template in self.values.items():
            parts = None if value is None else terms.matched(template, value)
            if parts is not None:
                inside = parts.get("n", parts.get("b"))
                return inside if isinstance(inside, int) else kind == "true" or inside == terms.TRUE
        return None

    def gives(self, term: Tree) -> int | bool | None:
        return self.plain(self(term).value)

    def shown(self, value: int | bool) -> str:
        """As the student's evaluator would give it."""
        kind = (
            "int" if type(value) is int else "bool" if "bool" in self.values else str(value).lower()
        )
        parts: dict[str, Tree] = {"n": value, "b": terms.boolean(bool(value))}
        return terms.written(terms.filled(self.values.get(kind, parts["b"]), parts))


def evaluators(
    session: Session,
    name: str | None,
    state: list[str] | None,
    literal: Tree | None,
    among: Container[str] | None = None,
) -> Iterator[Evaluator]:
    """Those that give an integer back, the likeliest first and stubs last."""
    types = session.types

    def likelihood(each: Watched) -> tuple[int, bool, bool, int]:
        name = each.name
        usual = name in ("eval", "sem")
        suggestive = bool(re.search("eval|sem|interp|valuta", name))
        return len(types.constructors(each.syntax)), usual, suggestive, each.number

    candidates = [each for each in session.watched if types.is_syntax(each.syntax)]
    if name is not None:
        candidates = [each for each in session.watched if each.function.name == name]
    stubs = []
    for watched in sorted(candidates, key=likelihood, reverse=True):
        if among is not None and watched.function.name not in among:
            continue
        if types.same(watched.function.result, watched.syntax) and not (
            name or is_named_so(watched)
        ):
            continue  # a substitution or a simplifier
        evaluator = (
            Evaluator(session, watched, state) if state else with_empty_state(session, watched)
        )
        fits = evaluator is not None and len(evaluator.state) == len(evaluator.state_types)
        if evaluator is not None and fits and _takes_integers(evaluator, literal):
            if evaluator.computes:
                yield evaluator
            else:
                stubs.append(evaluator)
    yield from stubs


def is_named_so(watched: Watched) -> bool:
    return watched.name.startswith(("eval", "sem", "interp"))


def with_empty_state(session: Session, watched: Watched) -> Evaluator | None:
    evaluator = Evaluator(session, watched, [])
    for place in range(len(evaluator.state_types)):
        if (empty := _empty(evaluator, place)) is None:
            return None
        evaluator.state.append(empty)
    return evaluator


def _empty(evaluator: Evaluator, place: int) -> str | None:
    """OCaml's type checker says which candidate fits."""
    session, type = evaluator.session, evaluator.state_types[place]
    for candidate in dict.fromkeys(_candidates(session, type)):
        state = [ANY] * len(evaluator.state_types)
        state[place] = candidate
        if session.toplevel.compiles(evaluator.call(ANY, state, ours=True)):
            return candidate
    return None


def _candidates(session: Session, type: Type) -> Iterator[str]:
    types, called, type = session.types, type.name, session.types.expanded(type)
    constants = [
        name
        for inner in (*type.arguments, *types.inside(type).values())
        for name, fields in types.constructors(inner).items()
        if not fields and _NOTHING.search(name)
    ]
    word = "store" if "store" in called.lower() else "env"

    def unlikelihood(value: Value) -> tuple[bool, bool]:
        name = value.name.rpartition(".")[2].lower()
        return not re.search("empty|vuot", name), word not in name

    for value in sorted(session.values, key=unlikelihood):
        if _EMPTY.search(value.name.rpartition(".")[2]):
            if types.same(value.type, type):
                yield value.name
            if value.type.name == ARROW:
                argument = value.type.arguments[0]
                if types.same(value.type.arguments[1], type):
                    given = ["()"] if argument.name == "unit" else constants
                    yield from (f"{value.name} {each}" for each in given)
    if type.name == ARROW:
        yield from (f"fun _ -> {each}" for each in (*constants, "raise Not_found"))
    yield from ("[]", "Hashtbl.create 16", "ref []", "[||]", "()", "[[]]")
    # The student may have a `raise`, a `Hashtbl` or a `ref` of their own.
    yield from ("fun _ -> Stdlib.(raise Not_found)", "Stdlib.Hashtbl.create 16", "Stdlib.ref []")
    if "." in type.name:
        yield type.name.rpartition(".")[0] + ".empty"
    # Abstract types, and those that Terzetto cannot follow.
    for value in reversed(session.values):
        if re.search("empty|vuot", value.name.rpartition(".")[2], re.IGNORECASE):
            yield from (value.name, *(f"{value.name} {each}" for each in ("()", *constants[:3])))
    yield from (name for name, fields in types.constructors(type).items() if not fields)
    # A record of options, or one flag.
    if type.name == "bool" or any(head[0] == "{" for head in types.constructors(type)):
        yield _plainest(session, type, 0)


def _plainest(session: Session, type: Type, depth: int) -> str:
    type = session.types.expanded(type)
    for name, fields in session.types.constructors(type).items():
        if name[0] == "{" and depth < 3:
            parts = (Term(_plainest(session, each, depth + 1)) for each in fields)
            return terms.written(Term(name, tuple(parts)))
        if not fields:
            return name
    return _PLAIN.get(type.name, "fun _ -> Stdlib.(raise Not_found)")


def _takes_integers(evaluator: Evaluator, literal: Tree | None) -> bool:
    """Learn how it writes an integer, and how it gives one."""
    shapes = Shapes(evaluator.session.types, evaluator.expression).of(evaluator.expression)
    templates = [template for each in shapes if (template := each.template({"I": "n"}))]
    templates.sort(key=lambda template: "int" not in suggested(template))
    for template in [literal] if literal else templates:
        values = [evaluator(terms.filled(template, {"n": n})).value for n in (41, 58)]
        pattern = pattern_of(values, "n")
        inside = pattern and (terms.matched(pattern, values[0] or 0) or {}).get("n")
        believed = inside == 41 or (isinstance(inside, int) and "int" in suggested(template))
        if isinstance(pattern, Term) and believed:
            evaluator.literal, evaluator.values = template, {"int": pattern}
            return True
    return False


def pattern_of(values: list[Tree | None], hole: str) -> Tree | None:
    """A template with the hole where two values first differ, and `_` for what is beside it."""
    one, other = values
    if one is None or other is None or one == other:
        return None
    if not (isinstance(one, Term) and isinstance(other, Term) and one.parts):
        return Term(hole)
    if (one.head, len(one.parts)) != (other.head, len(other.parts)):
        return None
    parts: list[Tree] = [Term("_")] * len(one.parts)
    place = next(place for place, part in enumerate(one.parts) if part != other.parts[place])
    inner = pattern_of([one.parts[place], other.parts[place]], hole)
    return inner and Term(one.head, (*parts[:place], inner, *parts[place + 1 :]))
