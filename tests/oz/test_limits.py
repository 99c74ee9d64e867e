import cProfile
import sys
import tracemalloc

import pytest

from common.run import Run
from terzetto.oz import parse
from terzetto.oz.kernel.display import show
from terzetto.oz.kernel.store import deref, equal
from terzetto.oz.kernel.values import make_tuple
from terzetto.oz.machine.machine import Machine
from terzetto.oz.machine.output import Output
from terzetto.text.reading import source_of
from tests.oz.running import kernel, lines, run

TAIL_CALLS = {
    "accumulator": "fun {F N A} if N==0 then A else {F N-1 A+1} end end {Show {F %d 0}}",
    "clauses": "fun {F P} case P of 0#A then A [] N#A andthen N>0 then {F N-1#A+1} end end "
    "{Show {F %d#0}}",
    "mutual": "fun {E N} N==0 orelse {O N-1} end fun {O N} N>0 andthen {E N-1} end {Show {E %d}}",
    "for": "for I in 1..%d do skip end",
    "lazy stream": "fun lazy {Ints N} N|{Ints N+1} end {Show {fun {$} {Nth {Ints 1} %d} end}}",
}


class Measured(Machine):
    tallest = 0

    def step(self, thread):
        self.tallest = max(self.tallest, len(thread.stack))
        return super().step(thread)


def tallest_stack_and_peak_memory(source):
    program, limits = parse(source_of(source)), Run(max_depth=4)
    machine = Measured(limits, Output(len), pytest.fail)
    tracemalloc.start()
    try:
        program.run_on(machine, pytest.fail)
        return machine.tallest, tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.slow
@pytest.mark.parametrize("loop", TAIL_CALLS)
def test_a_tail_call_takes_no_stack_depth_or_memory(loop):
    _, short, long = (
        tallest_stack_and_peak_memory("declare " + TAIL_CALLS[loop] % rounds)
        for rounds in (2100, 300, 3000)  # the first fills Python's free lists
    )
    assert short[0] == long[0] <= 4
    assert long[1] < short[1] + 10_000


def test_depth_counts_the_calls_under_way():
    source = "declare fun {S N} if N==0 then 0 else {Max 0 {S 0}}+{S N-1}+1 end end {Show {S 99}}"
    assert run(source, max_depth=100).output == "99\n"
    assert run(source, max_depth=99).error.kind == "depth"


@pytest.mark.parametrize(
    "endless",
    ["fun {F} 1+{F} end", "fun lazy {F} 1+{F} end", "fun {F} 1+thread {F} end end"],
)
def test_endless_recursion_reaches_the_depth_limit_which_nothing_catches(endless):
    outcome = run(f"declare {endless} try {{Show {{F}}+1}} catch _ then skip end", max_depth=500)
    assert [error.kind for error in outcome.errors] == ["depth"]


@pytest.mark.parametrize(
    "endless",
    [
        "proc {P} {P} end try {P} catch _ then skip end",
        "proc {P} thread {P} end thread {P} end end {P}",
        "proc {P} {Delay 1000} {P} end thread {P} end",
        "fun {Ints N} N|{Ints N+1} end _={Ints 0}",
        "fun lazy {Ints N} N|{Ints N+1} end _={Length {Ints 0}}",
        "fun lazy {Ints N} N|{Ints N+1} end {System.showInfo {Map {Ints 0} fun {$ _} &a end}}",
        "fun lazy {Ints N} N|{Ints N+1} end _={Ints 0}=={Ints 0}",
        "fun lazy {Text} a#{Text} end {System.showInfo {Text}}",
        "X=1|X _={Reverse X}",
        "X=1|X _={IsList X}",
        "X=[Procedure.apply X] {Procedure.apply Procedure.apply X}",
        "X=[ByNeed X] proc {P Y} {ByNeed P Y} end {P 1}",
        "for I in 1;I+1 do skip end",
    ],
)
def test_fuel_ends_an_endless_program_and_keeps_its_output(endless):
    outcome = run(f"declare {{Browse f(_)}} {endless}", fuel=2000)
    assert (outcome.output, outcome.ticks) == ("f(_)\n", 2000)
    assert [error.kind for error in outcome.errors] == ["fuel"]
    assert outcome.error.span.source.name == "<program>"


@pytest.mark.parametrize(
    ("call", "answer"),
    [
        ("{As N}=={As N}", "true"),
        ("{As N}=={As N+1}", "false"),
        ("{Width {List.toTuple t {As N}}}", "200"),
        ("{VirtualString.length {Joined N}}", "200"),
    ],
)
def test_a_built_in_procedure_goes_over_a_stream_once_while_it_waits(call, answer):
    source = f"""declare N=200
        fun lazy {{As N}} if N==0 then nil else &a|{{As N-1}} end end
        fun lazy {{Joined N}} if N==0 then nil else a#{{Joined N-1}} end end
        {{Show {call}}}"""
    profile = cProfile.Profile()
    assert profile.runcall(run, source).output == answer + "\n"
    assert sum(e.callcount for e in profile.getstats() if e.code is deref.__code__) < 60 * 200


def test_an_endless_eager_list_ends_before_memory_does(monkeypatch):
    monkeypatch.setattr(Run, "host_cap", 10_000)
    error = run("declare fun {Ones} 1|{Ones} end X={Ones}", fuel=None).error
    assert (error.kind, "fun lazy" in error.hint) == ("host", True)


@pytest.mark.slow
def test_sections_are_still_fed_after_an_endless_eager_list(monkeypatch):
    monkeypatch.setattr(Run, "host_cap", 10_000)
    source = """declare fun {Ones} 1|{Ones} end {Show {Ones}}
        declare proc {Spin N} if N>0 then {Spin N-1} end end {Spin 101000} {Show freed}"""
    outcome = run(source, fuel=None)
    assert (outcome.output, [error.kind for error in outcome.errors]) == ("freed\n", ["host"])


def test_output_behind_an_incomplete_browse_survives_an_interruption():
    class Interrupted(Machine):
        def step(self, thread):
            if self.run.ticks == 100:
                raise KeyboardInterrupt
            return super().step(thread)

    written = []
    program = parse(source_of("declare proc {P} {P} end {Browse 1|_} {Show 2} {P}"))
    with pytest.raises(KeyboardInterrupt):
        program.run_on(Interrupted(Run(), Output(written.append), pytest.fail), pytest.fail)
    assert written == ["1|_\n", "2\n"]


@pytest.mark.slow
def test_deep_recursion_and_long_values_need_no_host_recursion():
    size = 100_000
    source = f"""declare
        fun {{Nest N}} if N==0 then z else R={{Nest N-1}} in s(R) end end
        A={{Nest {size}}}
        Xs={{Record.toList {{MakeTuple t {size}}}}} Ys={{Arity {{MakeTuple t {size}}}}}
        Zs={{Arity {{MakeTuple t {size}}}}}
        in Xs=Ys {{Show Xs==Zs}} {{Show s(A)==A}} {{Browse Xs}} {{Show A}}"""
    limit = sys.getrecursionlimit()
    assert run(source).output.splitlines() == [
        "true",
        "false",
        f"[{' '.join(map(str, range(1, size + 1)))}]",
        "s(" * size + "z" + ")" * size,
    ]
    assert sys.getrecursionlimit() == limit


def test_a_value_that_shares_its_parts_compares_quickly_and_its_text_is_cut():
    left, right = "a", "a"
    for _ in range(100):
        left, right = make_tuple("f", [left, left]), make_tuple("f", [right, right])
    assert equal(left, right)
    assert show(left, 5000).endswith(",,,")


@pytest.mark.slow
def test_a_list_may_be_written_longer_than_the_nesting_limit():
    assert lines(f"{{Show {{Length [{'f(1) ' * 5100}]}}}}") == ["5100"]


def test_nesting_is_limited():
    assert "nesting limit" in run("{Show " + "[" * 5001 + "1" + "]" * 5001 + "}").error.message
    deep = "local X in " * 2000 + "{Show 1}" + " end" * 2000
    assert run(kernel(deep)).output == "1\n"
