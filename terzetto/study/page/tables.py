"""A run as the page reads it: the recording's tables, with the derivation and sentences added."""

from typing import Any

from common.source import Source, Span
from terzetto.study.page.packing import Table
from terzetto.study.traces import recording as rows
from terzetto.study.traces.correspondence import Correspondence, HostClosure
from terzetto.study.traces.sentences import Sentence, sentence
from terzetto.study.traces.tables import NONE, Interned
from terzetto.study.traces.terms import Term
from terzetto.study.traces.values import clipped

_MOST_PIECES = 4  # in a sentence


def tables_of(run: Correspondence, sources: Interned[Source]) -> dict[str, Table]:
    """Calls add values, and values add terms, so the order matters."""
    recording = run.recording
    writes = [write for writes in recording.writes.values() for write in writes]
    return {
        "items": Table(rows.Item._fields, recording.items),
        "cells": Table(rows.Cell._fields, recording.cells),
        "bindings": Table(rows.Binding._fields, recording.bindings),
        "environments": Table(rows.Environment._fields, recording.environments),
        "records": Table(rows.Activation._fields, recording.records),
        "frames": Table(rows.Frame._fields, recording.frames),
        "writes": Table(rows.Write._fields, sorted(writes)),
        "output": Table(("step", "text"), recording.output),
        **_steps(run),
        "calls": _calls(run),
        "values": _values(run),
        "errors": _errors(run),
        "terms": Table(
            ("text", "source", "line", "column", "endLine", "endColumn"),
            [(term.text, *_place(term.span, sources)) for term in recording.terms.rows],
        ),
    }


def _steps(run: Correspondence) -> dict[str, Table]:
    sentences: Interned[Sentence] = Interned()
    steps = [
        (*step, sentences.number(sentence(run.recording, number)))
        for number, step in enumerate(run.recording.steps)
    ]
    padding = ("",) * _MOST_PIECES
    return {
        "steps": Table((*rows.Step._fields, "sentence"), steps),
        "sentences": Table(
            ("template", *(f"piece{position}" for position in range(_MOST_PIECES))),
            [(each.template, *each.pieces, *padding) for each in sentences.rows],
        ),
    }


def _calls(run: Correspondence) -> Table:
    recording, results = run.recording, run.operational.results
    together = zip(
        recording.calls, run.operational.judgements, run.denotational.judgements, strict=True
    )
    columns = "function rule term environment result parent record first last"
    return Table(
        (*columns.split(), "operational", "denotational"),
        [
            (
                judgement.function,
                judgement.rule,
                judgement.term,
                recording.environment_named[judgement.env],
                recording.values.number(results[number]) if number in results else NONE,
                call.parent,
                call.record,
                call.first,
                recording.returns.get(number, NONE),
                judgement.host_frames,
                meaning.host_frames,
            )
            for number, (call, judgement, meaning) in enumerate(together)
        ],
    )


def _values(run: Correspondence) -> Table:
    recording = run.recording
    hosts = dict(zip(run.operational.closures, run.denotational.host_closures, strict=True))
    return Table(
        ("text", "kind", "code", "environment", "hostName", "hostCaptured"),
        [
            (
                value.text,
                value.kind,
                NONE if value.code is None else recording.terms.number(Term("", value.code)),
                recording.environment_named.get(value.env or "", NONE),
                *hosts.get(value, HostClosure("", "")),
            )
            for value in recording.values.rows
        ],
    )


def _errors(run: Correspondence) -> Table:
    return Table(
        ("step", "kind", "message", "hint", "term"),
        [
            (
                step,
                error.kind,
                clipped(error.message, 1_000),
                clipped(error.hint or "", 1_000),
                run.recording.terms.number(Term("", error.span)),
            )
            for step, error in run.recording.errors
        ],
    )


def _place(span: Span, sources: Interned[Source]) -> tuple[Any, ...]:
    if not span.source.text:
        return NONE, 0, 0, 0, 0
    return sources.number(span.source), *span.as_dict().values()
