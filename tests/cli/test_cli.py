import json
import os
import shutil
import signal
import subprocess
import sys

import pytest

import terzetto
from tests.support import EXAMPLES, ROOT, command, terzetto_cli

ENDLESS = "var i = 0; while true { print !i; i := !i + 1; }"


def run(source, *options, **how):
    done = terzetto_cli("run", "-", *options, input=source, **how)
    return done.returncode, done.stdout


def test_variables_are_printed_for_a_silent_program_or_on_request():
    assert run("var a = 1; var b = true;") == (0, "a = 1\nb = true\n")
    assert run("var a = 1; if false { print 0; }") == (0, "")
    assert run("var a = 1; print 2;", "--state") == (0, "2\na = 1\n")


def test_exit_statuses():
    assert run("print 1; print 1 / 0;") == (1, "1\n")
    assert run("print 1; print") == (2, "")
    assert run("skip;", "--fuel", "-1") == (2, "")
    assert terzetto_cli("walk").returncode == 2


@pytest.mark.parametrize("source", ["var a = 1; print !a;", "print 1 / 0;", "print ("])
def test_json_is_the_outcome(source):
    assert json.loads(run(source, "--json")[1]) == terzetto.run(source).as_dict()


def test_json_holds_integers_of_any_length():
    assert f'"x": {"9" * 5000}' in run(f"var x = {'9' * 5000};", "--json")[1]


def test_version_and_help():
    assert terzetto.__version__ in terzetto_cli("--version").stdout
    assert "diff" in terzetto_cli("--help").stdout


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["run", "-", "--fuel", "-1"], "give a whole number of at least 0, not '-1'"),
        (["quiz", "--count", "1.5"], "give a whole number of at least 1, not '1.5'"),
        (["derive", "-", "--timeout", "nan"], "above 0 seconds and at most a day, not nan"),
    ],
)
def test_a_bad_number_is_refused_in_words(words, said):
    done = terzetto_cli(*words)
    assert (done.returncode, said in done.stderr) == (2, True), done.stderr


def test_diff_prints_a_table_and_goes_on_after_a_bad_file():
    done = terzetto_cli("diff", "missing.imp", EXAMPLES / "gcd.imp", input="84 36")
    assert done.returncode == 2
    assert done.stdout.count("gcd: 12") == 6
    assert done.stdout.endswith("static: all three agree\ndynamic: all three agree\n")


def test_diff_agrees_on_an_error_and_reports_the_fuel():
    done = terzetto_cli("diff", "-", "--fuel", 50, input='print "[red]\x1b"; while true { }')
    assert done.returncode == 0
    assert "until the fuel ran out, after 50 ticks" in done.stdout
    assert "[red]\\x1b" in done.stdout


def test_diff_as_json():
    report = json.loads(terzetto_cli("diff", EXAMPLES / "scoping.imp", "--json").stdout)
    assert (report["version"], report["agree"]) == (1, True)
    outputs = [each["outcomes"]["iterative"]["output"] for each in report["comparisons"]]
    assert outputs == ["220\n220\n", "220\n300\n"]


def started(source, tmp_path):
    path = tmp_path / "program.imp"
    path.write_text(source)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen(
        command("run", path),
        cwd=ROOT,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **pipes,
    )


def test_a_closed_pipe_ends_quietly(tmp_path):
    with started(ENDLESS, tmp_path) as process:
        assert process.stdout.readline() == b"0\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait(60)) == (b"", 141)


def test_ctrl_c_ends_quietly_and_keeps_the_output(tmp_path):
    with started("print 1; while true { }", tmp_path) as process:
        assert process.stdout.readline() == b"1\n"
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait(60)) == (b"", 130)


def test_a_prompt_is_written_before_its_answer_is_read(tmp_path):
    with started('var x = 0; read "n? ", x; print !x + 1;', tmp_path) as process:
        assert process.stdout.read(3) == b"n? "
        process.stdin.write(b"4\n")
        process.stdin.flush()
        assert process.stdout.readline() == b"5\n"


@pytest.mark.parametrize(
    ("env", "written"),
    [
        ({"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}, "é λ\n".encode()),
        ({"PYTHONIOENCODING": "cp1252"}, b"\xe9 \\u03bb\n"),
    ],
)
def test_output_on_any_code_page(env, written):
    source = 'print "é λ"; print λ;'
    assert terzetto_cli("run", "-", input=source, env=env).raw_stdout == written
    assert terzetto_cli("diff", "-", input=source, env=env).returncode == 0
    assert terzetto_cli("rule", "while", env=env).returncode == 0


def test_a_users_common_py(tmp_path):
    (tmp_path / "common.py").write_text("mine = True\n")
    assert run("print 1;", cwd=tmp_path) == (0, "1\n")
    for code in ("import terzetto", "import common, terzetto"):
        done = subprocess.run(
            [sys.executable, "-c", code],
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": str(ROOT)},
            capture_output=True,
            text=True,
        )
        assert f"its own package `common`, but {tmp_path / 'common.py'} hides it" in done.stderr


def test_run_loads_only_what_it_needs():
    done = terzetto_cli("run", EXAMPLES / "blocks.imp", env={"PYTHONVERBOSE": "1"})
    loaded = {
        line.split("'")[1] for line in done.stderr.splitlines() if line.startswith("import '")
    }
    assert "iterative" in loaded
    unwanted = {"rich", "operational", "terzetto.study", "terzetto.differential", "terzetto.oz"}
    assert not loaded & unwanted


def test_ctrl_c_while_the_command_loads_is_quiet(tmp_path):
    (tmp_path / "click.py").write_text("raise KeyboardInterrupt")
    done = terzetto_cli("--version", cwd=tmp_path)
    assert (done.stderr, done.returncode) == ("", -signal.SIGINT)


@pytest.mark.skipif(sys.platform != "linux", reason="it caps the size of a file")
@pytest.mark.parametrize("words", [("convert", "--to", "json"), ("view", "-o", "-")])
def test_unbuffered_output_that_is_cut_short_is_an_error(words, tmp_path):
    import resource

    with open(tmp_path / "out", "wb") as out:
        done = subprocess.run(
            command(*words, ROOT / "examples" / "hanoi.imp"),
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=subprocess.PIPE,
            cwd=ROOT,
            env={**os.environ, "PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        )
    assert (done.returncode, done.stderr.splitlines()[-1]) == (2, b"terzetto: File too large")


def test_a_package_that_has_overwritten_ours_is_named(tmp_path):
    for package in ("common", "terzetto"):
        shutil.copytree(
            ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    (tmp_path / "common" / "errors.py").write_text("theirs = True\n")
    about = tmp_path / "rival-1.0.dist-info"
    about.mkdir()
    (about / "METADATA").write_text("Name: rival\nVersion: 1.0\n")
    (about / "top_level.txt").write_text("common\n")
    for package in ("denotational", "operational", "iterative"):
        (tmp_path / package).mkdir()
        (tmp_path / package / "__init__.py").touch()
    done = terzetto_cli("--version", cwd=tmp_path)
    assert done.returncode == 2
    assert "the package rival has a `common` too" in done.stderr and "pipx" in done.stderr
