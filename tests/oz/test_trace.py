import json

from common.run import Run
from terzetto.oz import parse, trace
from terzetto.text.reading import source_of
from tests.support import terzetto_cli


def traced(source, capsys, as_json=False, **limits):
    status = trace(parse(source_of(source)), Run(**limits), as_json)
    output, errors = capsys.readouterr()
    return status, [json.loads(line) for line in output.splitlines()] if as_json else output, errors


def test_the_states_of_a_conditional(capsys):
    test = "if B then X=1 else skip end"
    status, output, _ = traced(f"local X in local B in B=true {test} end end", capsys)
    env = "{B → b, X → x}"
    states = f"""
        0 ([(local X in local B in B=true {test} end end, ∅)], ∅)
        1 ([(local B in B=true {test} end, {{X → x}})], {{x}})
        2 ([(B=true {test}, {env})], {{b, x}})
        3 ([(B=true, {env}), ({test}, {env})], {{b, x}})
        4 ([({test}, {env})], {{b=true, x}})
        5 ([(X=1, {env})], {{b=true, x}})
        6 ([], {{b=true, x=1}}) % terminated"""
    assert (status, output.split()) == (0, states.split())


def test_the_states_of_a_case(capsys):
    case = "case X of f(X1 X2) then Y=g(X2 X1) else Y=c end"
    _, states, _ = traced(f"local X Y V3 V4 in X=f(V3 V4) V3=a V4=b {case} end", capsys, True)
    env = {"X": "x", "Y": "y", "V3": "v3", "V4": "v4"}
    store = {"x": "f(v3 v4)", "y": None, "v3": "a", "v4": "b"}
    assert [(state["stack"], state["store"]) for state in states[-3:]] == [
        ([{"statement": case, "environment": env}], store),
        ([{"statement": "Y=g(X2 X1)", "environment": env | {"X1": "v3", "X2": "v4"}}], store),
        ([], store | {"y": "g(v4 v3)"}),
    ]
    assert [state["step"] for state in states] == list(range(len(states)))
    assert {state["version"] for state in states} == {1}


def test_a_closure_keeps_only_its_free_identifiers(capsys):
    _, states, _ = traced("local A B P in P=proc {$ X} X=A end end", capsys, True)
    assert states[-1]["store"]["p"] == "(proc {$ X} X=A end, {A → a})"


def test_threads_suspend_and_wake(capsys):
    status, events, _ = traced("declare X in thread X=1 end {Wait X} {Show X}", capsys, True)
    assert status == 0
    assert [event.get("output") or (event["thread"], event["status"]) for event in events][3:] == [
        (1, "suspended"),
        (2, "runnable"),
        (2, "terminated"),
        (1, "runnable"),
        (1, "runnable"),
        "1\n",
        (1, "terminated"),
    ]


def test_errors_and_limits_end_a_trace(capsys):
    status, output, errors = traced("local B in if B then skip end end", capsys)
    assert (status, output.endswith("% suspended\n"), "waits for `B`" in errors) == (1, True, True)
    status, states, errors = traced("declare proc {P N} {P N+1} end {P 0}", capsys, True, fuel=99)
    assert (status, "error[fuel]" in errors) == (1, True)
    assert max(len(state["store"]) for state in states) == 32


def test_a_deep_stack_is_folded_and_steps_can_be_limited(capsys):
    program = parse(source_of("declare fun {F} 1+{F} end {F _}"))
    assert trace(program, Run(), False, max_steps=200) == 1
    output, errors = capsys.readouterr()
    last = output[output.index(" 199  ([") :]
    assert (last.count("Number.'+' 1"), "… 46 more]" in last) == (20, True)
    assert "200 steps" in errors


def test_text_wraps_and_folds_where_json_is_whole(capsys):
    source = "declare proc {P X} X='a  b c' end " + "{P 'a  b c'} " * 40
    _, output, _ = traced(source, capsys)
    assert max(map(len, output.splitlines())) <= 100
    assert output.count("'a") == output.count("'a  b c'")
    assert output.count("p=(proc {$ X} X='a  b c' end, ∅)") == 1
    assert output.endswith("([], {p=(proc {$ X} … end, ∅)})  % terminated\n")
    assert "…, {P → p})]" in output
    assert "…" not in str(traced(source, capsys, True)[1])


def test_the_command_traces_oz():
    done = terzetto_cli("trace", "-", "--language", "oz", input="local X in X=1 end")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "   2  ([], {x=1})  % terminated")


def test_output_stays_text(capsys):
    _, output, _ = traced(r"{System.showInfo '\033[2J'}", capsys)
    assert "\x1b" not in output and r"output: \x1b[2J" in output
