"""The command line. Each command is a module, loaded only when it is asked for."""

from __future__ import annotations

import contextlib
import gc
import io
import os
import sys
from importlib import import_module
from typing import NoReturn

import click

from common.errors import ProgramError
from common.host.overriding import override
from terzetto.languages import NotApplicable
from terzetto.text.diagnostics import inert, render
from terzetto.text.reading import UnreadableFile
from terzetto.version import __version__

COMMANDS = (
    "run",
    "diff",
    "answers",
    "quiz",
    "convert",
    "trace",
    "view",
    "check",
    "fuzz",
    "mutants",
    "scope",
    "rule",
    "derive",
    "repl",
)

FAILURE = 1  # a run-time error, a disagreement or an undecided comparison
BAD_INPUT = 2  # bad usage, an unreadable file or a syntax error
_INTERRUPTED, _PIPE_CLOSED = 130, 141  # what a shell reports for those signals


class _Commands(click.Group):
    @override
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    @override
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"terzetto.cli.{cmd_name}").command
        command.short_help = (command.help or "").split("\n\n")[0]  # or the list cuts it short
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="terzetto")
@click.pass_context
def cli(context: click.Context) -> None:
    """Run one language on three back ends, test that they agree, and see how they work."""
    if context.invoked_subcommand in ("trace", "rule"):  # they draw, and write equations
        from terzetto.platforms import fall_back_to_ascii

        fall_back_to_ascii()


def main() -> NoReturn:
    _prepare_process()
    try:
        status = _dispatch(sys.argv[1:])
        sys.stdout.flush()
    except (KeyboardInterrupt, click.Abort):
        status = _INTERRUPTED
    except OSError as error:
        from terzetto.platforms import is_closed_pipe

        where = f"{error.filename}: " if error.filename else ""
        closed = is_closed_pipe(error)
        status = _PIPE_CLOSED if closed else complain(f"{where}{error.strerror or error}")
    except MemoryError:
        status = complain("there is no memory left")
    _drop_unwritable_output()
    sys.exit(status)


def complain(message: str) -> int:
    """Say in one line why a command cannot do its work."""
    print(f"terzetto: {inert(message)}", file=sys.stderr)
    return BAD_INPUT


def _dispatch(arguments: list[str]) -> int:
    """A command returns its exit status, or None for success."""
    try:
        with cli.make_context("terzetto", arguments) as context:
            return int(cli.invoke(context) or 0)
    except click.exceptions.Exit as leave:
        return leave.exit_code
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except (UnreadableFile, NotApplicable) as error:
        return complain(str(error))
    except ProgramError as error:  # the text is no program, or cannot be converted
        print(render(error), file=sys.stderr)
        return BAD_INPUT


def _prepare_process() -> None:
    gc.freeze()  # what is loaded by now lasts to the end, so the collector need not go over it
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # the caller closed it
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if isinstance(raw := getattr(sys.stdout, "buffer", None), io.RawIOBase):
        # Under PYTHONUNBUFFERED a write may take only a part of its bytes, and raise nothing.
        sys.stdout = io.TextIOWrapper(
            io.BufferedWriter(raw), sys.stdout.encoding, line_buffering=True
        )
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # ASCII means that nothing is set up, and UTF-8 is then the best guess.
            ascii_only = stream.encoding.lower() in ("ascii", "ansi_x3.4-1968", "us-ascii")
            stream.reconfigure(encoding="utf-8" if ascii_only else None, errors="backslashreplace")


def _drop_unwritable_output() -> None:
    """Python flushes again as it exits, and would report the failure with a traceback."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            with contextlib.suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
