"""The operators on sets: how each is written, and what it computes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

from common.host.overriding import override
from common.source import Span
from common.values import Value
from terzetto.chapters.sets.values import Set, are_unlike, as_member
from terzetto.extensions import (
    Evaluated,
    Expression,
    Function,
    Operands,
    ProgramError,
    construct,
    refusals,
)

_MIXED = {"mixed-set": "a set may hold both integers and booleans"}


def _of_another_type(whole: Set, value: int) -> str | None:
    unlike = are_unlike((*whole.members, value))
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
        unlike = are_unlike((*left.members, *right.members))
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
        return bool(whole.has(as_member(member, self.span)))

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
        unlike = are_unlike((*whole.members, *result.members))
        return "`map` keeps the type of the members" if unlike else None
