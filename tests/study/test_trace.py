"""`terzetto trace`, and `terzetto.trace`."""

import gc
import html
import json
import re
import subprocess
import sys

import pytest

import terzetto
from terzetto.study.traces.values import show_constant
from tests.study.tracing import AWKWARD_PROGRAM, ENDLESS, FACT, invoke
from tests.support import EXAMPLES, ROOT, command, each_backend


def trace(source, *options):
    return invoke("trace", "-", *options, input=source)


def events(done):
    return [json.loads(line) for line in done.out.splitlines()]


def test_the_headings_fit_a_narrow_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    [headings] = {line for line in trace("skip;").out.splitlines() if line.startswith("#")}
    assert "│ denotables │ environment │" in " ".join(headings.split())
    assert len(headings) <= 80


def test_the_machine_is_shown_as_six_stacks():
    done = trace("print 2 * 3;")
    step = done.out.split("\n\n")[6].splitlines()
    assert step[0] == "step 6 (literal, line 1): Pushes the literal `3` on the values."
    rows = [[cell.strip() for cell in line.split("│")] for line in step[1:] if "│" in line]
    assert rows[0] == ["#", "continuation", "values", "denotables", "environment", "store", "label"]
    assert rows[1][:3] == ["1", "Expr2 2 * 3", "3"]
    assert rows[2][:3] == ["", "Com2 print 2 * 3;", "2"]
    assert "\noutput: 6\n" in done.out
    assert (done.status, done.out.splitlines()[-1]) == (0, "The run ends after 9 steps.")


@each_backend
def test_an_endless_or_failing_run_says_why_it_stops(backend):
    endless = trace(ENDLESS, "--backend", backend, "--max-steps", 50)
    assert endless.status == 1
    assert endless.out.splitlines()[-1] == (
        "The trace stops after 50 steps, and the program may not end. "
        "If it does end, the limit is too low: --max-steps raises it."
    )
    failing = trace("print 1 / 0;", "--backend", backend)
    assert failing.status == 1
    assert failing.out.endswith("an error of the kind `division-by-zero`.\n")
    assert "<stdin>:1:7: error[division-by-zero]" in failing.err
    assert "`fuel`" in trace(ENDLESS, "--backend", backend, "--fuel", 2).out


@each_backend
def test_program_text_stays_text_in_the_terminal(backend):
    out = trace(AWKWARD_PROGRAM, "--backend", backend).out
    assert "[red] \\input{x} $_%&#^^ \\x1b[31m \\u202e 1" in out
    assert "\x1b" not in out and "\u202e" not in out


@each_backend
def test_a_deep_trace_has_short_lines(backend):
    done = trace("fun f(n) = 1 + f(n); print f(0);", "--backend", backend, "--max-steps", 3000)
    assert max(map(len, done.out.splitlines())) < 200
    assert len(done.out.splitlines()) < 3000 * 20


def test_it_streams():
    arguments = command("trace", "-", "--json", "--max-steps", 10**12)
    with subprocess.Popen(
        arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=ROOT
    ) as process:
        process.stdin.write(ENDLESS.encode())
        process.stdin.close()
        assert [json.loads(process.stdout.readline()) for _ in range(20)][-1]["step"] == 18
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")


def test_json_lines_are_enough_to_rebuild_every_state():
    path = EXAMPLES / "parameter_passing.imp"
    states = iter(terzetto.trace(path.read_text("utf-8")))
    first, *middle, last = events(invoke("trace", path, "--json"))
    records = {}
    for event in (each for each in middle if each["event"] == "step"):
        records |= {record["number"]: record for record in event["records"]}
        stack = [records[number + 1] for number in range(event["depth"])]
        for record in stack:
            if event["write"] and event["write"]["location"] in record["store"]:
                record["store"][event["write"]["location"]] = event["write"]["value"]
        assert [
            (each["values"], each["denotables"], each["store"], len(each["continuation"]))
            for each in stack
        ] == [
            (each.values, each.denotables, each.store, len(each.continuation))
            for each in next(states).records
        ]
    assert next(states, None) is None
    outcome = terzetto.run(path.read_text("utf-8"))
    assert "".join(each["text"] for each in middle if each["event"] == "output") == outcome.output
    assert (first["version"], last["variables"], last["ticks"]) == (
        1,
        outcome.variables,
        outcome.ticks,
    )


@each_backend
def test_every_json_field_is_documented(backend):
    manual = (ROOT / "docs" / "tracing.md").read_text("utf-8")

    def fields(value):
        if isinstance(value, list):
            return {name for each in value for name in fields(each)}
        if not isinstance(value, dict):
            return set()
        inside = [each for name, each in value.items() if name not in ("bindings", "store")]
        return set(value) | fields(inside)

    found = events(trace("var x = 1; print !x; print 1 / 0;", "--json", "--backend", backend))
    names = fields(found) | {event["event"] for event in found}
    assert {name for name in names if f"`{name}`" not in manual} == set()


def test_a_script_starts_a_machine_for_each_call_and_goes_on_after_an_error():
    script = "sem (Sum (Eint 1, Ebool true)) (emptyenv Unbound) (emptystore Undefined);;\n" * 2
    found = events(trace(script, "--json", "--language", "ocaml"))
    assert [event["step"] for event in found if event.get("rule", "") is None] == [0, 5]
    assert [event["line"] for event in found if event["event"] == "error"] == [1, 2]


def test_invented_names_are_not_shown():
    states = terzetto.trace("A + (A := 5)", language="exp")
    assert list(states[-1].records[0].environment[0].bindings) == ["RESULT", "A"]
    assert not any("operand 1" in state.sentence for state in states)


def test_terms_are_folded_and_lose_their_comments():
    name = "n" * 40
    source = f'const {name} = 1; while {name} > 2 {{ skip; skip; }} print "#", # why\n 1;'
    terms = {state.item.term for state in terzetto.trace(source)}
    assert {f"{name} > 2", "while … { … }", 'print "#", 1;'} <= terms


@pytest.mark.parametrize("digits", [101, 129, 640, 5000])
def test_a_huge_integer_is_shown_by_its_ends(digits):
    assert show_constant(10**digits - 1) == f"99999999…99999999 ({digits:,} digits)"
    assert show_constant(-5 * 10**digits - 7) == f"-50000000…00000007 ({digits + 1:,} digits)"


def test_bad_usage_and_bad_programs():
    assert trace(FACT, "--json", "--latex").status == 2
    assert trace(FACT, "--json", "--fragment").status == 2
    assert trace(FACT, "--max-steps", 0).status == 2
    assert (trace("print (;").status, trace("print (;").out) == (2, "")


def test_the_api_steps_the_machine_and_reads_its_stacks():
    found = sys.getrecursionlimit(), gc.get_threshold()
    machine = terzetto.trace(FACT)
    while machine.state.depth < 3:
        machine.step()
    assert (machine.state.rule, machine.state.span.text) == ("application", "fact(n - 1)")
    _, caller, callee = machine.state.records
    assert caller.continuation == [("Expr2", "n * fact(n - 1)")]
    assert caller.values == [3]
    assert callee.environment == [("ρ3", {"n": 2}, "ρ1.1")]
    assert callee.label == ("Expr3", "fact(n - 1)")
    assert (machine.step(-1).depth, machine.output, machine.finished) == (2, "", False)
    assert machine.step(10**6).number == len(machine) - 1 == machine[-1].number
    assert (machine.output, machine.finished, machine.status) == ("6\n", True, "ok")
    with pytest.raises(IndexError):
        machine[len(machine)]
    machine.html()
    assert (sys.getrecursionlimit(), gc.get_threshold()) == found


def test_the_api_reports_what_goes_wrong():
    assert terzetto.trace("read x;").error.kind == "no-value"
    assert terzetto.trace(ENDLESS, max_steps=9).status == "stopped"
    assert terzetto.trace("var x = 0; read x;", input="7")[-1].records[0].store == {"ℓ0": 7}
    with pytest.raises(terzetto.ProgramError):
        terzetto.trace("print (;")
    for options in ({"max_steps": 0}, {"scoping": "both"}, {"language": "c"}):
        with pytest.raises(ValueError):
            terzetto.trace(FACT, **options)


def test_a_notebook_gets_the_page_in_a_frame():
    machine = terzetto.trace(AWKWARD_PROGRAM)
    page = re.fullmatch(r'<iframe [^<>]* srcdoc="([^"<>]*)"></iframe>', machine._repr_html_())
    assert html.unescape(page[1]) == machine.html()


def test_a_run_that_is_not_traced_loads_and_wraps_nothing():
    script = """
import sys, terzetto, iterative
from terzetto.cli import _dispatch
_dispatch(["run", "examples/scoping.imp"])
assert not [name for name in sys.modules if name.startswith("terzetto.study")]
rules = iterative.RULES.entries()
terzetto.trace("skip;").html()
assert rules == iterative.RULES.entries()
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True, capture_output=True)
