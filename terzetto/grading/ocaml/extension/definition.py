"""An extension as the reference: small terms for each of its operators, and their values."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from common.errors import ProgramError
from common.host.overriding import override
from common.nodes import EVALUATED, Part
from common.store import Store
from common.switches import Switches
from common.syntax import Block, Expression, Print, Section
from common.traversal import children
from common.values import Function, Opaque, show
from terzetto.differential.cases.case import Case
from terzetto.differential.cases.profiles import FULL
from terzetto.differential.cases.reference import reference_run
from terzetto.extensions.loaded import Extensions
from terzetto.grading.ocaml.discovery.roles import expression
from terzetto.watching.events import Applied, Observer

Kind: TypeAlias = type[Expression]
Samples: TypeAlias = Mapping[object, Sequence[Expression]]  # terms for each kind of value

# The large ones show a search for the least that starts from 0 or from 1000.
_INTEGERS = ("1", "2", "-5000", "5000")
_LISTS = ((), (1,), (2, 1), (1, 5000), (2, -5000, 1), (1, 2, 5000), (1, 1), (2, 1, 2))
_FUNCTIONS = ("x == 1", "x + 1", "true", "false", "0", "x", "x * x", "x == 2")
_TWO_TYPES = "fun (x) -> if x == 1 then true else x"


class Expected(NamedTuple):
    """A student may refuse what has a `value` and a `choice`, or accept such an `error`."""

    value: Any
    error: ProgramError | None
    choice: str | None
    is_fair: bool

    @property
    def text(self) -> str:
        return f"an error ({self.error.message})" if self.error else show(self.value)

    @property
    def scalars(self) -> list[str]:
        """The integers and booleans in the value as it is printed, in no particular order."""
        return sorted(re.findall(r"-?\d+|\btrue\b|\bfalse\b", show(self.value)))


class _LastValue(Observer):
    value: Any = None

    @override
    def returned(self, rule: Applied, syntax: Any, result: Any, store: Store) -> None:
        if isinstance(syntax, Expression):
            self.value = result


class Definition:
    def __init__(self, extensions: Extensions, scoping: str) -> None:
        self.extensions, self.switches = extensions, Switches(scoping)
        self.operators: list[Kind] = [
            kind
            for kind in extensions.readable
            if issubclass(kind, Expression)
            and all(part.kind == EVALUATED for part in kind.form.parts.values())
        ]
        self._known: dict[str, Expected] = {}

    def expected(self, node: Expression) -> Expected:
        if (key := repr(node)) not in self._known:
            self._known[key] = self._run(node)
        return self._known[key]

    def _run(self, node: Expression) -> Expected:
        case = Case.of(Block((Section(commands=(Print((node,)),)),)), "", self.extensions)
        last = _LastValue()
        reference = reference_run(case, self.switches, FULL, last)
        error, choice = reference.outcome.error, None
        if isinstance(last.value, Function) and node.form.gives is Function:
            error = None  # it cannot be printed, but is a good operand
        if error is not None:
            choice = getattr(node, "may_accept", {}).get(error.kind)
        elif hasattr(node, "may_refuse"):
            operands: list[Any] = [*children(node)]
            choice = node.may_refuse(last.value, *(self.expected(each).value for each in operands))
        expected = Expected(None if error else last.value, error, choice, not reference.unfair)
        large = error is None and any(len(each) > 18 for each in expected.scalars)  # for OCaml
        return expected._replace(is_fair=False) if large else expected

    def is_plain(self, node: Expression) -> bool:
        """Whether it has a value that every student must give."""
        expected = self.expected(node)
        return expected.is_fair and expected.error is None and expected.choice is None

    def combinations(self, kind: Kind, samples: Samples) -> list[Expression]:
        """With operands of the right types: all that they can be, and the smallest term first."""
        pools = [self.operands(kind, part, samples) for part in kind.form.parts.values()]
        return sorted((kind(*fields) for fields in product(*pools)), key=lambda n: len(repr(n)))

    def operands(self, kind: Kind, part: Part, samples: Samples) -> list[Any]:
        if part.type is Function:  # a predicate, say, if that is what it takes
            functions = (expression(f"fun (x) -> {body}") for body in _FUNCTIONS)
            tried = ((each, self._usual(kind, samples, {part.name: each})) for each in functions)
            return [each for each, node in tried if node and self.is_plain(node)]
        if is_added(part.type):
            single: list[Any] = [*samples.get(part.type, ())]
            return [(), *zip(single), tuple(single[:2])] if part.is_list else single
        if part.type is bool:
            single = [expression("true"), expression("false")]
            return [(), *zip(single), tuple(single)] if part.is_list else single
        if part.is_list:
            return [tuple(expression(str(n)) for n in each) for each in _LISTS]
        return [*map(expression, _INTEGERS if part.type is None else ("0", *_INTEGERS, "-1", "3"))]

    def slips(self, kind: Kind, samples: Samples, of_booleans: Samples) -> Iterator[Expression]:
        """With one operand of another type. The others are large enough for that to be noticed."""
        parts = kind.form.parts.values()
        one, true = expression("1"), expression("true")
        for part in parts:
            others: list[Any] = [one if is_added(part.type) or part.type is bool else true]
            if part.type is Function:
                others = [one, *(expression(f"fun (x) -> {body}") for body in ("0", "true"))]
                # An operator may stop at the first member that decides it, unless any result goes.
                usual = [self._usual(kind, samples, {part.name: each}) for each in others[1:]]
                takes_any = all(each and not self.expected(each).error for each in usual)
                others += [expression(_TWO_TYPES)] * takes_any
            elif all(each.type is not Function for each in parts):
                others += of_booleans.get(part.type, ())[:1]
            if part.is_list:
                others = [(others[0],), (one, true)]
            made = (self._usual(kind, samples, {part.name: each}) for each in others)
            yield from filter(None, made)

    def _usual(self, kind: Kind, samples: Samples, given: dict[str, Any]) -> Expression | None:
        fields = dict(given)
        for name, part in kind.form.parts.items():
            if name in given:
                continue
            if part.type is Function and Function in map(_gives, given.values()):
                pool = [expression("fun (x) -> x")]  # or two would each wait for the other
            else:
                pool = self.operands(kind, part, samples)
            if not pool:
                return None
            if is_added(part.type) and not part.is_list:
                pool.sort(key=lambda each: self.expected(each).scalars != ["1", "2"])
                pool.sort(key=lambda each: not self.expected(each).scalars)
            fields[name] = pool[0]
        return kind(**fields)


def _gives(field: Any) -> object:
    return None if isinstance(field, tuple) else field.form.gives


def is_added(type_: object) -> bool:
    """Whether it is a kind of value that the extension brings."""
    return isinstance(type_, type) and issubclass(type_, Opaque)
