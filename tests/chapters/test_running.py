import gc
import json
import re

import pytest

import terzetto
from common.run import Run
from common.source import Source
from common.values import Location
from terzetto.languages.pseudo import parse
from terzetto.running.engine import Engine
from tests.support import ROOT, each_backend, terzetto_cli

MAN_OR_BOY = """
int A(int k, name int x1, name int x2, name int x3, name int x4, name int x5) {
  int B() { k = k - 1; return A(k, B(), x1, x2, x3, x4); }
  if (k <= 0) return x4 + x5;
  return B();
}
write(A(K, 1, -1, -1, 1, 0));
"""


def run(source, backend="iterative", **options):
    return terzetto.run(source, backend, language="pseudo", **options)


@each_backend
@pytest.mark.parametrize(
    ("k", "result"), [(10, -67), pytest.param(15, -3250, marks=pytest.mark.slow)]
)
def test_man_or_boy(backend, k, result):
    assert run(MAN_OR_BOY.replace("K", str(k)), backend).output == f"{result}\n"


@each_backend
def test_the_variables_are_the_outermost_integers_and_booleans(backend):
    source = "int x = 2; int a[2]; void f() { } function g = f; bool p; { int y; }"
    assert json.dumps(run(source, backend).variables) == '{"x": 2, "p": false}'


@each_backend
def test_what_nothing_reaches_is_collected_during_the_run(backend):

    source = """
        function make() { int cells[4]; int next() { return cells[0]++; } return next; }
        write(0); for (int i = 0; i < 300; i++) { function f = make(); f(); } write(0);
    """
    counts = []

    def count(_):
        gc.collect()
        counts.append(sum(type(each) is Location for each in gc.get_objects()))

    Engine(backend, Run(write=count)).execute(parse(Source(source)))
    assert counts[1] - counts[0] < 20


@each_backend
def test_an_uncaught_exception_keeps_its_calls_and_a_caught_one_ends_them(backend):
    source = "void f(int n) { if (n == 0) throw E; f(n - 1); }\ntry { f(3); } catch E { }\nf(2);"
    error = run(source, backend, max_depth=4).error
    assert (error.kind, [call.line for call in error.calls]) == ("uncaught", [3, 1, 1])


def test_fuel_ends_names_that_double_the_work():
    source = "void f(name int x, int n) { if (n == 0) write(x); else f(x + x, n - 1); } f(1, 60);"
    report = terzetto.diff(source, "static", "pseudo", fuel=100)
    assert report.agree and report.comparisons[0].out_of_fuel


@pytest.mark.parametrize("switch", [{"binding": "deep"}, {"passing": "value"}, {"order": "left"}])
@pytest.mark.parametrize("function", [terzetto.run, terzetto.diff, terzetto.trace])
def test_a_language_without_a_switch_refuses_it(function, switch):
    with pytest.raises(ValueError, match=f"--{next(iter(switch))} does not apply to imp"):
        function("print 1;", **switch)


def test_an_unknown_value_of_a_switch_is_named():
    with pytest.raises(ValueError, match=r"passing must be one of value, .*, not 'ref'"):
        run("write(1);", passing="ref")


@pytest.mark.parametrize(
    "command",
    [
        "run -",
        *(
            pytest.param(each, marks=pytest.mark.slow)
            for each in ("diff -", "trace -", "view -", "repl", "fuzz")
        ),
    ],
)
def test_on_the_command_line_that_is_a_usage_error(command):
    done = terzetto_cli(*command.split(), "--passing", "name", input="print 1;")
    assert (done.returncode, "--passing does not apply to imp" in done.stderr) == (2, True)


def test_diff_takes_the_switches_and_reports_them():
    source = "int x; void f(int y) { y = 3; } f(x); write(x);"
    arguments = ("diff", "-", "--language", "pseudo", "--passing", "result", "--json")
    static, _ = json.loads(terzetto_cli(*arguments, input=source).stdout)["comparisons"]
    assert (static["passing"], static["verdict"]) == ("result", "agree")
    assert static["outcomes"]["iterative"]["output"] == "3\n"


def test_the_manuals_sample_of_imp():
    page = (ROOT / "docs" / "chapters.md").read_text("utf-8")
    source = re.search(r"(?s)```\n(const.*?)```", page)[1]
    report = terzetto.diff(source, extensions=["arrays", "exceptions"])
    assert report.agree
    assert report.comparisons[0].outcomes["iterative"].output == "found in [4, 1, 2]\n"


@each_backend
def test_a_throw_in_imp_ends_the_locations_that_it_leaves(backend):
    source = """
        proc p(x) { var mine = 1; throw E; }
        { var outer = 5; try { var inner = 2; p(new 3); } catch E { print !outer; } }
        var last = 7;
    """
    outcome = terzetto.run(source, backend, extensions=["exceptions"])
    assert (outcome.output, outcome.variables) == ("5\n", {"last": 7})


def test_the_other_chapters_are_not_for_imp():
    with pytest.raises(ValueError, match="`passing` is part of pseudocode only"):
        terzetto.run("skip;", extensions=["passing"])
