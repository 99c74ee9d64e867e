"""The page's claim: at each step, the pending calls are the machine's waiting items."""

import sys
from itertools import groupby

import pytest

import iterative
import operational
from common.environment import Env
from common.errors import ProgramError
from common.store import Store
from common.switches import Switches
from common.syntax import While
from operational.dispatch import binary_operator, sem
from terzetto.differential.generate import generate
from terzetto.languages import language_of
from terzetto.running.engine import Engine
from terzetto.study.traces.correspondence import Mismatch, correspond
from terzetto.study.traces.recorder import MachineListener
from terzetto.study.traces.states import State
from terzetto.study.traces.tables import NONE
from terzetto.study.traces.values import Names
from tests.study.tracing import FACT, subject_of
from tests.support import EXAMPLES, cases, each_scoping

WAITING = {
    "Expr2": "sem",
    "Expr3": "sem",
    "Exprd2": "semden",
    "Com2": "semc",
    "Com3": "semc",
}


def tied(subject, scoping="static"):
    return correspond(subject, Switches(scoping), MachineListener())


def environment_of(run, call):
    return run.recording.environments[run.environments[call]].name


def result_of(run, call):
    return run.recording.values[run.results[call]]


def plain_machine(subject, scoping):
    """An unwrapped machine after each step, with the item that the step took."""
    run = subject.limits.start(Switches(scoping), subject.input, lambda text: None)
    machine = iterative.start(("Program", subject.program.block), Env(), Store(), run)
    yield machine, ("", None)
    while not machine.finished:
        taken = (machine.record().continuation or [machine.label])[0]
        try:
            machine.step()
        except ProgramError:
            return
        yield machine, taken


def waiting_items(machine, taken):
    """Oldest first. A `print` has several items, and a loop waits for its next round as Com1."""
    waiting = []
    for position in range(machine.depth):
        record = machine.record(position)
        items = record.continuation
        if position == machine.depth - 1 and taken[0] == "Coml" and taken[1][0]:
            items = items[1:]  # a command that has not begun
        if position:
            waiting.append((WAITING[record.label[0]], record.label[1]))
        own = [
            (WAITING.get(label, "semc"), construct)
            for label, construct in reversed(items)
            if label in WAITING or (label == "Com1" and type(construct) is While)
        ]
        waiting += [entry for entry, _ in groupby(own)]
    return [(function, node.span) for function, node in waiting]


def pending_calls(run, step):
    """The operational back end's, oldest first, less each `if` that has gone on to its branch."""
    recording, calls = run.recording, []
    call = recording.steps[step].pending
    while call != NONE:
        judgement = run.sites[call]
        guard_returned = recording.returns.get(call + 1, step) < step
        is_tail = judgement.rule in ("conditional", "if_command") and guard_returned
        if judgement.function in WAITING.values() and not is_tail:
            calls.append((judgement.function, recording.terms[judgement.term].span))
        call = recording.calls[call].parent
    return calls[::-1]


def check_every_step(subject, scoping):
    run = tied(subject, scoping)
    recording, names = run.recording, Names(subject.program)
    returning = {step: call for call, step in sorted(recording.returns.items())}
    beginning = {call.first: number for number, call in enumerate(recording.calls)}
    states = zip(range(len(recording.steps)), plain_machine(subject, scoping), strict=False)
    for step, (machine, taken) in states:
        state = State(recording, step)
        assert pending_calls(run, step) == waiting_items(machine, taken), step

        real, shown = machine.record(), next(state.newest_records())
        assert state.depth == machine.depth
        assert shown.environment[0].name == names.environment(real.environment)
        assert [item.label for item in shown.continuation] == [i[0] for i in real.continuation]
        assert shown.values == [names.value(value).plain for value in real.values]
        assert shown.denotables == [names.value(value).plain for value in real.denotables]
        assert shown.store == {
            f"ℓ{place.number}": names.value(machine.memory.read(place)).plain
            for place in real.store
        }
        assert state.sentence[0].isupper()

        if step in beginning and taken[0] in ("Expr1", "Exprd1"):
            assert environment_of(run, beginning[step]) == shown.environment[0].name
        if step in returning:
            function = run.sites[returning[step]].function
            stack = {"sem": shown.values, "semden": shown.denotables}.get(function)
            assert stack is None or result_of(run, returning[step]).plain == stack[0]
    return run


@pytest.mark.slow
@each_scoping
def test_pending_calls_match_pending_items_in_generated_programs(scoping):
    rules, statuses = set(), set()
    for index in range(0, 900, 8):
        case = generate(seed=5, index=index)
        run = check_every_step(subject_of(case.source, input=case.input, max_steps=300), scoping)
        rules |= {step.rule for step in run.recording.steps}
        statuses.add(run.ending.status)
    assert rules >= {rule.__name__ for _, rule in iterative.RULES.entries()} - {"not_expressible"}
    assert statuses == {"ok", "error", "stopped"}


def test_pending_calls_match_pending_items_in_the_conformance_cases():
    for case in cases("rules"):
        options = {"max_steps": 300, **case.get("options", {})}
        try:
            subject = subject_of(case["source"], **options)
        except ProgramError:
            continue
        check_every_step(subject, "static")


@each_scoping
def test_every_language_is_tied(scoping):
    sources = [
        (case["source"], name, case.get("input", ""))
        for name in ("ocaml", "varlang", "block", "exp")
        for case in cases(name)
        if case["exit"] != 2
    ]
    for path in sorted(EXAMPLES.glob("*.*")):
        if (language := language_of(path.name)).on_back_ends:
            sources.append((path.read_text("utf-8"), language.name, "3 4"))
    for source, language, input in sources:
        run = tied(subject_of(source, language, input, max_steps=400), scoping)
        assert len(run.host_frames["denotational"]) == len(run.recording.calls)
        assert all(State(run.recording, step).sentence for step in range(len(run.recording.steps)))


def test_a_trace_can_stop_at_any_step():
    source = "proc p(n) { var x = n; if n > 0 { p(n - 1); } } fun f() = 1; p(f());"
    whole = tied(subject_of(source))
    for limit in range(1, whole.ending.steps):
        run = tied(subject_of(source, max_steps=limit))
        assert (run.ending.status, len(run.recording.steps)) == ("stopped", limit + 1)
        for call in run.recording.returns:
            assert result_of(run, call).text == result_of(whole, call).text
    assert tied(subject_of(source, max_steps=whole.ending.steps)).ending.status == "ok"


def test_a_back_end_that_works_in_another_order_is_not_tied(monkeypatch):
    def binary(node, env, store, run):
        right = sem(node.right, env, store, run)
        left = sem(node.left, env, store, run)
        return binary_operator(node.operator)(left, right, node.span, run)

    monkeypatch.setattr(operational, "RULES", operational.RULES.replacing("binary", binary))
    run = tied(subject_of(FACT))
    assert "operational back end's sem of `0`" in run.note
    assert [result_of(run, call).text for call in run.recording.returns].count("6") == 3
    with pytest.raises(Mismatch, match="operational back end does not do what the machine does"):
        tied(subject_of("fun f() = 1; fun g() = 2; print f() + g();"))


@pytest.mark.parametrize("backend", ["operational", "denotational"])
def test_host_frames_are_those_of_an_untraced_run(backend):
    subject = subject_of(
        "fun f(n) = let m = n in if m == 0 then 0 else (rec g(k) -> f(k))(m - 1) + 1;"
        "proc p(n) { const a = f(n); fun h() = 1; { if n > 0 { p(n - 1); } } } p(2);"
    )
    depths = []

    def profile(frame, event, argument):
        if event == "call" and frame.f_code.co_name == "begin_call":
            depths.append(0)
            while (frame := frame.f_back) is not None:
                depths[-1] += 1

    sys.setprofile(profile)
    try:
        Engine(backend, subject.limits.start(Switches(), (), print)).execute(subject.program)
    finally:
        sys.setprofile(None)
    run = tied(subject)
    opening = [
        step.call
        for step in run.recording.steps
        if step.rule in ("application", "call") and run.recording.items[step.item].label[-1] == "2"
    ]
    shown = [run.host_frames[backend][call] for call in opening]
    # The program, its commands and the call; operationally, also `semcl` and `semc` between them.
    assert shown[0] == {"operational": 5, "denotational": 3}[backend]
    assert [depth - depths[0] for depth in depths] == [frames - shown[0] for frames in shown]
    assert {step.host_frames for step in run.recording.steps} == {1}


def test_environments_have_the_same_names_whatever_a_script_calls_in_between():
    calls = ("semcl []", "semdv []", "semdr []", "semdl ([], [])", "semb ([], [], [])")
    script = "let r = emptyenv Unbound;; let s = emptystore Undefined;;\n" + "".join(
        f'{call} (bind (r, "x", Dint 1)) s;; let (r, s) = semdr [] r s;;\n'
        'sem (Let ("y", Eint 1, Den "y")) r s;;\n'
        for call in calls
    )
    run = tied(subject_of(script, "ocaml"))
    assert (run.ending.status, len(run.recording.calls)) == ("ok", 21)
    for number, call in enumerate(run.recording.calls):
        before = State(run.recording, call.first - 1).records[-1]
        assert environment_of(run, number) == before.environment[0].name


@pytest.mark.slow
@pytest.mark.parametrize(("first", "second"), [("static", "dynamic"), ("dynamic", "static")])
def test_a_run_that_repeats_the_other_scoping_s_is_tied_as_if_alone(first, second):
    def told(run):
        results = [run.recording.values[run.results[call]] for call in run.recording.returns]
        hosts = {run.recording.values[value]: host for value, host in run.host_closures.items()}
        return run.sites, run.environments, run.host_frames, results, hosts

    repeating = 0
    cases = [generate(seed=6, index=index) for index in range(0, 900, 12)]
    for source, input in [(FACT, ""), *((case.source, case.input) for case in cases)]:
        subject = subject_of(source, input=input, max_steps=200)
        after = correspond(subject, Switches(second), MachineListener(), other=tied(subject, first))
        assert told(after) == told(tied(subject, second)), source
        repeating += after.repeats and bool(after.host_closures)
    assert 5 < repeating < len(cases)
