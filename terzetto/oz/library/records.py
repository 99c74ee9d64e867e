"""Records and tuples. A literal is a record without fields."""

from collections.abc import Iterator
from typing import cast

from terzetto.oz.kernel.store import determined
from terzetto.oz.kernel.values import (
    PAIR,
    Feature,
    Literal,
    Name,
    Record,
    Term,
    Value,
    Variable,
    is_pair,
    is_tuple,
    make_list,
    make_record,
    make_tuple,
)
from terzetto.oz.library.builtin import (
    ANYTHING,
    FEATURE,
    INTEGER,
    LITERAL,
    RECORD,
    VALUE,
    WrongType,
    builtin,
    elements,
)
from terzetto.oz.machine import faults

AnyRecord = Record | Literal


def _fields(record: AnyRecord) -> dict[Feature, Term]:
    return dict(zip(record.arity, record.fields, strict=True)) if isinstance(record, Record) else {}


def _get(record: Value, feature: Feature) -> Term | None:
    return record.get(feature) if isinstance(record, Record) else None


def _feature(term: Term) -> Feature:
    feature = determined(term)
    if not isinstance(feature, (int, str, Name)):
        raise WrongType("features, which are integers or literals")
    return feature


def _features(features: Term) -> list[Feature]:
    return [_feature(feature) for feature in elements(features)]


def _pairs(pairs: Term) -> Iterator[tuple[Feature, Term]]:
    for element in elements(pairs):
        pair = determined(element)
        if not (
            isinstance(pair, Record) and is_pair(pair.label, pair.arity) and len(pair.arity) == 2
        ):
            raise WrongType("a list of pairs, feature#value")
        yield _feature(pair.fields[0]), pair.fields[1]


def _of_distinct(label: Literal, fields: list[tuple[Feature, Term]]) -> Value:
    if len(dict(fields)) < len(fields):
        pairs = make_list(make_tuple(PAIR, field) for field in fields)
        raise faults.kernel_error("recordConstruction", label, pairs)
    return make_record(label, dict(fields))


@builtin("Value.'.'", RECORD, FEATURE)
def select(record: AnyRecord, feature: Feature) -> Term:
    field = _get(record, feature)
    if field is None:
        raise faults.kernel_error(".", record, feature)
    return field


@builtin("Value.condSelect CondSelect", RECORD, FEATURE, ANYTHING)
def select_or(record: AnyRecord, feature: Feature, default: Term) -> Term:
    field = _get(record, feature)
    return default if field is None else field


@builtin("Value.hasFeature HasFeature", RECORD, FEATURE)
def has_feature(record: AnyRecord, feature: Feature) -> bool:
    return _get(record, feature) is not None


@builtin("Record.label Label", RECORD)
def label_of(record: AnyRecord) -> Literal:
    return record.label if isinstance(record, Record) else record


@builtin("Record.width Width", RECORD)
def width(record: AnyRecord) -> int:
    return len(record.arity) if isinstance(record, Record) else 0


builtin("Record.arity Arity", RECORD)(lambda record: make_list(_fields(record)))
builtin("Record.toList", RECORD)(lambda record: make_list(_fields(record).values()))


@builtin("Record.toListInd", RECORD)
def to_pairs(record: AnyRecord) -> Value:
    return make_list(make_tuple(PAIR, pair) for pair in _fields(record).items())


@builtin("Record.adjoin Adjoin", RECORD, RECORD)
def adjoin(first: AnyRecord, second: AnyRecord) -> Value:
    return make_record(label_of(second), _fields(first) | _fields(second))


@builtin("Record.adjoinAt AdjoinAt", RECORD, FEATURE, ANYTHING)
def adjoin_at(record: AnyRecord, feature: Feature, field: Term) -> Value:
    return make_record(label_of(record), _fields(record) | {feature: field})


@builtin("Record.adjoinList AdjoinList", RECORD, VALUE)
def adjoin_list(record: AnyRecord, pairs: Term) -> Value:
    return make_record(label_of(record), _fields(record) | dict(_pairs(pairs)))


@builtin("Record.subtractList", RECORD, VALUE)
def subtract_list(record: AnyRecord, features: Term) -> Value:
    fields = _fields(record)
    for feature in _features(features):
        fields.pop(feature, None)
    return make_record(label_of(record), fields)


builtin("Record.subtract", RECORD, FEATURE)(
    lambda record, feature: subtract_list(record, make_list([feature]))
)


@builtin("Record.make MakeRecord", LITERAL, VALUE)
def record_of_variables(label: Literal, features: Term) -> Value:
    return _of_distinct(label, [(feature, Variable()) for feature in _features(features)])


@builtin("Record.clone", RECORD)
def clone(record: AnyRecord) -> Value:
    return make_record(label_of(record), {feature: Variable() for feature in _fields(record)})


@builtin("Tuple.make MakeTuple", LITERAL, INTEGER)
def tuple_of_variables(label: Literal, size: int) -> Value:
    if size < 0:
        raise WrongType("a width that is not negative")
    if size > faults.MOST_ELEMENTS:
        raise faults.too_large("fields in a tuple")
    return make_tuple(label, [Variable() for _ in range(size)])


@builtin("Tuple.append", RECORD, RECORD)
def append_tuples(first: AnyRecord, second: AnyRecord) -> Value:
    if not all(is_tuple(tuple(_fields(each))) for each in (first, second)):
        raise WrongType("two tuples")
    if width(first) + width(second) > faults.MOST_ELEMENTS:
        raise faults.too_large("fields in a tuple")
    return make_tuple(label_of(second), [*_fields(first).values(), *_fields(second).values()])


builtin("List.toTuple", LITERAL, VALUE)(lambda label, xs: make_tuple(label, list(elements(xs))))
builtin("List.toRecord", LITERAL, VALUE)(lambda label, xs: _of_distinct(label, list(_pairs(xs))))


# For patterns whose label or features are variables.


@builtin("Record.testOpen", VALUE, LITERAL, VALUE)
def has_at_least(value: Value, label: Literal, features: Term) -> bool:
    found = value.label if isinstance(value, Record) else value
    return found == label and all(_get(value, each) is not None for each in _features(features))


@builtin("Record.test", VALUE, LITERAL, VALUE)
def has_exactly(value: Value, label: Literal, features: Term) -> bool:
    fits = has_at_least(value, label, features)
    return fits and width(cast(AnyRecord, value)) == len(set(_features(features)))
