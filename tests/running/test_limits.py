import gc
import re
import resource
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

import terzetto
from common.host.integers import format_integer, parse_integer
from common.run import Run
from tests.support import BACKENDS, ROOT, command, each_backend, each_scoping, terzetto_cli

DEEP = """
var total = 0;
const one = 1;
fun sum(n) = if n == 0 then 0 else sum(n - 1) + one;
proc down(n) { if n > 0 { down(n - 1); total := !total + one; } }
down(%d);
print sum(!total);
"""


def kind(outcome):
    return outcome.error and outcome.error.kind


@pytest.mark.slow
@each_backend
@each_scoping
def test_functions_and_procedures_recurse_100_000_deep(backend, scoping):
    assert terzetto.run(DEEP % 100_000, backend, scoping).output == "100000\n"


@pytest.mark.slow
@each_backend
def test_endless_recursion_reaches_the_depth_limit(backend):
    outcome = terzetto.run("fun f(n) = 1 + f(n + 1); print f(0);", backend)
    assert (kind(outcome), outcome.ticks, len(outcome.error.calls)) == ("depth", 200_001, 200_000)


@each_backend
def test_long_sums_and_chains_run(backend):
    assert terzetto.run("print " + " + ".join(["1"] * 3000) + ";", backend).output == "3000\n"
    chain = " else ".join(f"if n == {case} {{ print {case}; }}" for case in range(2000))
    assert terzetto.run("const n = 1999;" + chain, backend).output == "1999\n"


@each_backend
def test_late_declarations_add_no_nesting(backend):
    source = "var x = 0;" + "const k = 1; x := !x + k;" * 6000
    assert terzetto.run(source, backend).variables == {"x": 6000}


NESTED = {
    "brackets": lambda n: "print " + "(" * n + "1" + ")" * n + ";",
    "sum": lambda n: "print 0" + "+1" * (n - 1) + ";",
    "minus": lambda n: "print " + "-" * (n - 1) + "1;",
    "let": lambda n: "print " + "let x = 1 in " * (n - 1) + "x;",
    "blocks": lambda n: "{" * n + "skip;" + "}" * n,
    "branches": lambda n: "if true { skip; " * n + "}" * n,
    "procedures": lambda n: "proc p() {" * n + "}" * n,
    "else-if": lambda n: " else ".join(["if false { }"] * n),
    "applications": lambda n: "fun f() = f; const g = f" + "()" * n + ";",
}


@pytest.mark.slow
@pytest.mark.parametrize("shape", NESTED)
def test_the_nesting_limit_is_5_000(shape):
    for backend in BACKENDS:
        assert terzetto.run(NESTED[shape](5000), backend).status == "ok"
    for levels in (5001, 40_000):
        error = terzetto.run(NESTED[shape](levels)).error
        assert (error.kind, error.message) == (
            "syntax",
            "the nesting limit of 5,000 levels was reached",
        )


@each_backend
def test_outgrowing_the_host_is_an_error_of_its_own(backend, monkeypatch):
    monkeypatch.setattr(Run, "host_cap", 50_000)
    source = "fun f(n) = " + "1 + (" * 200 + "f(n)" + ")" * 200 + "; print 1; print f(0);"
    outcome = terzetto.run(source, backend)
    assert (kind(outcome), outcome.output, outcome.error.line) == ("host", "1\n", 1)
    report = terzetto.diff(source, "static")
    assert (report.agree, report.comparisons[0].verdict) == (False, "undecided")


AROUND_A_CALL = {
    "nothing": ("fun f(n) = %s; print f(0);", "", "f(n)", ""),
    "operators": ("fun f(n) = %s; print f(0);", "1 + (", "f(n)", ")"),
    "arguments": ("fun f(n) = %s; print f(0);", "f(", "f(n)", ")"),
    "locations": ("fun f(n) = %s; print f(0);", "f(new ", "f(n)", ")"),
    "loops": ("proc p() { %s } p();", "while true { ", "p();", "}"),
    "blocks": ("proc p() { %s } p();", "{ var v = 0; ", "p();", "}"),
}


@pytest.mark.parametrize("backend", ["denotational", "operational"])
@pytest.mark.parametrize("shape", AROUND_A_CALL)
def test_the_host_has_room_for_as_many_rules_as_its_cap_says(backend, shape, monkeypatch):
    program, opening, call, closing = AROUND_A_CALL[shape]
    source = program % (opening * 20 + call + closing * 20)
    rules = 3 + 20 * {"nothing": 0, "operators": 1}.get(shape, 2)  # pending, for each call
    monkeypatch.setattr(Run, "host_cap", 500 * rules + 100)
    assert kind(terzetto.run(source, backend, max_depth=500)) == "depth"


def test_the_machine_leaves_only_about_a_hundred_records_uncounted(monkeypatch):
    monkeypatch.setattr(Run, "host_cap", 1_000)
    error = terzetto.run("fun f(n) = f(f(n)" + ", 1" * 1_000 + "); print f(0);", "iterative").error
    assert error.kind == "host"
    assert len(error.calls) <= 102  # each may hold hundreds of thousands of items


@each_backend
def test_work_that_is_done_no_longer_counts_against_the_host(backend, monkeypatch):
    monkeypatch.setattr(Run, "host_cap", 20_000)
    nested = "1 + (" * 10 + "f(n - 1)" + ")" * 10
    source = f"""
        fun f(n) = if n == 0 then 0 else {nested};
        fun shallow(n) = if n == 0 then 0 else shallow(n - 1);
        print f(900) + f(900) + f(900), shallow(3000);
        print f(6000);
    """
    outcome = terzetto.run(source, backend)
    assert (outcome.output, kind(outcome)) == ("27000 0\n", "host")


@pytest.mark.parametrize(
    ("source", "options", "flag"),
    [
        ("while true { }", {"fuel": 9}, "--fuel"),
        ("proc p() { p(); } p();", {"max_depth": 9}, "--max-depth"),
        ("var x = 2; while true { x := !x * !x; }", {}, "--max-bits"),
    ],
)
def test_a_limit_names_the_option_that_raises_it(source, options, flag):
    message = terzetto.run(source, **options).error.message
    assert "was reached" in message
    assert flag in message


def test_the_size_limit_counts_the_bits_of_the_magnitude():
    assert terzetto.run("print -15 * 17;", max_bits=8).output == "-255\n"
    assert kind(terzetto.run("print -16 * 16;", max_bits=8)) == "size"


@pytest.mark.parametrize("padding", ["x" * 2**21, "é" * (2**20 + 1)])
def test_the_source_limit_counts_bytes(padding):
    assert "source limit" in terzetto.run("#" + padding).error.message


@pytest.mark.parametrize(
    "option",
    [{"backend": "fast"}, {"scoping": "both"}, {"language": "c"}, {"fuel": -1}, {"max_depth": 1.5}],
)
def test_a_bad_option_raises_and_is_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        terzetto.run("skip;", **option)


def test_the_process_is_left_as_it_was_even_by_threads():
    def settings():
        return (
            sys.getrecursionlimit(),
            sys.get_int_max_str_digits(),
            gc.isenabled(),
            gc.get_threshold(),
        )

    before = settings()
    with ThreadPoolExecutor(4) as pool:
        outcomes = pool.map(lambda backend: terzetto.run(DEEP % 5000, backend), BACKENDS * 3)
        assert {outcome.output for outcome in outcomes} == {"5000\n"}
    assert settings() == before


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it caps the address space")
@pytest.mark.parametrize("backend", [*BACKENDS, "compiled"])
@pytest.mark.parametrize(
    "source",
    [
        "fun f(n) = 1 + f(n); print f(0);",
        (ROOT / "tests" / "faults" / "limits" / "fact-acc.imp").read_text(),
        f"fun f(n) = f(n + 1); print f({'9' * 99_999});",
    ],
    ids=["frames", "products", "sums"],
)
def test_a_run_ends_before_the_memory_does(backend, source):
    done = subprocess.run(
        command("run", "-", "--backend", backend, "--max-depth", 10**9),
        input=source,
        capture_output=True,
        text=True,
        cwd=ROOT,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28)),
    )
    assert done.returncode == 1
    assert re.match(r"<stdin>:1:\d\d: error\[host\]: the (host's )?limit", done.stderr)
    assert re.search(r"\n  in f\w*\(.* at <stdin>:1:", done.stderr)


@pytest.mark.skipif(sys.platform != "linux", reason="it caps the address space")
@pytest.mark.parametrize("backend", ["denotational", "compiled"])
def test_endless_output_raises_no_memory_error(backend):
    program = (
        "import resource, terzetto; resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28));"
        f"""print(terzetto.run('while true {{ print "{"x" * 9999}"; }}', '{backend}').error.kind)"""
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, cwd=ROOT)
    assert (done.stdout, done.stderr) == (b"host\n", b"")


def test_long_integers_are_read_and_written_exactly():
    for digits in (599, 601, 1801, 30_001):
        number = 7**digits % 10**digits + 10 ** (digits - 1)
        text = f"{Decimal(number):f}"
        assert (format_integer(-number), parse_integer(f"-00{text}")) == (f"-{text}", -number)
    done = terzetto_cli("run", "-", "--json", input=f"var x = {text};")
    assert f'"variables": {{"x": {text}}}, "error": null' in done.stdout


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it caps the address space")
@pytest.mark.parametrize("name", ["many-closures", "tree-of-closures"])
def test_compiled_closures_end_before_the_memory_does(name):
    done = subprocess.run(
        command("run", f"tests/faults/limits/{name}.imp", "--backend", "compiled"),
        capture_output=True,
        text=True,
        cwd=ROOT,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28)),
    )
    assert done.returncode == 1
    assert re.match(r"\S+\.imp:\d:\d+: error\[host\]: the limit of this machine's", done.stderr)
