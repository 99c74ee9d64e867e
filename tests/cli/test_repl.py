import io
import os
import pty
import select
import signal
import subprocess

import pytest
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Error, Keyword

from terzetto.cli.repl import command as repl_command
from tests.support import EXAMPLES, ROOT, command, terzetto_cli


def repl(*lines):
    done = terzetto_cli("repl", input="\n".join(lines))
    assert done.returncode == 0
    return done.stdout.splitlines(), done.stderr


def test_expressions_commands_and_entries_of_several_lines():
    lines = ["var x = 1", "x", "!x +", "2", "proc set(n) {", "  x := n;", "}", "set(5)", "!x == 5"]
    assert repl(*lines) == (["a variable holding 1", "3", "true"], "")


def test_an_error_loses_nothing_and_changes_nothing():
    output, errors = repl("var x = 1;", "x := 2; var y = 1 / 0;", "1 +* 2", ":nothing", ":state")
    assert output == ["x: a variable holding 1"]
    assert all(text in errors for text in ("division-by-zero", "found `*`", "no command :nothing"))


def test_switching_keeps_functions_and_what_was_read():
    lines = ["var v = 0; read v; print !v;", "7", "fun f() = k + !v;", "const k = 1;"]
    lines += [
        ":backend denotational",
        ":scoping dynamic",
        "f()",
        ":backend",
        ":scoping static",
        "f()",
    ]
    output, errors = repl(*lines)
    assert output == ["7", "8", "denotational"]
    assert "`k` is not declared" in errors


def test_an_entry_that_fails_after_a_switch_is_kept_for_the_switch_back():
    lines = [
        "fun add(n) = fun () -> n;",
        "var v = add(1)();",
        ":scoping dynamic",
        ":scoping static",
        "!v",
    ]
    output, errors = repl(*lines)
    assert output == ["1"]
    assert "has no effect now" in errors


def test_load():
    assert repl(f":load {EXAMPLES / 'scoping.imp'}", "with_tax(10)")[0] == ["220", "220", "11"]


class Screen:
    """The REPL on a terminal of its own."""

    def __init__(self, state):
        self.master, slave = pty.openpty()
        self.process = subprocess.Popen(
            command("repl"),
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=ROOT,
            env={
                **os.environ,
                "XDG_STATE_HOME": str(state),
                "TERM": "xterm",
                "PROMPT_TOOLKIT_NO_CPR": "1",
            },
            preexec_fn=lambda: (
                signal.signal(signal.SIGINT, signal.SIG_DFL),
                os.login_tty(os.dup(slave)),
            ),
        )
        os.close(slave)
        self.unread = b""
        self.type("", "static>")

    def type(self, keys, *awaited):
        os.write(self.master, keys.encode())
        for text in awaited:
            while text.encode() not in self.unread:
                assert select.select([self.master], [], [], 60)[0], self.unread
                self.unread += os.read(self.master, 4096)
            self.unread = self.unread.partition(text.encode())[2]


@pytest.fixture
def screens(tmp_path):
    opened = []
    yield lambda: opened.append(Screen(tmp_path)) or opened[-1]
    for screen in opened:
        screen.process.kill()
        screen.process.wait()
        os.close(screen.master)


def test_on_a_terminal_ctrl_c_loses_nothing_and_history_lasts(screens):
    screen = screens()
    screen.type("var x = 40 +\r2; print !x;\r", "42\r\n", "static>")
    screen.type("x := 0; print 8 * 8; while true { }\r", "64\r\n")
    screen.type("\x03", "interrupted", "static>")
    screen.type("!x * 10\r", "420\r\n", "static>")
    screen.type("1000 + 234\r", "1234\r\n", "static>")
    screen.type("\x04")
    assert screen.process.wait(60) == 0

    later = screens()
    later.type("\x1b[A", "234")
    later.type("\r", "1234\r\n")


def test_pygments_finds_the_lexer_and_it_knows_every_example():
    lexer = get_lexer_for_filename("program.imp")
    assert type(lexer) is type(get_lexer_by_name("terzetto"))
    assert [text for kind, text in lexer.get_tokens("while whiled") if kind is Keyword] == ["while"]
    for path in EXAMPLES.glob("*.imp"):
        assert Error not in {kind for kind, _ in lexer.get_tokens(path.read_text("utf-8"))}


def test_a_slip_in_a_piped_body_does_not_run_the_rest_of_it():
    output, errors = repl("proc p() {", '  print "{"; # {', "  x = 1;", "  print 2;", "}", "1 + 2;")
    assert (output, errors.count("error[")) == (["3"], 1)


def test_ctrl_c_during_any_message_does_not_end_the_session(monkeypatch, capsys):
    class Impatient(io.StringIO):
        def write(self, text):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("sys.stderr", Impatient())
    entries = io.BufferedReader(io.BytesIO(b"var x = 42\n1 / 0\n!x\n"))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(entries))
    repl_command.main([], standalone_mode=False)
    assert capsys.readouterr().out == "42\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_piped_entries_are_read_as_files_are(encoding):
    entries = ':scoping\tdynamic\r\nvar città = 0; read città;\r–7\r\nprint "è", !città'
    done = terzetto_cli("repl", input=entries.encode(encoding))
    assert (done.stdout, done.stderr) == ("è -7\n", "")


def test_a_misspelt_name_gets_a_hint():
    assert "did you mean `total`?" in repl("var total = 1", "!totl")[1]


@pytest.mark.parametrize("leave", ["exit", "quit();"])
def test_help_and_exit_do_what_they_say(leave):
    output, errors = repl("help", leave, "print 42")
    assert output[0].startswith("Enter declarations") and "42" not in output and not errors


def test_a_declared_name_is_no_command():
    assert repl("const exit = 1", "exit", "exit + 1") == (["1", "2"], "")


def test_hints_see_the_earlier_entries():
    _, errors = repl(
        *("fun f(n) = n != 0 and 1 / n == 0", "var x = 0", "f(x)", "f(!x)"),
        *("var done = false", "while (!done) { done := true; }"),
        *("fun a() = b()", "fun b() = 1", "a() + 1"),
    )
    assert "<entry 3>:1:3: note: `n` gets its variable here" in errors
    assert "both sides of `and` are evaluated, though its left side was false" in errors
    assert "never ran" in errors and "enter the two declarations together" in errors
