"""Which constructor of expressions is which.

A constructor gets a role if it acts as that role on every probe. It also gets one if it is named
for it, so that a wrong `Diff` is reported, unless it is plainly something else.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import permutations, product

from common.source import Source
from common.switches import STATIC
from common.syntax import Expression
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.reference import outcome_of
from terzetto.grading.ocaml.dialect import OPERATORS, ROLES, UNARY, Dialect, Foreign
from terzetto.grading.ocaml.discovery.evaluator import Evaluator, pattern_of
from terzetto.grading.ocaml.discovery.hints import suggested
from terzetto.grading.ocaml.discovery.shapes import Shape, Shapes
from terzetto.grading.ocaml.session import terms
from terzetto.grading.ocaml.session.terms import Term, Tree
from terzetto.languages.imp.parser import parse_block

_INTEGERS = ((7, 3), (2, 5), (4, 4), (-7, 2), (9, -4))
_BOOLEANS = tuple(product(("true", "false"), repeat=2))
_PROBES: dict[str, Sequence[str]] = {
    **{each: [f"({a}) {each} ({b})" for a, b in _INTEGERS] for each in OPERATORS},
    **{each: [f"{a} {each} {b}" for a, b in _BOOLEANS] for each in ("and", "or")},
    "negate": ("-(-3)", "-0", "-(-(-8))"),
    "iszero": ("iszero(0)", "iszero(3)", "iszero(1)", "iszero(-1)"),
    "not": ("not true", "not false"),
    "if": ("if true then 3 else 5", "if false then 3 else 5"),
    "let": ("let x = 3 in x", "let x = 3 in 5", "let x = 3 in let y = 4 in x"),
    "apply": ("let f = fun (x) -> x in f(3)", "let f = fun (x) -> 5 in f(3)"),
    "rec": ("let f = rec f(x) -> if x then f(false) else 7 in f(true)",),
    "content": ("let x = new 3 in !x", "!(new 4)"),
}
_TYPED = ("let f = fun (x) -> true in f(3)", "let f = fun (x) -> 5 in f(false)")
_HIGHER = "let h = fun (f) -> f(3) in h(fun (x) -> true)"
_KINDS = {"n": "I", "xs": "L", "args": "A", "ds": "D", "rs": "D", "cs": "C", "others": "C"}
_KINDS |= {"x": "S", "f": "S", "s": "T", "t": "T"}


@cache
def expression(text: str) -> Expression:
    return parse_block(Source(f"const a = {text};")).sections[0].declarations[0].bound


@cache
def _right_answer(text: str) -> str:
    outcome = outcome_of(Case(f"var a = {text};"), "operational", STATIC)
    return repr((outcome.variables or {})["a"])


def templates(shapes: Sequence[Shape], role: str) -> Iterator[tuple[Tree, Shape]]:
    """Each way in which one of the shapes has the holes of this role."""
    kinds = _KINDS | {"bool": {"b": "B"}, "proc": {"c": "c"}}.get(role, {})
    annotations = ("", "s", "s t", "t s", "t") if role in ("fun", "rec", "letrec") else ("",)
    for shape, holes, labels in product(shapes, ROLES[role], annotations):
        names: dict[str, list[str]] = {}
        for hole in f"{holes} {labels}".split():
            names.setdefault(kinds.get(hole, "E"), []).append(hole)
        if (template := shape.template(names)) is not None:
            yield template, shape


class Roles:
    """`given` are a teacher's forms, which are taken on trust. An empty one rules a role out."""

    def __init__(self, evaluator: Evaluator, given: Dialect, operands: Sequence[Tree]) -> None:
        """`operands` are terms from the student's tests, to tell an extension from a fault."""
        self.evaluator, self.given, self.operands = evaluator, given, operands
        self.types = evaluator.session.types
        guard = evaluator.guards.expression if evaluator.guards else None
        shapes = Shapes(self.types, evaluator.expression, guard=guard)
        self.shapes = shapes.of(evaluator.expression) + (shapes.of(guard) if guard else [])
        forms = {role: forms for role, forms in given.forms.items() if forms}
        self.dialect = Dialect({"int": (evaluator.literal,), **forms}, given.labels)
        self.notes: list[str] = []

    def discover(self) -> Dialect:
        self._literals()
        self._operators()
        self._together("if")
        self._together("let", "name")
        self._functions()
        for role in ("letrec", "rec"):
            self._recursion(role)
        if len(self.evaluator.state) > 1:
            self._together("content", "new")
        return self.dialect

    def _free(self, role: str) -> dict[Tree, Shape]:
        """The templates that it might have."""
        if role in self.given.forms:
            return {}
        found = templates(self.shapes, role)
        return {each: shape for each, shape in found if not self.dialect.recognised(each)}

    def _take(self, role: str, template: Tree) -> None:
        forms = tuple(dict.fromkeys((*self.dialect.forms.get(role, ()), template)))
        self.dialect = replace(self.dialect, forms={**self.dialect.forms, role: forms})

    def _take_once(self, role: str, template: Tree) -> None:
        """Of one constructor's templates, the first that will do."""
        if _head(template) not in map(_head, self.dialect.forms.get(role, ())):
            self._take(role, template)

    def _answers(self, dialect: Dialect, probes: Sequence[str]) -> Iterator[int | bool | None]:
        for probe in probes:
            try:
                yield self.evaluator.gives(dialect.write(expression(probe)))
            except Foreign:
                yield None

    def _passes(self, dialect: Dialect, probes: Sequence[str]) -> bool:
        answers = zip(self._answers(dialect, probes), probes, strict=True)
        return all(repr(answer) == _right_answer(probe) for answer, probe in answers)

    def _literals(self) -> None:
        evaluate = self.evaluator
        for template in self._free("int"):
            if all(evaluate.gives(terms.filled(template, {"n": n})) == n for n in (41, -58)):
                self._take("int", template)
        for template in (*self.given.forms.get("bool", ()), *self._free("bool")):
            truths = [terms.filled(template, {"b": terms.boolean(b)}) for b in (True, False)]
            if self._learn_booleans(truths):
                self._take_once("bool", template)
        for role in ("true", "false"):
            for template in self._free(role):
                value = evaluate(template).value
                holds = value is not None and Term(role) in dict(terms.subtrees(value)).values()
                if role in suggested(template) or (holds and len(suggested(template)) == 0):
                    self._take(role, template)
        with suppress(Foreign):
            self._learn_booleans([self.dialect.make("true"), self.dialect.make("false")])

    def _learn_booleans(self, truths: list[Tree]) -> bool:
        """Whether these two give booleans. The first that do show what a boolean looks like."""
        yes, no = (self.evaluator(each).value for each in truths)
        known = self.evaluator.values
        if (
            yes is not None
            and no is not None
            and len(known) == 1
            and self.evaluator.plain(yes) is None
        ):
            atoms = (
                path for path, part in terms.subtrees(yes) if part in (terms.TRUE, terms.FALSE)
            )
            if (path := next(atoms, None)) is not None:
                both: list[Tree | None] = [
                    terms.replaced(yes, path, each) for each in (terms.TRUE, terms.FALSE)
                ]
                known["bool"] = pattern_of(both if yes == no else [yes, no], "b") or yes
            elif yes != no:
                known |= {"true": yes, "false": no}
        return type(self.evaluator.plain(yes)) is bool

    def _operators(self) -> None:
        for group in (OPERATORS, tuple(UNARY)):
            free = {each: None for role in group for each in self._free(role)}
            roles = [role for role in group if role not in self.given.forms]
            acts = {each: self._acts_as(each, roles) for each in free}
            named = {each: sorted(suggested(each).intersection(roles)) for each in free}
            for each in free:
                if acts[each] is not None and acts[each] in named[each]:
                    self._take(str(acts[each]), each)
            rightly = set(self.dialect.forms)
            for each in free:
                if not named[each] and acts[each]:
                    self._take(str(acts[each]), each)
            acting = {_head(each) for each in free if acts[each]}
            for each in free:
                # `Prim ("+", a, b)` need not know every symbol, and `Let ("+", a, b)` knows none.
                if terms.strings(each) and (
                    _head(each) not in acting or self._refuses(each, named[each][0])
                ):
                    continue
                if named[each] and not self.dialect.recognised(each):
                    self._judge_by_name(each, named[each][0], acts[each], rightly)

    def _acts_as(self, template: Tree, roles: Sequence[str]) -> str | None:
        trying = self.dialect.preferring
        fits = (role for role in roles if self._passes(trying({role: template}), _PROBES[role]))
        return next(fits, None)

    def _judge_by_name(
        self, template: Tree, role: str, acts: str | None, rightly: set[str]
    ) -> None:
        """It is named for `role`, and does not act so."""
        refuses = self._refuses(template, role)
        answers = self._answers(self.dialect.preferring({role: template}), _PROBES[role])
        gives_truth = _right_answer(_PROBES[role][0]) in ("True", "False")
        has_booleans = not self.dialect.forms.keys().isdisjoint(("bool", "true"))
        if gives_truth and not has_booleans and bool not in map(type, answers):
            return  # as in C, its truth values are integers
        if acts and (refuses or (role in rightly and acts not in rightly)):
            self._take(acts, template)
            self.notes.append(f"`{_head(template)}` is taken for `{acts}`, whatever its name")
        elif not (refuses and (role in self.dialect.forms or self._takes_others(template))):
            self._take(role, template)

    def _refuses(self, template: Tree, role: str) -> bool:
        answers = self._answers(self.dialect.preferring({role: template}), _PROBES[role])
        return all(answer is None for answer in answers)

    def _takes_others(self, template: Tree) -> bool:
        """Whether it works on something from the student's tests, as a set's `Diff` would."""
        own = [each for each in self.operands if terms.matched(template, each) is not None]
        foreign = {_head(each): each for each in self.operands if not self.dialect.recognised(each)}
        made = [terms.filled(template, {"a": each, "b": each}) for each in foreign.values()]
        return any(self.evaluator(each).status == "ok" for each in (*own[:10], *made[:30]))

    def _together(self, *roles: str) -> None:
        """Roles that can only be tried together. The first has the probes."""
        options = [
            [
                *self.given.forms.get(role, ()),
                *(each for each in self._free(role) if role in (suggested(each) or [role])),
            ]
            for role in roles
        ]
        for choice in product(*options):
            forms = dict(zip(roles, choice, strict=True))
            if len(set(map(_head, choice))) == len(choice) and self._labelled(forms, roles[0]):
                for role, template in forms.items():
                    self._take_once(role, template)
        for role, found in zip(roles, options, strict=True):
            named = [each for each in found if role in suggested(each)]
            if named and role not in self.dialect.forms:
                self._take(role, named[0])

    def _labelled(self, forms: Mapping[str, Tree], role: str) -> bool:
        """Whether the probes pass, with labels for types if a function needs them."""
        dialect = self.dialect.preferring(forms)
        if not {"s", "t"}.intersection(dialect.holes("fun")):
            return self._passes(dialect, _PROBES[role])
        for labels in [dialect.labels] if dialect.labels else self._labels(forms["fun"]):
            if self._passes(replace(dialect, labels=labels), (*_TYPED, *_PROBES[role])):
                self.dialect = replace(self.dialect, labels=labels)
                return True
        return False

    def _labels(self, function: Tree) -> Iterator[dict[str, Tree]]:
        type = dict(templates(self.shapes, "fun"))[function].labels
        constructors = self.types.constructors(type) if type else {}
        constants = [Term(name) for name, fields in constructors.items() if not fields][:5]
        constants.sort(
            key=lambda each: ("int" not in each.head.lower(), "bool" not in each.head.lower())
        )
        return ({"int": one, "bool": other} for one, other in permutations(constants, 2))

    def _functions(self) -> None:
        self._together("apply", "fun")
        shape = dict(templates(self.shapes, "fun")).get(self.dialect.forms.get("fun", [0])[0])
        if shape is None or shape.labels is None or not self.dialect.labels:
            return
        for arrow in Shapes(self.types, shape.labels).of(shape.labels):
            template = arrow.template({"E": "st"})
            labels = {"->": template or 0, **self.dialect.labels}
            if template and self._passes(replace(self.dialect, labels=labels), [_HIGHER]):
                self.dialect = replace(self.dialect, labels=labels)

    def _recursion(self, role: str) -> None:
        other = "rec" if role == "letrec" else "letrec"
        alone = replace(
            self.dialect, forms={k: v for k, v in self.dialect.forms.items() if k != other}
        )
        free = [each for each in self._free(role) if suggested(each) <= {"rec", "letrec"}]
        working = [
            each for each in free if self._passes(alone.preferring({role: each}), _PROBES["rec"])
        ]
        # A flag on `Let` may mean something else where recursion has a constructor of its own.
        lets = set(map(_head, self.dialect.forms.get("let", ())))
        own = working or any(_head(each) not in lets and role in suggested(each) for each in free)
        named = [each for each in free if role in suggested(each)]
        named = [each for each in named if not (own and _head(each) in lets)]
        for template in (*working, *named):
            self._take_once(role, template)


def _head(template: Tree) -> str:
    return template.head if isinstance(template, Term) else ""
