"""`backend="compiled"` gives the back ends' whole outcome, and the compiler did the work."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import terzetto
from common.source import Source
from terzetto.compiler.analysis import flow
from terzetto.compiler.translation import branches, expressions, functions, writer
from terzetto.differential.generate import generate
from terzetto.languages import imp
from tests.compiler.programs import AWKWARD, LARGE, TOO_DEEP
from tests.compiler.support import Wild, assert_compiles_alike, parses, whole
from tests.support import ROOT, cases, each_case, each_scoping, terzetto_cli

SMALL = {"fuel": 300, "max_depth": 30, "max_bits": 200}


@each_case("rules", "course", "dynamic")
def test_conformance(case):
    if parses(case):
        assert_compiles_alike(case["source"], **{"fuel": 3000, **case["options"]})
    else:
        assert terzetto.run(case["source"], "compiled").error.kind == "syntax"


@pytest.mark.parametrize("language", ["varlang", "block", "exp"])
def test_the_other_languages_compile(language):
    for case in cases(language):
        if case["exit"] != 2:
            source, input = case["source"], case.get("input", "")
            assert_compiles_alike(source, language, input=input)
            assert (
                terzetto.run(source, "compiled", language=language, input=input).output
                == case["output"]
            )


@pytest.mark.parametrize(
    "source", ["var(x) seq assign(x, eq(true, true)).", "var(x) seq assign(x, add(le(1, 2), 1))."]
)
def test_the_block_language_refuses_in_its_own_words(source):
    assert "needs two integers, but" in terzetto.run(source, language="block").error.message
    assert_compiles_alike(source, "block")


def test_an_ocaml_block_compiles_though_it_uses_one_term_in_two_scopes():
    source = """let x = Den "x";;
        let b = (["x", Eint 1; "a", Newloc(Sum(x, Let("x", Eint 10, x)))], [], []);;"""
    assert terzetto.run(source, "compiled", language="ocaml").variables == {"a": 11}
    assert_compiles_alike(source, "ocaml")


def test_a_script_that_keeps_stores_goes_to_the_back_end():
    source = (ROOT / "examples" / "toplevel.ml").read_text("utf-8")
    assert_compiles_alike(source, "ocaml", falls_back=True)


def test_generated_programs():
    for index in range(150):
        case = generate(13, index)
        assert_compiles_alike(case.source, input=case.input, **SMALL)


@pytest.mark.slow
def test_wild_programs_at_every_limit():
    for seed in range(120):
        limits = (
            {"fuel": seed % 17, "max_depth": seed % 4, "max_bits": seed % 5} if seed % 2 else SMALL
        )
        assert_compiles_alike(Wild(seed).program(), input="4 -5", **limits)


@pytest.mark.slow
def test_what_only_large_programs_need_is_right_on_small_ones(monkeypatch):
    monkeypatch.setattr(flow, "_MOST_ATOMS", 1)
    monkeypatch.setattr(writer, "_MOST_LOCALS", 2)
    monkeypatch.setattr(expressions, "_TALLEST", 1)
    monkeypatch.setattr(branches, "_MOST_ELIFS", 1)
    monkeypatch.setattr(branches, "_MOST_ELSES", 1)
    monkeypatch.setattr(functions, "_MOST_ARGUMENTS", 1)
    for seed in range(60):
        assert_compiles_alike(Wild(-seed).program(), input="4 -5", **SMALL)
        assert_compiles_alike(generate(14, 100 + seed).source, **SMALL)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*AWKWARD, *LARGE])
def test_awkward_and_large_programs(name):
    assert_compiles_alike((AWKWARD | LARGE)[name], input="7")


@pytest.mark.slow
@pytest.mark.parametrize("name", TOO_DEEP)
def test_nesting_is_compiled_or_handed_over_with_the_same_outcome(name):
    shape, compiles, falls_back = TOO_DEEP[name]
    assert_compiles_alike(shape(compiles))
    assert_compiles_alike(shape(falls_back), falls_back=True)
    for levels in range(compiles, compiles + 14):  # across the edge, where CPython must not refuse
        program = imp.parse(Source(shape(levels)))
        assert whole(program, "compiled", "dynamic")[0] == whole(program, "iterative", "dynamic")[0]


def test_a_recursion_with_huge_frames_is_handed_over():
    unused = "".join(f"var v{n} = 0;" for n in range(1500))
    source = f"proc p(n) {{ if n < 0 {{ {unused} }} if n > 0 {{ p(n - 1); }} }} p(9);"
    assert_compiles_alike(source, falls_back=True)


@pytest.mark.slow
@each_scoping
def test_endless_recursion_reaches_the_depth_limit(scoping):
    outcome = terzetto.run("fun f(n) = 1 + g(n); fun g(k) = f(n); print f(0);", "compiled", scoping)
    assert (outcome.error.kind, outcome.ticks, outcome.error.column) == ("depth", 200_001, 33)
    assert [call.text for call in outcome.error.calls] == [
        "f(0)",
        *["g(n)", "f(n)"] * 99_999,
        "g(n)",
    ]


@pytest.mark.slow
@each_scoping
@pytest.mark.parametrize("others", [0, 40])
def test_a_million_calls_deep(scoping, others):
    """In a process of its own, since a call through C would crash it."""
    rest = "".join(f", a{n}" for n in range(others))
    source = f"""
        fun f(n{rest}) = if n == 0 then 0 else 1 + (if n < 0 then 5 else f)(n - 1{rest});
        proc p(n) {{ var x = n; if n > 0 {{ p(n - 1); }} else {{ print !x; }} }}
        print f(999999{", 0" * others}); p(999999); p(1000000);"""
    options = ("--backend", "compiled", "--scoping", scoping, "--max-depth", 1_000_000)
    done = terzetto_cli("run", "-", *options, input=source)
    assert (done.stdout, done.returncode) == ("999999\n0\n", 1)
    assert "error[depth]" in done.stderr
    assert "(999,999 times)" in done.stderr


def test_threads_share_nothing():
    source = "fun g() = k; fun f(k) = if k == 0 then 0 else f(k - 1) + g(); print f(%d);"
    with ThreadPoolExecutor(4) as pool:
        outcomes = pool.map(
            lambda n: terzetto.run(source % n, "compiled", "dynamic"), range(9000, 9008)
        )
    assert [each.output for each in outcomes] == [
        f"{n * (n + 1) // 2}\n" for n in range(9000, 9008)
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="it caps the address space")
def test_running_out_of_memory_gives_no_traceback():
    from benchmarks.measuring import run_command

    options = ("--backend", "compiled", "--max-depth", str(10**9))
    done = run_command("fun f(n) = 1 + f(n); print f(0);", *options, memory_cap=2**28)
    assert "error[host]" in done.errors or "no memory left" in done.errors
    assert "Traceback" not in done.errors


def test_the_command_reports_an_error_as_the_back_ends_do():
    source = "var x = 1; fun next() = x + 1; print 1; print next();"
    ours, theirs = (
        terzetto_cli("run", "-", "--backend", each, input=source)
        for each in ("compiled", "iterative")
    )
    assert (ours.stdout, ours.stderr, ours.returncode) == ("1\n", theirs.stderr, 1)


@pytest.mark.parametrize("arguments", [["trace", "-"], ["repl"]])
def test_commands_that_need_rules_refuse_the_compiler(arguments):
    done = terzetto_cli(*arguments, "--backend", "compiled")
    assert done.returncode == 2
    assert "Only `run` can use the compiler" in done.stderr
