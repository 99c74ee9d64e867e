import pytest

from tests.support import terzetto_cli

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
