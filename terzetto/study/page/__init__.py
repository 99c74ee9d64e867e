"""The page of `terzetto view`: one HTML file, which holds a run under each scoping.

The scripts only draw what was recorded; none of them knows a rule of the language.
"""

from __future__ import annotations

import gc
import html
import json
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from inspect import cleandoc
from typing import Any, NamedTuple

from common.source import Source
from common.switches import SCOPINGS, Switches
from terzetto.languages.program import Program
from terzetto.running.engine import BACKENDS, rules_of
from terzetto.study.lookups import Found, search_for_divergence
from terzetto.study.page.bundle import asset, bundled, script_safe
from terzetto.study.page.glossary import GLOSSARY
from terzetto.study.page.packing import pack
from terzetto.study.page.tables import tables_of
from terzetto.study.traces.correspondence import Correspondence, correspond
from terzetto.study.traces.recorder import MachineListener
from terzetto.study.traces.recording import LookUp
from terzetto.study.traces.sentences import TEMPLATES
from terzetto.study.traces.tables import Interned, Rows
from terzetto.study.traces.tracer import Ending, Subject
from terzetto.study.traces.values import CELLS_KEPT, clipped
from terzetto.text.diagnostics import inert

VERSION = 2


class Page(NamedTuple):
    """A recorded program. `data` is the JSON text that `scripts/mount.js` draws."""

    data: str
    title: str
    scoping: str
    ending: Ending  # of the run under that scoping

    def html(self, step: int = 0, scoping: str | None = None, view: str = "full") -> str:
        """The offline page, open at that step. It is all ASCII."""
        parts = {
            "title": html.escape(self.title),
            "step": f"{step:d}",
            "scoping": html.escape(scoping or self.scoping),
            "view": html.escape(view),
            "data": script_safe(self.data),
            "scripts": bundled("scripts/offline.js"),
        }
        text = re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], asset("page.html"))
        return text.encode("ascii", "xmlcharrefreplace").decode()


class _PackedRun(NamedTuple):
    data: dict[str, Any]
    ending: Ending
    look_ups: Rows[LookUp]
    needs_scoping: bool  # with no function, procedure or error, the run is the same under both


# Hears a scoping, and how many steps of the run under it are recorded.
Progress = Callable[[str, int], None]


def build_page(
    subject: Subject,
    switches: Switches,
    listener: MachineListener | None = None,
    progress: Progress | None = None,
) -> Page:
    """The page opens under these switches. Only that run is reported to the listener."""
    scoping = switches.scoping
    sources: Interned[Source] = Interned()
    sources.number(subject.program.source)

    def record(
        each: str, listener: MachineListener, other: Correspondence | None
    ) -> tuple[Correspondence, _PackedRun]:
        its = switches._replace(scoping=each)
        run = correspond(subject, its, listener, progress and partial(progress, each), other)
        if run.note:
            listener.noted(run.note)
        return run, _packed(run, sources)

    with _no_collections():
        run, first = record(scoping, listener or MachineListener(), None)
        same = first._replace(data={key: first.data[key] for key in ("status", "ending")})
        runs = dict.fromkeys(SCOPINGS, same) | {scoping: first}
        for other in SCOPINGS:
            if other != scoping and first.needs_scoping:
                runs[other] = record(other, MachineListener(), run)[1]
        has_heap = subject.language == "pseudo" or any(
            each.cells for each in run.recording.values.rows
        )
        del run  # or the collector would go over it
    title = inert(clipped(os.path.basename(subject.program.source.name)))
    data = {
        "version": VERSION,
        "title": title,
        "scoping": scoping,
        "switches": switches.given,
        "hasHeap": has_heap,
        "cellsKept": CELLS_KEPT,
        "sources": [{"name": source.name, "text": source.text} for source in sources.rows],
        "equations": _equations(subject.program),
        "sentences": TEMPLATES,
        "glossary": GLOSSARY,
        "parting": _divergence(subject, switches, runs["static"], runs["dynamic"]),
        "runs": {each: run.data for each, run in runs.items()},
    }
    return Page(json.dumps(data, separators=(",", ":")), title, scoping, first.ending)


@contextmanager
def _no_collections() -> Iterator[None]:
    """A recording is bounded and keeps nearly all that it makes, so a collection finds nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _packed(run: Correspondence, sources: Interned[Source]) -> _PackedRun:
    data = {
        "status": run.ending.status,
        "ending": f"{run.ending.sentence} {run.note or ''}".strip(),
    }
    data |= pack(tables_of(run, sources))
    kinds = {value.kind for value in run.recording.values.rows}
    needs_scoping = bool(
        run.ending.errors or run.recording.added_rules or kinds & {"function", "procedure"}
    )
    return _PackedRun(data, run.ending, run.recording.look_ups, needs_scoping)


def _equations(program: Program) -> dict[str, dict[str, str]]:
    """Each rule's docstring in each back end."""
    equations: dict[str, dict[str, str]] = {}
    for backend in BACKENDS:
        for _, rule in rules_of(backend).entries():
            equations.setdefault(rule.__name__, {})[backend] = cleandoc(rule.__doc__ or "")
    for each in program.extensions.written if program.extensions else ():
        if each.style in BACKENDS:
            styles = equations.setdefault(each.name, dict.fromkeys(BACKENDS, "(no rule)"))
            styles[each.style] = cleandoc(each.code.__doc__ or "(its function has no docstring)")
    return equations


def _divergence(
    subject: Subject, switches: Switches, static: _PackedRun, dynamic: _PackedRun
) -> dict[str, Any] | None:
    """The first look-up that gives two different values. Up to there, the steps are the same."""
    if static.look_ups.flat == dynamic.look_ups.flat:  # the very same bindings
        return None
    limits = subject.limits
    if static.ending.status == "stopped":
        limits = replace(limits, fuel=static.ending.ticks)
    divergence = search_for_divergence(
        subject.program, limits, subject.input, Found.same_value_as, switches
    )[0]
    if divergence is None or divergence.index >= len(static.look_ups):
        return None
    return {
        "step": static.look_ups[divergence.index].step,
        "name": clipped(divergence.name),
        "static": _found(divergence.static),
        "dynamic": _found(divergence.dynamic),
    }


def _found(binding: Found) -> str:
    where = f", bound at line {binding.binder.line}" if binding.binder else ""
    return clipped(binding.description) + where
