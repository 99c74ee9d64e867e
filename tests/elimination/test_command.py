import os
import sys

import pytest

from tests.support import ROOT, terzetto_cli

FACT = "def fact(n):\n    return n * fact(n - 1) if n else 1\n"


@pytest.fixture
def derive(tmp_path):
    def run(content, *arguments):
        (tmp_path / "m.py").write_bytes(content if isinstance(content, bytes) else content.encode())
        return terzetto_cli("derive", "m.py", *arguments, cwd=tmp_path)

    return run


@pytest.mark.parametrize(
    "start", [b"# coding: latin-1\r\ns = '\xe9'\r\n", b"\xef\xbb\xbfs = '\xc3\xa9'\r\n"]
)
def test_the_bytes_stay_and_nothing_runs(derive, tmp_path, start):
    end = b"print(fact(3), ascii(s)); open('ran', 'w')"
    done = derive(start + FACT.replace("\n", "\r\n").encode() + end, "--output", "out.py")
    data = (tmp_path / "out.py").read_bytes()
    assert (done.returncode, done.stdout) == (0, "") and "rewrote fact, assuming" in done.stderr
    assert data.startswith(start) and data.endswith(end) and b"while True:\r\n" in data
    assert not (tmp_path / "ran").exists()


def test_the_tour_and_the_report(derive):
    done = derive(FACT + "def walk(t):\n    yield from walk(t)\n", "--stage", "all")
    assert [line.split()[3] for line in done.stdout.splitlines() if line.startswith("# ===")] == [
        "named",
        "cps",
        "defunctionalized",
        "iterative",
    ]
    assert "m.py:4: this use of `walk` stays recursive" in done.stderr


@pytest.mark.parametrize(
    ("content", "arguments", "status", "words"),
    [
        ("x = (\n", (), 2, "m.py:1:5: this is not Python"),
        (b"x = '\xff'\n", (), 2, "cannot decode"),
        ("x = 1\n", (), 1, "no function here is recursive"),
        pytest.param("#" * 1_000_001, (), 2, "at most 1,000,000 bytes", id="too long"),
        (FACT, ("fib",), 2, "there is no function `fib`"),
        (FACT, ("--output", "./m.py"), 2, "never written over"),
        (FACT, ("--check", "fact("), 2, "needs a Python expression"),
    ],
)
def test_one_clear_line(derive, content, arguments, status, words):
    done = derive(content, *arguments)
    [line] = done.stderr.splitlines()
    assert (done.returncode, done.stdout) == (status, "") and words in line


def test_check_shows_each_result_and_depth(derive):
    done = derive(FACT, "--check", "fact(5)")
    rows = [line.split() for line in done.stdout.splitlines()[1:6]]
    assert [row[1:] for row in rows] == [[depth, "120"] for depth in ("6", "6", "13", "13", "1")]
    assert done.returncode == 0


def test_check_sees_a_broken_assumption(derive):
    source = (
        FACT
        + "import inspect\nclass One:\n def __rmul__(self, n): print(len(inspect.stack())); return 1\n"
    )
    done = derive(source.replace("else 1", "else One()"), "--check", "fact(2)")
    assert done.returncode == 1 and "(differs)" in done.stdout


def test_check_does_not_take_a_misspelling_for_agreement(derive):
    done = derive(FACT, "--check", "fcat(5)")
    assert done.returncode == 2 and "NameError" in done.stderr


@pytest.mark.slow
def test_check_stops_when_the_original_has_no_base_case(derive):
    done = derive((ROOT / "tests/faults/derive/no-base-case.py").read_bytes(), "--check", "f(3)")
    _, only, verdict = done.stdout.splitlines()
    assert only.startswith("original") and "base case" in verdict and done.returncode == 1


@pytest.mark.skipif(sys.platform != "linux", reason="other systems may not cap the memory")
def test_check_caps_the_memory(derive):
    done = derive(FACT + "def greedy(): return len(bytes(2**31))\n", "--check", "greedy()")
    assert "raises MemoryError" in done.stdout and "Undecided" in done.stdout


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no full device")
def test_a_full_disk_is_reported(derive):
    done = derive(FACT, "--output", "/dev/full")
    assert done.returncode == 2 and "/dev/full: it cannot be written" in done.stderr


def test_output_replaces_the_old_file_and_does_not_write_into_it(derive, tmp_path):
    (tmp_path / "out.py").write_text("old")
    os.link(tmp_path / "out.py", tmp_path / "same.py")
    assert derive(FACT, "--output", "out.py", "--lean").returncode == 0
    assert (tmp_path / "same.py").read_text() == "old" != (tmp_path / "out.py").read_text()


def test_the_calls_that_stay_for_one_cause_share_a_line(derive):
    source = "def f(n): return g(n, h)\ndef h(n):\n" + " f(n)\n" * 4
    lines = derive(source).stderr.splitlines()
    assert "m.py:1: this use of `h` stays" in lines[0] and "lines 3, 4, 5, 6 stay too" in lines[1]
    assert lines[2:] == ["m.py: nothing was rewritten"]
