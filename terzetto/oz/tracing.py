"""A computation as the lecture writes it: one execution state, (stack, store), for each step."""

import json
import re
import sys
from collections import Counter, deque
from collections.abc import Callable
from functools import cache
from typing import Any

from common.errors import ProgramError
from common.host.overriding import override
from common.run import Run
from terzetto.oz.kernel.display import show
from terzetto.oz.kernel.printer import head_of, one_line
from terzetto.oz.kernel.statements import LibrarySource, ProcedureValue
from terzetto.oz.kernel.values import Closure, Environment, Record, Term, Variable
from terzetto.oz.machine.machine import Machine
from terzetto.oz.machine.output import Output
from terzetto.oz.machine.threads import Thread
from terzetto.oz.program import OzProgram
from terzetto.text.diagnostics import inert, render

VERSION = 1

# A store with more variables is shown without those that the stack can no longer reach.
_SMALL_STORE = 32
# Each state is written anew, so without these a deep run's trace would grow as its square.
_MOST_STATEMENTS, _MOST_TERMS, _MOST_CHARACTERS = 20, 300, 2_000
_WIDTH = 100
# As text, a longer statement or procedure is cut. JSON has all of it.
_LONGEST_STATEMENT = 300
_WORD = re.compile(r"""(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`| → |\S)+""")


class _OutOfSteps(Exception):
    pass


def trace_program(program: OzProgram, run: Run, as_json: bool, max_steps: int | None) -> int:
    errors = []

    def fail(error: ProgramError) -> None:
        errors.append(error)
        machine.report()
        print(render(error), file=sys.stderr)

    machine = _TracedMachine(run, fail, as_json, max_steps)
    try:
        program.run_on(machine, lambda text: print(f"note: {inert(text)}", file=sys.stderr))
    except _OutOfSteps:
        stop = f"The trace stops at its limit of {max_steps:,} steps, and the program may not end."
        print(stop, "If it does end, the limit is too low: --max-steps raises it.", file=sys.stderr)
        return 1
    finally:
        machine.report()
    return max((2 if error.kind == "syntax" else 1 for error in errors), default=0)


class _TracedMachine(Machine):
    """The machine that runs, which also writes each state that it steps from or stops in."""

    def __init__(
        self,
        run: Run,
        fail: Callable[[ProgramError], None],
        as_json: bool,
        max_steps: int | None,
    ) -> None:
        super().__init__(run, Output(lambda text: self.events.append({"output": text})), fail)
        self.as_json = as_json
        self.max_steps = max_steps
        self.events: list[dict[str, Any]] = []
        self.store = _StoreView(folds=not as_json)
        self.text_of = cache(one_line if as_json else lambda each: _cut(one_line(each)))
        self.threads: dict[Thread, int] = {}
        self.threads_seen = self.steps = 0

    @override
    def step(self, thread: Thread) -> bool:
        if self.steps == self.max_steps:
            raise _OutOfSteps
        state = self.state_of(thread)
        self.events.append(state)
        goes_on = super().step(thread)
        if thread in self.suspended:
            state["status"] = "suspended"  # only trying the step shows it
        else:
            self.steps += 1
        if not thread.stack:
            self.events.append(self.state_of(thread))
            del self.threads[thread]
        self.report()
        return goes_on

    def state_of(self, thread: Thread) -> dict[str, Any]:
        if thread not in self.threads:
            self.threads[thread] = self.threads_seen = self.threads_seen + 1
        top = thread.stack[: -_MOST_STATEMENTS - 1 : -1]
        stack = [
            {"statement": self.text_of(statement), "environment": self.store.environment(env)}
            for statement, env in top
        ]
        roots = [term for _, env in top for term in env.values()]
        return {
            "step": self.steps,
            "thread": self.threads[thread],
            "status": "runnable" if stack else "terminated",
            "height": len(thread.stack),
            "stack": stack,
            "store": self.store.bindings(roots),
        }

    def report(self) -> None:
        events, self.events = self.events, []
        for event in events:
            print(json.dumps({"version": VERSION} | event) if self.as_json else _text(event))
        sys.stdout.flush()


class _StoreView:
    """Names each variable after the first identifier that is seen for it: x for X, then x_2."""

    def __init__(self, folds: bool) -> None:
        self.folds = folds  # whether a procedure's body is written only the first time
        self.written: set[ProcedureValue] = set()
        self.names: dict[Variable, str] = {}
        self.uses: Counter[str] = Counter()
        self.shown: dict[Variable, None] = {}

    def name(self, variable: Variable, identifier: str = "v") -> str:
        if variable not in self.names:
            stem = identifier.lower().replace("_", "")
            self.uses[stem] += 1
            self.names[variable] = stem if self.uses[stem] == 1 else f"{stem}_{self.uses[stem]}"
        return self.names[variable]

    def environment(self, env: Environment) -> dict[str, str]:
        return {
            identifier: self.name(term, identifier)
            if isinstance(term, Variable)
            else show(term, _MOST_CHARACTERS, self.name)
            for identifier, term in sorted(env.items())
        }

    def bindings(self, roots: list[Term]) -> dict[str, str | None]:
        """Each variable with what it is bound to, or None."""
        self.shown = _reachable([*self.shown, *roots])
        if len(self.shown) > _SMALL_STORE:
            self.shown = _reachable(roots)
        bindings = {self.name(variable): self.value(variable.value) for variable in self.shown}
        return dict(sorted(bindings.items()))

    def value(self, term: Term | None) -> str | None:
        """A procedure of the library is shown by name."""
        if isinstance(term, Closure) and type(term.code.body.span.source) is not LibrarySource:
            return f"({self.code(term.code)}, {_mappings(self.environment(term.env))})"
        return None if term is None else show(term, _MOST_CHARACTERS, self.name)

    def code(self, procedure: ProcedureValue) -> str:
        body = "…" if procedure in self.written else one_line(procedure.body)
        if self.folds:
            self.written.add(procedure)
            body = _cut(body)
        return f"{head_of(procedure)} {body} end"


def _reachable(roots: list[Term]) -> dict[Variable, None]:
    """The variables nearest to the roots."""
    seen: dict[Term, None] = {}
    pending = deque(roots)
    while pending and len(seen) < _MOST_TERMS:
        term = pending.popleft()
        if term in seen:
            continue
        seen[term] = None
        if isinstance(term, Variable) and term.value is not None:
            pending.append(term.value)
        elif isinstance(term, Record):
            pending += term.fields[:_MOST_TERMS]
        elif isinstance(term, Closure):
            pending += term.env.values()
    return {term: None for term in seen if isinstance(term, Variable)}


def _text(event: dict[str, Any]) -> str:
    if "output" in event:
        lines = event["output"].removesuffix("\n").split("\n")
        return "\n".join(f"{'':6}output: {inert(line)}" for line in lines)
    pairs = [f"({each['statement']}, {_mappings(each['environment'])})" for each in event["stack"]]
    if hidden := event["height"] - len(pairs):
        pairs.append(f"… {hidden:,} more")
    store = _set([name if to is None else f"{name}={to}" for name, to in event["store"].items()])
    remarks = [f"thread {event['thread']}"] * (event["thread"] > 1)
    remarks += [event["status"]] * (event["status"] != "runnable")
    start, end = f"{event['step']:>4}  ([", f"  % {', '.join(remarks)}" if remarks else ""
    state = f"{start}{', '.join(pairs)}], {store}){end}"
    if len(state) <= _WIDTH:
        return state
    rows = [f"{pair}," for pair in pairs[:-1]] + [f"{''.join(pairs[-1:])}],"]
    lines = _wrapped(start, rows[0])
    for row in rows[1:]:
        lines += _wrapped(" " * len(start), row)
    lines += _wrapped(" " * (len(start) - 1), f"{store})")
    return "\n".join(lines) + end


def _wrapped(start: str, text: str) -> list[str]:
    """Lines break between words, and so not inside quotes or a mapping."""
    if len(start) + len(text) <= _WIDTH:
        return [start + text]
    first, *others = _WORD.findall(text)
    lines = [start + first]
    for word in others:
        if len(lines[-1]) + len(word) < _WIDTH:
            lines[-1] += f" {word}"
        else:
            lines.append(" " * (len(start) + 2) + word)
    return lines


def _cut(text: str) -> str:
    if len(text) <= _LONGEST_STATEMENT:
        return text
    first_lost = next(word for word in _WORD.finditer(text) if word.end() > _LONGEST_STATEMENT)
    return f"{text[: first_lost.start() or _LONGEST_STATEMENT]}…"


def _mappings(environment: dict[str, str]) -> str:
    return _set([f"{identifier} → {entity}" for identifier, entity in environment.items()])


def _set(members: list[str]) -> str:
    return f"{{{', '.join(members)}}}" if members else "∅"
