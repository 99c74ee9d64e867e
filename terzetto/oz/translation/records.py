"""The translation of record expressions: outermost first, and the fields' computations last.

R = {F X}|{G Y}   ⇒   local U1 in local U2 in  R = U1|U2  {F X U1}  {G Y U2}  end end
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar, cast

from terzetto.oz.kernel import statements as kernel
from terzetto.oz.kernel import values
from terzetto.oz.kernel.values import PAIR, Feature, feature_order
from terzetto.oz.syntax.tree import (
    Equation,
    Identifier,
    Literal,
    Phrase,
    Record,
    list_of,
    operation,
    tuple_of,
)
from terzetto.oz.translation.emitting import Emitter

Field = TypeVar("Field")


def construct(translator: Emitter, record: Record, target: str) -> None:
    if record.open:
        return _select_from(translator, record, target)
    if not record.is_static:
        return translator.compute(_built_when_run(record), target)

    computations: list[tuple[Phrase, str]] = []
    pending: list[tuple[Phrase, str]] = [(record, target)]  # no recursion: lists are long
    while pending:
        phrase, target = pending.pop()
        if not (isinstance(phrase, Record) and phrase.is_static and not phrase.open):
            computations.append((phrase, target))
            continue
        operands, nested = [], []
        for field in phrase.fields:
            operand = translator.scope.resolve(field)
            if operand is None:
                operand = translator.temporary(field.span)
                nested.append((field, operand))
            operands.append(operand)
        label, arity, fields = in_order(phrase, operands)
        value = kernel.RecordValue(label, arity, fields)
        translator.emit(kernel.BindValue(phrase.span, target, value))
        pending += reversed(nested)
    for phrase, target in computations:
        translator.compute(phrase, target)


def in_order(
    record: Record, fields: Sequence[Field]
) -> tuple[values.Literal, tuple[Feature, ...], tuple[Field, ...]]:
    """The label and the arity of a static record, and the fields in the arity's order."""
    features = [cast(Feature, cast(Literal, feature).value) for feature in record.features]
    by_feature = dict(zip(features, fields, strict=True))
    arity = tuple(sorted(features, key=feature_order))
    label = cast(values.Literal, cast(Literal, record.label).value)
    return label, arity, tuple(by_feature[feature] for feature in arity)


def _built_when_run(record: Record) -> Phrase:
    """L(F:X)  ⇒  {List.toRecord L [F#X]}"""
    span = record.span
    pairs = [
        tuple_of(PAIR, pair, span) for pair in zip(record.features, record.fields, strict=True)
    ]
    return operation("List.toRecord", [record.label, list_of(pairs, span)], span)


def _select_from(translator: Emitter, record: Record, target: str) -> None:
    """R = l(f:X ...)  ⇒  l = {Label R}  X = R.f"""
    span = record.span
    whole = Identifier(span, target)
    translator.compute(Equation(span, operation("Record.label", [whole], span), record.label), None)
    for feature, field in zip(record.features, record.fields, strict=True):
        selected = operation("Value.'.'", [whole, feature], span)
        translator.compute(Equation(span, selected, field), None)


def has_open_record(phrase: Phrase) -> bool:
    """Such a phrase makes no value, so the other side of its equation must come first."""
    pending = [phrase]
    while pending:
        if isinstance(part := pending.pop(), Record):
            if part.open:
                return True
            pending += part.fields
    return False
