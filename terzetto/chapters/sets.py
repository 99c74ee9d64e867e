"""Finite sets of integers or of booleans: the course's commonest assignment.

A set is a value, so an operator makes a new one. Each operator says in `result` what it computes
from its operands' values, and has the same three rules as the others of its sort. `known_as`,
`may_refuse` and `may_accept` are for `terzetto check`: see `docs/checking.md`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import denotational.functions as curried
import iterative.functions as stepwise
import operational.functions as direct
from common.host.overriding import override
from common.source import Span
from common.traversal import children
from common.values import Value
from terzetto.extensions import (
    EXPR1,
    EXPR2,
    EXPR3,
    EXPR4,
    Continuation,
    Env,
    Evaluated,
    Expression,
    Function,
    Label,
    Machine,
    Meaning,
    Opaque,
    Operands,
    ProgramError,
    Run,
    Store,
    construct,
    denotational,
    iterative,
    operational,
    refusals,
    sem,
    show,
)

_MIXED = {"mixed-set": "a set may hold both integers and booleans"}


@dataclass(frozen=True)
class Set(Opaque):
    members: tuple[int, ...]  # in ascending order, and all of one type

    @classmethod
    def of(cls, values: Iterable[Any], span: Span) -> Set:
        members = [_member(each, span) for each in values]
        if _are_unlike(members):
            raise ProgramError("mixed-set", "a set holds integers or booleans, but not both", span)
        return cls(tuple(sorted(set(members))))

    def has(self, value: int) -> bool:
        """To Python, 1 and `True` are equal."""
        return value in self.members and type(value) is type(self.members[0])

    @override
    def __str__(self) -> str:
        return "{" + ", ".join(map(show, self.members)) + "}"


def _member(value: Any, span: Span) -> int:
    if not isinstance(value, int):
        raise refusals.refusal("type", "a member is an integer or a boolean", value, span)
    return value


def _are_unlike(members: Iterable[object]) -> bool:
    return len(set(map(type, members))) > 1


def _of_another_type(whole: Set, value: int) -> str | None:
    unlike = _are_unlike((*whole.members, value))
    return "only a value of the members' type can be looked for" if unlike else None


def _truth(value: Any, span: Span) -> bool:
    if type(value) is not bool:
        raise refusals.refusal("type", "a predicate must give a boolean", value, span)
    return value


class Operator(Expression):
    """A construct that evaluates its operands from left to right, and then checks their types."""

    __slots__ = ()
    known_as: ClassVar[str] = ""

    def checked(self, values: Sequence[Any]) -> Sequence[Any]:
        for part, value in zip(self.form.parts.values(), values, strict=False):
            if isinstance(part.type, type) and type(value) is not part.type:
                demand = f"`{self.form.pieces[0]}` needs a {part.type.__name__.lower()}"
                raise refusals.refusal("type", demand, value, self.span)
        return values

    def result(self, *values: Any) -> Value:
        raise NotImplementedError


# Making sets


@construct("singleton(member)", gives=Set)
class Singleton(Operator):
    member: Evaluated
    known_as = "single singoletto"

    @override
    def result(self, *values: Any) -> Set:
        return Set.of(values, self.span)


@construct("set(members)", gives=Set)
class SetOf(Operator):
    members: Operands
    known_as = "set of oflist fromlist eset"
    may_accept: ClassVar = _MIXED

    @override
    def result(self, *values: Any) -> Set:
        return Set.of(values, self.span)

    def may_refuse(self, result: Set, *members: int) -> str | None:
        if not members:
            return "a list of members cannot be empty"
        return "a member cannot be listed twice" if len(result.members) < len(members) else None


@construct("empty", gives=Set)
class Empty(Operator):
    known_as = "vuoto new"

    @override
    def result(self, *values: Any) -> Set:
        return Set(())


@construct("insert(whole, member)", gives=Set)
class Insert(Operator):
    whole: Evaluated[Set]
    member: Evaluated
    known_as = "add put push inserisci aggiungi"
    may_accept: ClassVar = _MIXED

    @override
    def result(self, *values: Any) -> Set:
        whole, member = values
        return Set.of((*whole.members, member), self.span)

    def may_refuse(self, result: Set, whole: Set, member: int) -> str | None:
        return "a member cannot be inserted again" if whole.has(member) else None


@construct("remove(whole, member)", gives=Set)
class Remove(Operator):
    whole: Evaluated[Set]
    member: Evaluated
    known_as = "rm delete del rimuovi elimina"

    @override
    def result(self, *values: Any) -> Set:
        whole, gone = values[0], Set.of(values[1:], self.span)
        return Set(tuple(each for each in whole.members if not gone.has(each)))

    def may_refuse(self, result: Set, whole: Set, member: int) -> str | None:
        stranger = None if whole.has(member) else "only a member can be removed"
        return _of_another_type(whole, member) or stranger


# Two sets


class OnTwoSets(Operator):
    __slots__ = ()

    def may_refuse(self, result: object, left: Set, right: Set) -> str | None:
        unlike = _are_unlike((*left.members, *right.members))
        return "two sets must have members of one type" if unlike else None


@construct("union(left, right)", gives=Set)
class Union(OnTwoSets):
    left: Evaluated[Set]
    right: Evaluated[Set]
    known_as = "merge unione"
    may_accept: ClassVar = _MIXED

    @override
    def result(self, *values: Any) -> Set:
        left, right = values
        return Set.of((*left.members, *right.members), self.span)


@construct("intersection(left, right)", gives=Set)
class Intersection(OnTwoSets):
    left: Evaluated[Set]
    right: Evaluated[Set]
    known_as = "inter inters intersect intersezione"

    @override
    def result(self, *values: Any) -> Set:
        left, right = values
        return Set(tuple(each for each in left.members if right.has(each)))


@construct("difference(left, right)", gives=Set)
class Difference(OnTwoSets):
    left: Evaluated[Set]
    right: Evaluated[Set]
    known_as = "diff minus subtract subtraction differenza"

    @override
    def result(self, *values: Any) -> Set:
        left, right = values
        return Set(tuple(each for each in left.members if not right.has(each)))


@construct("subset(left, right)", gives=bool)
class Subset(OnTwoSets):
    left: Evaluated[Set]
    right: Evaluated[Set]
    known_as = "issubset included sottoinsieme"

    @override
    def result(self, *values: Any) -> bool:
        left, right = values
        return all(right.has(each) for each in left.members)


# Asking about one


@construct("isempty(whole)", gives=bool)
class IsEmpty(Operator):
    whole: Evaluated[Set]
    known_as = "empty vuoto isvuoto"

    @override
    def result(self, *values: Any) -> bool:
        return not values[0].members


@construct("contains(whole, member)", gives=bool)
class Contains(Operator):
    whole: Evaluated[Set]
    member: Evaluated
    known_as = "isin in isinside has haselement mem member ismember belongs contiene appartiene"

    @override
    def result(self, *values: Any) -> bool:
        whole, member = values
        return bool(whole.has(_member(member, self.span)))

    def may_refuse(self, result: bool, whole: Set, member: int) -> str | None:
        return _of_another_type(whole, member)


class Extreme(Operator):
    __slots__ = ()

    def ordered(self, whole: Set) -> tuple[int, ...]:
        if not whole.members:
            message = f"the empty set has no `{self.form.pieces[0]}`"
            raise ProgramError("empty-set", message, self.span)
        return whole.members

    def may_refuse(self, result: int, whole: Set) -> str | None:
        return "booleans have no order" if type(result) is bool else None


@construct("min(whole)", gives=int)
class Min(Extreme):
    whole: Evaluated[Set]
    known_as = "minim minimum minimo minof"
    may_accept: ClassVar = {"empty-set": "the empty set has a least member"}

    @override
    def result(self, *values: Any) -> int:
        return self.ordered(*values)[0]


@construct("max(whole)", gives=int)
class Max(Extreme):
    whole: Evaluated[Set]
    known_as = "maxim maximum massimo maxof"
    may_accept: ClassVar = {"empty-set": "the empty set has a greatest member"}

    @override
    def result(self, *values: Any) -> int:
        return self.ordered(*values)[-1]


# Applying a function to every member, the least first. `result` gets the set, then what each gave.


@construct("forall(predicate, whole)", gives=bool)
class ForAll(Operator):
    predicate: Evaluated[Function]  # type: ignore[type-arg]
    whole: Evaluated[Set]
    known_as = "all every perogni"

    @override
    def result(self, *values: Any) -> bool:
        return False not in [_truth(each, self.span) for each in values[1:]]


@construct("exists(predicate, whole)", gives=bool)
class Exists(Operator):
    predicate: Evaluated[Function]  # type: ignore[type-arg]
    whole: Evaluated[Set]
    known_as = "exist any esiste"

    @override
    def result(self, *values: Any) -> bool:
        return True in [_truth(each, self.span) for each in values[1:]]


@construct("filter(predicate, whole)", gives=Set)
class Filter(Operator):
    predicate: Evaluated[Function]  # type: ignore[type-arg]
    whole: Evaluated[Set]
    known_as = "filtra"

    @override
    def result(self, *values: Any) -> Set:
        pairs = zip(values[0].members, values[1:], strict=True)
        return Set(tuple(member for member, keep in pairs if _truth(keep, self.span)))


@construct("map(function, whole)", gives=Set)
class Map(Operator):
    function: Evaluated[Function]  # type: ignore[type-arg]
    whole: Evaluated[Set]
    known_as = "mappa"
    may_accept: ClassVar = _MIXED

    @override
    def result(self, *values: Any) -> Set:
        return Set.of(values[1:], self.span)

    def may_refuse(self, result: Set, function: object, whole: Set) -> str | None:
        unlike = _are_unlike((*whole.members, *result.members))
        return "`map` keeps the type of the members" if unlike else None


# The rules


def _first_order(kind: type[Operator]) -> None:
    @denotational(kind)
    def denotation(node: Operator) -> Meaning[Value]:
        """E⟦op(e₁, …, eₙ)⟧ρσ = op(E⟦e₁⟧ρσ, …, E⟦eₙ⟧ρσ)"""
        operands, result, checked = (
            [sem(each) for each in children(node)],
            node.result,
            node.checked,
        )

        def meaning(env: Env, store: Store, run: Run) -> Value:
            return result(*checked([operand(env, store, run) for operand in operands]))

        return meaning

    @operational(kind)
    def derivation(node: Operator, env: Env, store: Store, run: Run) -> Value:
        """⟨e₁, ρ, σ⟩ ⇓ v₁  …  ⟨eₙ, ρ, σ⟩ ⇓ vₙ  ⟹  ⟨op(e₁, …, eₙ), ρ, σ⟩ ⇓ op(v₁, …, vₙ)"""
        values = [sem(operand, env, store, run) for operand in children(node)]
        return node.result(*node.checked(values))

    @iterative(kind)
    def transition(
        node: Operator, label: Label, rest: Continuation, machine: Machine
    ) -> Continuation:
        """Expr1 op(es)  →  Expr1 e₁ · … · Expr1 eₙ · Expr2 op(es)
        Expr2 op(es), vₙ · … · v₁ on T  →  op(v₁, …, vₙ) on T
        """
        if label is EXPR1:
            return _push_operands(node, rest)

        values = _pop(len(children(node)), machine)
        machine.evaluated.append(node.result(*node.checked(values)))
        return rest


def _higher_order(kind: type[Operator]) -> None:
    @denotational(kind)
    def denotation(node: Operator) -> Meaning[Value]:
        """E⟦op(f, s)⟧ρσ = op(S, applyfun(φ, m₁), …, applyfun(φ, mₖ))
        where φ = E⟦f⟧ρσ and S = E⟦s⟧ρσ = {m₁, …, mₖ}
        """
        operands, result, checked = (
            [sem(each) for each in children(node)],
            node.result,
            node.checked,
        )
        span = node.span

        def meaning(env: Env, store: Store, run: Run) -> Value:
            function, whole = checked([operand(env, store, run) for operand in operands])
            apply = curried.apply_function
            images = [apply(function, [each], span, env, store, run) for each in whole.members]
            return result(whole, *images)

        return meaning

    @operational(kind)
    def derivation(node: Operator, env: Env, store: Store, run: Run) -> Value:
        """⟨f, ρ, σ⟩ ⇓ φ   ⟨s, ρ, σ⟩ ⇓ S = {m₁, …, mₖ}   φ applied to each mᵢ ⇓ vᵢ
        ⟹  ⟨op(f, s), ρ, σ⟩ ⇓ op(S, v₁, …, vₖ)
        """
        function, whole = node.checked([sem(each, env, store, run) for each in children(node)])
        apply = direct.apply_function
        images = [apply(function, [each], node.span, env, store, run) for each in whole.members]
        return node.result(whole, *images)

    @iterative(kind)
    def transition(node: Any, label: Label, rest: Continuation, machine: Machine) -> Continuation:
        """Expr1 op(f, s)  →  Expr1 f · Expr1 s · Expr2 op(f, s)
        Expr2 op(f, s), S · φ on T  →  Expr4 op(f, s), 0 · S · φ on T
        Expr4 op(f, s), i · S · φ on T, i < k  →  φ applied to mᵢ₊₁ in a new record · Expr4 op(f, s)
        [Expr3 op(f, s) | ], v on T  →  the record ends; i + 1 · S · φ · v on the T below
        Expr4 op(f, s), k · S · φ · vₖ · … · v₁ on T  →  op(S, v₁, …, vₖ) on T
        """
        if label is EXPR1:
            return _push_operands(node, rest)

        if label is EXPR2:
            machine.evaluated += [*node.checked(_pop(2, machine)), 0]
            return EXPR4, node, rest

        if label is EXPR3:
            image = machine.evaluated.pop()
            machine.run.end_call()
            rest = machine.close_record()
            function, whole, done = _pop(3, machine)
            machine.evaluated += [image, function, whole, done + 1]
            return rest

        function, whole, done = _pop(3, machine)
        if done < len(whole.members):
            machine.evaluated += [function, whole, done]
            member, again = whole.members[done], (EXPR4, node, rest)
            return stepwise.apply_function(function, [member], node, again, machine)
        machine.evaluated.append(node.result(whole, *_pop(done, machine)))
        return rest


def _push_operands(node: Operator, rest: Continuation) -> Continuation:
    rest = EXPR2, node, rest
    for operand in reversed(children(node)):
        rest = EXPR1, operand, rest
    return rest


def _pop(count: int, machine: Machine) -> list[Any]:
    """The oldest comes first."""
    return [machine.evaluated.pop() for _ in range(count)][::-1]


_APPLYING = (ForAll, Exists, Filter, Map)
_OTHERS = (Singleton, SetOf, Empty, Insert, Remove, Union, Intersection, Difference, Subset)
for _kind in (*_OTHERS, IsEmpty, Contains, Min, Max, *_APPLYING):
    (_higher_order if _kind in _APPLYING else _first_order)(_kind)
