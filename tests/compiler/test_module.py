"""`convert --to python` writes a module that stands alone, and prints what `run` prints."""

import ast
import re
import subprocess
import sys

import pytest

import terzetto
from terzetto.differential.generate import generate
from tests.compiler.programs import AWKWARD, LARGE, TOO_DEEP
from tests.compiler.support import Wild, assert_module_alike, parses, run_module
from tests.support import EXAMPLES, ROOT, cases, terzetto_cli


def alone(text, tmp_path, input=b""):
    """With no site packages, and no warning allowed."""
    path = tmp_path / "program.py"
    path.write_text(text, "utf-8")
    arguments = [sys.executable, "-I", "-S", "-W", "error", path]
    return subprocess.run(arguments, input=input, capture_output=True, cwd=tmp_path, timeout=60)


def function_of(source, scoping="static"):
    text = terzetto.convert(source, to="python", scoping=scoping)
    return re.search(r"(?s)def main.*?\n(?=\n\n# What)", text)[0]


@pytest.mark.slow
def test_conformance():
    for case in filter(parses, cases("rules", "dynamic")):
        assert_module_alike(case["source"], case["options"].get("input", ""), fuel=3000)


def test_generated_and_wild_programs():
    for index in range(25):
        case = generate(15, 100 + index)
        assert_module_alike(case.source, case.input, fuel=400)
        assert_module_alike(Wild(index).program(), "4 x", fuel=400)


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_programs(name):
    assert_module_alike(AWKWARD[name], "7")


@pytest.mark.slow
@pytest.mark.parametrize("name", LARGE)
def test_large_programs(name):
    assert_module_alike(LARGE[name])


@pytest.mark.parametrize("language", ["varlang", "block", "exp"])
def test_the_other_languages(language):
    for case in cases(language):
        if case["exit"] != 2:
            source, input = case["source"], case.get("input", "")
            output, errors, status = run_module(terzetto.convert(source, language, "python"), input)
            assert (output, status) == (case["output"], case["exit"])
            expected = terzetto.run(source, language=language, input=input).errors
            assert re.findall(r"(?m)^\S+ error\[(.*?)\]", errors) == [
                each.kind for each in expected
            ]


def test_varlang_keeps_its_doubles_and_goes_on_after_an_error():
    source = (
        f"(/ 1 3) (+ x 1) (/ 0 0) (- 0 {'9' * 400}) (* 100000 100000) (let ((a 1) (b 2)) (- a b b))"
    )
    output, errors, status = run_module(terzetto.convert(source, "varlang", "python"))
    assert output == terzetto.run(source, language="varlang").output
    assert (errors, status) == ("<program>:1:12: error[no-value]: no binding found for `x`\n", 1)


def test_the_command_writes_a_module_that_needs_only_the_standard_library(tmp_path):
    for scoping in ("static", "dynamic"):
        arguments = (EXAMPLES / "scoping.imp", "--scoping", scoping)
        done = alone(terzetto_cli("convert", *arguments, "--to", "python").stdout, tmp_path)
        assert (done.stdout, done.stderr) == (terzetto_cli("run", *arguments).raw_stdout, b"")


def test_input_is_read_however_it_was_saved(tmp_path):
    text = terzetto.convert('var x = 0; read "x? ", x; print !x; read x;', to="python")
    done = alone(text, tmp_path, "\u22125.\r\n".encode("utf-16"))
    assert (done.stdout, done.returncode) == (b"x? -5\n", 1)
    assert done.stderr.endswith(b"error[input]: an integer was expected, but the input has ended\n")


@pytest.mark.parametrize(
    ("source", "output", "kind"),
    [
        (
            "proc p(n) { if n >= 199999 { print n; } p(n + 1); } p(1);",
            b"199999\n200000\n",
            b"depth",
        ),
        ("var x = 2; print 1; while true { x := !x * !x; }", b"1\n", b"size"),
    ],
)
def test_a_limit_ends_it_with_one_line(source, output, kind, tmp_path):
    done = alone(terzetto.convert(source, to="python"), tmp_path)
    assert (done.stdout, done.returncode) == (output, 1)
    assert re.fullmatch(rb"<program>:1:\d+: error\[%b\]: .*\n" % kind, done.stderr)


def test_a_files_name_stays_text(tmp_path):
    path = tmp_path / 'a\'"""\nraise SystemExit(9) # {0}\\.imp'
    path.write_text("print 1 / 0;")
    done = alone(terzetto_cli("convert", path, "--to", "python").stdout, tmp_path)
    assert (done.returncode, done.stderr.count(b"\n")) == (1, 1)


def test_no_two_copied_definitions_have_one_name():
    for source, language in [
        ("var x = 0; read x; print !x * 2 % 3;", "imp"),
        ("(+ (/ 1 2) 3)", "varlang"),
    ]:
        module = ast.parse(terzetto.convert(source, language, "python"))
        names = [each.name for each in module.body if hasattr(each, "name")]
        assert len(names) == len(set(names)) > 5


def test_only_checks_that_are_proved_needless_are_left_out():
    proved = "fun inc(n) = n + 1; print inc(1);"
    assert "type(" not in function_of(proved)
    assert "if type(n) is not int:" in function_of(proved + "print inc(true);")


def test_only_a_name_that_a_caller_may_rebind_is_in_the_table():
    source = "const a = 1; const b = 2; fun f(n) = a + b + n; print let b = 3 in f(4);"
    assert "_current = {'b': None}" in function_of(source, "dynamic")
    assert "_current" not in function_of(source, "static")


@pytest.mark.parametrize("name", TOO_DEEP)
def test_what_python_cannot_nest_is_refused(name):
    shape, converts, too_deep = TOO_DEEP[name]
    assert_module_alike(shape(converts))
    with pytest.raises(terzetto.ProgramError, match="nested more deeply than Python") as refusal:
        terzetto.convert(shape(too_deep), to="python")
    assert (refusal.value.kind, refusal.value.column > 20) == ("convert", True)


def test_a_scoping_is_only_for_python():
    with pytest.raises(ValueError, match="only Python"):
        terzetto.convert("skip;", to="json", scoping="dynamic")
    with pytest.raises(ValueError, match="scoping must be"):
        terzetto.convert("skip;", to="python", scoping="both")


def test_the_manual_shows_what_is_written():
    page = (ROOT / "docs" / "compiler.md").read_text("utf-8")
    source = re.search(r"(?s)\n\n```\n(.*?)```", page)[1]
    for scoping in ("static", "dynamic"):
        assert f"```python\n{function_of(source, scoping)}```" in page
