"""Traces as JSON Lines. `docs/tracing.md` describes every field."""

from __future__ import annotations

from itertools import islice
from typing import Any

from common.errors import ProgramError
from common.host.overriding import override
from common.source import Span
from terzetto.running.outcome import plain_variables
from terzetto.study.traces.calls import CallListener, Judgement
from terzetto.study.traces.recorder import MachineListener
from terzetto.study.traces.recording import Recording
from terzetto.study.traces.states import Record, State
from terzetto.study.traces.tracer import Display, Ending
from terzetto.study.traces.values import Shown
from terzetto.text.json_text import json_text

VERSION = 1

_LONGEST_STACK = 100  # or a long block's trace would grow as the square of its length


class _Lines(Display):
    @override
    def open(self) -> None:
        file = self.subject.program.source.name
        switches = {"scoping": self.switches.scoping, **self.switches.given}
        _emit("start", version=VERSION, file=file, backend=self.backend, **switches)

    @override
    def wrote(self, text: str) -> None:
        _emit("output", text=text)

    @override
    def failed(self, error: ProgramError) -> None:
        _emit("error", **error.as_dict())
        super().failed(error)

    @override
    def close(self, ending: Ending) -> None:
        _emit(
            "end",
            status=ending.status,
            steps=ending.steps,
            ticks=ending.ticks,
            variables=plain_variables(ending.variables),
            message=ending.sentence,
        )


class MachineLines(_Lines, MachineListener):
    _depth = 0

    @override
    def stepped(self, recording: Recording) -> None:
        state = State(recording, len(recording.steps) - 1)
        changed = 2 if state.depth > self._depth else 1  # opening a record pops from the one below
        self._depth = state.depth
        records = islice(state.newest_records(_LONGEST_STACK), changed)
        write = recording.write_at.get(state.number)
        _emit(
            "step",
            step=state.number,
            rule=state.rule,
            item=state.item._asdict(),
            span=_span(state.span),
            sentence=state.sentence,
            depth=state.depth,
            records=[_record(state.depth - down, record) for down, record in enumerate(records)],
            write=write
            and {
                "location": recording.values[write.location].text,
                "value": recording.values[write.value].plain,
            },
        )


class DerivationLines(_Lines, CallListener):
    @override
    def began(self, call: Judgement) -> None:
        term = self.subject.terms[call.term]
        _emit(
            "call",
            depth=call.depth,
            function=call.function,
            rule=call.rule,
            term=term.text,
            span=_span(term.span),
            environment=call.env,
            host_frames=call.host_frames,
        )

    @override
    def returned(self, call: Judgement, result: Shown, value: object) -> None:
        _emit("return", depth=call.depth, rule=call.rule, result=result.plain)


def _emit(event: str, **fields: object) -> None:
    print(json_text({"event": event, **fields}))


def _span(span: Span) -> dict[str, Any] | None:
    return span.as_dict_with_file() if span.source.text else None


def _record(number: int, record: Record) -> dict[str, Any]:
    return {
        "number": number,
        **record._asdict(),
        "continuation": [item._asdict() for item in record.continuation],
        "environment": [env._asdict() for env in record.environment],
        "label": record.label._asdict(),
    }
