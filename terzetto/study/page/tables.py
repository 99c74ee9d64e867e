"""A run as the page reads it: the recording's tables, with the derivation added."""

from collections.abc import Iterable, Sequence
from typing import Any

from common.source import Source, Span
from terzetto.study.page.packing import Table
from terzetto.study.traces.correspondence import Correspondence
from terzetto.study.traces.derivations import HostClosure, Site
from terzetto.study.traces.recording import Copy, Recording, Write
from terzetto.study.traces.sentences import is_added, sentence
from terzetto.study.traces.tables import NONE, Interned
from terzetto.study.traces.terms import Term
from terzetto.study.traces.values import clipped


def tables_of(run: Correspondence, sources: Interned[Source]) -> dict[str, Table]:
    """Less those that it repeats. Values and errors add terms, so the order matters."""
    recording = run.recording
    writes = [write for writes in recording.writes.values() for write in writes]
    return {
        **({} if run.repeats else recording.stepping()),
        "environments": recording.environments,
        "writes": _table(Write._fields, writes),
        "output": _table(("step", "text"), recording.output),
        "sentences": _table(("step", "text", "isPlain"), _added_sentences(recording)),
        "copies": _table(Copy._fields, list(recording.copies.values())),
        **_calls(run),
        "values": _values(run),
        "errors": _errors(run),
        "terms": _table(
            ("text", "source", "line", "column", "endLine", "endColumn"),
            [(term.text, *_place(term.span, sources)) for term in recording.terms.rows],
        ),
    }


def _table(fields: Iterable[str], rows: Sequence[Sequence[Any]]) -> Table:
    return {field: [row[position] for row in rows] for position, field in enumerate(fields)}


def _added_sentences(recording: Recording) -> list[tuple[int, str, int]]:
    """The page has a template for each step of the lecture's rules, and none for an extension's."""
    steps = enumerate(recording.steps if recording.added_rules else ())
    return [
        (at, sentence(recording, at), int(at in recording.narrated))
        for at, step in steps
        if is_added(recording, step)
    ]


def _calls(run: Correspondence) -> dict[str, Table]:
    recording = run.recording
    sites: dict[Site, int] = {}
    last = [NONE] * len(recording.calls)
    for call, step in recording.returns.items():
        last[call] = step
    calls = {
        "site": [sites.setdefault(site, len(sites)) for site in run.sites],
        "environment": run.environments,
        **{field: recording.calls.column(field) for field in ("parent", "record", "first")},
        "last": last,
        "result": run.results,
        **run.host_frames,
    }
    return {"calls": calls, "sites": _table(("function", "rule", "term"), list(sites))}


def _values(run: Correspondence) -> Table:
    recording, hosts, no_host = run.recording, run.host_closures, HostClosure("", "")
    return _table(
        ("text", "kind", "code", "environment", "firstCell", "cells", "hostName", "hostCaptured"),
        [
            (
                text,
                kind,
                NONE if code is None else recording.terms.number(Term("", code)),
                recording.environment_named.get(env or "", NONE),
                cells.start,
                len(cells),
                *hosts.get(number, no_host),
            )
            for number, (text, kind, code, env, cells, _) in enumerate(recording.values.rows)
        ],
    )


def _errors(run: Correspondence) -> Table:
    return _table(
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
