import json
import shlex
import subprocess
import sys
import threading
import time
from functools import cache

import pytest

import terzetto
from common.switches import Switches
from terzetto.differential.cases.profiles import FULL
from terzetto.differential.comparing.judges import Outside
from terzetto.differential.generate import generate
from terzetto.grading.choosing import interpreter_of
from tests.differential import student
from tests.support import ROOT, SCOPINGS, terzetto_cli

STUDENT = shlex.join([sys.executable, "-S", student.__file__])


def check(source, against, **options):
    return terzetto.diff(source, "static", against=against, **options).comparisons[0].outside


def shell(script):
    return f"sh -c {shlex.quote(script)} sh {{}}"


# Functions


def test_a_right_interpreter_gives_no_finding_and_gets_only_programs_that_end():
    seen = []

    def recording(source, scoping, input):
        seen.append(scoping)
        return student.run(source, scoping, input)

    report = terzetto.fuzz(count=100, seed=4, against=recording, jobs=2)
    assert (report.agree, report.findings) == (True, [])
    assert len(seen) == report.runs - report.skipped
    assert set(seen) == set(SCOPINGS)
    assert report.skipped == sum(report.errors[kind] for kind in ("fuel", "depth", "size"))


@cache
def trials(index):
    case, judge = generate(0, index), Outside(FULL, interpreter_of(student.run, None, None, 5))
    both = {scoping: judge.trial(case, Switches(scoping)) for scoping in SCOPINGS}
    return {scoping: trial for scoping, trial in both.items() if judge.accepts(trial)}


# The other fault makes programs loop, which the test of hangs covers at less cost.
@pytest.mark.slow
@pytest.mark.parametrize("fault", [each for each in student.FAULTS if "loop keeps" not in each])
def test_each_fault_of_an_independent_interpreter_shows(fault):
    def differs(trial, scoping):
        right = trial.reference.outcome
        answer = student.run(trial.case.source, scoping, trial.case.input, fault)
        given = answer["status"], answer["output"], repr(answer.get("variables"))
        return given != (right.status, right.output, repr(right.variables))

    pairs = (pair for index in range(2000) for pair in trials(index).items())
    assert any(differs(trial, scoping) for scoping, trial in pairs)


def test_a_finding_is_small_and_its_replay_shows_it_again():
    def mine(source, scoping, input):
        return student.run(source, scoping, input, "no plus sign")

    report = terzetto.fuzz(count=2000, seed=1, scoping="static", against=mine, stop_after=1)
    (finding,) = report.findings
    assert (finding.kind, finding.source) == ("spurious-error", "var a = 0;\nread a;\n")
    assert finding.input.startswith("+")
    assert not eval(finding.replay, {"terzetto": terzetto, "mine": mine}).agree


def _raise(error):
    raise error


@pytest.mark.parametrize(
    ("result", "fault"),
    [
        ({"status": "ok", "output": ""}, None),
        ({"status": "ok", "output": "", "variables": {"b": 1, "a": True}}, None),
        ({"status": "ok", "output": "", "variables": {"a": True, "b": 1}}, "variables"),
        ({"status": "ok", "output": "", "variables": {"b": 1, "a": 1}}, "variables"),
        ({"status": "ok", "output": "", "variables": {}}, "variables"),
        ({"status": "ok", "output": "\n"}, "output"),
        ({"status": "error", "output": ""}, "spurious-error"),
        ({"status": "ok", "output": "", "variables": {"b": 1.0}}, "crash"),
        ({"status": "fine", "output": ""}, "crash"),
        ({"status": "ok"}, "crash"),
        (None, "crash"),
        (ZeroDivisionError(), "crash"),
        (SystemExit(0), "crash"),
    ],
    ids=repr,
)
def test_what_a_function_answers_is_judged(result, fault):
    answer = (lambda *_: _raise(result)) if isinstance(result, BaseException) else lambda *_: result
    assert check("var b = 1; var a = true;", answer).fault == fault


def test_the_wording_of_an_error_is_not_compared_but_the_output_before_it_is():
    def failing(output):
        return lambda *_: {"status": "error", "output": output, "error": {"kind": "other"}}

    assert check("print 1; print x;", failing("1\n")).fault is None
    assert check("print 1; print x;", failing("")).fault == "output"


@pytest.mark.slow
def test_a_function_that_hangs_is_stopped_and_the_program_is_shrunk():
    def mine(source, scoping, input):
        while "print" in source:
            time.sleep(0.001)
        return student.run(source, scoping, input)

    before = set(threading.enumerate())
    report = terzetto.fuzz(count=100, against=mine, timeout=0.1)
    assert (report.stopped, report.findings[0].kind) == ("hangs", "hang")
    assert report.findings[0].nodes == 2 + ("0" in report.findings[0].source)
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()


def test_an_answer_that_changes_is_reported_as_such():
    answers = [{"status": "ok", "output": "once"}]
    report = terzetto.fuzz(2, against=lambda *run: answers.pop() if answers else student.run(*run))
    assert [finding.repeatable for finding in report.findings] == [False]


def test_a_function_of_the_wrong_shape_is_refused():
    with pytest.raises(TypeError, match="source, scoping and input"):
        terzetto.fuzz(against=lambda source: source)


def test_an_endless_program_is_undecided_and_is_not_sent():
    report = terzetto.diff("while true { }", fuel=10, against=lambda *_: pytest.fail("it was"))
    assert [each.verdict for each in report.comparisons] == ["undecided", "undecided"]
    assert report.comparisons[0].outside.answer is None


# Commands


def test_a_right_command_gives_no_finding():
    report = terzetto.fuzz(count=12, against=f"{STUDENT} {{}} {{scoping}}")
    assert (report.agree, report.runs) == (True, 24)


@pytest.mark.parametrize("format", ["imp", "ocaml"])
def test_terzetto_itself_is_a_right_command(format, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    run = f"{shlex.quote(sys.executable)} -m terzetto run {{}}"
    source = 'var a = 0; read "é? ", a; var late = 1;'
    assert check(source, run, format=format, input="5").fault is None


@pytest.mark.parametrize(
    ("script", "fault"),
    [
        ("echo a = 1", None),
        ("echo a = 1; echo remark >&2", None),
        ("echo a = 1; sleep 30 &", None),
        ("true", "output"),
        (r"printf '\377'", "output"),
        ("echo a = 1; exit 7", "spurious-error"),
        ("kill -SEGV $$", "crash"),
        ("sleep 30", "hang"),
        ("yes", "flood"),
    ],
)
def test_what_a_command_does_is_judged(script, fault):
    timeout = 0.2 if fault == "hang" else 20
    assert check("var a = 1;", shell(script), timeout=timeout).fault == fault


def test_a_command_gets_the_json_tree():
    answer = check("skip;", "cat {}", format="json").answer
    assert answer.output == terzetto.convert("skip;", to="json")


def test_a_command_has_no_shell(tmp_path):
    assert "$HOME ; touch" in check("skip;", f"echo $HOME ; touch {tmp_path}/x {{}}").answer.output
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--against", "./no-such-interpreter {}"], "cannot start"),
        (["--against", "cat"], "needs {}"),
        (["--against", "cat '{}"], "cannot be split"),
        (["--against", "cat {}", "--scoping", "both"], "{scoping}"),
        (["--against-ocaml", "missing.ml"], "no such file"),
    ],
)
def test_a_command_that_cannot_be_used_is_a_usage_error(arguments, cause):
    done = terzetto_cli("fuzz", *arguments)
    assert done.returncode == 2
    assert cause in done.stderr


def test_a_file_that_is_no_program_cannot_start(tmp_path):
    junk = tmp_path / "junk"
    junk.write_bytes(b"\1\2\3")
    junk.chmod(0o755)
    with pytest.raises(ValueError, match="cannot start"):
        terzetto.fuzz(count=4, jobs=2, against=f"{junk} {{}}")


def test_a_saved_finding_replays_from_a_shell(tmp_path, monkeypatch):
    against = f"{STUDENT} {{}} static 'no final stop'"
    done = terzetto_cli("fuzz", "--against", against, "--stop-after", 1, "--json", cwd=tmp_path)
    (finding,) = json.loads(done.stdout)["findings"]
    assert done.returncode == 1
    assert (tmp_path / finding["path"]).read_text() == finding["source"]
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    line = f"{shlex.quote(sys.executable)} -m {finding['replay']}"
    again = subprocess.run(line, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert again.returncode == 1
    assert "the outside interpreter fails where the program must succeed" in again.stdout
